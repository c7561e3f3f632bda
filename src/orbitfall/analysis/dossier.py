"""All that the assessment report says of one case, as plain data."""

import math
from typing import Any

import numpy as np

from orbitfall import clock
from orbitfall.analysis import assessment, lifetime, sweeps
from orbitfall.analysis.assessment import Study, finite
from orbitfall.analysis.ensemble import percentile, rank
from orbitfall.analysis.environment import Environment
from orbitfall.constants import YEAR_DAYS
from orbitfall.inputs.case import Case
from orbitfall.inputs.config import Config
from orbitfall.inputs.rules import rules_of

_FAN_POINTS = 240
_PERCENTS = (5, 25, 50, 75, 95)


def _fan(study: Study) -> dict[str, list[float]]:
    """Percentiles of mean height against time. A sample that is down counts at the re-entry height."""
    end_years = min(percentile(study.lifetime_years, 97).value * 1.03 + 1e-6, study.horizon_years)
    years, floor_km = np.linspace(0, end_years, _FAN_POINTS), study.environment.physics.reentry_altitude_km
    heights_km = np.empty((study.samples.count, _FAN_POINTS), np.float32)
    for row, decay in zip(heights_km, study.samples.decays(study.start, study.span_days), strict=True):
        history = decay.history
        elapsed = study.hold_years + history[:, 0] / YEAR_DAYS
        row[:] = np.interp(years, elapsed, history[:, 1:3].mean(axis=1), right=floor_km if decay.reentered else None)
    heights_km.sort(axis=0)
    fan = {f"p{percent:02}_km": heights_km[rank(len(heights_km), percent) - 1].tolist() for percent in _PERCENTS}
    return {"years": years.tolist()} | fan


def _chances(study: Study) -> list[dict[str, Any]]:
    """The chance of being down by the dates asked for, or by round numbers of years."""
    wanted = [clock.to_day(moment) for moment in study.config.assessment.down_by] if study.case.epoch else []
    spans = [(day - study.start.epoch_day) / YEAR_DAYS for day in wanted] or [1, 2, 3, 5, 10, 15, 25, 50]
    rows = []
    for years in spans:
        if years <= study.horizon_years:
            chance = study.chance_down_by(study.start.epoch_day + years * YEAR_DAYS)
            error = math.sqrt(chance * (1 - chance) / study.samples.count)
            rows.append({"years": years, "date": study.date_after(years + 1e-9), "chance": chance, "error": error})
    return rows


def compile_for(case: Case, environment: Environment, config: Config, cores: int) -> dict[str, Any]:
    rules = rules_of(config)
    try:
        study = Study(case, environment, config, cores)
    except lifetime.NoDragEstimate as reason:
        rows = [assessment.unjudged(case, environment, rule, reason) for rule in rules]
        return {"name": case.name, "reason": str(reason), "verdicts": [vars(row) for row in rows]}
    found = {percent: percentile(study.lifetime_years, percent) for percent in _PERCENTS}
    weather_end_day = environment.record(study.start.epoch_day).end_day if study.samples.draws_weather else None
    return {
        "name": case.name,
        "reason": "",
        "verdicts": [vars(study.verdict(rule)) for rule in rules],
        "percentiles": [
            {
                "percent": percent,
                "years": finite(p.value),
                "error_years": finite(p.error),
                "date": study.date_after(p.value),
            }
            for percent, p in found.items()
        ],
        "chances": _chances(study),
        "shares": [{"source": source, "share": share} for source, share in study.shares.items()],
        "sigmas": [{"source": source, "sigma": sigma} for source, sigma in study.samples.sigmas(study.start).items()],
        "ballistic_m2_kg": study.start.ballistic_m2_kg,
        "area_to_mass_m2_kg": study.start.ballistic_m2_kg / case.cd,
        "perigee_km": study.start.orbit.perigee_km() if case.element_sets else case.perigee_km,
        "observed_to": clock.iso_date(weather_end_day - 1) if weather_end_day is not None else None,
        "fan": _fan(study),
        "launch_dates": sweeps.launch_dates(study),
        "map": sweeps.height_and_area(study),
        "atmosphere": sweeps.atmosphere(study),
    }
