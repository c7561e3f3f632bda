"""Join the chunks into one table, with a row a case and scenario in input order."""

from orbitfall.analysis.rows import LIFETIME_COLUMNS
from orbitfall.files import read_json, write_atomic, write_json
from orbitfall.inputs.table import to_csv
from orbitfall.pipeline.job import running

with running() as job:
    by_scenario = [[row for path in job.inputs_in(key) for row in read_json(path)] for key in job.settings["scenarios"]]
    rows = [row for of_case in zip(*by_scenario, strict=True) for row in of_case]
    write_atomic(job.outputs[0], to_csv(LIFETIME_COLUMNS, rows))
    write_json(job.outputs[1], rows)
