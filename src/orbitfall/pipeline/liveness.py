"""Telling a live run from a dead one. Snakemake's lock is a file, which outlives a kill; a flock does not."""

import contextlib
import ctypes
import fcntl
import os
import shutil
import signal
import sys
import time
from pathlib import Path

from orbitfall.errors import Failure
from orbitfall.files import PARTIAL_SUFFIX

_STATE, _WORK = Path(".snakemake"), Path("reports/work")
_PR_SET_PDEATHSIG = 1
_PATIENCE_S = 3.0  # for a killed run's processes to go


def drop_untracked_work() -> None:
    """Without its own records Snakemake cannot see that a config has changed, and would keep the old results."""
    if not _STATE.exists() and (_WORK / "cases" / "sample.json").is_file():
        shutil.rmtree(_WORK)


def _open() -> int:
    """Never closed: the lock is meant to last as long as the process."""
    _STATE.mkdir(exist_ok=True)
    return os.open(_STATE / "orbitfall.live", os.O_RDWR | os.O_CREAT, 0o666)


def announce() -> None:
    """Show that this process works in the current folder."""
    with contextlib.suppress(OSError):  # without flock, `take_over` clears nothing either
        fcntl.flock(_open(), fcntl.LOCK_SH)


def take_over() -> None:
    """Clear what a dead run left in the current folder, or refuse if a run is alive there."""
    handle, deadline_s = _open(), time.monotonic() + _PATIENCE_S
    while True:
        try:
            fcntl.flock(handle, fcntl.LOCK_EX | fcntl.LOCK_NB)
            break
        except BlockingIOError:
            if time.monotonic() > deadline_s:
                raise Failure(
                    f"Another run is live in {Path.cwd()} and holds its lock. Wait for it, or stop it."
                ) from None
            time.sleep(0.1)
        except OSError:
            return
    shutil.rmtree(_STATE / "locks", ignore_errors=True)
    for partial in Path("reports").rglob(f".*{PARTIAL_SUFFIX}"):
        partial.unlink()
    fcntl.flock(handle, fcntl.LOCK_SH)


def end_with_parent() -> None:
    """On Linux, leave no orphan to write into the next run."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, signal.SIGKILL)
