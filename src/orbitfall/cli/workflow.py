"""`orbitfall init` and `orbitfall run`."""

import importlib.util
import os
import re
import signal
import subprocess
import sys
import threading
from pathlib import Path
from typing import Annotated

import typer

from orbitfall import console
from orbitfall.errors import InputError, printable
from orbitfall.files import CONFIG_VARIABLE, DEFAULT_CONFIG, workflow_root, write_atomic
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


def init(directory: Path) -> None:
    """Write DIRECTORY/config/ with a commented example."""
    source, target = workflow_root() / "config", directory / "config"
    files = {
        target / path.relative_to(source): path.read_bytes() for path in sorted(source.rglob("*")) if path.is_file()
    }
    if directory.is_file() or target.is_file():
        raise InputError(f"{target}: a file is in the way. Choose another folder.")
    if changed := [path for path, content in files.items() if path.exists() and path.read_bytes() != content]:
        raise InputError(f"{changed[0]}: exists already, and is kept. Choose another folder, or move it away.")
    for path, content in files.items():
        write_atomic(path, content)
    print(printable(f"Wrote {target}. Edit config.yaml and cases.csv there, then run 'orbitfall run' in {directory}."))


def run(
    context: typer.Context,
    config: Annotated[Path, typer.Argument()] = DEFAULT_CONFIG,
    slurm: Annotated[bool, typer.Option("--slurm", help="Submit the jobs to Slurm.")] = False,
) -> None:
    """Build the report in ./reports/. Arguments after -- go to Snakemake, as in 'orbitfall run -- assessment'."""
    if str(config) in ("all", "assessment", "validate", "lifetimes") and not config.is_file():
        raise InputError(f"'{config}' is a target, not a config. Write: orbitfall run -- {config}")
    if slurm and not importlib.util.find_spec("snakemake_executor_plugin_slurm"):
        raise InputError("--slurm needs the Slurm executor. Install orbitfall with its extra: [slurm].")
    root = workflow_root()
    placement = ["--profile", str(root / "profiles" / "slurm")] if slurm else ["--cores", "all"]
    command = [sys.executable, "-m", "snakemake", "--quiet", "rules", "host", "--rerun-incomplete", *placement]
    command += ["--snakefile", str(root / "Snakefile"), *context.obj]
    liveness.take_over()
    environment = os.environ | {CONFIG_VARIABLE: str(config.absolute())}
    with subprocess.Popen(
        command, env=environment, stderr=subprocess.PIPE, preexec_fn=liveness.end_with_parent
    ) as snakemake:
        interrupted = []

        def stop(number: int, _: object) -> None:
            interrupted.append(number)
            # A terminal sends Ctrl-C to Snakemake too, and a second one would cut its cleaning up short.
            reminder = threading.Timer(
                _GRACE_S if number == signal.SIGINT else 0, snakemake.send_signal, [signal.SIGINT]
            )
            reminder.daemon = True
            reminder.start()

        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, stop)
        for line in snakemake.stderr or ():
            if not interrupted:
                sys.stderr.buffer.write(line if "--verbose" in context.obj else _condensed(line))
                sys.stderr.buffer.flush()
        status = snakemake.wait()
    if interrupted:
        print("Stopped. Run the same command again to finish.", file=sys.stderr)
        raise typer.Exit(console.INTERRUPTED)
    if status:
        raise typer.Exit(status if status == console.BAD_INPUT else console.FAILED)
    print(f"Done. The results are in {Path('reports').absolute()}.", file=sys.stderr)
