"""The report's tables, and the facts that its prose quotes."""

from orbitfall.pipeline.job import running
from orbitfall.pipeline.results import gathered
from orbitfall.report import facts, outputs, tables

with running() as job:
    results = gathered(job)
    built = {path.stem: tables.BUILDERS[path.stem](results) for path in job.outputs[1:]}
    outputs.write(job.outputs, tables=built, facts=facts.of(results, built))
