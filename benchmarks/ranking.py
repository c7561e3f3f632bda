"""Ranked statistics and remedies against all samples, on random designs: python benchmarks/ranking.py

Each design is drawn with one rule and one atmosphere, before anything is known of its fate. Its percentiles and their
errors are found by the ranking, and again by sorting all samples. Each remedy is then rounded as the terminal prints
it, written into a new case table, and judged without the ranking. One remedy a design is also made worse by the
search's tolerance, which should fail. The exit status is 1 if a statistic differs or a remedy does not pass.
"""

import argparse
import math
import sys
import tempfile
from collections import Counter
from dataclasses import replace
from datetime import date, timedelta
from pathlib import Path
from typing import NamedTuple

import numpy as np
from measure import print_head, print_row

import orbitfall
from orbitfall.assessment.assessor import Assessor
from orbitfall.assessment.judge import Judge
from orbitfall.assessment.rows import AT_LEAST
from orbitfall.cli.output import rounded
from orbitfall.common import clock
from orbitfall.common.constants import DAY_S, EARTH_RADIUS_KM, MU_KM3_S2, YEAR_DAYS
from orbitfall.inputs.case import ElementSet
from orbitfall.inputs.settings.config import Config, Rule
from orbitfall.inputs.settings.rules import BUILT_IN, SCOPE_KM
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.sampling.ranking import MOST_RANKED_ECCENTRICITY
from orbitfall.prediction.sampling.samples import Samples

HORIZON_YEARS = 40  # short enough that many designs have samples beyond it
BSTAR_PER_M2_KG = 0.0785  # SGP4's B* for a Cd·A/m of 1
WORSE_KM, WORSE_AREA = 0.26, 0.9955  # just over the tolerances that the manual gives
ATMOSPHERES = [
    *[{"model": "calibrated"}] * 14,
    *[{"model": "nrlmsise00"}] * 2,
    *({"model": "calibrated", "solar": sun} for sun in ("forecast", "ecss", "cnes")),
    {"model": "us76"},
]


class Design(NamedTuple):
    cells: dict  # a row of a case table
    is_tracked: bool  # its orbit and drag come from an element set, so its errors have heavy tails
    rule: Rule
    config: Config

    def case(self, **changes):
        cells = self.cells | changes
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder, "case.csv")
            path.write_text(",".join(cells) + "\n" + ",".join(map(str, cells.values())) + "\n", encoding="utf-8")
            (case,) = orbitfall.read_cases(path)
        if not self.is_tracked:
            return case
        axis_km = EARTH_RADIUS_KM + (case.perigee_km + case.highest_km) / 2
        revolutions_day = DAY_S * math.sqrt(MU_KM3_S2 / axis_km**3) / (2 * math.pi)
        angles_deg = (case.inclination_deg, case.raan_deg, case.argp_deg, 0.0)
        bstar = BSTAR_PER_M2_KG * case.cd * self.cells["area_m2"] / case.mass_kg
        element_set = ElementSet(clock.to_day(case.epoch), revolutions_day, case.eccentricity, *angles_deg, bstar)
        return replace(case, element_sets=(element_set,), area_m2=changes.get("area_m2"), launch=case.epoch)

    def judge(self, kind=Judge, **changes):
        return kind(self.case(**changes), Environment(self.config.scenarios[0], self.config), self.config, 1)

    def criterion(self, judge):
        return judge.criterion(self.rule, judge.case).with_confidence(self.config.assessment.confidence)


def drawn(seed, number, samples):
    rng = np.random.default_rng([seed, number])

    def log_uniform(low, high):
        return float(f"{low * (high / low) ** rng.random():.3g}")

    is_tracked, is_eccentric = rng.random() < 0.1, rng.random() < 0.25
    perigee_km = round(rng.uniform(250, 600) if is_eccentric else rng.uniform(380, 600 if is_tracked else 800))
    mass_kg = log_uniform(1, 500)
    cells = {
        "name": f"design {number}",
        "perigee_km": perigee_km,
        "apogee_km": perigee_km + is_eccentric * round(log_uniform(20, 3000)),
        "argp_deg": round(rng.uniform(0, 360)),
        "mass_kg": mass_kg,
        "area_m2": mass_kg * log_uniform(0.003, 0.06),
        "epoch": date(2025, 1, 1) + timedelta(int(rng.uniform(0, 12 * YEAR_DAYS))),
        "mission_years": int(rng.integers(0, 6)),
        "manoeuvrable": str(rng.random() < 0.4 and not is_tracked).lower(),
    }
    if rng.random() < 0.5:
        cells["ltan"] = f"{rng.integers(0, 24)}:30"
    else:
        cells |= {"inclination_deg": round(rng.uniform(0, 110)), "raan_deg": round(rng.uniform(0, 360))}
    if rng.random() < 0.25:
        cells["disposal_area_m2"] = cells["area_m2"] * log_uniform(2, 50)
    settings = {
        "scenarios": [{"name": "drawn", "atmosphere": ATMOSPHERES[rng.integers(len(ATMOSPHERES))]}],
        "uncertainty": {"samples": samples},
        "assessment": {"confidence": float(rng.choice([0.8, 0.9])) if rng.random() < 0.15 else None},
        "horizon_years": HORIZON_YEARS,
        "seed": int(rng.integers(1, 4)),
    }
    return Design(cells, is_tracked, BUILT_IN[rng.integers(len(BUILT_IN))], Config.model_validate(settings))


def statistics(design, judge):
    """Yield the name of each statistic, its ranked value, and its value from all samples."""
    criterion = design.criterion(judge)
    ranked, judged, whole = (
        Samples(judge.ensemble, judge.start, judge.span_days, criterion.stepped_years) for _ in "123"
    )
    whole.run_all()
    for percent in sorted({5, 50, 95, criterion.percent}):
        found, true = ranked.percentile(percent), whole.percentile(percent)
        yield f"percentile {percent:g}", found.value, true.value
        yield f"error of percentile {percent:g}", found.error, true.error
    if criterion.stepped_years > 1:  # any other verdict is read off all samples
        yield "probability", judged.share_within(criterion.allowed_years), np.mean(criterion.meets(whole.years))
        yield "the verdict's statistic", judged.percentile(criterion.percent), whole.percentile(criterion.percent)


def passes_on_all_samples(design, changes, expected):
    """Run samples until enough meet the limit or too many miss it. Their order only affects how soon that is."""
    judge = design.judge(**changes)
    criterion, ensemble = design.criterion(judge), judge.ensemble
    needed, span_days = criterion.needed(ensemble.count), (max(criterion.allowed_years, 0) + 0.1) * YEAR_DAYS
    order, _ = ensemble.estimate(judge.start, span_days, criterion.stepped_years).ranked(criterion.allowed_years)
    met = missed = 0
    for decay in ensemble.decays(
        judge.start, span_days, order[:: 1 if expected else -1].tolist(), criterion.stepped_years
    ):
        meets = decay.reentered and criterion.meets(decay.days / YEAR_DAYS)
        met, missed = met + meets, missed + (not meets)
        if met >= needed or missed > ensemble.count - needed:
            break
    return met >= needed


def typed_remedies(design):
    """Yield each remedy's name, the cells that it changes, and those of a slightly worse design, if there is one."""
    found = design.judge(Assessor).remedies(design.rule, passes=False)
    rise_km, mass_kg = design.cells["apogee_km"] - design.cells["perigee_km"], design.cells["mass_kg"]
    cells_of = {
        "min_area_m2": lambda m2: {"area_m2": m2},
        "min_disposal_area_m2": lambda m2: {"disposal_area_m2": m2},
    }
    if not design.is_tracked:  # nobody can type a new height into an element set
        cells_of |= {
            "max_perigee_km": lambda km: {"perigee_km": km, "apogee_km": round(km + rise_km, 2)},
            "disposal_perigee_km": lambda km: {"perigee_km": km},
            "disposal_circle_km": lambda km: {"perigee_km": km, "apogee_km": km},
        }
    for name, cells in cells_of.items():
        if value := getattr(found, name):
            printed = float(f"{rounded(value, up=name in AT_LEAST):.6g}")
            if name in AT_LEAST:
                worse = printed * WORSE_AREA if printed > 2e-6 * mass_kg else None
            else:
                highest_km = SCOPE_KM if name == "max_perigee_km" else design.cells["perigee_km"]
                worse = printed + WORSE_KM if printed + WORSE_KM < highest_km else None
            yield name, cells(printed), worse and cells(worse)


def check(design, number, with_remedies):
    """Yield the kind of each check, whether it came out right, and what to print if it did not."""
    judge = design.judge()
    for name, found, true in statistics(design, judge):
        yield "Ranked statistics that equal those of all samples", found == true, f"{name} is {found}, not {true}"
    remedies, tried = list(typed_remedies(design)) if with_remedies else [], []
    for name, cells, _ in remedies:
        if cells not in tried:  # the burn to a circle from a circle leads to the highest orbit that passes
            tried.append(cells)
            yield "Remedies that pass as printed", passes_on_all_samples(design, cells, True), f"{name} fails: {cells}"
    if remedies:
        name, _, worse = remedies[number % len(remedies)]
        if worse and design.case(**worse).eccentricity <= MOST_RANKED_ECCENTRICITY:
            fails = not passes_on_all_samples(design, worse, False)
            yield "Remedies that fail one tolerance further", fails, f"{name} could be {worse}"


def main():
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--seed", type=int, default=4, help="the search was tuned and mended on seeds 1 to 3")
    parser.add_argument("--designs", type=int, default=200)
    parser.add_argument("--first", type=int, default=0, help="the number of the first design, to split a long run")
    parser.add_argument("--samples", type=int, default=500)
    parser.add_argument("--remedies", action=argparse.BooleanOptionalAction, default=True)
    arguments = parser.parse_args()
    right, made = Counter(), Counter()
    for number in range(arguments.first, arguments.first + arguments.designs):
        design = drawn(arguments.seed, number, arguments.samples)
        for kind, is_right, fault in check(design, number, arguments.remedies):
            right[kind], made[kind] = right[kind] + int(is_right), made[kind] + 1
            if not is_right:
                print(f"Design {number}, {design.rule.name}: {fault}", flush=True)
        tally = ", ".join(f"{right[kind]} of {made[kind]}" for kind in made)
        print(f"After design {number}: {tally}", file=sys.stderr, flush=True)
    print_head(f"{arguments.designs} designs, {arguments.samples} samples each", "Right", "Of")
    for kind in made:
        print_row(kind, right[kind], made[kind])
    sys.exit(any(right[kind] < made[kind] for kind in made if "tolerance" not in kind))


if __name__ == "__main__":
    main()
