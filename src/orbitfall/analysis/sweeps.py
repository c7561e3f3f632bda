"""How a case's lifetime and verdicts move with launch date, height, area and the atmosphere."""

import math
from dataclasses import replace
from datetime import timedelta
from typing import Any

import numpy as np

from orbitfall.analysis import remedies
from orbitfall.analysis.assessment import Study, finite
from orbitfall.analysis.ensemble import Ensemble, percentile
from orbitfall.analysis.environment import Environment
from orbitfall.constants import YEAR_DAYS
from orbitfall.inputs.case import Case
from orbitfall.inputs.rules import rules_of

Row = dict[str, Any]
_MAP_STEPS = 9
_MAP_SPAN_YEARS = 40  # past every built-in limit


def _samples(study: Study, environment: Environment) -> Ensemble:
    settings = study.config.uncertainty
    fewer = settings.model_copy(update={"samples": min(study.config.sweeps.samples, settings.samples)})
    return Ensemble(environment, fewer, study.config.seed, study.samples.cores)


def _band(study: Study, design: Case, environment: Environment) -> Row:
    samples = _samples(study, environment)
    start = remedies.start_of(design, study.start, samples)
    years = study.hold_years + samples.years(start, max(environment.horizon_days - start.hold_days, 1e-6))
    return {f"lifetime_p{percent:02}_years": finite(percentile(years, percent).value) for percent in (5, 50, 95)}


def launch_dates(study: Study) -> list[Row]:
    """The node moves with the Sun, so that a sun-synchronous orbit keeps its local time."""
    design, settings = remedies.as_design(study.case, study.start), study.config.sweeps.launch_date
    if not design.epoch or not study.environment.scenario.follows_weather:
        return []
    rows = []
    for years in np.linspace(0, settings.years, settings.steps).tolist():
        epoch = design.epoch + timedelta(days=years * YEAR_DAYS)
        moved = replace(design, epoch=epoch, raan_deg=(design.raan_deg + 360 * years) % 360, observed_reentry=None)
        rows.append({"name": design.name, "epoch": epoch.date().isoformat()} | _band(study, moved, study.environment))
    return rows


def _axes(study: Study, design: Case) -> tuple[list[float], list[float]]:
    assert design.area_m2 and design.mass_kg
    heights, areas = study.config.sweeps.perigee_km, study.config.sweeps.area_to_mass_m2_kg
    ratio = design.area_m2 / design.mass_kg
    reach_km = min(0.4 * design.perigee_km, 250)
    lowest_km = min(
        max(design.perigee_km - reach_km, study.environment.physics.reentry_altitude_km + 20), design.perigee_km
    )
    heights_km = (
        (heights.start, heights.stop, heights.steps)
        if heights
        else (lowest_km, design.perigee_km + reach_km, _MAP_STEPS)
    )
    ratios = (areas.start, areas.stop, areas.steps) if areas else (ratio / 4, ratio * 16, _MAP_STEPS - 2)
    return np.linspace(*heights_km).tolist(), np.geomspace(*ratios).tolist()


def height_and_area(study: Study) -> list[Row]:
    """A grid. `<rule>_ratio` is the rule's statistic over the decay time that it allows: 1 on its limit."""
    design, samples = remedies.as_design(study.case, study.start), _samples(study, study.environment)
    assert design.mass_kg
    heights_km, ratios = _axes(study, design)
    rows = []
    for perigee_km in heights_km:
        for ratio in ratios:
            apogee_km = perigee_km + design.highest_km - design.perigee_km
            point = replace(design, perigee_km=perigee_km, apogee_km=apogee_km, area_m2=ratio * design.mass_kg)
            start = remedies.start_of(point, study.start, samples)
            criteria = {rule.name: study.criterion(rule, point) for rule in rules_of(study.config)}
            span_years = max(_MAP_SPAN_YEARS, *(1.5 * each.allowed_years for each in criteria.values()))
            steppings = {1, *(each.stepped_years for each in criteria.values())}
            years = {steps: samples.years(start, span_years * YEAR_DAYS, None, steps) for steps in steppings}
            row: Row = {"name": design.name, "perigee_km": perigee_km, "area_to_mass_m2_kg": ratio}
            row |= {
                "lifetime_p50_years": finite(study.hold_years + percentile(years[1], 50).value),
                "span_years": span_years,
            }
            for name, each in criteria.items():
                statistic = percentile(years[each.stepped_years], each.percent).value
                row[f"{name}_ratio"] = finite(statistic / each.allowed_years if each.allowed_years > 0 else math.inf)
            rows.append(row)
    return rows


def atmosphere(study: Study) -> list[Row]:
    design, rows = remedies.as_design(study.case, study.start), []
    for sweep in study.config.sweeps.atmosphere:
        scenario = study.config.scenario_named(sweep.scenario)
        for value in sweep.values:
            environment = Environment(scenario.with_parameter(sweep.parameter, value), study.config)
            shown = str(value).rpartition("/")[2] if sweep.parameter == "file" else str(value)
            row = {"name": design.name, "scenario": scenario.name, "parameter": sweep.parameter, "value": shown}
            rows.append(row | _band(study, design, environment))
    return rows
