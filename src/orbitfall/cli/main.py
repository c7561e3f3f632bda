"""The `orbitfall` command. Its modules import what is heavy only once the input has been accepted."""

import gc
import os
import sys
from typing import Annotated

import typer

import orbitfall
from orbitfall.cli import area, calibrate, compute, hindcast, serve, weather, workflow
from orbitfall.common import console
from orbitfall.common.errors import Failure, InputError

app = typer.Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False, rich_markup_mode=None)
app.command()(workflow.init)
app.command()(workflow.run)
app.command()(compute.lifetime)
app.command()(compute.assess)
app.command()(serve.serve)
app.command()(area.area)
app.command()(calibrate.calibrate)
app.command()(hindcast.hindcast)
app.add_typer(weather.app, name="weather")


def _show_version(wanted: bool) -> None:
    if wanted:
        print(f"orbitfall {orbitfall.__version__}")
        raise typer.Exit


@app.callback()
def _options(
    version: Annotated[bool, typer.Option("--version", callback=_show_version, help="Show the version.")] = False,
) -> None:
    """How long a satellite stays in orbit under air drag.

    Exit status 0: done. 1: a job, a validation or a required verdict failed. 2: bad input.
    """


def main() -> None:
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # its idle threads would cost more than they could save
    gc.set_threshold(100_000)  # collecting during imports takes a tenth of a short run
    sys.stdout.reconfigure(encoding="utf-8", errors="backslashreplace")  # type: ignore[union-attr]
    console.show_messages()
    arguments = sys.argv[1:]
    split = arguments.index("--") if arguments[:1] == ["run"] and "--" in arguments else len(arguments)
    try:
        app(arguments[:split], prog_name="orbitfall", obj=arguments[split + 1 :])  # the rest are Snakemake's
    except Exception as error:
        status = console.report(error)
        if not isinstance(error, InputError | Failure | OSError):
            print(console.keep_traceback(), file=sys.stderr)
        sys.exit(status)
    finally:
        gc.freeze()  # and so does collecting at exit
