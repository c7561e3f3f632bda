"""The report's tables, and the facts that its prose quotes."""

from orbitfall.pipeline.job import running
from orbitfall.report import exhibits, facts, tables
from orbitfall.report.results import Results

with running() as job:
    results = Results.read(job.inputs)
    built = {path.stem: tables.BUILDERS[path.stem](results) for path in job.outputs[1:]}
    exhibits.write(job.outputs, tables=built, facts=facts.of(results, built))
