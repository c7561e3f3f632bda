"""Count close approaches in a real catalogue with SGP4, and set the debris flux beside them.

    python benchmarks/close_approaches.py CATALOGUE [--until DATE] [--hours 12] [--spread-km 10]

CATALOGUE is any file of element sets. Each object's last set counts, if it is from the 60 days up to the catalogue's
last, or up to --until. The default takes about a minute of one core for 16,000 objects.

Each of the 30 orbits is flown by 100 probes at random angles, whose heights spread evenly to either side of the
orbit's. With no spread, the count shows how a constellation's shell is thinner than the table's cells.
"""

import argparse
from datetime import datetime
from pathlib import Path

import numpy as np

from orbitfall.common import clock
from orbitfall.inputs import histories
from orbitfall.validation import approaches
from orbitfall.validation.approaches import Probe

WITHIN_KM, FRESH_DAYS = 5.0, 60
LEVELS, PROBES_A_LEVEL = 20, 5
CIRCLES = [Probe(km, km, deg) for km in (350, 420, 480, 550, 650, 780, 900, 1200) for deg in (28.5, 51.6, 97.6)]
ELLIPSES = [Probe(*km, deg) for km in ((300, 700), (400, 1500), (250, 6000)) for deg in (20.0, 82.0)]


def latest_sets(path, until):
    sets = histories.joined([histories.read(path)])
    last_day = clock.to_day(until) if until else np.percentile(sets["day"], 99)
    sets = sets[(sets["day"] <= last_day) & (sets["day"] > last_day - FRESH_DAYS)]
    # Without drag an object stays at the height at which the flux has it, however old its set.
    return [histories.element_set(rows[-1])._replace(bstar=0.0) for _, rows in histories.by_object(sets)], last_day


def main():
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("catalogue", type=Path)
    parser.add_argument("--until", type=datetime.fromisoformat)
    parser.add_argument("--hours", type=float, default=12)
    parser.add_argument("--spread-km", type=float, default=10)
    options = parser.parse_args()
    objects, day = latest_sets(options.catalogue, options.until)
    orbits, days, random = CIRCLES + ELLIPSES, options.hours / 24, np.random.default_rng(1)
    shifts_km = options.spread_km * ((2 * np.arange(LEVELS) + 1) / LEVELS - 1)
    levels = [Probe(low + shift, high + shift, degrees) for low, high, degrees in orbits for shift in shifts_km]
    probes = [approaches.at_random_angles(level, day, random) for level in levels for _ in range(PROBES_A_LEVEL)]
    counts = approaches.counted(objects, probes, day, days, WITHIN_KM).reshape(len(orbits), -1).sum(axis=1)
    expected = PROBES_A_LEVEL * approaches.predicted(objects, levels, days, WITHIN_KM).reshape(-1, LEVELS).sum(axis=1)
    print(f"{len(objects):,} objects on {clock.iso_date(day)}\n\n| Orbit | Counted | From the flux |\n|---|---|---|")
    for orbit, count, ours in zip(orbits, counts, expected, strict=True):
        print(f"| {orbit.perigee_km} × {orbit.apogee_km} km, {orbit.inclination_deg}° | {count} | {ours:.0f} |")
    print(f"\nFlux over count: {expected.sum() / counts.sum():.3f} in all, of {counts.sum():,} counted.")
    if (ratios := expected[counts >= 100] / counts[counts >= 100]).size:
        print(f"On the {len(ratios)} orbits with 100 or more: {ratios.min():.2f} to {ratios.max():.2f}.")


if __name__ == "__main__":
    main()
