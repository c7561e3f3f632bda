"""The cache: folders of things that are slow to make, such as machine code.

A folder is built as a draft under a temporary name, sealed with a digest of its content, and then renamed. No process
ever sees half of one, even on a disk without file locks. The seal is checked on every use.
"""

import functools
import logging
import os
import shutil
import tempfile
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from pathlib import Path

from orbitfall.common import locks
from orbitfall.common.files import PARTIAL_SUFFIX, digest_files, write_atomic

log = logging.getLogger(__name__)
_SEAL = "sha256"
_LONGEST_WAIT_S = 300.0  # the slowest build takes two minutes, so a holder that needs more has probably been suspended
_ABANDONED_AFTER_S = 86_400.0  # a draft this old was left by a process that was killed


def _writable(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True, mode=0o700)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


@functools.cache
def root() -> Path:
    """Return ORBITFALL_CACHE or else the user's cache folder, or a private temporary folder if that is read-only."""
    if named := os.environ.get("ORBITFALL_CACHE"):
        wanted = Path(named).absolute()
    else:
        import platformdirs

        wanted = platformdirs.user_cache_path("orbitfall")
    if _writable(wanted):
        return wanted
    # The cache holds machine code, so a folder that someone else prepared is not to be trusted.
    user = os.getuid() if hasattr(os, "getuid") else None
    spare = Path(tempfile.gettempdir()) / f"orbitfall-{user}"
    if user is None or not _writable(spare) or spare.lstat().st_uid != user:
        spare = Path(tempfile.mkdtemp(prefix="orbitfall-"))
    log.warning("The cache %s is not writable, so %s is used. Set ORBITFALL_CACHE to choose.", wanted, spare)
    return spare


def _content_digest(folder: Path) -> str:
    return digest_files(path for path in folder.rglob("*") if path.is_file() and path.name != _SEAL)


def _intact(folder: Path) -> bool:
    try:
        return (folder / _SEAL).read_bytes() == _content_digest(folder).encode()
    except OSError:
        return False


@contextmanager
def _taking_turns(folder: Path) -> Iterator[None]:
    """Wait for any other process that is building this folder, so that the work is done once.

    The lock only saves work. If the disk has no locks, or the holder takes too long, the block runs without it.
    """
    with ExitStack() as held:
        with suppress(locks.Busy, locks.Unsupported):
            held.callback(locks.acquire(folder.with_name(f"{folder.name}.lock"), _LONGEST_WAIT_S).release)
        yield


def modified_s(path: Path) -> float:
    """Return when a path in the cache last changed, or 0 if another process has just removed it."""
    try:
        return path.stat().st_mtime
    except OSError:
        return 0.0


def _draft_name(folder: Path) -> Path:
    return folder.with_name(f".{os.urandom(4).hex()}{PARTIAL_SUFFIX}")


def _remove_abandoned_drafts(parent: Path) -> None:
    for draft in parent.glob(f".*{PARTIAL_SUFFIX}"):
        if time.time() - modified_s(draft) > _ABANDONED_AFTER_S:
            shutil.rmtree(draft, ignore_errors=True)


def _publish(draft: Path, folder: Path) -> Path:
    """Give a sealed draft its final name, unless another process got there first. Return the folder to use."""
    if folder.exists() and not _intact(folder):
        damaged = _draft_name(folder)
        with suppress(OSError):
            folder.rename(damaged)
        shutil.rmtree(damaged, ignore_errors=True)
    try:
        draft.rename(folder)  # fails if a folder with files has that name
    except OSError:
        if not _intact(folder):
            return draft  # Windows renames no folder in which a file is open, as it is during a virus scan
        shutil.rmtree(draft, ignore_errors=True)
    return folder


def holds(name: str) -> bool:
    """Tell whether the cache has the folder `name`, whole."""
    return _intact(root() / name)


def ensure(name: str, build: Callable[[Path], None], message: str) -> Path:
    """Return the cache folder `name`. If it is missing or damaged, show `message` and let `build` fill it first.

    `build` gets an empty folder under a temporary name, so what it writes must not depend on the folder's path.
    """
    folder = root() / name
    if _intact(folder):
        return folder
    with _taking_turns(folder):
        if _intact(folder):  # another process built it while this one waited
            return folder
        log.info(message)
        _remove_abandoned_drafts(folder.parent)
        draft = _draft_name(folder)
        draft.mkdir(parents=True)
        try:
            build(draft)
            write_atomic(draft / _SEAL, _content_digest(draft))
        except BaseException:
            shutil.rmtree(draft, ignore_errors=True)
            raise
        return _publish(draft, folder)
