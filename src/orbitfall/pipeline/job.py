"""The frame around every script of the workflow. It reads the arguments, keeps the log, and reports a failure."""

import argparse
import contextlib
import json
import logging
import os
import sys
import traceback
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple

from orbitfall.common import console
from orbitfall.common.files import read_json, write_json
from orbitfall.pipeline.packing import unpacked
from orbitfall.pipeline.processes import end_with_parent


@dataclass(frozen=True)
class Job:
    """What a rule hands to its script."""

    settings: dict[str, Any]
    inputs: dict[str, list[Path]]  # by their names in the rule
    outputs: list[Path]
    threads: int

    def input(self, name: str) -> Path:
        (path,) = self.inputs[name]
        return path

    def user_file(self, key: str) -> Path | None:
        """Return the path of a file that the settings give by path and digest, or None if they give none."""
        return Path(self.settings[key]["path"]) if self.settings[key] else None


class Exit(NamedTuple):
    """How a job failed. The job leaves this in a file beside its log.

    Snakemake's events carry neither field, and a file reaches the launcher from a cluster's node too.
    """

    status: int
    message: str


def _exit_file(log: Path) -> Path:
    return log.with_suffix(".exit.json")


def recorded_exit(log: Path) -> Exit | None:
    """Return how the failed job with this log ended, or None if it died without recording that."""
    try:
        # Snakemake deletes the log before it starts a job. Without a log, the record is that of an earlier run.
        return Exit(**read_json(_exit_file(log))) if log.exists() else None
    except (OSError, ValueError, TypeError):
        return None


@contextlib.contextmanager
def running(warnings: bool = False) -> Iterator[Job]:
    """Run the block as a job, and then end the process with the job's exit status.

    Warnings always go to the log. Most jobs do not show them, since the user saw them when the inputs were checked.
    """
    end_with_parent()
    parser = argparse.ArgumentParser()
    parser.add_argument("--log", type=Path)
    parser.add_argument("--threads", type=int)
    parser.add_argument("--settings", type=unpacked)
    parser.add_argument("--files", type=unpacked)
    given = parser.parse_args()
    console.show_messages(warnings)
    logger = logging.getLogger("orbitfall")
    logging.raiseExceptions = False  # on a full disk the job's own error says it better
    try:
        _exit_file(given.log).unlink(missing_ok=True)
        given.log.write_text(f"{Path(sys.argv[0]).name} {json.dumps(given.settings)}\n", encoding="utf-8")
        logger.addHandler(logging.FileHandler(given.log, encoding="utf-8"))
        inputs = {name: [*map(Path, paths)] for name, paths in given.files["inputs"].items()}
        yield Job(given.settings, inputs, [*map(Path, given.files["outputs"])], given.threads)
    except (Exception, KeyboardInterrupt) as error:
        status = console.report(error)
        with contextlib.suppress(OSError), given.log.open("a", encoding="utf-8") as log:
            traceback.print_exception(error, file=log)
            write_json(_exit_file(given.log), Exit(status, console.describe(error))._asdict())
        sys.exit(status)
    logging.shutdown()
    os._exit(0)  # every output is on disk, and unloading the libraries takes a fifth of a short job
