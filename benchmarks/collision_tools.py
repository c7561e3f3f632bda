"""Set the collision estimates beside published results of DAS, ORDEM and MASTER, and measure what they cost.

    python benchmarks/collision_tools.py other_tools.csv

It prints the figures of docs/accuracy.md and docs/collisions.md, in about a minute of one core.
"""

import sys
import time
from dataclasses import replace
from datetime import datetime, timedelta
from unittest import mock

import numpy as np
import pandas as pd
from measure import print_hardware, print_head, print_row

import orbitfall
from orbitfall.assessment import collision_rows
from orbitfall.assessment.collision_words import printed
from orbitfall.debris import orbit_points, population
from orbitfall.debris.exposure import probability
from orbitfall.debris.flux import CatalogueFlux

SIZES = {">10cm": "over 10 cm", ">1cm": "over 1 cm", "1-10cm": "1 to 10 cm"}
CUBESAT = {"shape": "3U", "mass_kg": 4}
DESIGNS = {
    "A 3U at 400 km": CUBESAT | {"perigee_km": 400},
    "A 3U at 530 km": CUBESAT | {"perigee_km": 530},
    "15 m² at 650 km, held for 5 years": {"perigee_km": 650, "area_m2": 15, "mass_kg": 800}
    | {"mission_years": 5, "manoeuvrable": True},
}
FAILING = (
    {"perigee_km": 560, "epoch": "2028-03-01", "mission_years": 2},
    {"perigee_km": 620, "epoch": "2030-01-01", "mission_years": 5, "manoeuvrable": True},
    {"perigee_km": 700, "epoch": "2033-01-01", "mission_years": 1},
    {"perigee_km": 330, "apogee_km": 1200, "epoch": "2027-01-01", "mission_years": 1},
)


def our_flux(row):
    points = orbit_points.on_orbit(row.perigee_km, row.apogee_km, population.CEILING_KM)
    fluxes = CatalogueFlux(population.packaged(), row.inclination_deg).at(points)
    over_10cm, over_1cm = (np.sum(each * points.weight_years) for each in fluxes[:2])
    return {">10cm": over_10cm, ">1cm": over_1cm, "1-10cm": over_1cm - over_10cm}[row.size]


def our_verdict(row):
    case = orbitfall.Case(
        name=row.name,
        epoch=datetime(int(row.year), 1, 1) + timedelta(days=365.25 * (row.year % 1)),
        perigee_km=row.perigee_km,
        apogee_km=row.apogee_km,
        inclination_deg=row.inclination_deg,
        mass_kg=row.mass_kg,
        area_m2=row.area_to_mass_m2_kg * row.mass_kg,
        mission_years=row.duration_years,
        manoeuvrable=bool(row.station_kept),
    )
    return orbitfall.assess(case, {"uncertainty": {"samples": 100}}, remedies=False)[0]


def orbit_of(row):
    heights = dict.fromkeys(f"{km:.0f}" for km in (row.perigee_km, row.apogee_km))
    return f"{' × '.join(heights)} km, {row.inclination_deg:.1f}°"


def compared(theirs, ours):
    return printed(theirs), printed(ours), f"{ours / theirs:.2f}"


def print_probabilities(rows):
    print_head("Craft", "Orbit", "Life in DAS, years", "Ours", "Probability in DAS", "Ours", "Ratio")
    for row in rows.itertuples():
        ours, life = our_verdict(row), "–" if np.isnan(row.das_lifetime_years) else f"{row.das_lifetime_years:.2f}"
        name, our_life = f"{row.name.replace(' - ', ' ')}, {row.mass_kg:g} kg", f"{ours.lifetime_p50_years:.2f}"
        print_row(name, orbit_of(row), life, our_life, *compared(row.value, ours.collision_10cm))


def print_fluxes(rows):
    """Print a line for each orbit of a tool, with the sizes that it gives side by side."""
    for tool, of_tool in rows.groupby("tool"):
        sizes = sorted(set(of_tool["size"]))
        print_head("Orbit", *(each for size in sizes for each in (f"{tool}, {SIZES[size]}", "Ours", "Ratio")))
        for _, of_orbit in of_tool.groupby(["perigee_km", "inclination_deg"]):
            by_size = list(of_orbit.sort_values("size").itertuples())
            print_row(orbit_of(by_size[0]), *(cell for row in by_size for cell in compared(row.value, our_flux(row))))


def quoted_trades(case, config):
    """Return each row that needs a remedy, with its rule's percentile and the estimates that its note quotes."""
    changes, found = collision_rows._Trades._changes, []

    def recorded(trades, row, criterion):
        exposures = dict(changes(trades, row, criterion))
        found.append((row, criterion.percent, {how: probability(each.impacts[1]) for how, each in exposures.items()}))
        return exposures.items()

    with mock.patch.object(collision_rows._Trades, "_changes", recorded):
        orbitfall.assess(case, config)
    return found


def print_trades():
    """Set the estimate that a note quotes for a remedy beside that of the changed case, assessed in full."""
    config, ratios = {"uncertainty": {"samples": 60}}, {}
    for design in FAILING:
        case = orbitfall.Case(name="x", inclination_deg=97.5, mass_kg=50, area_m2=0.5, **design)
        rise_km = case.highest_km - case.perigee_km
        for row, percent, quoted in quoted_trades(case, config):
            remedies = {
                "from the lower orbit": {"perigee_km": row.max_perigee_km, "apogee_km": row.max_perigee_km + rise_km},
                "with the larger area": {"area_m2": row.min_area_m2},
            }
            for how in remedies.keys() & quoted.keys():
                changed = orbitfall.assess(replace(case, **remedies[how]), config, remedies=False)[0]
                ratios.setdefault(percent, []).append(quoted[how] / changed.collision_1cm)
    print_head("The rule's percentile", "Remedies", "Quoted over assessed: median", "Range")
    for percent, each in sorted(ratios.items()):
        print_row(f"{percent:g}", len(each), f"{np.median(each):.2f}", f"{min(each):.2f} to {max(each):.2f}")


def print_cost():
    """Time the part of a default assessment that adds the estimates, with the packaged table read afresh.

    The whole leaves out the start of Python and the loading of the kernels, so a command's share is smaller.
    """
    completed, spent_s = collision_rows.CollisionRows.completed, []

    def timed(*arguments):
        start_s = time.process_time()
        row = completed(*arguments)
        spent_s.append(time.process_time() - start_s)
        return row

    collision_rows.CollisionRows.completed = timed
    print_head("Case", "Rules failed", "The assessment", "The estimates", "They add")
    for name, design in DESIGNS.items():
        case = orbitfall.Case(name=name, epoch="2027-06-01", inclination_deg=97.5, **design)
        orbitfall.assess(case, {"uncertainty": {"samples": 20}})  # loads every kernel that the case needs
        for each in (population.packaged, population.packaged_tables):
            each.cache_clear()
        spent_s.clear()
        start_s = time.process_time()
        failed = sum(row.verdict == "fail" for row in orbitfall.assess(case))
        whole_s, part_s = time.process_time() - start_s, sum(spent_s)
        print_row(name, failed, f"{whole_s:.2f} s", f"{1000 * part_s:.0f} ms", f"{part_s / (whole_s - part_s):.1%}")


if __name__ == "__main__":
    print_hardware()
    table = pd.read_csv(sys.argv[1])
    print_probabilities(table[table.kind == "lifetime_probability"])
    print_fluxes(table[table.kind == "flux"])
    print_trades()
    print_cost()
