"""Score designs on held-out CubeSats: python benchmarks/designs.py CRAFT HISTORY...

It runs `orbitfall hindcast --designs` with each source of drag, and prints the tables of docs/accuracy.md. Then it
measures how far the skew of the measured errors moves a median lifetime.
"""

import json
import subprocess
import sys
import tempfile
from datetime import datetime
from pathlib import Path

import numpy as np
import pandas as pd
from fit_flown_drag import HELD_OUT, is_plain_1u
from measure import ORBITFALL, print_head, print_row

from orbitfall import Case
from orbitfall.common.constants import YEAR_DAYS
from orbitfall.inputs import craft_table
from orbitfall.inputs.settings.config import Config, Uncertainty
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.sampling.ensemble import Ensemble
from orbitfall.prediction.sampling.samples import Samples
from orbitfall.prediction.start import prepare
from orbitfall.spacecraft import shapes

USUAL_SIGMAS = {"cd_sigma": 0.1, "area_sigma": 0.1, "mass_sigma": 0.02}
STARTS = ((400, 2027), (450, 2027), (500, 2029), (500, 2033), (550, 2034), (600, 2030))  # height in km, and year
table, history_files = Path(sys.argv[1]), sys.argv[2:]
craft = craft_table.read(table).craft


def outcomes(designs, folder, *flags):
    command = [*ORBITFALL, "hindcast", *history_files, "--designs", designs, f"--held-out={HELD_OUT}", "--no-report"]
    subprocess.run([*command, "-o", folder, *flags], check=True, capture_output=True)
    return pd.read_csv(Path(folder, "tables", "hindcast_cases.csv"))


def print_scores(title, rows):
    is_overdue = ~rows.fell & rows.predicted_years.notna()
    errors = rows.error.abs().where(~is_overdue).fillna(np.inf)[rows.fell | is_overdue]
    closed = rows[rows.p95_years.notna()]
    inside = closed.fell & closed.observed_years.between(closed.p05_years, closed.p95_years)
    late = ~closed.fell | (closed.observed_years > closed.p95_years)
    print_row(
        *(title, len(rows), f"{errors.median():.0%} in {len(errors)}"),
        *(f"{errors[rows.fell].median():.0%} in {rows.fell.sum()}", len(closed), f"{inside.mean():.0%}"),
        *(f"{late.mean():.0%}", f"{(closed.p95_years / closed.p05_years).median():.2f}"),
    )


def write_described(path):
    """Write the table again with an area for each plain 1U. The other craft stay for the catalogue's latest decay."""
    rows = pd.read_csv(table, dtype=str)
    is_plain = [is_plain_1u(each) and not each.has_device for each in craft.values()]
    rows["area_m2"] = np.where(is_plain, shapes.mean_area_m2("1U"), np.nan)
    rows.drop(columns=[each for each in rows if each.lower() in ("size", "shape")]).to_csv(path, index=False)
    return path


print_head(
    *("Drag from", "Craft", "Median error", "Of those that fell"),
    *("Closed bands", "Inside", "Later", "Long end over short"),
)
with tempfile.TemporaryDirectory() as folder:
    usual = Path(folder, "usual.yaml")
    usual.write_text(json.dumps({"uncertainty": USUAL_SIGMAS}), encoding="utf-8")
    calibrated = "--scenario=calibrated"
    for title, flags in (("`flown_like`", [calibrated, "--flown"]), ("Size and mass", [calibrated])):
        rows = outcomes(table, folder, *flags)
        print_scores(title, rows)
        print_scores("Of those, outside the three fleets", rows[[not craft[n].fleet for n in rows.norad_id]])
    print_scores("Size and mass, with sigmas of 10%, 10% and 2%", outcomes(table, folder, "--config", usual))
    described = write_described(Path(folder, "described.csv"))
    print_scores("Area and mass, for 1U craft without panels", outcomes(described, folder, calibrated))

config = Config()
environment = Environment(config.scenarios[0], config)


def median_years(case, **sigmas):
    ensemble = Ensemble(environment, Uncertainty(samples=1000, **sigmas), config.seed)
    return Samples(ensemble, prepare(case, environment), 60 * YEAR_DAYS).value(50)


print_head("A 3U of 4 kg", "Median years with symmetric errors", "As a bare size", "As described")
for height_km, year in STARTS:
    orbit = {"perigee_km": height_km, "inclination_deg": 97.5, "epoch": datetime(year, 1, 1)}
    bare = Case(name="3U", mass_kg=4, shape="3U", area_m2=shapes.mean_area_m2("3U"), **orbit)
    years = median_years(bare, **USUAL_SIGMAS)
    changes = (f"{median_years(case) / years - 1:+.1%}" for case in (bare, bare.with_area(bare.area_m2)))
    print_row(f"{height_km} km in {year}", f"{years:.2f}", *changes)
