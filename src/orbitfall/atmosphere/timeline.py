"""One unbroken daily series: observed, then forecast, then repeated mean cycles."""

import functools
from dataclasses import dataclass

import numpy as np

from orbitfall.atmosphere import cycles, grid
from orbitfall.atmosphere.cycles import MEAN_LENGTH_DAYS, QUIET_SFU
from orbitfall.atmosphere.weather import Record
from orbitfall.constants import Array

LOWEST_FLUX_SFU = 60.0  # for made-up days; the lowest 81-day mean observed is 66
_SPREAD_DAYS = 365  # in which `low` and `high` draw away from `nominal`
_RAMP_DAYS = 30


@dataclass(frozen=True, eq=False)
class Timeline:
    first_day: int
    drivers: Array  # see `drivers_of`
    observed_end_day: int
    forecast_end_day: int

    @functools.cached_property
    def days_outside_expansion(self) -> Array:
        flux, mean, ap = self.drivers
        lowest, highest = grid.MEAN_FLUX_RANGE_SFU
        outside = (mean < lowest) | (mean > highest) | (ap > grid.HIGHEST_AP)
        outside |= (flux < grid.LOWEST_FLUX_RATIO * mean) | (flux > mean + grid.HIGHEST_FLUX_EXCESS_SFU)
        return self.first_day + np.flatnonzero(outside)


def drivers_of(daily: Array) -> Array:
    """From rows of flux and Ap to what NRLMSIS takes: the previous day's flux, the centred mean, and Ap."""
    return np.array([np.concatenate([daily[0, :1], daily[0, :-1]]), cycles.running_mean(daily[0], 81), daily[1]])


def _forecast(record: Record, column: int, last_value: float) -> Array:
    """A forecast column for each day from the end of the observations to its last entry."""
    days, values = record.forecast[:, 0], record.forecast[:, column]
    usable = (days >= record.end_day) & np.isfinite(values)
    # A monthly value too near the day before it would be a jump.
    gaps = np.diff(days, prepend=-np.inf)
    before = np.maximum(days - gaps, record.end_day - 1)
    usable &= (gaps <= 1) | (days == record.end_day) | (days - before >= _RAMP_DAYS - 3)
    if not usable.any():
        return np.zeros(0)
    wanted = np.arange(record.end_day, days[usable][-1] + 1)
    return np.interp(wanted, [record.end_day - 1, *days[usable]], [last_value, *values[usable]])


def _overlaid(base: Array, given: Array) -> Array:
    """`given` for as long as it lasts, then easing into `base`."""
    count = min(len(given), len(base))
    if not count:
        return base
    fading = (given[count - 1] - base[count - 1]) * np.exp(-np.arange(1, len(base) - count + 1) / 90)
    return np.concatenate([given[:count], base[count:] + fading])


def _nominal(record: Record, days: int) -> tuple[Array, int]:
    """At least `days` of flux and Ap after the observations, and how many of them the forecast covers."""
    flux_sfu, ap = record.cleaned
    mean = cycles.cycles_of(record).mean
    forecast = _forecast(record, 1, flux_sfu[-1])
    known = np.concatenate([flux_sfu, forecast])
    minima = cycles.minima(known, record.first_day)
    end_day = record.first_day + len(known)
    age_days = min(end_day - minima[-1], MEAN_LENGTH_DAYS - 180)  # an overdue cycle is about to end
    rest = cycles.continued(known, mean, age_days)
    repeats = np.tile(mean, days // MEAN_LENGTH_DAYS + 1)
    flux_ahead = _overlaid(
        np.concatenate([forecast, mean[0, age_days:], repeats[0]]), np.concatenate([forecast, rest[0]])
    )

    # Monthly forecasts may have no Ap. It comes from the mean cycle at the same phase.
    ages = np.append(np.arange(len(minima)), len(minima) - 1 + age_days / MEAN_LENGTH_DAYS) * MEAN_LENGTH_DAYS
    phase = np.interp(np.arange(record.end_day, end_day), [*minima, end_day], ages).astype(int)
    ap_ahead = np.concatenate([mean[1].take(phase, mode="wrap"), rest[1], repeats[1]])
    return np.array([flux_ahead, _overlaid(ap_ahead, _forecast(record, 4, ap[-1]))]), len(forecast)


def _bounding(record: Record, nominal: Array, level: str) -> Array:
    """The forecast's own percentiles, or else `nominal` scaled to the weakest or strongest cycle seen."""
    ramp = 1 - np.exp(-np.arange(nominal.shape[1]) / _SPREAD_DAYS)
    floor = np.array([[QUIET_SFU], [0.0]])
    gain = 1 + (cycles.cycles_of(record).strength(level)[:, None] - 1) * ramp
    scaled = np.minimum(nominal, floor) + gain * np.maximum(nominal - floor, 0)
    shift = 1 if level == "low" else 2
    given = [_forecast(record, column + shift, row[-1]) for column, row in zip((1, 4), record.cleaned, strict=True)]
    return np.array([_overlaid(*pair) for pair in zip(scaled, given, strict=True)])


@functools.lru_cache(maxsize=8)
def _timeline(record: Record, level: str, days_ahead: int) -> Timeline:
    ahead, forecast_days = _nominal(record, days_ahead)
    if level != "nominal":
        ahead = _bounding(record, ahead, level)
    ahead = np.maximum(ahead, [[LOWEST_FLUX_SFU], [0.0]])
    drivers = drivers_of(np.hstack([np.array(record.cleaned), ahead]))
    return Timeline(record.first_day, drivers, record.end_day, record.end_day + forecast_days)


def timeline(record: Record, level: str, until_day: float) -> Timeline:
    """The series at `nominal`, `low` or `high` activity. Its values do not depend on `until_day`."""
    block_days = 8 * MEAN_LENGTH_DAYS  # so that cases with nearby ends share one series
    return _timeline(record, level, (max(int(until_day) + 100 - record.end_day, 0) // block_days + 1) * block_days)
