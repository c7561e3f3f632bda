"""Add the checks on the user's cases, and write all as a table and as JUnit XML."""

from orbitfall.analysis import checks as results
from orbitfall.files import read_json, write_atomic, write_json
from orbitfall.inputs.table import to_csv
from orbitfall.pipeline.job import running

with running() as job:
    checks = [results.Check(**row) for row in read_json(job.inputs[0])]
    for path in job.inputs_in("numerical"):
        checks += results.methods_agree(read_json(path), job.settings["validation"]["methods"])
    rows = [check.row() for check in checks]
    write_atomic(job.outputs[0], to_csv(list(rows[0]), rows))
    write_atomic(job.outputs[1], results.junit_xml(checks))
    write_json(job.outputs[2], {"tables": {"validation": rows}, "validation": results.summary(checks)})
