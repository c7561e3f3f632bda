"""The files that a config names under `collision`. A process reads a catalogue once, unless it changes."""

import functools
from pathlib import Path
from typing import TYPE_CHECKING

from orbitfall.common.errors import Faults
from orbitfall.inputs.settings.config import Collision

if TYPE_CHECKING:
    from orbitfall.inputs.flux_table import FluxTable
    from orbitfall.inputs.tracked_objects import TrackedObjects

Stamp = tuple[int, ...]


def _stamp(name: str | None) -> Stamp:
    """Return what changes when a file is edited. The reader reports a file that is missing."""
    try:
        status = Path(name).stat() if name else None
    except (OSError, ValueError):
        return ()
    return (status.st_ino, status.st_size, status.st_mtime_ns) if status else ()


@functools.lru_cache(maxsize=1)
def _read_catalogue(name: str, active_name: str | None, *_: Stamp) -> "TrackedObjects":
    from orbitfall.inputs import tracked_objects

    return tracked_objects.read(Path(name), Path(active_name) if active_name else None)


def catalogue(settings: Collision) -> "TrackedObjects | None":
    if not (name := settings.catalogue_file):
        return None
    return _read_catalogue(name, settings.active_file, _stamp(name), _stamp(settings.active_file))


def table(settings: Collision) -> "FluxTable | None":
    if not settings.flux_file:
        return None
    from orbitfall.inputs import flux_table

    return flux_table.read(Path(settings.flux_file))


def check(settings: Collision, faults: Faults) -> None:
    for read in (table, catalogue):
        with faults.at():
            read(settings)
