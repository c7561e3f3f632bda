"""Everything that the assessment says of one case."""

from orbitfall.assessment import summary
from orbitfall.assessment.records import CaseSummary
from orbitfall.inputs.settings.config import Config
from orbitfall.pipeline import records
from orbitfall.pipeline.job import running
from orbitfall.pipeline.selection import read_cases
from orbitfall.prediction.environment import Environment

with running() as job:
    config = Config.model_validate(job.settings["config"])
    case, environment = (
        read_cases(job.input("cases"))[job.settings["number"]],
        Environment(config.scenario_named(None), config),
    )
    records.write(job.outputs[0], CaseSummary, summary.summarise(case, environment, config, job.threads))
