"""`orbitfall weather`: bring in a newer space-weather record."""

from pathlib import Path
from typing import Annotated

import typer

from orbitfall import clock
from orbitfall.errors import InputError, printable

CELESTRAK_URL = "https://celestrak.org/SpaceData/SW-All.csv"
app = typer.Typer(no_args_is_help=True, rich_markup_mode=None, help="Import or download space weather.")
Output = Annotated[
    Path | None,
    typer.Option("--output", "-o", metavar="FILE", help="By default a new file here, named by date and digest."),
]


def _store(content: str | bytes, source: str, output: Path | None, must_be_newer: bool) -> None:
    from orbitfall.files import write_atomic
    from orbitfall.inputs import weather_files
    from orbitfall.sun import weather

    record = weather_files.parse(content, source)
    whole = weather.completed(record)
    last = clock.iso_date(whole.end_day - 1)
    output = output or Path(f"weather-{last}-{record.digest()[:8]}.json")
    note = f"No result changes until a config has weather_file: {output.name}"
    if output.exists():
        try:
            old = weather_files.read(output)
        except InputError:
            raise InputError(
                f"{output}: exists and is not a weather file, so it is kept. Choose another --output."
            ) from None
        if must_be_newer and old.end_day > whole.end_day:
            raise InputError(
                f"{source}: is observed to {last}, and {output} already to {clock.iso_date(old.end_day - 1)}. "
                "Nothing was changed. Choose another --output to keep both."
            )
        note = "Its data are as they were."
        if old.digest() != whole.digest():
            note = f"It replaces data observed to {clock.iso_date(old.end_day - 1)}: results that use it will change."
    write_atomic(output, record.to_json())
    ahead = f", forecast to {clock.iso_date(whole.forecast.day[-1])}" if len(whole.forecast.day) else ""
    print(
        printable(f"Wrote {output}: observed to {last}{ahead}, digest {whole.digest()[:16]}."),
        printable(note),
        sep="\n",
    )


@app.command("import")
def import_file(file: Path, output: Output = None) -> None:
    """Check a CelesTrak, NASA Marshall or NOAA file, and store it in orbitfall's compact form."""
    from orbitfall.inputs.text.table import read_content

    _store(read_content(file), str(file), output, must_be_newer=False)


@app.command()
def update(
    url: Annotated[str, typer.Option(help="Where to download from.")] = CELESTRAK_URL, output: Output = None
) -> None:
    """Download the current record, check it, and store it."""
    from orbitfall.inputs import download
    from orbitfall.inputs.text import decoding

    _store(decoding.decode(download.fetch(url), url), url, output, must_be_newer=True)
