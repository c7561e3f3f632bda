"""Running Snakemake for a user: its lock, its signals, and only what is worth reading of its messages."""

import os
import re
import signal
import subprocess
import sys
import threading
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from orbitfall import console
from orbitfall.pipeline import liveness

_GRACE_S = 5
# Snakemake's own log in .snakemake/log/ keeps these lines. Here they would bury progress and errors.
_CHATTER = re.compile(
    rb"Select jobs|Execute \d+ jobs|\[\w{3} \w{3} [ \d]\d |Finished jobid|Assuming unrestricted"
    rb"|Using shell|Building DAG|Rules claiming|RuleException|CalledProcessError"
    rb"|WorkflowError:$|Shutting down"
)


def _condensed(line: bytes) -> bytes:
    if failed := re.match(rb"Command 'set -euo .*? --log (\S+) .*' (returned non-zero.*|died with.*)", line):
        return b"The job %s Its log is %s.\n" % (failed[2], failed[1])
    return b"" if _CHATTER.match(line) else line


class Ending(NamedTuple):
    status: int
    job_refused_input: bool


def snakemake(snakefile: Path, arguments: Sequence[str], variables: Mapping[str, str]) -> Ending:
    """In the current folder, with more `variables` in the environment."""
    command = [sys.executable, "-m", "snakemake", "--quiet", "rules", "host", "--rerun-incomplete"]
    command += ["--snakefile", str(snakefile), *arguments]
    liveness.take_over()
    interrupted, refused = [], False
    with subprocess.Popen(
        command, env={**os.environ, **variables}, stderr=subprocess.PIPE, preexec_fn=liveness.end_with_parent
    ) as process:

        def stop(number: int, _: object) -> None:
            interrupted.append(number)
            # A terminal sends Ctrl-C to Snakemake too, and a second one would cut its cleaning up short.
            reminder = threading.Timer(_GRACE_S if number == signal.SIGINT else 0, process.send_signal, [signal.SIGINT])
            reminder.daemon = True
            reminder.start()

        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, stop)
        for line in process.stderr or ():
            refused |= b"returned non-zero exit status %d." % console.BAD_INPUT in line
            if not interrupted:
                sys.stderr.buffer.write(line if "--verbose" in arguments else _condensed(line))
                sys.stderr.buffer.flush()
        status = process.wait()
    if interrupted:
        print("Stopped. Run the same command again to finish.", file=sys.stderr)
        return Ending(console.INTERRUPTED, False)
    return Ending(status if status in (0, console.BAD_INPUT) else console.FAILED, refused)
