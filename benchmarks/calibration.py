"""The cost of a calibration: python benchmarks/calibration.py CATALOGUE HISTORY... [--keep FOLDER]

It is run whole, and with a third of the objects, to show how it grows.
"""

import argparse
import tempfile
from pathlib import Path

from measure import ORBITFALL, cost_of, print_hardware, print_head, print_row

from orbitfall.atmosphere import correction

parser = argparse.ArgumentParser()
parser.add_argument("catalogue")
parser.add_argument("histories", nargs="+")
parser.add_argument("--keep", type=Path, help="A new folder, in which the corrections stay")
given = parser.parse_args()
print_hardware()
print_head("Objects fitted", "Intervals", "Wall time on 2 cores", "CPU time", "Largest process")
with tempfile.TemporaryDirectory() as temporary:
    for hold_out in ("0.25", "0.75"):
        path = Path(given.keep or temporary, f"correction-{hold_out}.json")
        flags = ["--catalogue", given.catalogue, "--hold-out", hold_out, "--cores", "2", "--output", str(path)]
        cost, made = cost_of([*ORBITFALL, "calibrate", *given.histories, *flags]), correction.read(path).provenance
        times = (f"{time_s:.0f} s" for time_s in (cost.wall_s, cost.cpu_s))
        print_row(f"{made.objects:,}", f"{made.intervals:,}", *times, f"{cost.peak_mib:.0f} MiB")
