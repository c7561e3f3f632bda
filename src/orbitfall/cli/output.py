"""Results on standard output, and progress on standard error."""

import json
import sys
import time
import unicodedata
from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from enum import StrEnum
from typing import Any

from orbitfall.errors import printable
from orbitfall.parallel import Progress

_QUIET_S = 5.0


class Format(StrEnum):
    table = "table"
    csv = "csv"
    json = "json"


def _cell(value: Any) -> str:
    if isinstance(value, float):
        return f"{value:.0f}" if abs(value) >= 1e4 else f"{value:.4g}" if abs(value) < 100 else f"{value:.1f}"
    return "-" if value is None else printable(str(value))


def _width(text: str) -> int:
    return len(text) + sum(unicodedata.east_asian_width(letter) in "WF" for letter in text)


def table(columns: Sequence[str], rows: Sequence[Mapping[str, Any]]) -> str:
    """Never cut or wrapped, however narrow the terminal. Warnings follow as numbered notes."""
    notes = {
        text: number for number, text in enumerate(dict.fromkeys(filter(None, (r.get("warning") for r in rows))), 1)
    }
    shown = [key for key in columns if any(row[key] is not None for row in rows)]
    grid = [shown, *([_cell(row[key]) for key in shown] for row in rows)]
    widths = [max(_width(line[k]) for line in grid) for k in range(len(shown))]
    numeric = [any(isinstance(row[key], float | int) for row in rows) for key in shown]
    lines = []
    for line, warning in zip(grid, [None, *(row.get("warning") for row in rows)], strict=True):
        pads = (" " * (width - _width(cell)) for cell, width in zip(line, widths, strict=True))
        cells = [pad + cell if right else cell + pad for cell, pad, right in zip(line, pads, numeric, strict=True)]
        lines.append(("  ".join(cells) + (f"  [{notes[warning]}]" if warning else "")).rstrip())
    return "\n".join([*lines, *(f"[{number}] {printable(text)}" for text, number in notes.items())]) + "\n"


def write_data(columns: Sequence[str], rows: Sequence[Mapping[str, Any]], form: Format) -> None:
    from orbitfall.inputs.text.table import to_csv

    sys.stdout.write(
        to_csv(columns, rows, None) if form is Format.csv else json.dumps(rows, indent=2, ensure_ascii=False) + "\n"
    )


@contextmanager
def progress(label: str) -> Iterator[Progress]:
    """Nothing for quick work. After that, a bar on a terminal and a line now and then in a log."""
    bar: Any = None
    task: Any = None
    shown_s = time.monotonic()

    def update(done: int, total: int) -> None:
        nonlocal bar, task, shown_s
        waited_s = time.monotonic() - shown_s
        if bar:
            bar.update(task, completed=done)
        elif done < total and waited_s > 1 and sys.stderr.isatty():
            import rich.console
            import rich.progress

            bar = rich.progress.Progress(console=rich.console.Console(stderr=True), transient=True)
            task = bar.add_task(label, total=total, completed=done)
            bar.start()
        elif done < total and waited_s > _QUIET_S:
            print(f"{label}: {done:,} of {total:,}", file=sys.stderr, flush=True)
            shown_s += waited_s

    try:
        yield update
    finally:
        if bar:
            bar.stop()
