"""Tell a live run from a dead one, so that a killed run can be started again without `--unlock`.

Snakemake's lock is a plain file, which stays behind after a kill. So every process that works in a folder also holds
one of the system's locks there, and those end with the process. On a disk without such locks, only the user can tell.
"""

import atexit
import contextlib
import os
import shutil
from pathlib import Path

from orbitfall.common import locks
from orbitfall.common.errors import Failure
from orbitfall.common.files import PARTIAL_SUFFIX
from orbitfall.pipeline.packing import LONG_WORDS

_STATE, _LIVE, _WORK = Path(".snakemake"), Path(".snakemake/orbitfall-live"), Path("reports/work")
SNAKEMAKE_LOCKS = _STATE / "locks"
_PATIENCE_S = 3.0  # for the processes of a killed run to go


def drop_untracked_work(folder: Path) -> None:
    """Delete the intermediate results if Snakemake's records of them are gone.

    Without its records Snakemake cannot see that a config has changed, and it would keep the old results.
    """
    if not (folder / _STATE).exists() and (folder / _WORK / "cases" / "sample.json").is_file():
        shutil.rmtree(folder / _WORK)


def _hold(path: Path) -> None:
    """Lock a file for as long as this process lasts."""
    atexit.register(locks.acquire(path, _PATIENCE_S).release)


def announce() -> None:
    """Show later runs that this process works in the current folder. Plain `snakemake` and cluster jobs do so too."""
    with contextlib.suppress(locks.Unsupported):  # then `take_over` clears nothing either
        _hold(_LIVE / f"{os.urandom(8).hex()}.lock")


def take_over(folder: Path, user_unlocks: bool = False) -> None:
    """Clear Snakemake's lock and the half-written files that a dead run left, or raise `Failure` if a run is live.

    On a disk without file locks nothing is cleared, unless `user_unlocks` vouches that no run is live.
    """
    try:
        _hold(folder / _STATE / "orbitfall-run.lock")
        for path in (folder / _LIVE).glob("*.lock"):
            locks.acquire(path, _PATIENCE_S).release()
            path.unlink(missing_ok=True)
    except locks.Busy:
        raise Failure(
            f"Another run is live in {folder.absolute()} and holds its lock. Wait for it, or stop it."
        ) from None
    except (locks.Unsupported, OSError):
        if not user_unlocks:
            return
    shutil.rmtree(folder / SNAKEMAKE_LOCKS, ignore_errors=True)
    shutil.rmtree(folder / LONG_WORDS, ignore_errors=True)  # each run writes those that it needs
    for partial in (folder / "reports").rglob(f".*{PARTIAL_SUFFIX}"):
        partial.unlink()


def locked_failure(folder: Path, remedy: str) -> Failure:
    """Return the error for a lock of Snakemake's that `take_over` could not judge."""
    return Failure(
        f"{folder} is locked by an earlier run. That run may still be at work, or it may have been killed: "
        f"on a disk without file locks, orbitfall cannot tell which. If it has ended, {remedy}"
    )
