"""The process that builds an assessment for the page. It runs the workflow in its folder as `orbitfall run` does."""

import contextlib
import sys
from pathlib import Path

from orbitfall.common.files import CONFIG_VARIABLE, workflow_root, write_json
from orbitfall.pipeline import launch, processes

PROGRESS = Path(".progress.json")


def _note_progress(done: int, total: int, step: str) -> None:
    with contextlib.suppress(OSError):  # Windows cannot replace the file while the server reads it
        write_json(PROGRESS, {"done": done, "total": total, "step": step})


if __name__ == "__main__":
    processes.end_with_parent()
    variables = {CONFIG_VARIABLE: str(Path(sys.argv[1]).absolute())}
    ending = launch.snakemake(
        workflow_root() / "Snakefile", ["assessment", "--cores", "all"], variables, _note_progress
    )
    sys.exit(ending.status)
