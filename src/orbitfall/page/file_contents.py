"""What an uploaded file holds: a mesh, or the facts of one or more objects."""

import functools
import logging
import threading
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

from orbitfall.common.errors import Faults, InputError, printable, quoted
from orbitfall.inputs import cases
from orbitfall.inputs.draft import Draft, with_other_ways
from orbitfall.inputs.findings import Findings
from orbitfall.page.uploads import Kind
from orbitfall.spacecraft import mesh_files, meshes
from orbitfall.text.table import read_content

_TO_BE_TYPED = frozenset({"mass_kg", "area_m2"})  # a table is not refused for lacking what the form can still give


class OrbitFile(NamedTuple):
    drafts: list[Draft]
    skipped: list[str]
    lost: list[str]
    warnings: list[str]  # which the commands print while they read the file


class _Collector(logging.Handler):
    """Keeps the warnings of the thread that made it."""

    def __init__(self) -> None:
        super().__init__(logging.WARNING)
        self.thread, self.texts = threading.get_ident(), list[str]()

    def emit(self, record: logging.LogRecord) -> None:
        if record.thread == self.thread:
            self.texts.append(printable(record.getMessage()))


@contextmanager
def _warnings() -> Iterator[list[str]]:
    logger, collector = logging.getLogger("orbitfall"), _Collector()
    logger.addHandler(collector)
    try:
        yield collector.texts
    finally:
        logger.removeHandler(collector)


@functools.lru_cache(maxsize=2)
def orbit_file(path: Path, supplied: frozenset[str] = _TO_BE_TYPED) -> OrbitFile:
    """Return the objects in a file, read as it is with flags for the `supplied` columns. Raises InputError."""
    findings, faults = Findings(supplied=supplied), Faults()
    with _warnings() as warnings:
        drafts = cases.drafts_of(read_content(path), str(path), findings, faults)
    faults.raise_any()
    return OrbitFile(drafts, list(findings.skipped), cases.lost_entries(drafts, findings), warnings)


def _check_mesh(path: Path) -> None:
    if others := mesh_files.referred_files(path):
        raise InputError(
            f"{path}: keeps its triangles in another file, {quoted(others[0])}, which the page does not read. "
            "Export it as one GLB or STL file."
        )
    meshes.read(meshes.MeshName(str(path), ""))


def _label(draft: Draft) -> str:
    name, number = draft.values.get("name", "(no name)"), draft.values.get("norad_id")
    return f"{name} ({number})" if number and str(number) not in name else name


def described(path: Path) -> dict[str, Any]:
    """Check a new upload, and return what the form must know of it. Raises InputError."""
    if meshes.named_in(path.name) == (path.name, ""):
        _check_mesh(path)
        return {"kind": Kind.mesh}
    drafts = orbit_file(path).drafts
    gives = with_other_ways({column for draft in drafts for column in draft.given})
    return {"kind": Kind.orbit, "objects": [_label(draft) for draft in drafts], "gives": sorted(gives)}
