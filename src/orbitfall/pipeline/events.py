"""What the engine tells the launcher about a run: records, sent through a pipe as one line of JSON each."""

import dataclasses
import json
import os
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from enum import StrEnum


class Mode(StrEnum):
    """What Snakemake does with the jobs that are due."""

    RUN = "run"
    DRY = "dry"  # it lists them
    TOUCH = "touch"  # it marks their outputs as current
    SUBMIT = "submit"  # it queues them all on a cluster, and does not wait


@dataclass(frozen=True)
class Configured:
    """Snakemake has read its flags and profiles."""

    folder: str  # the absolute path of its working directory
    mode: str  # a `Mode`


@dataclass(frozen=True)
class WorkflowStarted:
    """Snakemake sets out to make its targets. Flags that only ask a question, such as --list-rules, never get here."""


@dataclass(frozen=True)
class Progress:
    """So many of the jobs that are due have finished. There is no such event if no job is due."""

    done: int
    total: int


@dataclass(frozen=True)
class JobStarted:
    rule: str


@dataclass(frozen=True)
class JobFailed:
    rule: str
    status: int | None  # None if the job could not record it, as when it was killed


@dataclass(frozen=True)
class FolderLocked:
    """Snakemake found the lock of another run, and started no job."""


Event = Configured | WorkflowStarted | Progress | JobStarted | JobFailed | FolderLocked
_KINDS = {kind.__name__: kind for kind in Event.__args__}


class Sender:
    """The engine's end of the pipe.

    The launcher hands it over in the place of standard input, which Snakemake does not read. The standard streams
    are the only ones that a child inherits in the same way on Windows and on POSIX systems.
    """

    def __init__(self) -> None:
        self._pipe = os.dup(0)  # jobs do not inherit this copy
        with open(os.devnull, "rb") as nothing:  # noqa: PTH123
            os.dup2(nothing.fileno(), 0)

    def send(self, event: Event) -> bool:
        """Send an event. Return False if the launcher has been killed, and so cannot receive it."""
        try:
            os.write(self._pipe, f"{json.dumps([type(event).__name__, dataclasses.asdict(event)])}\n".encode())
        except OSError:
            return False
        return True


def received(lines: Iterable[bytes]) -> Iterator[Event]:
    """Yield the events from the launcher's end of the pipe, until the engine ends."""
    for line in lines:
        if line.endswith(b"\n"):  # a kill may cut the last one short
            kind, fields = json.loads(line)
            yield _KINDS[kind](**fields)
