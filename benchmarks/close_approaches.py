"""Count close approaches in a real catalogue with SGP4, and set the debris flux beside them.

    python benchmarks/close_approaches.py CATALOGUE [--until DATE] [--hours 12] [--spread-km 0]

CATALOGUE is any file of element sets. Each object's last set counts, if it is from the 60 days up to the catalogue's
last, or up to --until. The default takes about a minute of one core for 16,000 objects.

The 30 orbits are drawn at random, and each is flown by 100 probes at random angles. --spread-km spreads the probes'
heights evenly to either side of the orbit's, which averages over shells that are thinner than the table's cells.
"""

import argparse
from datetime import datetime
from pathlib import Path

import numpy as np

from orbitfall.common import clock
from orbitfall.inputs import histories
from orbitfall.inputs.orbits import element_sets
from orbitfall.validation import approaches
from orbitfall.validation.approaches import Probe

WITHIN_KM, FRESH_DAYS = 5.0, 60
LEVELS, PROBES_A_LEVEL = 20, 5
CIRCLES, ELLIPSES = 24, 6
ENOUGH = 50  # approaches on one orbit, for its own ratio to mean something
PERIGEES_KM, RISES_KM, INCLINATIONS_DEG = (300, 900), (100, 10_000), (0, 110)


def drawn_orbits(random):
    """The perigees and inclinations are uniform, and so is the logarithm of an ellipse's rise to its apogee."""
    perigees_km, inclinations_deg = (
        random.uniform(*each, CIRCLES + ELLIPSES) for each in (PERIGEES_KM, INCLINATIONS_DEG)
    )
    rises_km = np.append(np.zeros(CIRCLES), np.exp(random.uniform(*np.log(RISES_KM), ELLIPSES)))
    return sorted(map(Probe, perigees_km, perigees_km + rises_km, inclinations_deg))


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
    parser.add_argument("--spread-km", type=float, default=0)
    options = parser.parse_args()
    objects, day = latest_sets(options.catalogue, options.until)
    days, random = options.hours / 24, np.random.default_rng(1)
    orbits = drawn_orbits(random)
    shifts_km = options.spread_km * ((2 * np.arange(LEVELS) + 1) / LEVELS - 1)
    levels = [Probe(low + shift, high + shift, degrees) for low, high, degrees in orbits for shift in shifts_km]
    probes = [approaches.at_random_angles(level, day, random) for level in levels for _ in range(PROBES_A_LEVEL)]
    counts = approaches.counted(objects, probes, day, days, WITHIN_KM).reshape(len(orbits), -1).sum(axis=1)
    # The probes' heights are read from their element sets, as those of the objects are.
    as_read = [Probe(*element_sets.apsides_km(each), each.inclination_deg) for each in probes[::PROBES_A_LEVEL]]
    expected = PROBES_A_LEVEL * approaches.predicted(objects, as_read, days, WITHIN_KM).reshape(-1, LEVELS).sum(axis=1)
    print(f"{len(objects):,} objects on {clock.iso_date(day)}\n\n| Orbit | Counted | From the flux |\n|---|---|---|")
    for orbit, count, ours in zip(orbits, counts, expected, strict=True):
        print("| {:.0f} × {:.0f} km, {:.0f}° | {} | {:.0f} |".format(*orbit, count, ours))
    print(f"\nFlux over count: {expected.sum() / counts.sum():.3f} in all, of {counts.sum():,} counted.")
    if (ratios := expected[counts >= ENOUGH] / counts[counts >= ENOUGH]).size:
        print(f"On the {len(ratios)} orbits with {ENOUGH} or more: {ratios.min():.2f} to {ratios.max():.2f}.")


if __name__ == "__main__":
    main()
