"""The report's figures."""

from orbitfall.pipeline.job import running
from orbitfall.report import exhibits, figures
from orbitfall.report.results import Results

with running() as job:
    results = Results.read(job.inputs)
    exhibits.write(job.outputs, figures={path.stem: figures.draw(path.stem, results) for path in job.outputs[1:]})
