"""Solar cycles found in a daily flux series, and how to go on from its last day."""

import functools
import itertools
from dataclasses import dataclass

import numpy as np

from orbitfall.constants import Array
from orbitfall.sun.drivers import running_mean
from orbitfall.sun.weather import Record

FLUX, AP = range(2)  # the rows of a cycle
QUIET_SFU = 66.0  # the flux of a spotless Sun: cycles are scaled about it
MEAN_LENGTH_DAYS = 4018
_MINIMUM_OF_1954 = -16697  # April 1954, the start of cycle 19, which the daily record joins near its peak
_SHORTEST_DAYS, _LONGEST_DAYS = 3100, 5100
_LEVEL_NOISE_SFU = 20.0  # near minimum the present level says little about a cycle's strength


def minima(flux_sfu: Array, first_day: int) -> list[int]:
    """Days of solar minimum. One counts once the yearly mean has clearly risen after it."""
    smooth, found = running_mean(flux_sfu, 365), [_MINIMUM_OF_1954]
    while (start := max(found[-1] + _SHORTEST_DAYS - first_day, 0)) < len(smooth):
        end = start + _LONGEST_DAYS - _SHORTEST_DAYS
        lowest = start + int(np.argmin(smooth[start:end]))
        if end > len(smooth) and (len(smooth) - lowest < 270 or smooth[-1] < smooth[lowest] + 3):
            break
        found.append(first_day + lowest)
    return found


@dataclass(frozen=True, eq=False)
class Cycles:
    """The complete cycles of a record, each as rows of daily flux and Ap from minimum to minimum."""

    pool: list[Array]
    age_days: int  # of the unfinished cycle at the record's end

    @functools.cached_property
    def mean(self) -> Array:
        """The smoothed mean of the cycles, each stretched to the mean length."""
        phase, rows = np.linspace(0, 1, MEAN_LENGTH_DAYS), []
        for cycle in self.pool:
            own = np.linspace(0, 1, cycle.shape[1])
            rows.append([np.interp(phase, own, running_mean(row, 365)) for row in cycle])
        mean = np.mean(rows, axis=0)
        return mean - (mean[:, -1:] - mean[:, :1]) * (phase - 0.5)  # so that it repeats with no step

    def strength(self, level: str) -> Array:
        """The weakest or strongest cycle over the mean one: for flux above the quiet Sun's, and for Ap."""
        means = np.array([cycle.mean(axis=1) for cycle in self.pool]) - [QUIET_SFU, 0]
        return (means.min(axis=0) if level == "low" else means.max(axis=0)) / means.mean(axis=0)


@functools.lru_cache(maxsize=8)
def cycles_of(record: Record) -> Cycles:
    daily = np.array(record.cleaned)
    starts = [day - record.first_day for day in minima(daily[FLUX], record.first_day)]
    pool = []
    for start, end in itertools.pairwise(starts):
        cycle = daily[:, max(start, 0) : end]
        if start < 0:  # the unrecorded rise of cycle 19: its own decline, backwards and faster
            cycle = np.hstack([cycle[:, np.linspace(cycle.shape[1] - 1, 0, -start).astype(int)], cycle])
        pool.append(cycle)
    return Cycles(pool, len(record.ap) - starts[-1])


def continued(past_sfu: Array, cycle: Array, age_days: int) -> Array:
    """The rest of `cycle` from an age, scaled to the last year of `past_sfu` and led in from its last days."""
    flux_sfu = cycle[FLUX]

    def behind(days: int) -> float:
        return float(flux_sfu.take(np.arange(age_days - days, age_days), mode="wrap").mean())

    offset_sfu = _LEVEL_NOISE_SFU - QUIET_SFU
    gain = (past_sfu[-365:].mean() + offset_sfu) / (behind(365) + offset_sfu)
    rest = cycle[:, age_days:].copy()
    rest[FLUX] = QUIET_SFU + gain * (rest[FLUX] - QUIET_SFU)
    lead = np.arange(rest.shape[1])
    # What sets the last rotations and the last day apart fades as it does on the Sun.
    slow = past_sfu[-54:].mean() - (QUIET_SFU + gain * (behind(54) - QUIET_SFU))
    rest[FLUX] += slow * np.exp(-lead / 120)
    rest[FLUX] += (past_sfu[-1] - rest[FLUX, 0]) * np.exp(-lead / 5)
    return rest
