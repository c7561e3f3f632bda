"""Set the collision estimates beside published results of DAS, ORDEM and MASTER, and measure what they cost.

    python benchmarks/collision_tools.py other_tools.csv

It prints the tables of docs/accuracy.md, in about 20 s of one core.
"""

import sys
import time
from datetime import datetime, timedelta

import numpy as np
import pandas as pd

import orbitfall
from orbitfall.assessment import collision_rows
from orbitfall.debris import orbit_points, population
from orbitfall.debris.flux import CatalogueFlux

DESIGNS = {
    "A 3U that passes": {"perigee_km": 430, "shape": "3U", "mass_kg": 4},
    "A 3U that fails": {"perigee_km": 560, "shape": "3U", "mass_kg": 4},
}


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


def print_probabilities(rows):
    print("| Craft | Orbit | Life in DAS, years | Ours | Probability in DAS | Ours | Ratio |\n" + "|---" * 7 + "|")
    for row in rows.itertuples():
        ours, life = our_verdict(row), "–" if np.isnan(row.das_lifetime_years) else f"{row.das_lifetime_years:.2f}"
        print(
            f"| {row.name}, {row.mass_kg:g} kg | {orbit_of(row)} | {life} | {ours.lifetime_p50_years:.2f} "
            f"| {row.value:.1e} | {ours.collision_10cm:.1e} | {ours.collision_10cm / row.value:.2f} |"
        )


def print_fluxes(rows):
    print("\n| Tool | Orbit | Size | Its flux | Ours | Ratio |\n" + "|---" * 6 + "|")
    for row in rows.sort_values(["tool", "size"], kind="stable").itertuples():
        ours, size = our_flux(row), row.size.replace(">", "Over ").replace("-", " to ").replace("cm", " cm")
        print(f"| {row.tool} | {orbit_of(row)} | {size} | {row.value:.1e} | {ours:.1e} | {ours / row.value:.2f} |")


def print_cost():
    """Time the part of a default assessment that completes its rows, with the table read afresh."""
    completed, spent_s = collision_rows.CollisionRows.completed, []

    def timed(*arguments):
        start_s = time.process_time()
        row = completed(*arguments)
        spent_s.append(time.process_time() - start_s)
        return row

    collision_rows.CollisionRows.completed = timed
    for name, design in DESIGNS.items():
        case = orbitfall.Case(name=name, epoch="2027-06-01", inclination_deg=97.6, mission_years=2, **design)
        for each in (population.packaged, population.packaged_tables):
            each.cache_clear()
        spent_s.clear()
        start_s = time.process_time()
        orbitfall.assess(case)
        whole_s = time.process_time() - start_s
        print(f"\n{name}: {1000 * sum(spent_s):.0f} ms of {whole_s:.2f} s, or {sum(spent_s) / whole_s:.1%}.")


if __name__ == "__main__":
    table = pd.read_csv(sys.argv[1])
    print_probabilities(table[table.kind == "lifetime_probability"])
    print_fluxes(table[table.kind == "flux"])
    print_cost()
