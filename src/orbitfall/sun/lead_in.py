"""The first weeks of a future: from the last observed day, along the daily forecast where there is one."""

import functools
from typing import NamedTuple

import numpy as np

from orbitfall.common.constants import Array
from orbitfall.sun import forecast
from orbitfall.sun.cycles import BASE_SFU, nearness
from orbitfall.sun.drivers import Indices
from orbitfall.sun.outlook import Outlook
from orbitfall.sun.variation import ROTATION_DAYS
from orbitfall.sun.weather import BURST_SFU

LOWEST_FLUX_SFU = 60.0  # for made-up days; the lowest 81-day mean observed is 66
HIGHEST_AP = 280.0  # the highest daily Ap on record
_STEPS = 3
_DAYS = _STEPS * ROTATION_DAYS
_FORECAST_DAYS = 2 * ROTATION_DAYS  # single days of a forecast mean nothing further ahead
_FLUX_MEMORY_DAYS, _AP_MEMORY_DAYS = 6.0, 1.0  # after which the correlation with the last day is 0.6


class _Guide(NamedTuple):
    usual: Array  # the middle of the futures, left alone
    expected: Array  # the same, given the last day and the daily forecast
    freedom: Array  # the share of its own departure from `usual` that a future keeps, from near 0 up to 1

    @classmethod
    def of(cls, usual: Array, last: float, given: Array, memory_days: float) -> "_Guide":
        given, days = given[:_FORECAST_DAYS], np.arange(1, _DAYS + 1)
        departure = given[-1] - usual[len(given) - 1] if len(given) else last - usual[0]
        memory = np.exp(-0.5 * (days / memory_days) ** 2)
        expected = np.concatenate([given, usual[len(given) :] + departure * memory[: _DAYS - len(given)]])
        return cls(usual, np.maximum(expected, 0), np.sqrt(1 - memory**2))

    def led(self, values: Array, skipped: int) -> Array:
        usual, expected, freedom = (each[skipped : skipped + len(values)] for each in self)
        return expected * (values / usual) ** freedom


@functools.lru_cache(maxsize=8)
def _guides(outlook: Outlook) -> tuple[_Guide, _Guide]:
    record, steps = outlook.record, np.arange(_STEPS)
    flux_sfu, ap = outlook.means(outlook.sample(512), steps)
    days, middles = record.end_day + np.arange(_DAYS), outlook.days(steps)
    usual_sfu = np.interp(days, middles, np.median(flux_sfu, axis=0)) * nearness(record.end_day, _DAYS)
    usual_ap = np.interp(days, middles, np.maximum(ap.mean(axis=0), 1))
    given_sfu, given_ap = (forecast.day_by_day(record, each) for each in (record.forecast.f107, record.forecast.ap))
    last_sfu, last_ap = (each[-1] for each in record.cleaned)
    return (
        _Guide.of(usual_sfu - BASE_SFU, last_sfu - BASE_SFU, given_sfu - BASE_SFU, _FLUX_MEMORY_DAYS),
        _Guide.of(usual_ap, last_ap, given_ap, _AP_MEMORY_DAYS),
    )


def at_earth(outlook: Outlook, first_day: int, adjusted_sfu: Array, ap: Array) -> Indices:
    """Made-up days of flux at 1 AU and Ap, as they would be observed: led in, and within what the Sun does.

    The two arrays are changed in place.
    """
    flux_sfu = np.multiply(adjusted_sfu, nearness(first_day, len(ap)), out=adjusted_sfu)
    np.maximum(flux_sfu, LOWEST_FLUX_SFU, out=flux_sfu)
    skipped = first_day - outlook.record.end_day
    if skipped < _DAYS:
        (flux_guide, ap_guide), head = _guides(outlook), slice(_DAYS - skipped)
        flux_sfu[head] = np.maximum(BASE_SFU + flux_guide.led(flux_sfu[head] - BASE_SFU, skipped), LOWEST_FLUX_SFU)
        ap[head] = ap_guide.led(ap[head], skipped)
    return Indices(np.minimum(flux_sfu, BURST_SFU, out=flux_sfu), np.minimum(ap, HIGHEST_AP, out=ap))
