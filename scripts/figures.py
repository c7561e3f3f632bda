"""The report's figures."""

from orbitfall.pipeline.job import running
from orbitfall.pipeline.results import gathered
from orbitfall.report import figures, outputs

with running() as job:
    results = gathered(job)
    outputs.write(job.outputs, figures={path.stem: figures.draw(path.stem, results) for path in job.outputs[1:]})
