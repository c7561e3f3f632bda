"""Everything that the assessment says of one case."""

from orbitfall.analysis import dossier
from orbitfall.analysis.environment import Environment
from orbitfall.files import write_json
from orbitfall.inputs.config import Config
from orbitfall.pipeline.job import running
from orbitfall.pipeline.selection import read_cases

with running() as job:
    config, case = Config.model_validate(job.settings["config"]), read_cases(job.inputs[0])[job.settings["number"]]
    write_json(
        job.outputs[0], dossier.compile_for(case, Environment(config.scenario_named(None), config), config, job.threads)
    )
