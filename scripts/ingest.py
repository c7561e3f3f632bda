"""Write the cases as chunks, with the sample for the report and the cases for the assessment."""

from pathlib import Path

from orbitfall import limits
from orbitfall.errors import Faults
from orbitfall.files import write_json
from orbitfall.inputs import cases as case_files
from orbitfall.inputs import project
from orbitfall.inputs.settings.config import Config
from orbitfall.pipeline import selection
from orbitfall.pipeline.job import running

with running() as job:
    faults, settings = Faults(), job.settings
    config = Config.model_validate({key: settings[key] for key in ("cases", "spacecraft", "reentry_altitude_km")})
    cases = case_files.read(Path(config.cases), project.context(config), faults).cases
    faults.raise_any()
    groups = [
        *selection.chunks(cases, settings["chunk_cases"]),
        selection.sample(cases, settings["detailed_cases"]),
        selection.assessed(cases)[: limits.ASSESSED_CASES_IN_REPORT],
    ]
    for path, group in zip(job.outputs, groups, strict=True):
        write_json(path, [case.to_json() for case in group])
