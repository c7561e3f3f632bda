"""All that the assessment report says of one case."""

import math

import numpy as np

from orbitfall import clock
from orbitfall.assessment import sweeps, verdicts
from orbitfall.assessment.records import CaseSummary, ChanceDown, Fan, LifetimePercentile
from orbitfall.assessment.verdicts import Assessor, finite
from orbitfall.constants import YEAR_DAYS
from orbitfall.inputs.case import Case
from orbitfall.inputs.settings.config import Config
from orbitfall.inputs.settings.rules import rules_of
from orbitfall.prediction.ensemble import percentile, rank
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.start import NoDragEstimate

_FAN_POINTS = 240
_PERCENTS = (5, 25, 50, 75, 95)


def _fan(assessor: Assessor) -> Fan:
    """A sample that is down counts at the re-entry height."""
    end_years = min(percentile(assessor.lifetime_years, 97).value * 1.03 + 1e-6, assessor.horizon_years)
    years, floor_km = np.linspace(0, end_years, _FAN_POINTS), assessor.environment.physics.reentry_altitude_km
    heights_km = np.empty((assessor.samples.count, _FAN_POINTS), np.float32)
    for row, decay in zip(heights_km, assessor.samples.decays(assessor.start, assessor.span_days), strict=True):
        history = decay.history
        elapsed = assessor.hold_years + history.days / YEAR_DAYS
        row[:] = np.interp(years, elapsed, history.mean_height_km, right=floor_km if decay.reentered else None)
    heights_km.sort(axis=0)
    return Fan(years.tolist(), {p: heights_km[rank(len(heights_km), p) - 1].tolist() for p in _PERCENTS})


def _chances(assessor: Assessor) -> list[ChanceDown]:
    """The chance of being down by the dates asked for, or by round numbers of years."""
    wanted = [clock.to_day(date) for date in assessor.config.assessment.down_by] if assessor.case.epoch else []
    spans = [(day - assessor.start.epoch_day) / YEAR_DAYS for day in wanted] or [1, 2, 3, 5, 10, 15, 25, 50]
    rows = []
    for years in spans:
        if years <= assessor.horizon_years:
            chance = assessor.chance_down_by(assessor.start.epoch_day + years * YEAR_DAYS)
            error = math.sqrt(chance * (1 - chance) / assessor.samples.count)
            rows.append(ChanceDown(years, assessor.date_after(years + 1e-9), chance, error))
    return rows


def summarise(case: Case, environment: Environment, config: Config, cores: int) -> CaseSummary:
    rules = rules_of(config)
    try:
        assessor = Assessor(case, environment, config, cores)
    except NoDragEstimate as reason:
        rows = [verdicts.unjudged(case, environment, rule, reason) for rule in rules]
        return CaseSummary(case.name, rows, str(reason))
    found = {percent: percentile(assessor.lifetime_years, percent) for percent in _PERCENTS}
    weather_end_day = environment.record(assessor.start.epoch_day).end_day if assessor.samples.draws_weather else None
    return CaseSummary(
        name=case.name,
        verdicts=[assessor.verdict(rule) for rule in rules],
        percentiles=[
            LifetimePercentile(percent, finite(p.value), finite(p.error), assessor.date_after(p.value))
            for percent, p in found.items()
        ],
        chances=_chances(assessor),
        shares=assessor.shares,
        sigmas=assessor.samples.sigmas(assessor.start),
        ballistic_m2_kg=assessor.start.ballistic_m2_kg,
        area_to_mass_m2_kg=assessor.start.ballistic_m2_kg / case.cd,
        perigee_km=assessor.start.orbit.perigee_km() if case.element_sets else case.perigee_km,
        observed_to=clock.iso_date(weather_end_day - 1) if weather_end_day is not None else None,
        fan=_fan(assessor),
        launch_dates=sweeps.launch_dates(assessor),
        map=sweeps.height_and_area(assessor),
        atmosphere=sweeps.atmosphere(assessor),
    )
