"""A correction on any date, and as the arrays that the kernels read.

What recurs with the Sun and the season is folded into the expansion of NRLMSISE-00, and costs a run nothing.
What belongs to a date becomes an `Anomaly`.
"""

import functools
from datetime import datetime

import numpy as np

from orbitfall.atmosphere import co2, expansion, grid
from orbitfall.atmosphere.air import Anomaly, activity, aligned, aligned_zeros
from orbitfall.atmosphere.correction import Correction, fading
from orbitfall.common import clock
from orbitfall.common.constants import YEAR_DAYS, Array

_DECADES = np.array([clock.to_day(datetime(year, 1, 1)) for year in range(1950, co2.LAST_YEAR + 1, 10)])
_FADE_DAYS = YEAR_DAYS * np.array([0.1, 0.3, 0.6, 1, 1.5, 2, 3, 4, 6, 9])  # knots after the last residual


def _residuals(correction: Correction, until_day: float, days: Array, heights_km: Array) -> Array:
    """By day and height. They are as fitted up to `until_day`, and then fade from the mean of the year before.

    The value on the last day is not used for that: the fit drew it from later decays too.
    """
    term, day = correction.residuals, days[:, None]
    until_day = min(until_day, correction.end_day)
    if until_day <= term.knots[0]:
        return np.zeros((len(days), len(heights_km)))
    known = term.at(day, heights_km) * np.clip(1 - (term.knots[0] - day) / YEAR_DAYS, 0, 1)
    last_year = term.at(until_day - np.linspace(0, YEAR_DAYS, 25)[:, None], heights_km).mean(axis=0)
    faded = last_year * np.exp(-np.maximum(day - until_day, 0) / correction.persistence_days)
    return np.where(day <= until_day, known, faded)


def _dated(
    correction: Correction, thinning: str, until_day: float, days: Array, heights_km: Array
) -> tuple[Array, Array]:
    """Trend and residuals by day and height, and their slope in `activity`. The past is the same for every `co2`."""
    trend_days = np.clip(days, _DECADES[0], _DECADES[-1] if thinning == "observed" else correction.end_day)
    value = correction.trend_at(trend_days[:, None], heights_km) + _residuals(correction, until_day, days, heights_km)
    slope = np.zeros_like(value)
    if thinning not in ("observed", "none"):
        ahead = np.append(np.maximum(days, correction.end_day), correction.end_day)
        more, slope = (part[:-1] - part[-1] for part in co2.pathway(thinning, ahead, heights_km))
        value += more
    return value * fading(heights_km), slope * fading(heights_km)


def log_factor(
    correction: Correction, thinning: str, until_day: float, days: Array, heights_km: Array, mean_fluxes_sfu: Array
) -> Array:
    """ln of the factor on NRLMSISE-00 by day and height, with no residual later than `until_day` known."""
    value, slope = _dated(correction, thinning, until_day, days, heights_km)
    recurring = fading(heights_km) * correction.recurring(days[:, None], heights_km, mean_fluxes_sfu[:, None])
    return recurring + value + np.array([[activity(flux_sfu)] for flux_sfu in mean_fluxes_sfu]) * slope


@functools.lru_cache(maxsize=32)
def anomaly_of(correction: Correction, thinning: str, until_day: float) -> Anomaly:
    knots = correction.residuals.knots
    known = [knots[0] - YEAR_DAYS, *knots[knots < until_day], until_day, *(until_day + _FADE_DAYS)]
    days = np.unique([*_DECADES, correction.end_day, *(known if until_day > knots[0] else [])])
    value, slope = _dated(correction, thinning, until_day, days, grid.NODE_HEIGHTS_KM)
    return Anomaly(days, np.ascontiguousarray(value, np.float32), np.ascontiguousarray(slope, np.float32))


@functools.lru_cache(maxsize=4)
def expansion_of(correction: Correction) -> tuple[Array, Array]:
    """The arrays `level` and `shape` of NRLMSISE-00, with climatology and season added."""
    level, shape = expansion.load("nrlmsise00")
    fluxes_sfu = np.array([grid.weather_at(x, 0, 0)[1] for x in np.linspace(0, 1, len(level))])
    climatology = fading(grid.NODE_HEIGHTS_KM) * correction.climatology.at(fluxes_sfu[:, None], grid.NODE_HEIGHTS_KM)
    # The season is a sum of the expansion's own terms, in the part of the pattern that is the same everywhere.
    shape = aligned(shape)
    shape[:, _season_terms(), 0] += fading(grid.NODE_HEIGHTS_KM)[:, None] * correction.season.by_knot(
        grid.NODE_HEIGHTS_KM
    )
    return np.add(level, climatology[:, None, None, :].astype(np.float32), out=aligned_zeros(*level.shape)), shape


def _season_terms() -> list[int]:
    """Which terms of the expansion are the `harmonics` alone, with no power of the weather."""
    terms, angle = grid.terms(190.0, 170.0, 21.0, 40.0), 2 * np.pi * 40 / 365
    return [int(np.argmin(np.abs(terms - wave(m * angle)))) for m in (1, 2) for wave in (np.cos, np.sin)]
