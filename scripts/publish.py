"""Put the finished documents in place."""

from orbitfall.common.files import write_atomic
from orbitfall.common.open_files import require_closed
from orbitfall.pipeline.job import running

with running() as job:
    require_closed(job.outputs)  # so that the HTML and the PDF are never of different runs
    for finished, target in zip(job.inputs["documents"], job.outputs, strict=True):
        write_atomic(target, finished.read_bytes())
