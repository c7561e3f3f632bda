"""The parameters, inputs and versions behind a document."""

from orbitfall.pipeline.job import running
from orbitfall.report import outputs, provenance

with running() as job:
    built = provenance.tables(job.settings)
    outputs.write(job.outputs, tables=built, **{key: job.settings[key] for key in ("config", "skipped", "dips")})
