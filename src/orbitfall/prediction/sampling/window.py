"""Which of the ranked samples need an exact run before they can be counted against a limit.

The window is the stretch of the ranking that is run. Samples before it are trusted to meet the limit, and samples
after it to miss it. The window starts where the two kinds should meet, and grows until it passes two tests:

1. It reaches well past the stretch in which the exact runs contradict the ranking.
2. The cheap model would have to be wrong by many standard deviations for a sample outside it to change sides. That
   standard deviation is measured on the samples inside it, so it is this design's own.

A useless ranking therefore ends with every sample run.
"""

import math
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from orbitfall.common.constants import Array

CORE = 3  # samples on either side of the boundary that are run first
_LEAST_GUARD, _SAMPLES_PER_GUARD = 2, 70  # a window's end agrees with the ranking for 2 samples, and 1 in 70 more
SIGMAS = 7.0  # so many, because the model's errors have heavier tails than a normal distribution
_PRIOR_SIGMA = 0.025  # of ln(drag), twice the model's usual error. It weighs as much as one measured error


class Ranked(NamedTuple):
    """The samples in the cheap model's order for one limit, with the means to run them."""

    shortfalls: Array  # rising: ln of the factor on its drag that each sample needs to meet the limit
    meets: Callable[[int, int], Array]  # runs the samples from one place up to another: does each meet the limit?
    errors: Callable[[int, int], Array]  # the model's error in each of their shortfalls, or NaN if it is unknown


class Window(NamedTuple):
    """The places from `low` up to `high` were run."""

    low: int
    high: int
    meeting: int  # how many samples meet the limit, counting all those before the window


def error_sigma(errors: Array) -> float:
    """Return the standard deviation of the model's errors, which are given in the ranking's order.

    It comes from the differences between neighbours, since an error that neighbours share does not upset their order.
    """
    differences = np.diff(errors[np.isfinite(errors)])
    return math.sqrt((_PRIOR_SIGMA**2 + np.sum(differences**2) / 2) / (1 + len(differences)))


def _past_disorder(window: Window, meets: Array, total: int) -> tuple[int, int]:
    """Return the places that the first test asks for. `meets` holds the results inside the window."""
    guard = _LEAST_GUARD + total // _SAMPLES_PER_GUARD
    first_miss = window.low + int(np.argmin(np.append(meets, False)))
    after_last_hit = window.high - int(np.argmax(np.append(meets[::-1], True)))
    reach = max(guard, after_last_hit - first_miss)
    return max(first_miss - reach - guard, 0), min(after_last_hit + reach, total)


def _past_model_error(window: Window, ranked: Ranked, sigmas: float) -> tuple[int, int]:
    """Return the places that the second test asks for."""
    shortfalls, reach = ranked.shortfalls, sigmas * error_sigma(ranked.errors(window.low, window.high))
    last_hit, first_miss = shortfalls[np.clip([window.meeting - 1, window.meeting], 0, len(shortfalls) - 1)]
    low, high = np.searchsorted(shortfalls, [last_hit - reach, first_miss + reach])
    return int(low), int(high)


def _widened(window: Window, low: int, high: int, enough: int | None) -> tuple[int, int]:
    """Return the window's ends moved out to `low` and `high`. With `enough`, only the end that decides is moved."""
    low, high = min(low, window.low), max(high, window.high)
    if enough is None:
        return low, high
    return (low, window.high) if window.meeting >= enough else (window.low, high)


def _run(ranked: Ranked, low: int, high: int, enough: int | None) -> Window:
    """Run a window, and widen it until it passes the first test."""
    while True:
        meets = ranked.meets(low, high)
        window = Window(low, high, low + int(meets.sum()))
        low, high = _widened(window, *_past_disorder(window, meets, len(ranked.shortfalls)), enough)
        if (low, high) == (window.low, window.high):
            return window


def rough(ranked: Ranked, near: int, enough: int | None = None) -> Window:
    """Return a window around the place `near` that passes the first test alone. Its count can be out by a few."""
    return _run(ranked, max(near - CORE, 0), min(near + CORE, len(ranked.shortfalls)), enough)


def settled(ranked: Ranked, near: int, enough: int | None = None, sigmas: float = SIGMAS) -> Window:
    """Return a window around the place `near` that passes both tests.

    With `enough`, the count is only good for telling whether so many samples meet the limit, which takes fewer runs.
    """
    window = rough(ranked, near, enough)
    while True:
        low, high = _past_model_error(window, ranked, sigmas)
        if enough is not None:
            low, high = _widened(window, low, high, enough)
            fewest, most = window.meeting - (window.low - low), window.meeting + (high - window.high)
            if fewest >= enough or most < enough:  # the doubtful samples that are left cannot change the answer
                return window
        # The window grows by steps, as each step measures the model's error better.
        step = (window.high - window.low + 1) // 2
        low, high = _widened(window, max(low, window.low - step), min(high, window.high + step), enough)
        if (low, high) == (window.low, window.high):
            return window
        window = _run(ranked, low, high, enough)
