"""`orbitfall calibrate`."""

import contextlib
from pathlib import Path
from typing import Annotated

import typer

from orbitfall.cli import many_files
from orbitfall.cli.options import CatalogueFile, Cores, Histories, flag
from orbitfall.cli.output import progress
from orbitfall.common import console
from orbitfall.common.errors import Faults, InputError, printable
from orbitfall.common.files import digest, workflow_root, write_atomic


def _check(
    files: list[Path], catalogue: Path, spheres: Path | None, weather: Path | None, output: Path, faults: Faults
) -> None:
    """Add the faults that are quick to find. The histories are large, so only the jobs parse them."""
    from orbitfall.atmosphere import correction
    from orbitfall.calibration import spheres as known_spheres
    from orbitfall.inputs import satcat, weather_files
    from orbitfall.text import decoding

    readers = [(satcat.read, catalogue), (known_spheres.read, spheres), (weather_files.read, weather)]
    for read, path in [*((decoding.read_bytes, path) for path in files), *readers]:
        if path:
            with faults.at():
                read(path)
    if output.exists():
        try:
            correction.read(output)
        except InputError:
            faults.append(f"{output}: exists and is not a correction file, so it is kept. Choose another --output.")


def calibrate(
    files: Histories,
    catalogue: CatalogueFile,
    output: Annotated[Path, typer.Option("--output", "-o", metavar="FILE")] = Path("correction.json"),
    spheres: Annotated[Path | None, flag("FILE", "norad_id, mass_kg, diameter_m: in place of those built in.")] = None,
    weather: Annotated[Path | None, flag("FILE", "Space weather. By default the packaged record.")] = None,
    hold_out: Annotated[float, typer.Option(min=0, max=0.9, help="The share of objects kept for a hindcast.")] = 0.25,
    before: Annotated[str | None, flag("DATE", "Use only what had been observed by then.")] = None,
    credit: Annotated[str, typer.Option(help="Where the data are from.")] = "Data from Space-Track.org (USSPACECOM).",
    work: Annotated[Path | None, flag("DIR", "For the jobs' results. By default beside the output.")] = None,
    cores: Cores = None,
) -> None:
    """Fit a correction of NRLMSISE-00 to the decay of debris and rocket bodies."""
    from orbitfall.atmosphere import correction
    from orbitfall.pipeline import calibration, launch, liveness, records
    from orbitfall.pipeline.calibration import Request, UserFile
    from orbitfall.text import values

    faults = Faults()
    files = many_files.expanded(files, [catalogue, spheres, weather, output], faults)
    _check(files, catalogue, spheres, weather, output, faults)
    with faults.at("--before"):
        before = before and values.date_time(before).isoformat()
    faults.raise_any()
    optional = (UserFile.of(path) if path else None for path in (spheres, weather))
    request = Request(
        [*map(UserFile.of, files)], UserFile.of(catalogue), next(optional), next(optional), hold_out, before, credit
    )
    work = work or output.with_name(f"{output.stem}-work")
    request_file = work.absolute() / f"request-{digest(repr(request).encode())[:16]}.json"  # a live run keeps its own
    records.write(request_file, Request, request)
    with contextlib.chdir(work), progress("Steps") as steps:
        ending = launch.snakemake(
            workflow_root() / "rules" / "calibration.smk",
            ["--cores", str(cores or "all")],
            {calibration.REQUEST_VARIABLE: str(request_file)},
            steps,
        )
    if ending.was_locked:
        raise liveness.locked_failure(
            ending.folder, f"delete {ending.folder / liveness.SNAKEMAKE_LOCKS} and run again."
        )
    if ending.status:
        raise typer.Exit(console.BAD_INPUT if ending.job_refused_input else ending.status)
    write_atomic(output, (work / calibration.RESULT).read_bytes())
    made = correction.read(output).provenance
    gauges = sum(sphere.in_level for sphere in made.spheres)
    lines = (
        f"Wrote {output}: {made.objects:,} objects from {made.first_date} to {made.last_date}. "
        f"The level is known to {made.level_sigma:.0%}, from {gauges} spheres.",
        f"To use it, give a scenario atmosphere: {{model: calibrated, correction_file: {output.name}}}",
        f"{work} keeps what was measured, for another --before or --credit. It is safe to delete.",
    )
    print(*map(printable, lines), sep="\n")
