"""What the report needs to know of its sample of cases in one scenario, as plain data."""

from typing import Any

import numpy as np

from orbitfall import clock
from orbitfall.analysis import lifetime, methods, references, sensitivity
from orbitfall.analysis.environment import Environment
from orbitfall.constants import YEAR_DAYS
from orbitfall.inputs.case import Case
from orbitfall.inputs.config import Physics

Data = dict[str, Any]
_WEATHER_POINTS = 1500


def _scenario(environment: Environment) -> Data:
    scenario = environment.scenario
    return {
        "name": scenario.name,
        "model": scenario.atmosphere.model,
        "forces": scenario.force_model,
        "is_real": scenario.is_real,
        "is_ideal": not scenario.is_real and scenario.force_model == "kepler",  # the note's own problem
        "reentry_altitude_km": environment.physics.reentry_altitude_km,
        "horizon_years": environment.physics.horizon_years,
    }


def analytic(cases: list[Case], environment: Environment) -> Data:
    starts = list(methods.starts(cases, environment))
    heights_km = np.arange(100.0, 1001, 5)
    first_day = starts[0][2].day if starts else clock.to_day(cases[0].epoch or clock.ORIGIN)
    profile = environment.profile(first_day)
    return _scenario(environment) | {
        "profile": [
            heights_km.tolist(),
            profile.density_kg_m3(heights_km).tolist(),
            profile.scale_height_km(heights_km).tolist(),
        ],
        "local": [{"case": n, "name": case.name} | methods.at_perigee(start, environment) for n, case, start in starts],
        "analytic": [
            {"case": n} | row for n, case, start in starts for row in methods.analytic(case, start, environment)
        ],
        "sensitivity": [
            row for _, case, start in starts[:1] for row in sensitivity.to_parameters(case, start, environment)
        ],
    }


def numerical(cases: list[Case], environment: Environment, direct_revolutions: int) -> Data:
    starts = list(methods.starts(cases, environment))
    return _scenario(environment) | {
        "numerical": [
            {"case": n, "start_day": start.day} | row
            for n, case, start in starts
            for row in methods.numerical(case, start, environment, direct_revolutions)
        ],
        "heights": [
            row for _, case, start in starts[:1] for row in sensitivity.against_height(case, start, environment)
        ],
    }


def spheres(environment: Environment) -> list[Data]:
    """In the scenario's model, but with observed weather and default settings, so that the model alone is tried."""
    observed, rows = Environment(environment.observed.scenario, Physics()), []
    for case in references.SPHERES:
        assert case.epoch and case.observed_reentry
        found = lifetime.summarise(case, observed)
        observed_days = clock.to_day(case.observed_reentry) + 0.5 - clock.to_day(case.epoch)
        assert found.lifetime_days and found.reentry_utc
        rows.append(
            {
                "name": case.name,
                "epoch": case.epoch.date().isoformat(),
                "observed_reentry": case.observed_reentry.date().isoformat(),
                "predicted_reentry": found.reentry_utc[:10],
                "observed_days": observed_days,
                "predicted_days": found.lifetime_days,
                "error": found.lifetime_days / observed_days - 1,
                "deep_minimum": references.DEEP_MINIMUM[0] < case.epoch < references.DEEP_MINIMUM[1],
            }
        )
    return rows


def _weather(environment: Environment, first_day: float, last_day: float) -> Data:
    series = environment.timeline(first_day, last_day)
    days = np.unique(np.linspace(max(first_day, series.first_day), last_day, _WEATHER_POINTS).astype(int))
    edges = [series.first_day, series.observed_end_day, series.forecast_end_day]
    periods = [
        {"kind": kind, "first": clock.iso_date(start), "last": clock.iso_date(end - 1) if end else None}
        for kind, start, end in zip(("observed", "forecast", "extended"), edges, [*edges[1:], None], strict=True)
        if start != end
    ]
    record = environment.record(first_day)
    return {
        "days": days.tolist(),
        "mean_flux_sfu": series.drivers[1, days - series.first_day].tolist(),
        "edge_days": edges,
        "periods": periods,
        "credit": record.credit,
        "digest": record.digest(),
    }


def beyond(cases: list[Case], environment: Environment) -> Data:
    starts, weather = list(methods.starts(cases, environment)), None
    if environment.scenario.follows_weather:
        spans = [
            (start.day, start.day + lifetime.propagate(start, environment, allow_pymsis=False).days)
            for _, _, start in starts
        ]
        first_day = min((span[0] for span in spans), default=clock.to_day(cases[0].epoch or clock.ORIGIN))
        weather = _weather(environment, first_day, max([first_day + YEAR_DAYS, *(span[1] for span in spans)]))
    return {
        "scenario": environment.scenario.name,
        "model": environment.scenario.atmosphere.model,
        "effects": [
            {"case": n} | row for n, case, start in starts for row in sensitivity.to_effects(case, start, environment)
        ],
        "spheres": spheres(environment),
        "weather": weather,
    }
