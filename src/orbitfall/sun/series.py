"""One unbroken daily series for each setting of `solar`: the observations, and then a forecast or an extension."""

import functools
import math
from dataclasses import dataclass

import numpy as np

from orbitfall.common import clock
from orbitfall.common.constants import YEAR_DAYS, Array
from orbitfall.sun import forecast, percentiles, standards
from orbitfall.sun.drivers import Drivers, Indices
from orbitfall.sun.lead_in import LOWEST_FLUX_SFU
from orbitfall.sun.outlook import Outlook, outlook_of
from orbitfall.sun.variation import ROTATION_DAYS, usual_ap
from orbitfall.sun.weather import Record

_BLOCK_DAYS = 16_000  # series are made in whole blocks, so that cases with nearby ends share one
_MARGIN_DAYS = 100  # for the 81-day mean, and a last step that overshoots
_EASING_DAYS = 90
_EASED_DAYS = 40 * _EASING_DAYS  # by then the easing is lost in rounding
_STALE_DAYS = 30  # for about a rotation, the last days and their forecast still tell
_STALE_LIVES = 4  # a decay this many times longer than the gap is not ruled by the Sun at its start
_STALE_LONGEST_DAYS = 4 * YEAR_DAYS  # nor is one that outlasts the Sun's memory of where it stood
_MIDDLE = "the median of futures drawn from past cycles"
_AFTERWARDS = {
    "nominal": _MIDDLE,
    "low": "the 5th percentile of futures drawn from past cycles",
    "high": "the 95th percentile of futures drawn from past cycles",
    "forecast": _MIDDLE,
    "ecss": "cycle 23 repeated, as ESA's OSCAR places it",
}


@dataclass(frozen=True, eq=False)
class Series:
    record: Record
    level: str
    drivers: Drivers

    @property
    def observed_end_day(self) -> int:
        """The first day on which the series departs from the observations."""
        return self.record.first_day if self.level == "ecss" else self.record.end_day

    @property
    def forecast_end_day(self) -> int:
        """The first day on which the series no longer follows the forecast."""
        return self.observed_end_day if self.level == "ecss" else _forecast_end(self.record, self.level)[0]

    @property
    def extension(self) -> str:
        """What the series is after the forecast ends, in words for the user."""
        return _AFTERWARDS[self.level]

    def remark(self, end_day: float) -> str:
        """Tell the user which Sun was assumed, if a decay that ends on `end_day` outlasts the known weather."""
        if self.level == "ecss":
            return f"Solar activity is {self.extension}."
        if end_day <= self.observed_end_day or end_day <= self.forecast_end_day:
            return ""
        day, reason = _forecast_end(self.record, self.level)
        opening = f"{reason}, so solar" if reason else "Solar"
        return f"{opening} activity after {clock.iso_date(day - 1)} is {self.extension}."


@functools.lru_cache(maxsize=8)
def _forecast_end(record: Record, level: str) -> tuple[int, str]:
    """Return the first day on which the forecast is not used, and the reason if a user would not expect that day."""
    last_day = record.end_day + len(forecast.daily(record, record.forecast.f107, 0))
    if last_day == record.end_day:
        return record.end_day, ""
    minimum_day = max(outlook_of(record).minimum_day, record.end_day)
    if record.forecast_is_noaas:
        return min(last_day, minimum_day), "NOAA's forecast has no next cycle and is used to the minimum only"
    if level == "forecast" or last_day <= minimum_day:
        return last_day, ""
    return minimum_day, "" if minimum_day > record.end_day else "The forecast was made in an earlier cycle"


def _overlaid(base: Array, given: Array) -> Array:
    """Return the values of `given` for as long as it lasts, and after that a smooth change to those of `base`."""
    count = min(len(given), len(base))
    if not count:
        return base
    ratio = max(given[count - 1], 1) / max(base[count - 1], 1)
    found = np.concatenate([given[:count], base[count:]])
    eased = found[count : count + _EASED_DAYS]
    eased *= ratio ** np.exp(-np.arange(len(eased)) / _EASING_DAYS)
    return found


def _as_forecast(outlook: Outlook, start_step: int, count: int) -> Indices:
    """Return the forecast, and then the median of the futures. A missing Ap is the usual one at that flux."""
    record = outlook.record
    forecast_days = _forecast_end(record, "forecast")[0] - record.end_day
    middle = percentiles.daily(outlook, "nominal", max(start_step, forecast_days // ROTATION_DAYS), count)
    given_sfu = forecast.daily(record, record.forecast.f107, record.cleaned.flux_sfu[-1])[:forecast_days]
    given_ap = forecast.daily(record, record.forecast.ap, record.cleaned.ap[-1])[:forecast_days]
    flux_sfu = np.maximum(_overlaid(middle.flux_sfu, given_sfu), LOWEST_FLUX_SFU)
    return Indices(flux_sfu, _overlaid(middle.ap * usual_ap(flux_sfu) / usual_ap(middle.flux_sfu), given_ap))


@functools.lru_cache(maxsize=16)
def _series(record: Record, level: str, start_step: int, count: int) -> Series:
    if level == "ecss":  # on past dates too, as in OSCAR
        daily = standards.ecss_sample_cycle(record.first_day, len(record.ap) + count)
        return Series(record, level, Drivers.of(record.first_day, daily))
    if not count:
        ahead = Indices(np.zeros(0), np.zeros(0))
    elif level == "forecast":
        ahead = _as_forecast(outlook_of(record), start_step, count)
    else:
        ahead = percentiles.daily(outlook_of(record), level, start_step, count)
    return Series(record, level, Drivers.of(record.first_day, Indices(*np.hstack([record.cleaned, ahead]))))


def series(record: Record, level: str, start_day: float, until_day: float) -> Series:
    """The series at `nominal`, `low`, `high`, `forecast` or `ecss` activity, for free decay from `start_day`.

    It runs from the record's first day to `until_day` at least, and its values do not depend on `until_day`.
    """
    start_step = 0 if level == "ecss" else max(int(start_day) - record.end_day, 0) // ROTATION_DAYS
    blocks = max(math.ceil((until_day + _MARGIN_DAYS - record.end_day) / _BLOCK_DAYS), 0)
    return _series(record, level, start_step, blocks * _BLOCK_DAYS)


def staleness_remark(record: Record, start_day: float, end_day: float) -> str:
    """Warn if newer weather would change a decay, because it is short and starts long after the observations."""
    gap_days = start_day - record.end_day
    if gap_days <= _STALE_DAYS or end_day - start_day > min(_STALE_LIVES * gap_days, _STALE_LONGEST_DAYS):
        return ""
    return (
        f"The decay starts {gap_days:.0f} days after the last observed weather ({clock.iso_date(record.end_day - 1)}), "
        "and newer weather would change it: see 'orbitfall weather update'."
    )
