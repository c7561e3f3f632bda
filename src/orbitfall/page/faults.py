"""What the browser is told when its request cannot be answered."""

from typing import Any

from orbitfall.common import console
from orbitfall.common.errors import MAX_FAULTS_SHOWN, Failure, InputError, KeyedFault, printable
from orbitfall.page import fields
from orbitfall.page.uploads import Uploads


def _at_field(fault: str) -> tuple[str | None, str]:
    """Return the field that a fault is about, if the form has it, and the text to show there."""
    if isinstance(fault, KeyedFault) and fault.key in (*fields.FIELDS, fields.ORBIT_FILE):
        return fault.key, fault.problem
    return None, fault


def described(error: Exception, uploads: Uploads) -> dict[str, Any]:
    """Return the last stage of an answer that has failed. Call it while the error is being handled."""
    if isinstance(error, InputError):
        found = [_at_field(fault) for fault in error.faults[:MAX_FAULTS_SHOWN]]
        faults = [{"field": field, "text": printable(uploads.without_folders(text))} for field, text in found]
        return {"stage": "faults", "faults": faults}
    text = str(error) if isinstance(error, Failure) else console.describe(error)
    if not isinstance(error, Failure | OSError):
        text += f" {console.keep_traceback()}"
    return {"stage": "failure", "text": uploads.without_folders(text)}
