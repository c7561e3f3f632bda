"""One unbroken daily series: observed, then forecast, then repeated mean cycles."""

import functools
from dataclasses import dataclass

import numpy as np

from orbitfall import clock
from orbitfall.constants import Array
from orbitfall.sun import cycles
from orbitfall.sun.cycles import AP, FLUX, MEAN_LENGTH_DAYS, QUIET_SFU
from orbitfall.sun.drivers import Drivers, Indices
from orbitfall.sun.weather import Record

LOWEST_FLUX_SFU = 60.0  # for made-up days; the lowest 81-day mean observed is 66
_SPREAD_DAYS = 365  # in which `low` and `high` draw away from `nominal`
_RAMP_DAYS = 30


@dataclass(frozen=True, eq=False)
class Series:
    drivers: Drivers
    observed_end_day: int
    forecast_end_day: int

    def remark(self, end_day: float) -> str:
        """What to say of the Sun that a decay met, if it ends on that day."""
        if end_day <= self.forecast_end_day:
            return ""
        return f"Solar activity after {clock.iso_date(self.forecast_end_day - 1)} is a mean cycle."


def _forecast(record: Record, values: Array, last_value: float) -> Array:
    """A forecast column for each day from the end of the observations to its last entry."""
    days = record.forecast.day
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
    forecast = _forecast(record, record.forecast.f107, flux_sfu[-1])
    known = np.concatenate([flux_sfu, forecast])
    minima = cycles.minima(known, record.first_day)
    end_day = record.first_day + len(known)
    age_days = min(end_day - minima[-1], MEAN_LENGTH_DAYS - 180)  # an overdue cycle is about to end
    rest = cycles.continued(known, mean, age_days)
    repeats = np.tile(mean, days // MEAN_LENGTH_DAYS + 1)
    flux_ahead = _overlaid(
        np.concatenate([forecast, mean[FLUX, age_days:], repeats[FLUX]]), np.concatenate([forecast, rest[FLUX]])
    )

    # Monthly forecasts may have no Ap. It comes from the mean cycle at the same phase.
    ages = np.append(np.arange(len(minima)), len(minima) - 1 + age_days / MEAN_LENGTH_DAYS) * MEAN_LENGTH_DAYS
    phase = np.interp(np.arange(record.end_day, end_day), [*minima, end_day], ages).astype(int)
    ap_ahead = np.concatenate([mean[AP].take(phase, mode="wrap"), rest[AP], repeats[AP]])
    return np.array([flux_ahead, _overlaid(ap_ahead, _forecast(record, record.forecast.ap, ap[-1]))]), len(forecast)


def _bounding(record: Record, nominal: Array, level: str) -> Array:
    """The forecast's own percentiles, or else `nominal` scaled to the weakest or strongest cycle seen."""
    ramp = 1 - np.exp(-np.arange(nominal.shape[1]) / _SPREAD_DAYS)
    floor = np.array([[QUIET_SFU], [0.0]])
    gain = 1 + (cycles.cycles_of(record).strength(level)[:, None] - 1) * ramp
    scaled = np.minimum(nominal, floor) + gain * np.maximum(nominal - floor, 0)
    forecast = record.forecast
    bounds = (forecast.f107_low, forecast.ap_low) if level == "low" else (forecast.f107_high, forecast.ap_high)
    given = [_forecast(record, bound, row[-1]) for bound, row in zip(bounds, record.cleaned, strict=True)]
    return np.array([_overlaid(*pair) for pair in zip(scaled, given, strict=True)])


@functools.lru_cache(maxsize=8)
def _series(record: Record, level: str, days_ahead: int) -> Series:
    ahead, forecast_days = _nominal(record, days_ahead)
    if level != "nominal":
        ahead = _bounding(record, ahead, level)
    ahead = np.maximum(ahead, [[LOWEST_FLUX_SFU], [0.0]])
    drivers = Drivers.of(record.first_day, Indices(*np.hstack([np.array(record.cleaned), ahead])))
    return Series(drivers, record.end_day, record.end_day + forecast_days)


def series(record: Record, level: str, start_day: float, until_day: float) -> Series:
    """The series at `nominal`, `low` or `high` activity. Its values do not depend on `until_day`."""
    block_days = 8 * MEAN_LENGTH_DAYS  # so that cases with nearby ends share one series
    return _series(record, level, (max(int(until_day) + 100 - record.end_day, 0) // block_days + 1) * block_days)
