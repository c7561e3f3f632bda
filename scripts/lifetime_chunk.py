"""The averaged lifetimes of one chunk of cases in one scenario."""

from orbitfall.pipeline import records
from orbitfall.pipeline.job import running
from orbitfall.pipeline.selection import read_cases
from orbitfall.prediction import lifetime
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.rows import CatalogueRow

with running() as job:
    cases = read_cases(job.input("cases"))
    found = lifetime.batch(cases, [Environment.from_settings(job.settings)], "averaged", job.threads)
    rows = [CatalogueRow(**vars(row), perigee_km=case.perigee_km) for row, case in zip(found, cases, strict=True)]
    records.write(job.outputs[0], list[CatalogueRow], rows)
