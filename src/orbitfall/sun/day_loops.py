"""The loops over every day of a solar future. They are compiled, because an assessment draws a thousand futures."""

import numpy as np

from orbitfall.common.constants import Array
from orbitfall.compiled import jit


@jit.entry
def _fill_days(levels: Array, slopes: Array, borrowed: Array, ratios: Array, base: float, out: Array) -> None:
    length = ratios.shape[1]
    for step in range(len(borrowed)):
        for day in range(length):
            level = levels[step] + slopes[step] * ((day + 0.5) / length - 0.5)
            out[step * length + day] = base + ratios[borrowed[step], day] * level


def days_of(levels: Array, slopes: Array, borrowed: Array, ratios: Array, base: float = 0.0) -> Array:
    """Return each day's value in a run of rotations: `base`, plus the rotation's level times that day's ratio.

    A level holds in the middle of its rotation, and changes by its slope from the start to the end. `borrowed` gives
    each rotation's row of `ratios`, which is (rotation, day).
    """
    out = np.empty(len(borrowed) * ratios.shape[1])
    _fill_days(levels.astype(float), slopes.astype(float), borrowed.astype(np.int64), ratios, base, out)
    return out


@jit.entry
def _fill_running_mean(values: Array, half: int, out: Array) -> None:
    total, summed = 0.0, 0
    for day in range(-half, len(values)):
        change = 0.0  # gathered apart, so that each day waits for only one addition to the total
        if day + half < len(values):
            change, summed = values[day + half], summed + 1
        if day > half:
            change, summed = change - values[day - half - 1], summed - 1
        total += change
        if day >= 0:
            out[day] = total / summed


def running_mean(values: Array, days: int) -> Array:
    """Return the same as `drivers.running_mean`, but faster. That one stays for code that must run with no compiler."""
    out = np.empty(len(values))
    _fill_running_mean(values, days // 2, out)
    return out


def rehearse() -> None:
    """Call each kernel of this module once, so that it is compiled with all the others."""
    running_mean(days_of(np.ones(1), np.zeros(1), np.zeros(1, int), np.ones((1, 3))), 3)
