"""Check the note's identities and the reference lifetimes."""

from orbitfall.inputs.settings.config import Validation
from orbitfall.pipeline import records
from orbitfall.pipeline.job import running
from orbitfall.validation import suite
from orbitfall.validation.checks import Check

with running() as job:
    limits = Validation(**job.settings["validation"])
    checks = suite.reference_checks(limits, job.settings["real"], job.settings["corrected"])
    records.write(job.outputs[0], list[Check], checks)
