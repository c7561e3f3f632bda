"""The averaged lifetimes of one chunk of cases in one scenario."""

from orbitfall.analysis import lifetime
from orbitfall.analysis.environment import Environment
from orbitfall.files import write_json
from orbitfall.pipeline.job import running
from orbitfall.pipeline.selection import read_cases

with running() as job:
    cases = read_cases(job.inputs[0])
    rows = lifetime.batch(cases, [Environment.from_settings(job.settings)], "averaged", job.threads)
    write_json(
        job.outputs[0], [vars(row) | {"perigee_km": case.perigee_km} for row, case in zip(rows, cases, strict=True)]
    )
