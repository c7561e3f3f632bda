"""The assessments that the workflow builds for the page, each in a folder and a process of its own."""

import contextlib
import os
import secrets
import shutil
import subprocess
import sys
import threading
from pathlib import Path
from typing import Any

import psutil

from orbitfall.common import limits
from orbitfall.common.errors import Failure
from orbitfall.common.files import read_json
from orbitfall.page import build_job
from orbitfall.page.reproduction import BUILD_COMMAND, Reproduction
from orbitfall.page.uploads import CONFIG_NAME

DOCUMENTS = {"assessment.pdf": "application/pdf", "assessment.html": "text/html"}
_MESSAGES = ".messages.txt"
_LAST_CHARACTERS = 2000  # of a failed build's messages, which end with the reason
_PATIENCE_S = 3  # for processes that have been killed to go, and so to let go of their files


def _kill_with_children(pid: int) -> None:
    """End a process and all under it. Each is halted before its children are listed, so that none can start another."""
    found: list[psutil.Process] = []
    with contextlib.suppress(psutil.Error):
        found.append(psutil.Process(pid))
    for process in found:  # which grows on the way
        with contextlib.suppress(psutil.Error):
            process.suspend()
        with contextlib.suppress(psutil.Error):
            found += process.children()
    for process in reversed(found):
        with contextlib.suppress(psutil.Error):
            process.kill()
    if sys.platform == "win32":
        psutil.wait_procs(found[1:], _PATIENCE_S)


class Build:
    def __init__(self, folder: Path, files: Reproduction) -> None:
        self.folder, self._why_stopped = folder, ""
        folder.mkdir(parents=True)
        for name, text in files.texts.items():
            (folder / name).write_bytes(text.encode())
        for path in files.uploads:
            shutil.copyfile(path, folder / path.name)
        # In a group of its own, it gets no Ctrl-C from the terminal, and its tree stays whole until `stop` ends it.
        with (folder / _MESSAGES).open("wb") as messages:
            self._process = subprocess.Popen(
                [sys.executable, "-P", "-m", build_job.__name__, CONFIG_NAME, str(os.getpid())],
                cwd=folder,
                # Python would import an upload that is named like a module from the folder that it works in.
                env={**os.environ, "PYTHONIOENCODING": "utf-8", "PYTHONSAFEPATH": "1"},
                stdin=subprocess.DEVNULL,
                stdout=subprocess.DEVNULL,
                stderr=messages,
                start_new_session=True,
                creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            )
        minutes = limits.PAGE_BUILD_MINUTES
        reason = f"It took over the page's limit of {minutes} minutes. Download the files, and run: {BUILD_COMMAND}"
        self._timer = threading.Timer(60 * minutes, self.stop, [reason])
        self._timer.daemon = True
        self._timer.start()

    @property
    def is_running(self) -> bool:
        return self._process.poll() is None

    def stop(self, reason: str = "The build was stopped.") -> None:
        self._timer.cancel()
        if self.is_running:
            self._why_stopped = reason
            _kill_with_children(self._process.pid)
            self._process.wait()

    def document(self, name: str) -> Path | None:
        return self.folder / "reports" / name if name in DOCUMENTS and self._process.poll() == 0 else None

    def state(self) -> dict[str, Any]:
        if self.is_running:
            with contextlib.suppress(OSError):
                return {"state": "running", **read_json(self.folder / build_job.PROGRESS)}
            return {"state": "running"}
        if self._process.returncode == 0:
            return {"state": "done"}
        messages = (self.folder / _MESSAGES).read_text(encoding="utf-8", errors="replace")[-_LAST_CHARACTERS:]
        advice = f"The build failed. For its logs, download the files and run: {BUILD_COMMAND}"
        return {"state": "failed", "reason": self._why_stopped or f"{advice}\n{messages}".strip()}


class Builds:
    """Runs one build at a time, and keeps the documents of the last few."""

    def __init__(self, folder: Path) -> None:
        self._folder = folder
        self.by_id: dict[str, Build] = {}

    def start(self, files: Reproduction) -> str:
        """Start a build, and return its id."""
        if any(build.is_running for build in self.by_id.values()):
            raise Failure("Another build is running, perhaps for another tab. Wait for it, or stop it there.")
        while len(self.by_id) >= limits.PAGE_BUILDS:
            oldest = self.by_id.pop(next(iter(self.by_id)))
            oldest.stop()
            shutil.rmtree(oldest.folder, ignore_errors=True)
        build_id = secrets.token_hex(4)
        self.by_id[build_id] = Build(self._folder / build_id, files)
        return build_id

    def stop_all(self) -> None:
        for build in self.by_id.values():
            build.stop()
