"""Fill the templates, and typeset the result as HTML and PDF."""

from pathlib import Path

from orbitfall.files import write_atomic
from orbitfall.pipeline.job import running
from orbitfall.report import exhibits, render

with running() as job:
    source, html, pdf = job.outputs
    write_atomic(
        source, render.source(Path(job.settings["templates"]), source.stem, exhibits.read(job.inputs_in("data")))
    )
    write_atomic(html, render.html(source, Path(job.settings["templates"])))
    write_atomic(pdf, render.pdf(source))
