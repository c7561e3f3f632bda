"""The assessment's tables and figures."""

from orbitfall.files import read_json
from orbitfall.inputs.config import Config
from orbitfall.pipeline.job import running
from orbitfall.pipeline.selection import read_cases
from orbitfall.report import assessment_tables, exhibits
from orbitfall.report.figures import assessment as figures

with running() as job:
    config, cases = Config.model_validate(job.settings["config"]), read_cases(job.inputs[-1])
    dossiers = [read_json(path) for path in job.inputs_in("dossiers")]
    exhibits.write(
        job.outputs,
        tables=assessment_tables.build(dossiers, cases, config),
        figures=figures.draw_all(dossiers, config),
        facts=assessment_tables.facts(dossiers, config),
    )
