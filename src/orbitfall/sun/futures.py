"""Random solar futures day by day, with real daily variation and storms."""

import functools
from collections.abc import Callable, Iterable

import numpy as np

from orbitfall.common.constants import Array
from orbitfall.sun import day_loops, lead_in
from orbitfall.sun.cycles import BASE_SFU
from orbitfall.sun.drivers import Drivers, Indices
from orbitfall.sun.outlook import POOL_BITS, POOL_SIZE, Outlook, Rotations, outlook_of
from orbitfall.sun.variation import ROTATION_DAYS
from orbitfall.sun.weather import Record

_MARGIN_DAYS = 45  # over half the 81-day mean
_KEPT_STEPS = 800  # 59 years
_BATCH, _KEPT_BATCHES = 16, 128  # samples are made in batches, as one alone is mostly overhead


def _scramble(rng: np.random.Generator) -> Array:
    """A random permutation that keeps each half, quarter and so on together (Owen's scrambling)."""
    order = np.zeros(1, int)
    for _ in range(POOL_BITS):
        flips = rng.integers(2, size=len(order))
        order = np.column_stack([2 * order + flips, 2 * order + 1 - flips]).ravel()
    return order


@functools.lru_cache(maxsize=32)
def _places(seed: int, lap: int) -> Array:
    """Each sample's place in the stratified pool: a van der Corput sequence, so that any first few cover it evenly.

    The samples are scrambled as well as the places. Otherwise every second one would be a strong Sun.
    """
    rng = np.random.default_rng([seed, 1, lap])
    mirrored = np.arange(POOL_SIZE).reshape([2] * POOL_BITS).T.ravel()
    return _scramble(rng)[mirrored[_scramble(rng)]]


def _futures(outlook: Outlook, seed: int, indices: Iterable[int]) -> Array:
    return outlook.stratified[[_places(seed, index // POOL_SIZE)[index % POOL_SIZE] for index in indices]]


@functools.lru_cache(maxsize=4)
def _kept(outlook: Outlook, seed: int) -> Callable[[int], Rotations]:
    """The first decades of each batch of samples, made once: an assessment asks for them again and again."""

    def made(batch: int) -> Rotations:
        indices = range(batch * _BATCH, (batch + 1) * _BATCH)
        return outlook.rotations(_futures(outlook, seed, indices), np.arange(_KEPT_STEPS))

    return functools.lru_cache(maxsize=_KEPT_BATCHES)(made)


def _days(outlook: Outlook, seed: int, index: int, first_step: int, end_step: int) -> Indices:
    if end_step < _KEPT_STEPS:
        batch, row = divmod(index, _BATCH)
        rotations = [each[row, first_step : end_step + 1] for each in _kept(outlook, seed)(batch)]
    else:
        steps = np.arange(first_step, end_step + 1)
        rotations = [each[0] for each in outlook.rotations(_futures(outlook, seed, [index]), steps)]
    flux_level_sfu, ap_level, borrowed = rotations
    # The level runs on through each rotation at the slope to the next, so that it has no steps.
    slopes_sfu, variation = flux_level_sfu[1:] - flux_level_sfu[:-1], outlook.variation
    flux_sfu = day_loops.days_of(flux_level_sfu, slopes_sfu, borrowed[:-1], variation.flux, BASE_SFU)
    ap = day_loops.days_of(ap_level, np.zeros(len(ap_level)), borrowed[:-1], variation.ap)
    first_day = outlook.record.end_day + first_step * ROTATION_DAYS
    return lead_in.at_earth(outlook, first_day, flux_sfu, ap)


@functools.lru_cache(maxsize=2)
def rotation_means(record: Record, seed: int, count: int, first_step: int, end_step: int) -> Indices:
    """The first samples' flux and Ap by rotation, as (sample, step). A step under 0 was observed."""
    steps = np.arange(first_step, end_step)
    days = np.clip(len(record.ap) + ROTATION_DAYS * steps[steps < 0, None] + np.arange(ROTATION_DAYS), 0, None)
    past = [np.tile(each[days].mean(axis=1), (count, 1)) for each in record.cleaned]
    if end_step <= 0:
        return Indices(*past)
    outlook = outlook_of(record)
    ahead = outlook.means(_futures(outlook, seed, range(count)), steps[steps >= 0])
    return Indices(*(np.hstack(parts, dtype=np.float32) for parts in zip(past, ahead, strict=True)))


def draw(record: Record, seed: int, index: int, start_day: float, end_day: float) -> Drivers:
    """One future, observed where observations exist, over a span of days.

    One seed and index give one future, whatever span of it is asked for.
    """
    first_day = min(max(int(start_day) - _MARGIN_DAYS, record.first_day), record.end_day)
    stop_day = max(int(end_day) + _MARGIN_DAYS, first_day + 1)
    flux_sfu, ap = (each[first_day - record.first_day :] for each in record.cleaned)
    if stop_day > record.end_day:
        first_step = max(int(start_day) - _MARGIN_DAYS - record.end_day, 0) // ROTATION_DAYS
        ahead = _days(outlook_of(record), seed, index, first_step, (stop_day - record.end_day) // ROTATION_DAYS + 1)
        first_day += first_step * ROTATION_DAYS
        flux_sfu, ap = (np.append(flux_sfu, ahead.flux_sfu), np.append(ap, ahead.ap)) if len(ap) else ahead
    daily = Indices(flux_sfu[: stop_day - first_day], ap[: stop_day - first_day])
    return Drivers.of(first_day, daily, day_loops.running_mean)
