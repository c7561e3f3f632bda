"""The averaged and direct histories of the sample of cases in one scenario."""

from orbitfall.analysis import studies
from orbitfall.analysis.environment import Environment
from orbitfall.files import write_json
from orbitfall.pipeline.job import running
from orbitfall.pipeline.selection import read_cases

with running() as job:
    cases, environment = read_cases(job.inputs[0]), Environment.from_settings(job.settings)
    write_json(job.outputs[0], studies.numerical(cases, environment, job.settings["direct_revolutions"]))
