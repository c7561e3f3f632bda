"""How a case's lifetime and verdicts move with launch date, height, area and the atmosphere."""

import math
from dataclasses import replace
from datetime import timedelta

import numpy as np

from orbitfall.assessment import remedies
from orbitfall.assessment.records import AtmospherePoint, Band, LaunchPoint, MapPoint
from orbitfall.assessment.verdicts import Assessor, finite
from orbitfall.atmosphere import models
from orbitfall.constants import YEAR_DAYS
from orbitfall.inputs.case import Case
from orbitfall.inputs.settings.rules import rules_of
from orbitfall.prediction.ensemble import Ensemble, percentile
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.start import as_design

_MAP_STEPS = 9
_MAP_SPAN_YEARS = 40  # past every built-in limit


def _samples(assessor: Assessor, environment: Environment) -> Ensemble:
    settings = assessor.config.uncertainty
    fewer = settings.model_copy(update={"samples": min(assessor.config.sweeps.samples, settings.samples)})
    return Ensemble(environment, fewer, assessor.config.seed, assessor.samples.cores)


def _band(assessor: Assessor, design: Case, environment: Environment) -> Band:
    samples = _samples(assessor, environment)
    start = remedies.start_of(design, assessor.start, samples)
    years = assessor.hold_years + samples.years(start, max(environment.horizon_days - start.hold_days, 1e-6))
    return Band(*(finite(percentile(years, percent).value) for percent in (5, 50, 95)))


def launch_dates(assessor: Assessor) -> list[LaunchPoint]:
    """The node moves with the Sun, so that a sun-synchronous orbit keeps its local time."""
    design, settings = as_design(assessor.case, assessor.start), assessor.config.sweeps.launch_date
    if not design.epoch or not assessor.environment.scenario.follows_weather:
        return []
    rows = []
    for years in np.linspace(0, settings.years, settings.steps).tolist():
        epoch = design.epoch + timedelta(days=years * YEAR_DAYS)
        moved = replace(design, epoch=epoch, raan_deg=(design.raan_deg + 360 * years) % 360, observed_reentry=None)
        rows.append(LaunchPoint(epoch.date().isoformat(), _band(assessor, moved, assessor.environment)))
    return rows


def _axes(assessor: Assessor, design: Case) -> tuple[list[float], list[float]]:
    assert design.area_m2 and design.mass_kg
    heights, areas = assessor.config.sweeps.perigee_km, assessor.config.sweeps.area_to_mass_m2_kg
    ratio = design.area_m2 / design.mass_kg
    reach_km = min(0.4 * design.perigee_km, 250)
    lowest_km = min(
        max(design.perigee_km - reach_km, assessor.environment.physics.reentry_altitude_km + 20), design.perigee_km
    )
    heights_km = (
        (heights.start, heights.stop, heights.steps)
        if heights
        else (lowest_km, design.perigee_km + reach_km, _MAP_STEPS)
    )
    ratios = (areas.start, areas.stop, areas.steps) if areas else (ratio / 4, ratio * 16, _MAP_STEPS - 2)
    return np.linspace(*heights_km).tolist(), np.geomspace(*ratios).tolist()


def height_and_area(assessor: Assessor) -> list[MapPoint]:
    """A grid over perigee height and area-to-mass ratio."""
    design, samples = as_design(assessor.case, assessor.start), _samples(assessor, assessor.environment)
    assert design.mass_kg
    heights_km, ratios = _axes(assessor, design)
    rows = []
    for perigee_km in heights_km:
        for ratio in ratios:
            apogee_km = perigee_km + design.highest_km - design.perigee_km
            point = replace(design, perigee_km=perigee_km, apogee_km=apogee_km, area_m2=ratio * design.mass_kg)
            start = remedies.start_of(point, assessor.start, samples)
            criteria = {rule.name: assessor.criterion(rule, point) for rule in rules_of(assessor.config)}
            span_years = max(_MAP_SPAN_YEARS, *(1.5 * each.allowed_years for each in criteria.values()))
            steppings = {1, *(each.stepped_years for each in criteria.values())}
            years = {steps: samples.years(start, span_years * YEAR_DAYS, None, steps) for steps in steppings}
            of_limits = {}
            for name, each in criteria.items():
                statistic = percentile(years[each.stepped_years], each.percent).value
                of_limits[name] = finite(statistic / each.allowed_years if each.allowed_years > 0 else math.inf)
            median_years = finite(assessor.hold_years + percentile(years[1], 50).value)
            rows.append(MapPoint(perigee_km, ratio, median_years, span_years, of_limits))
    return rows


def atmosphere(assessor: Assessor) -> list[AtmospherePoint]:
    """One point for each value of each swept parameter."""
    design, rows = as_design(assessor.case, assessor.start), []
    for sweep in assessor.config.sweeps.atmosphere:
        scenario = assessor.config.scenario_named(sweep.scenario)
        for value in sweep.values:
            environment = Environment(scenario.with_parameter(sweep.parameter, value), assessor.config)
            shown = str(value).rpartition("/")[2] if sweep.parameter in models.FILE_KEYS else str(value)
            rows.append(AtmospherePoint(scenario.name, sweep.parameter, shown, _band(assessor, design, environment)))
    return rows
