"""Compiled sums of the expansion's `shape`: the pattern of ln ρ over the globe, at one weather and season."""

import math

import numpy as np

from orbitfall.atmosphere import grid
from orbitfall.atmosphere.grid import BASIS_SIZE, TERM_COUNT
from orbitfall.common.constants import Array, Vector
from orbitfall.compiled import lanes, series
from orbitfall.compiled.jit import inner
from orbitfall.compiled.lanes import WIDTH, Lanes

lanes.require(BASIS_SIZE == 3 * WIDTH, "`sum_height` holds the expansion's basis in three vectors")
lanes.require(TERM_COUNT % 2 == 0, "`sum_height` takes the terms in pairs")

TERMS_SIZE = lanes.padded(TERM_COUNT)
_HAS_FACTOR = np.zeros((grid.FACTOR_RUNS[-1], TERMS_SIZE), np.float32)  # by factor of `grid.fill_factors`, and term
_HAS_FACTOR[grid.FACTORS_OF_TERM, np.arange(TERM_COUNT)[:, None]] = 1


@inner
def _has(factor: int, first: int) -> Lanes:
    return lanes.load(_HAS_FACTOR, factor * TERMS_SIZE + first)


@inner
def _power(x: Lanes, begin: int, end: int, first: int) -> Lanes:
    """Return the power of `x` that each term from `first` on has. The factors `begin` to `end` are its powers."""
    power = _has(end - 1, first)
    for factor in range(end - 2, begin - 1, -1):
        power = power * x + _has(factor, first)
    return power


@inner
def set_terms(terms: Array, place: Vector, excess_sfu: Lanes, day_of_year: float) -> None:
    """Fill in `grid.terms` for a weather's place in the unit cube, which is the same in all lanes."""
    x, y, z = 2 * place[0] - 1, 1 - 2 / (1 + series.exp(excess_sfu * (1 / 50))), 2 * place[2] - 0.6
    of_x, of_y, of_z, of_season, end = grid.FACTOR_RUNS
    cos_year, sin_year = series.cos_sin(2 * math.pi / 365 * day_of_year)
    for first in range(0, TERMS_SIZE, WIDTH):
        weather = _power(x, of_x, of_y, first) * _power(y, of_y, of_z, first) * _power(z, of_z, of_season, first)
        cos, sin, season = cos_year, sin_year, _has(of_season, first)
        for factor in range(of_season + 1, end, 2):
            season += cos * _has(factor, first) + sin * _has(factor + 1, first)
            cos, sin = cos * cos_year - sin * sin_year, sin * cos_year + cos * sin_year
        lanes.store(terms, first, weather * season)


@inner
def sum_height(shape: Array, terms: Array, node: int, rows: Array) -> None:
    """Sum the shape over its terms at one height node, into that node's row of coefficients.

    Reading the shape, 24 kB a height, is the largest single cost of a step.
    """
    a, b, c = lanes.spread(0.0), lanes.spread(0.0), lanes.spread(0.0)
    for j in range(0, TERM_COUNT, 2):  # two terms at a time, which halves the waiting of each sum for the one before
        at, one, two = (node * TERM_COUNT + j) * BASIS_SIZE, lanes.load_one(terms, j), lanes.load_one(terms, j + 1)
        a += one * lanes.load(shape, at) + two * lanes.load(shape, at + 3 * WIDTH)
        b += one * lanes.load(shape, at + WIDTH) + two * lanes.load(shape, at + 4 * WIDTH)
        c += one * lanes.load(shape, at + 2 * WIDTH) + two * lanes.load(shape, at + 5 * WIDTH)
    lanes.store(rows, node * BASIS_SIZE, a)
    lanes.store(rows, node * BASIS_SIZE + WIDTH, b)
    lanes.store(rows, node * BASIS_SIZE + 2 * WIDTH, c)


@inner
def _polynomial(rows: Array, at: int, stride: int, count: int, x: Lanes) -> Lanes:
    total = lanes.spread(lanes.load_one(rows, at + stride * (count - 1)))
    for k in range(count - 2, -1, -1):
        total = total * x + lanes.load_one(rows, at + stride * k)
    return total


@inner
def over(rows: Array, node: int, direction: Vector) -> Lanes:
    """Return the pattern at a height node over some directions: its row times the basis of `grid.fill_basis`."""
    noon, dusk, north = direction
    pattern = _polynomial(rows, node * BASIS_SIZE, 1, grid.ZONAL_POWERS, north)
    cos, sin, at = noon, dusk, node * BASIS_SIZE + grid.ZONAL_POWERS
    for count in grid.POWERS_BY_ORDER:
        pattern += cos * _polynomial(rows, at, 2, count, north) + sin * _polynomial(rows, at + 1, 2, count, north)
        cos, sin, at = cos * noon - sin * dusk, sin * noon + cos * dusk, at + 2 * count
    return pattern
