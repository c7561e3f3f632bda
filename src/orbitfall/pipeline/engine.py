"""The process in which Snakemake runs, as a child of `launch`. It takes Snakemake's own command line.

Snakemake parses the flags and profiles, so the engine sees the settings that are really in force. It prepares the
working directory, adds the logger plugins of `log_handlers`, and then lets Snakemake work.
"""

import gc
import sys
from argparse import Namespace
from pathlib import Path

from orbitfall.common import console
from orbitfall.common.errors import Failure
from orbitfall.pipeline import events, liveness, processes
from orbitfall.pipeline.events import Mode


def _mode(settings: Namespace) -> Mode:
    if settings.dryrun or settings.executor == "dryrun":
        return Mode.DRY
    if settings.touch or settings.executor == "touch":
        return Mode.TOUCH
    return Mode.SUBMIT if settings.immediate_submit else Mode.RUN


def _add_loggers(settings: Namespace, sender: events.Sender) -> None:
    """Add the plugin that sends events, and the one that shows messages unless the user wants Snakemake's own."""
    from snakemake.settings.enums import Quietness

    from orbitfall.pipeline.log_handlers import Console, Reporter, explain_refusals, register

    explain_refusals()
    ours = [register("orbitfall-events", Reporter, sender=sender)]
    if _mode(settings) is Mode.DRY:
        # The table of jobs is the answer. Each job's details would bury it, unless its command is asked for.
        if settings.quiet is None and not settings.verbose:
            settings.quiet = {Quietness.HOST} if settings.printshellcmds else {Quietness.HOST, Quietness.RULES}
    elif not settings.verbose and not settings.logger:
        ours.append(register("orbitfall-console", Console))
    settings.logger = [*(settings.logger or ()), *ours]


def _run(sender: events.Sender) -> int:
    """Do what `snakemake.cli.main` does, with orbitfall's steps between parsing and running. Return the exit status."""
    from snakemake.cli import args_to_api, parse_args
    from snakemake.exceptions import print_exception

    try:
        parser, settings = parse_args(None)
        folder = Path(settings.directory or ".").absolute()
        if not sender.send(events.Configured(str(folder), _mode(settings))):
            return console.FAILED  # the launcher died too early for `end_with_parent` to notice
        liveness.drop_untracked_work(folder)
        liveness.take_over(folder, user_unlocks=settings.unlock)
        _add_loggers(settings, sender)
        return 0 if args_to_api(settings, parser) else console.FAILED
    except (Failure, OSError) as error:
        return console.report(error)
    except Exception as error:
        print_exception(error)
        return console.FAILED


if __name__ == "__main__":
    processes.end_with_parent()
    processes.take_children_along()
    # Collecting garbage during Snakemake's imports, and at exit, takes a quarter of a short run.
    gc.set_threshold(100_000)
    try:
        sys.exit(_run(events.Sender()))
    finally:
        gc.freeze()
