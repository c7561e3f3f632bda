"""Run Snakemake for a user: start it, pass on Ctrl-C, and follow its events to learn the progress and the ending."""

import contextlib
import os
import re
import signal
import subprocess
import sys
import threading
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import Path

from orbitfall.common import console
from orbitfall.pipeline import events, processes
from orbitfall.pipeline.events import Mode

Steps = Callable[[int, int, str], None]  # takes the jobs done, the jobs in all, and the name of the latest to start
_GRACE_S = 5  # for Snakemake to stop by itself after Ctrl-C
_WAKE_S = 0.2


@dataclass
class Ending:
    """What a run of Snakemake came to."""

    status: int = 0  # the exit status for the command
    folder: Path = field(default_factory=Path.cwd)  # where Snakemake worked
    mode: Mode = Mode.RUN
    has_started: bool = False  # false for flags that only ask a question, such as --list-rules
    jobs_due: int = 0
    jobs_done: int = 0
    job_refused_input: bool = False
    was_locked: bool = False  # by another run, which may be live or dead

    @property
    def is_complete(self) -> bool:
        """Whether every target has been made, by this run or by an earlier one."""
        return not self.status and self.mode is Mode.RUN and self.has_started and self.jobs_done == self.jobs_due


def follow(stream: Iterable[events.Event], ending: Ending, steps: Steps) -> None:
    """Fill in `ending` from the engine's events, and report progress to `steps`."""
    step = ""
    for event in stream:
        match event:
            case events.Configured(folder, mode):
                ending.folder, ending.mode = Path(folder), Mode(mode)
            case events.WorkflowStarted():
                ending.has_started = True
            case events.Progress(done, total):
                ending.jobs_done, ending.jobs_due = done, total
            case events.JobStarted(rule):
                step = rule.replace("_", " ")
            case events.JobFailed(_, status):
                ending.job_refused_input |= status == console.BAD_INPUT
            case events.FolderLocked():
                ending.was_locked = True
        if isinstance(event, events.Progress | events.JobStarted) and ending.mode is not Mode.DRY:
            steps(ending.jobs_done, max(ending.jobs_due, 1), step)


def folder_of(arguments: Sequence[str]) -> Path:
    """Return the working directory that Snakemake's arguments name, or else the current one."""
    folder = "."
    for word, following in zip(arguments, [*arguments[1:], "."], strict=False):
        if word in ("-d", "--directory"):
            folder = following
        elif joined := re.fullmatch(r"(?:--directory=|-d=?)(.+)", word):
            folder = joined[1]
    return Path(folder)


def _pass_on_signals(process: "subprocess.Popen[str]") -> threading.Event:
    """Make Ctrl-C and SIGTERM stop the engine in good order. Return a flag that is set once either has come."""
    interrupted = threading.Event()

    def interrupt() -> None:
        if sys.platform == "win32":
            process.terminate()
        else:
            process.send_signal(signal.SIGINT)

    def stop(number: int, _: object) -> None:
        interrupted.set()
        # A terminal sends Ctrl-C to Snakemake too, and a second one would cut its cleaning up short.
        reminder = threading.Timer(_GRACE_S if number == signal.SIGINT else 0, interrupt)
        reminder.daemon = True
        reminder.start()

    for number in (signal.SIGINT, signal.SIGTERM):
        signal.signal(number, stop)
    return interrupted


def snakemake(snakefile: Path, arguments: Sequence[str], variables: Mapping[str, str], steps: Steps) -> Ending:
    """Run a Snakefile from the current folder, with Snakemake's `arguments` and more environment `variables`."""
    # Snakemake writes its log in the default encoding, which on Windows lacks most letters that a path may have.
    command = [sys.executable, "-X", "utf8", "-m", "orbitfall.pipeline.engine", "--rerun-incomplete"]
    command += ["--snakefile", str(snakefile), *arguments]
    environment = {**os.environ, **variables, "PYTHONIOENCODING": "utf-8"}
    ending = Ending()
    processes.take_children_along()
    our_end, engines_end = os.pipe()  # see `events.Sender`
    try:
        process = subprocess.Popen(
            command, env=environment, stdin=engines_end, stderr=subprocess.PIPE, encoding="utf-8", errors="replace"
        )
    finally:
        os.close(engines_end)

    def read_events() -> None:
        with os.fdopen(our_end, "rb") as pipe:  # closed even after an error, or the engine would wait on a full pipe
            follow(events.received(pipe), ending, steps)

    def pass_on_messages() -> None:
        """Messages are passed on unread. They go through this process so that they appear above the progress bar."""
        for line in process.stderr or ():
            if not interrupted.is_set():
                with contextlib.suppress(OSError):  # nobody reads them, as after `| head`
                    print(line.rstrip(), file=sys.stderr, flush=True)

    with process:
        interrupted = _pass_on_signals(process)
        readers = [threading.Thread(target=each, daemon=True) for each in (read_events, pass_on_messages)]
        for reader in readers:
            reader.start()
        for reader in readers:
            while reader.is_alive():
                reader.join(_WAKE_S)  # on Windows, Python handles Ctrl-C only between such waits
        status = process.wait()
    if interrupted.is_set():
        print("Stopped. Run the same command again to finish.", file=sys.stderr)
        return Ending(console.INTERRUPTED)
    # Windows can give a killed process the status 0, so the jobs that are left count too.
    has_jobs_left = ending.mode is Mode.RUN and ending.jobs_done < ending.jobs_due
    if status not in (0, console.FAILED, console.BAD_INPUT) or (status == 0 and has_jobs_left):
        print("Error: Snakemake ended early, perhaps by a kill. Run the same command again to finish.", file=sys.stderr)
        status = console.FAILED
    ending.status = status
    return ending
