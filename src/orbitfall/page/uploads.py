"""The files that the browser has sent. It knows each by an id, and never by a path."""

import asyncio
import hashlib
import os
import re
import shutil
import tempfile
import time
import unicodedata
from collections.abc import AsyncIterable
from dataclasses import dataclass, field
from enum import StrEnum
from pathlib import Path

from orbitfall.common import limits
from orbitfall.common.errors import InputError

CONFIG_NAME = "design.yaml"  # which an upload may not take, as both go into one folder for the workflow
_LONGEST_NAME = 60  # characters, which at four bytes each still fit in a file's name
_RESERVED = re.compile(rf"(con|prn|aux|nul|com\d|lpt\d) *(\..*)?|reports|{re.escape(CONFIG_NAME)}", re.IGNORECASE)


class TooLarge(InputError):
    """A request that is refused for its size."""


class Kind(StrEnum):
    orbit = "orbit"
    mesh = "mesh"


@dataclass
class Upload:
    id: str
    path: Path
    size_bytes: int
    kind: Kind | None = None  # until its content has been checked. No design can use it before that
    last_use_s: float = field(default_factory=time.perf_counter)


def safe_name(name: str) -> str:
    """Return a file's name with no folder in it, and with nothing that a system or a shell would act on."""
    last = re.split(r"[/\\]", unicodedata.normalize("NFC", name))[-1]
    plain = re.sub(r"[^\w .()+-]", "_", last)[-_LONGEST_NAME:].lstrip(" .+-").rstrip(" .")
    return f"my-{plain}" if _RESERVED.fullmatch(plain) else plain or "upload"


class Uploads:
    """Keeps the latest uploads in a folder. The one that has gone unused for longest makes room for a new one."""

    def __init__(self, folder: Path) -> None:
        folder.mkdir()
        self._folder, self._receiving = folder, asyncio.Lock()
        self._kept: dict[str, Upload] = {}

    def path(self, upload_id: str, kind: Kind) -> Path:
        upload = self._kept.get(upload_id)
        if not upload or upload.kind is not kind:
            raise InputError("The server no longer has this file. Give it again, or remove it.")
        upload.last_use_s = time.perf_counter()
        return upload.path

    def without_folders(self, text: str) -> str:
        """Return a message with each upload under its own name, as the user knows it."""
        for upload in list(self._kept.values()):
            text = text.replace(f"{upload.path.parent}{os.sep}", "")
        return text

    def remove(self, upload: Upload) -> None:
        self._kept.pop(upload.id, None)
        shutil.rmtree(upload.path.parent, ignore_errors=True)

    def _make_room(self) -> None:
        kept = self._kept.values()
        while len(kept) > limits.PAGE_UPLOADS or sum(each.size_bytes for each in kept) > limits.PAGE_UPLOADS_BYTES:
            self.remove(min(kept, key=lambda each: each.last_use_s))

    async def receive(self, name: str, chunks: AsyncIterable[bytes], stated_bytes: int = 0) -> Upload:
        """Store a file as it arrives. The same name and content give the same id."""
        name = safe_name(name)
        too_large = TooLarge(f"{name}: is over the limit of {limits.FILE_BYTES / 1e6:g} MB. Give a smaller file.")
        if stated_bytes > limits.FILE_BYTES:
            raise too_large
        async with self._receiving:  # one at a time, so that the limits hold for the disk as a whole
            with tempfile.TemporaryDirectory(dir=self._folder) as scratch:
                partial, digest = Path(scratch, name), hashlib.sha256(f"{name}/".encode())
                with partial.open("wb") as stream:
                    async for chunk in chunks:
                        if stream.tell() + len(chunk) > limits.FILE_BYTES:
                            raise too_large
                        stream.write(chunk)
                        digest.update(chunk)
                if (upload_id := digest.hexdigest()[:16]) not in self._kept:
                    (self._folder / upload_id).mkdir(exist_ok=True)
                    path = partial.replace(self._folder / upload_id / name)
                    self._kept[upload_id] = Upload(upload_id, path, path.stat().st_size)
            upload = self._kept[upload_id]
            upload.last_use_s = time.perf_counter()
            self._make_room()
        return upload
