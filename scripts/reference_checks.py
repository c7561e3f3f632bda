"""Check the note's identities and the reference lifetimes."""

from orbitfall.analysis import validation
from orbitfall.files import write_json
from orbitfall.inputs.config import Validation
from orbitfall.pipeline.job import running

with running() as job:
    checks = validation.reference_checks(Validation(**job.settings["validation"]), job.settings["real"])
    write_json(job.outputs[0], [vars(check) for check in checks])
