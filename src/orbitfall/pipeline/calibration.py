"""What rules/calibration.smk needs to know. `orbitfall calibrate` hands it over in a file."""

import math
import os
from collections.abc import Iterable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from orbitfall.common.files import digest
from orbitfall.pipeline import liveness, records
from orbitfall.pipeline.packing import packed

REQUEST_VARIABLE = "ORBITFALL_CALIBRATION"
RESULT = Path("correction.json")
_CHUNK_BYTES = 4_000_000  # of unpacked text: some 40,000 element sets
_GZIP_RATIO = 3


@dataclass(frozen=True)
class UserFile:
    path: str
    sha256: str  # digests, not times, decide whether a job runs again
    text_bytes: int

    @classmethod
    def of(cls, path: Path) -> "UserFile":
        content = path.read_bytes()
        return cls(str(path.absolute()), digest(content), len(content) * (_GZIP_RATIO if content[:1] == b"\x1f" else 1))


@dataclass(frozen=True)
class Request:
    histories: list[UserFile]
    catalogue: UserFile
    spheres: UserFile | None
    weather: UserFile | None
    hold_out: float
    before: str | None
    credit: str


def batches_of(files: Iterable[UserFile]) -> dict[str, list[UserFile]]:
    """Share the files out over the jobs that read them, and name each batch by a digest of its content.

    Starting a job takes longer than reading a small file, so small files go together. A large file has a job of its
    own, which need not run again when other files are added.
    """
    distinct = {each.sha256: each for each in files}.values()
    batches: list[list[UserFile]] = []
    room_bytes = 0
    for each in sorted(distinct, key=lambda each: (each.text_bytes, each.sha256)):
        if not batches or each.text_bytes > room_bytes:
            batches.append([])
            room_bytes = _CHUNK_BYTES
        batches[-1].append(each)
        room_bytes -= each.text_bytes
    return {digest(" ".join(each.sha256 for each in batch).encode())[:16]: batch for batch in batches}


class CalibrationPlan:
    def __init__(self, snakefile_folder: str) -> None:
        self.root, self.request = (
            Path(snakefile_folder).parent,
            records.read(Path(os.environ[REQUEST_VARIABLE]), Request),
        )
        self.histories = batches_of(self.request.histories)
        text_bytes = sum(each.text_bytes for batch in self.histories.values() for each in batch)
        self.chunks = range(math.ceil(text_bytes / _CHUNK_BYTES))
        liveness.announce()

    def slice(self, *keys: str, **more: Any) -> str:
        """Pack some fields of the request, and other values, as a job's settings. A file goes by path and digest."""
        return packed({key: getattr(self.request, key) for key in keys} | more)
