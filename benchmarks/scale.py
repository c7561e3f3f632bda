"""A catalogue, a tenth of it and ten times it, with a 25-year horizon: python benchmarks/scale.py [OMM_CSV]

Without a file it makes up 16,000 objects. With --against PYTHON, the Python of another installation of orbitfall, it
runs the whole catalogue only: for ours, for that one, and for ours again.
"""

import argparse
import csv
import io
import tempfile
from pathlib import Path

import numpy as np
import pypdf
from measure import ORBITFALL, Cost, cost_of, print_hardware, print_head, print_row

_HEADER = (
    "OBJECT_NAME,NORAD_CAT_ID,EPOCH,MEAN_MOTION,ECCENTRICITY,INCLINATION,"
    "RA_OF_ASC_NODE,ARG_OF_PERICENTER,MEAN_ANOMALY,BSTAR"
)


def made_up(count: int) -> list[str]:
    rows = np.random.default_rng(1).uniform(
        (14.3, 0, 30, 0, 0, 0, -1e-4), (15.7, 0.003, 99, 360, 360, 360, 8e-4), (count, 7)
    )
    return [
        _HEADER,
        *(f"OBJECT {k},{k},2026-08-18," + ",".join(f"{x:.8f}" for x in row) for k, row in enumerate(rows, 1)),
    ]


def renumbered(header: str, objects: list[str], copies: int) -> list[str]:
    """Copies of the objects, each under a number of its own."""
    at, stream = header.split(",").index("NORAD_CAT_ID"), io.StringIO()
    rows = ([*row[:at], number, *row[at + 1 :]] for number, row in enumerate(csv.reader(objects * copies), 100_000))
    csv.writer(stream).writerows(rows)
    return stream.getvalue().splitlines()


def run(lines: list[str], cores: int, target: str, program: list[str] = ORBITFALL) -> tuple[Cost, str]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "cases.csv").write_text("\n".join(lines), encoding="utf-8")
        (folder / "config.yaml").write_text("horizon_years: 25\n", encoding="utf-8")
        cost = cost_of([*program, "run", "config.yaml", "--", "--cores", str(cores), target], folder)
        if target != "all":
            return cost, ""
        html, pdf = (folder / "reports" / f"report.{suffix}" for suffix in ("html", "pdf"))
        html_mb, pdf_mb = (path.stat().st_size / 1e6 for path in (html, pdf))
        return cost, f"HTML {html_mb:.1f} MB; PDF {pdf_mb:.1f} MB, {len(pypdf.PdfReader(pdf).pages)} pages"


def against(other: list[str], header: str, objects: list[str]) -> None:
    run([header, *objects[:5]], 1, "lifetimes", other)  # fills its caches
    before, theirs, after = (run([header, *objects], 2, "lifetimes", each)[0] for each in (ORBITFALL, other, ORBITFALL))
    print_head(f"{len(objects):,} objects", "Ours", "The other installation", "Ratio")
    figures = (("Wall time", "s"), ("CPU time", "s"), ("Largest process", "MiB"))
    for (name, unit), ours, their in zip(figures, np.mean([before, after], axis=0), theirs, strict=True):
        print_row(name, f"{ours:.0f} {unit}", f"{their:.0f} {unit}", f"{ours / their:.2f}")


def by_size(header: str, objects: list[str]) -> None:
    print_head("Objects", "Target", "Cores", "Wall time", "CPU time", "Largest process", "The report")
    tenth, larger = objects[::10], renumbered(header, objects, 10)
    for listed, target, cores in (
        (tenth, "lifetimes", 1),
        (objects, "lifetimes", 2),
        (objects, "all", 2),
        (larger, "lifetimes", 2),
    ):
        cost, sizes = run([header, *listed], cores, target)
        times = f"{cost.wall_s:,.0f} s", f"{cost.cpu_s:,.0f} s"
        print_row(f"{len(listed):,}", f"`{target}`", cores, *times, f"{cost.peak_mib:.0f} MiB", sizes)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("catalogue", nargs="?", type=Path, metavar="OMM_CSV")
    parser.add_argument("--against", metavar="PYTHON")
    given = parser.parse_args()
    header, *objects = given.catalogue.read_text(encoding="utf-8").splitlines() if given.catalogue else made_up(16_000)
    print_hardware()
    run([header, *objects[:5]], 1, "lifetimes")  # fills the caches
    if given.against:
        against([given.against, "-m", "orbitfall"], header, objects)
    else:
        by_size(header, objects)
