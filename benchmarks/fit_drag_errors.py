"""Measure the error of a fitted drag: python benchmarks/fit_drag_errors.py CATALOGUE HISTORY...

For starts of a hindcast on objects that fell and are not held out, it finds the Cd·A/m that gives the observed life,
and sets it beside those fitted to one set, to pairs of several spans, and to the whole history.
"""

import json
import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from measure import print_head, print_row
from scipy import optimize, stats

from orbitfall.common.constants import EARTH_RADIUS_KM
from orbitfall.inputs import cases, histories, satcat
from orbitfall.inputs.settings.config import Config
from orbitfall.prediction.drag_fit import arcs, drag_error
from orbitfall.prediction.drag_fit.drag_error import DragError
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.start import NoDragEstimate, prepare
from orbitfall.validation.hindcast import trials
from orbitfall.validation.hindcast.records import Selection

FIRST_YEAR = 2014  # earlier element sets behave otherwise than today's
catalogue, config = satcat.read(Path(sys.argv[1])), Config()
sets = histories.joined([histories.read(Path(name)) for name in sys.argv[2:]])
fitted_on = [n for n, entry in catalogue.items() if entry.decay_day and not histories.is_held_out(n, 0.25)]
environment = Environment(config.scenarios[0], config)
known_sets = sets[np.isin(sets["norad_id"], fitted_on)]
chosen = [
    trial
    for every_days, per_year, years in ((290, 110, (0.2, 30)), (60, 60, (0.02, 0.3)))
    for selection in [
        Selection("all", 365, every_days, FIRST_YEAR, per_year=per_year, years_to_live=years, passive=True)
    ]
    for trial in trials.choose(known_sets, catalogue, selection, environment, cases.Context(), lambda *_: None)
]

found = {"single_set": [], "history": []}
for case, _, _, days, *_ in chosen:
    start, own = prepare(case, environment), case.element_sets
    fall_km, air = (
        start.orbit.axis_km() - EARTH_RADIUS_KM - 140,
        environment.air(start.day, start.day, start.day + days),
    )
    needed = arcs.match(arcs.Fix(start.day, start.orbit), days, fall_km, air, start.ballistic_m2_kg, 0.003)
    if days < 10 or not needed:
        continue
    partners = {min(own, key=lambda each: abs(start.day - span - each.day)) for span in (15, 90, 365)} - {own[-1]}
    for known in {own, own[-1:], *((each, own[-1]) for each in partners)}:
        try:
            fit = prepare(replace(case, element_sets=known), environment)
        except NoDragEstimate:
            continue
        found[fit.drag_source].append((np.log(needed.ballistic_m2_kg / fit.ballistic_m2_kg), fit.evidence))

table = {}
print_head("Drag source", "Evidence", "Fits", "Median scale", "Within the 5–95% band")
for source, rows in found.items():
    errors, evidence = np.array([row[0] for row in rows]), [row[1] for row in rows]

    def model_of(logs, source=source):
        model = DragError(*np.exp(logs).round(4).tolist())
        return model._replace(of_a_month=0.0, of_spread=0.0) if source == "single_set" else model  # all have one span

    def cost(logs, errors=errors, evidence=evidence):
        scales = [model_of(logs).scale(each) for each in evidence]
        return -stats.t.logpdf(errors, model_of(logs).degrees, scale=scales).sum()

    model = model_of(optimize.minimize(cost, np.log([2.5, 0.05, 0.08, 0.02, 0.3, 0.2]), method="Powell").x)
    table[source] = model._asdict()
    scales, spans = np.array([(model.scale(each), each.days) for each in evidence]).T
    inside = np.abs(errors) < scales * stats.t.ppf(0.95, model.degrees)
    for least, most in ((0, 60), (60, 200), (200, 500), (500, 9999)):
        if (group := (spans > least) & (spans <= most)).any():
            cells = f"{np.median(scales[group]):.1%}", f"{inside[group].mean():.0%}"
            print_row(source, f"{least} to {most} days", group.sum(), *cells)
drag_error.TABLE.write_text(json.dumps(table, indent=2) + "\n", encoding="utf-8")
