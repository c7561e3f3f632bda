"""Errors against Orekit, pymsis and observed decays: python benchmarks/accuracy.py [DATA_FOLDER] [--write]

DATA_FOLDER has reference/orekit.csv, decays/pairs.tle and decays/pairs_observed.csv, whose element sets
cannot be shipped. Without it those rows are left out. --write stores the table that the assessment prints.
"""

import argparse
import csv
import json
import logging
from collections.abc import Iterator
from dataclasses import replace
from datetime import datetime, timedelta
from pathlib import Path

import numpy as np
from measure import print_head, print_row

import orbitfall
from orbitfall import Case, clock
from orbitfall.assessment.verdicts import Assessor
from orbitfall.calibration.spheres import DECAYED
from orbitfall.inputs.settings.config import Config
from orbitfall.parallel import available_cores
from orbitfall.prediction.ensemble import percentile
from orbitfall.prediction.environment import Environment
from orbitfall.report.assessment_tables import MEASURED
from orbitfall.validation import references

OWN_CASES = Path(__file__).parents[1] / "tests" / "data" / "orekit_lifetimes.csv"
Rows = Iterator[tuple[str, str]]


def days(cases: list[Case], method: str = "averaged", forces: str = "full", **air: str) -> np.ndarray:
    config = {"scenarios": [{"name": "real", "forces": forces, "atmosphere": {"model": "nrlmsise00"} | air}]}
    rows = orbitfall.lifetime(cases, config, method=method, cores=available_cores())
    return np.array([row.lifetime_days or np.inf for row in rows])


def column(path: Path, key: str) -> list[str]:
    return [row[key] for row in csv.DictReader(path.read_text().splitlines())]


def against_orekit(paths: list[Path]) -> Rows:
    cases = [case for path in paths for case in orbitfall.read_cases(path)]
    forces, expected = ([cell for path in paths for cell in column(path, key)] for key in ("forces", "expected_days"))
    e = np.array([case.eccentricity for case in cases])
    errors = {
        method: np.abs(
            [days([c], method, f)[0] / float(x) - 1 for c, f, x in zip(cases, forces, expected, strict=True)]
        )
        for method in ("averaged", "direct")
    }
    for name, group in (("under 0.1", e < 0.1), ("0.1 to 0.5", (e >= 0.1) & (e < 0.5)), ("over 0.5", e >= 0.5)):
        worst = ", ".join(f"{method} {error[group].max():.2%}" for method, error in errors.items())
        yield f"Orekit's numerical lifetimes, {group.sum()} orbits with eccentricity {name}", f"Largest error: {worst}"


def random_orbits(count: int) -> list[Case]:
    """Round and eccentric, from 1960 to 2020. Higher ones get more area, so that they come down."""
    rng, cases = np.random.default_rng(2), []
    for number in range(count):
        perigee_km, rise_km = rng.uniform(250, 700), rng.uniform(0, 1) * rng.choice([0, 300, 2000])
        boost = np.exp(max(perigee_km + min(rise_km, 300) / 2 - 420, 0) / 75)
        cases.append(
            Case(
                name=str(number),
                epoch=datetime(1960, 1, 1) + timedelta(rng.uniform(0, 22000)),
                perigee_km=perigee_km,
                apogee_km=perigee_km + rise_km,
                inclination_deg=rng.uniform(0, 130),
                raan_deg=rng.uniform(0, 360),
                argp_deg=rng.uniform(0, 360),
                mass_kg=1,
                area_m2=min(10 ** rng.uniform(-2.3, -1.3) * boost, 1.0),
            )
        )
    return cases


def against_pymsis() -> Rows:
    cases = random_orbits(100)
    errors = np.abs(days(cases) / days(cases, evaluation="pymsis") - 1)
    yield (
        "The path that calls pymsis, 100 random orbits",
        f"Median error {np.median(errors):.2%}, largest {errors.max():.2%}",
    )


def band(name: str, cases: list[Case], observed_days: np.ndarray) -> Rows:
    config = Config(weather_as_of="epoch")
    studies = (Assessor(case, Environment(config.scenarios[0], config), config, available_cores()) for case in cases)
    low, median, high = np.array([[percentile(s.lifetime_years, p).value for p in (5, 50, 95)] for s in studies]).T
    years = observed_days / 365.25
    held = (low <= years) & (years <= high)
    yield (
        f"5–95% band with later weather hidden, {name}",
        f"Holds {held.sum()} of {len(held)} re-entries ({held.mean():.0%}); {np.sum(years < low)} came sooner and "
        f"{np.sum(years > high)} later. Median width {np.median((high - low) / median):.0%} of the lifetime",
    )


def against_spheres() -> Rows:
    cases = list(DECAYED)
    observed = np.array([clock.to_day(case.observed_reentry) + 0.5 - clock.to_day(case.epoch) for case in cases])
    errors = days(cases) / observed - 1
    deep = np.array([case.epoch > references.DEEP_MINIMUM[0] for case in cases])
    for name, group in (("of 1994 to 2003", ~deep), ("in the solar minimum of 2008", deep)):
        yield (
            f"{group.sum()} spheres {name}, with observed weather",
            f"Error from {errors[group].min():+.0%} to {errors[group].max():+.0%}",
        )
    yield from band("spheres", cases, observed)


def against_pairs(folder: Path) -> Rows:
    pairs, table = orbitfall.read_cases(folder / "pairs.tle"), folder / "pairs_observed.csv"
    fell = dict(zip(column(table, "norad_id"), column(table, "days_from_later_set"), strict=True))
    observed = np.array([float(fell[str(case.norad_id)]) for case in pairs])
    singles = [replace(case, element_sets=case.element_sets[-1:]) for case in pairs]
    for name, cases in (("two element sets", pairs), ("one element set", singles)):
        errors = np.abs(days(cases) / observed - 1)
        result = f"Median error {np.median(errors):.1%}; {np.mean(errors <= 0.2):.0%} within 20%"
        yield f"{len(cases)} decayed objects from {name}, with observed weather", result
        yield from band(f"objects from {name}", cases, observed)


if __name__ == "__main__":
    parser = argparse.ArgumentParser()
    parser.add_argument("data", type=Path, nargs="?")
    parser.add_argument("--write", action="store_true")
    given = parser.parse_args()
    logging.getLogger("orbitfall").setLevel(logging.ERROR)  # the reference tables have columns of their own
    parts = [
        against_orekit([OWN_CASES, *([given.data / "reference/orekit.csv"] if given.data else [])]),
        against_pymsis(),
        against_spheres(),
    ]
    print_head("Test", "Result")
    table = []
    for part in [*parts, *([against_pairs(given.data / "decays")] if given.data else [])]:
        for test, result in part:
            print_row(test, result)
            table.append({"test": test, "result": result})
    if given.write:
        MEASURED.write_text(json.dumps(table, indent=2, ensure_ascii=False) + "\n")
