"""The process that builds an assessment for the page. It runs the workflow in its folder as `orbitfall run` does."""

import contextlib
import os
import signal
import sys
import threading
from pathlib import Path

import psutil

from orbitfall.common import console
from orbitfall.common.files import CONFIG_VARIABLE, workflow_root, write_json
from orbitfall.pipeline import launch

PROGRESS = Path(".progress.json")


def _note_progress(done: int, total: int, _step: str) -> None:
    with contextlib.suppress(OSError):  # Windows cannot replace the file while the server reads it
        write_json(PROGRESS, {"done": done, "total": total})


def _end_with(server_id: int) -> None:
    """End the build when the server ends, even if that is killed while Snakemake is still starting.

    The server cannot use a job object of Windows for that, as the browser that it has opened would be in it too.
    """
    with contextlib.suppress(psutil.NoSuchProcess):
        psutil.Process(server_id).wait()
    if sys.platform != "win32":
        os.killpg(os.getpid(), signal.SIGKILL)  # the group that the server has made for this build
    os._exit(console.FAILED)  # Windows ends the rest, as the launcher has put them into a job object


if __name__ == "__main__":
    threading.Thread(target=_end_with, args=[int(sys.argv[2])], daemon=True).start()
    variables = {CONFIG_VARIABLE: str(Path(sys.argv[1]).absolute())}
    ending = launch.snakemake(
        workflow_root() / "Snakefile", ["assessment", "--cores", "all"], variables, _note_progress
    )
    sys.exit(ending.status)
