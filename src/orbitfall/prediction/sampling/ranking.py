"""The ranking of the samples by lifetime, which lets those far from a limit go without an exact run.

A ranking starts from the exact decay of one sample, the pivot. reduced_decay.py estimates the others from it, and
window.py allows for the error of that estimate.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from orbitfall.common.constants import YEAR_DAYS, Array, Values
from orbitfall.propagation.records import Orbit

MOST_RANKED_ECCENTRICITY = 0.1  # above it, Sun and Moon can defeat the ranking, so every sample is run
SHORTEST_DAYS = 1e-3  # keeps the logarithm of a time or an exposure finite


def can_rank(orbit: Orbit) -> bool:
    """Return whether an orbit is round enough that Sun and Moon leave the order of its samples alone."""
    return math.hypot(*orbit.eccentricity) <= MOST_RANKED_ECCENTRICITY


class Estimate(NamedTuple):
    """What the cheap model says of every sample.

    A sample's shortfall is ln of the factor on its drag that would bring it down in just so many days. Samples are
    ranked by that, and not by their lifetime, because in a quiet Sun a little less drag adds years to a life.
    """

    lives_days: Array
    shortfalls: Callable[[Values], Array]  # from the days, which may be each sample's own
    pivot_is_down: bool = True  # if not, every life is longer than is estimated, and only the order has a meaning

    @classmethod
    def by_drag(cls, log_drag: Array, pivot_days: float = 1.0, pivot_is_down: bool = True) -> "Estimate":
        """Rank by drag alone, which is right in air that does not change. `log_drag` is 0 for the pivot."""
        lives_days = max(pivot_days, SHORTEST_DAYS) * np.exp(-log_drag)
        return cls(lives_days, lambda days: np.log(lives_days / np.maximum(days, SHORTEST_DAYS)), pivot_is_down)

    def ranked(self, years: float) -> tuple[Array, Array]:
        """Return the samples' indices and shortfalls for a limit, starting with the one that most surely meets it."""
        shortfalls = self.shortfalls(years * YEAR_DAYS)
        order = np.argsort(shortfalls, kind="stable")
        return order, shortfalls[order]

    def errors(self, years: Array) -> Array:
        """Return each sample's shortfall at its exact lifetime, where it should be 0. NaN if that is not finite."""
        is_known = np.isfinite(years)
        return np.where(is_known, self.shortfalls(np.where(is_known, years, 0) * YEAR_DAYS), np.nan)
