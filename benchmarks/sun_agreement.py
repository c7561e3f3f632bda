"""How well `nominal`, `low` and `high` stand for the futures that `assess` draws.

    python benchmarks/sun_agreement.py [--designs 40] [--model nrlmsise00]

The designs are random: circular orbits at 430 to 590 km, 0.005 to 0.02 m²/kg, starting in 2027 to 2036.
"""

import argparse
from datetime import datetime, timedelta

import numpy as np
from measure import print_head, print_row

import orbitfall
from orbitfall.constants import YEAR_DAYS


def designs(count):
    rng = np.random.default_rng(11)
    return [
        orbitfall.Case(
            name=f"design {k}",
            perigee_km=rng.uniform(430, 590),
            inclination_deg=rng.choice([51.6, 97.5]),
            mass_kg=4,
            area_m2=0.02 * 4 ** rng.uniform(),
            epoch=datetime(2027, 1, 1) + timedelta(int(rng.uniform(0, 3652))),
        )
        for k in range(count)
    ]


def settings(model, level):
    return {
        "scenarios": [{"name": level, "atmosphere": {"model": model, "solar": level}}],
        "rules": [{"name": "median", "limit_years": 5, "clock": "epoch"}],
    }


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--designs", type=int, default=40)
    parser.add_argument("--model", default="nrlmsise00")
    arguments = parser.parse_args()
    cases = designs(arguments.designs)
    verdicts = orbitfall.assess(cases, settings(arguments.model, "nominal"), remedies=False)
    verdicts = [verdict for verdict in verdicts if verdict.rule == "median"]
    years = {}
    print_head("`solar`", "Against `assess`", "Median difference", "Median size", "Ninth decile", "Largest")
    for level, column in (("high", "p05"), ("nominal", "p50"), ("low", "p95")):
        rows = orbitfall.lifetime(cases, settings(arguments.model, level))
        years[level] = np.array([row.lifetime_days or np.inf for row in rows]) / YEAR_DAYS
        assessed = np.array([getattr(verdict, f"lifetime_{column}_years") for verdict in verdicts], float)
        errors = (years[level] / assessed - 1)[np.isfinite(years[level] + assessed)]
        sizes = np.quantile(abs(errors), [0.5, 0.9, 1])
        print_row(level, column, f"{np.median(errors):+.1%}", *(f"{size:.1%}" for size in sizes))
    ordered = (years["high"] <= years["nominal"]) & (years["nominal"] <= years["low"])
    print(f"\nhigh ≤ nominal ≤ low for {ordered.sum()} of {len(cases)} designs.")


if __name__ == "__main__":
    main()
