"""Daily space weather, as it is recorded and as a density model takes it."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from orbitfall.common.constants import Array, Values


class Indices(NamedTuple):
    """F10.7 and Ap on a run of days."""

    flux_sfu: Array
    ap: Array


def running_mean(values: Array, days: int) -> Array:
    """Centred over an odd number of days, and over what there is of them at the ends."""
    half, count = days // 2, len(values)
    total = np.cumsum(np.concatenate([np.zeros(half + 1), values, np.zeros(half)]))
    ends = np.concatenate([np.arange(min(half, count)), np.arange(max(count - half, half), count)])
    mean = (total[days:] - total[:-days]) / days
    mean[ends] *= days / (np.minimum(ends, half) + np.minimum(count - 1 - ends, half) + 1)
    return mean


class Drivers(NamedTuple):
    """What NRLMSIS takes on each day from `first_day` on. The end values hold beyond the ends."""

    first_day: float
    flux_sfu: Array  # of the previous day
    mean_flux_sfu: Array  # over 81 days, centred
    ap: Array

    @classmethod
    def of(cls, first_day: float, daily: Indices, mean_of: Callable[[Array, int], Array] = running_mean) -> "Drivers":
        previous_sfu = np.concatenate([daily.flux_sfu[:1], daily.flux_sfu[:-1]])
        return cls(float(first_day), previous_sfu, mean_of(daily.flux_sfu, 81), np.ascontiguousarray(daily.ap))

    @classmethod
    def fixed(cls, flux_sfu: float, ap: float) -> "Drivers":
        return cls(0.0, np.array([flux_sfu], float), np.array([flux_sfu], float), np.array([ap], float))

    def index_of(self, day: Values) -> Values:
        return np.clip(day - self.first_day, 0, len(self.ap) - 1).astype(int)


NO_DRIVERS = Drivers(0.0, np.zeros(0), np.zeros(0), np.zeros(0))  # for air that the Sun does not move
