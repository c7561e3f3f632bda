"""A catalogue on one core and on two, with a 25-year horizon: python benchmarks/scale.py [OMM_CSV]

Without a file it makes up 16,000 objects.
"""

import sys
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


def run(lines: list[str], cores: int, target: str) -> tuple[Cost, str]:
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "cases.csv").write_text("\n".join(lines))
        (folder / "config.yaml").write_text("horizon_years: 25\n")
        cost = cost_of([*ORBITFALL, "run", "config.yaml", "--", "--cores", str(cores), target], folder)
        if target != "all":
            return cost, ""
        html, pdf = (folder / "reports" / f"report.{suffix}" for suffix in ("html", "pdf"))
        html_mb, pdf_mb = (path.stat().st_size / 1e6 for path in (html, pdf))
        return cost, f"HTML {html_mb:.1f} MB; PDF {pdf_mb:.1f} MB, {len(pypdf.PdfReader(pdf).pages)} pages"


if __name__ == "__main__":
    header, *objects = Path(sys.argv[1]).read_text().splitlines() if sys.argv[1:] else made_up(16_000)
    print_hardware()
    run([header, *objects[:5]], 1, "lifetimes")  # fills the caches
    print_head("Objects", "Target", "Cores", "Wall time", "Largest process", "Ratio")
    for target in ("lifetimes", "all"):
        # In turn and twice, keeping the quicker: the speed of a shared machine drifts.
        rounds = [[run([header, *objects], cores, target) for cores in (1, 2)] for _ in range(2)]
        (one, _), (two, sizes) = (min(runs) for runs in zip(*rounds, strict=True))
        print_row(f"{len(objects):,}", target, 1, f"{one.wall_s:.0f} s", f"{one.peak_mib:.0f} MiB", "")
        print_row(
            f"{len(objects):,}",
            target,
            2,
            f"{two.wall_s:.0f} s",
            f"{two.peak_mib:.0f} MiB",
            f"{one.wall_s / two.wall_s:.2f} times as fast as one core",
        )
        if target == "lifetimes":
            tenth, _ = run([header, *objects[::10]], 1, target)
            print_row(
                f"{len(objects[::10]):,}",
                target,
                1,
                f"{tenth.wall_s:.0f} s",
                f"{tenth.peak_mib:.0f} MiB",
                f"all take {one.wall_s / tenth.wall_s:.1f} times as long",
            )
    print(f"\nThe report: {sizes}.")
