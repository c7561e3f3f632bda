"""Random solar futures, made of observed cycles with all their daily variation and storms."""

import numpy as np

from orbitfall.constants import Array, Values
from orbitfall.sun import cycles
from orbitfall.sun.cycles import AP, FLUX, QUIET_SFU
from orbitfall.sun.drivers import Drivers, Indices
from orbitfall.sun.series import LOWEST_FLUX_SFU
from orbitfall.sun.weather import BURST_SFU, Record

_PHASE_SIGMA_DAYS = 200  # how far the present cycle may run ahead of or behind its analogue
_STRENGTH_SIGMA = 0.15  # so few cycles have been observed that the next may lie outside their range
_STRENGTH_DAYS = 365  # in which the present cycle drifts from its present level
_MARGIN_DAYS = 45  # over half the 81-day mean


def _rescaled(cycle: Array, gain: Values) -> Array:
    flux_sfu = QUIET_SFU + gain * (cycle[FLUX] - QUIET_SFU)
    return np.array([np.clip(flux_sfu, LOWEST_FLUX_SFU, BURST_SFU), cycle[AP]])


def draw(record: Record, seed: int, index: int, start_day: float, end_day: float) -> Drivers:
    """One future, observed where observations exist, over a span of days.

    The present cycle goes on as a random past one did from about the same age, scaled to the present level.
    Whole random cycles follow. One seed and index give one future, whatever span of it is asked for.
    """
    found, rng = cycles.cycles_of(record), np.random.default_rng([seed, 1, index])
    analogue = found.pool[rng.integers(len(found.pool))]
    latest_days = analogue.shape[1] - 1 - rng.integers(300)
    age_days = int(min(abs(found.age_days + _PHASE_SIGMA_DAYS * rng.normal()), latest_days))
    rest = cycles.continued(record.cleaned.flux_sfu, analogue, age_days)
    drift = 1 - np.exp(-np.arange(rest.shape[1]) / _STRENGTH_DAYS)
    pieces = [_rescaled(rest, np.exp(_STRENGTH_SIGMA * rng.normal() * drift))]
    reached_day = record.end_day + rest.shape[1]
    while reached_day < end_day + _MARGIN_DAYS:
        cycle = found.pool[rng.integers(len(found.pool))]
        pieces.append(_rescaled(cycle, np.exp(_STRENGTH_SIGMA * rng.normal())))
        reached_day += cycle.shape[1]
    first_day = max(min(int(start_day) - _MARGIN_DAYS, record.end_day), record.first_day)
    observed = np.array([row[first_day - record.first_day :] for row in record.cleaned])
    return Drivers.of(first_day, Indices(*np.hstack([observed, *pieces])[:, : int(end_day) + _MARGIN_DAYS - first_day]))
