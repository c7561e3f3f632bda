"""Compiled look-up of the expansion's `level`: ln of the mean density over the globe, by weather and height node."""

from typing import NamedTuple

import numpy as np

from orbitfall.atmosphere import grid
from orbitfall.atmosphere.air import Air
from orbitfall.atmosphere.grid import HEIGHTS, LEVEL_NODES
from orbitfall.common.constants import Array, Vector
from orbitfall.compiled import lanes, series
from orbitfall.compiled.jit import inner
from orbitfall.compiled.lanes import WIDTH, Lanes, larger, smaller

# The distance between neighbours in the table `level`, along 81-day flux, daily flux and Ap.
_DI, _DJ, _DK = LEVEL_NODES[1] * LEVEL_NODES[2] * HEIGHTS, LEVEL_NODES[2] * HEIGHTS, HEIGHTS
_MIDDLE = (LEVEL_NODES[0] * _DI + LEVEL_NODES[1] * _DJ + LEVEL_NODES[2] * _DK) // 2

_HELD_DAYS = 5 * WIDTH
_DAYS_BEHIND = WIDTH // 2  # a step asks for its middle day first, and then for its first one
ROW = _HELD_DAYS + WIDTH  # a read of lanes may start on the last day
# Where each row starts in `Calendar.rows`. A cell takes four rows, and the levels one for each height node.
FLUX, MEAN_FLUX, AP, _CELL, LEVELS = (ROW * row for row in (0, 1, 2, 3, 7))
CALENDAR_SIZE = LEVELS + HEIGHTS * ROW
_FIRST_DAY, _KNOWN_NODES = range(2)


class Cell(NamedTuple):
    """The cell of the table `level` that holds a weather: its first index, and the place inside it."""

    at: Lanes
    x: Lanes
    y: Lanes
    z: Lanes


class Calendar(NamedTuple):
    """The weather and the level of a run of days in one `Air`, each as a row by day.

    Working these out for many days at once fills all lanes, where the days of one step would leave most empty. A day's
    values do not depend on which run holds it. Levels are counted from `typical`, which keeps their digits.
    """

    rows: Array
    held: Array  # the first day, and one bit for each height node whose row is filled

    @classmethod
    def in_memory(cls, zeros: Array) -> "Calendar":
        """Return a calendar that holds no days, and keeps its rows in `CALENDAR_SIZE` single-precision zeros."""
        return cls(zeros, np.array([2**40, 0], np.int64))


@inner
def _within_unit(x: Lanes) -> Lanes:
    return smaller(larger(x, 0.0), 1.0)


@inner
def covered_mean_sfu(mean_flux_sfu: Lanes) -> Lanes:
    return smaller(larger(mean_flux_sfu, grid.MEAN_FLUX_RANGE_SFU[0]), grid.MEAN_FLUX_RANGE_SFU[1])


@inner
def coordinates(flux_sfu: Lanes, mean_flux_sfu: Lanes, ap: Lanes) -> Vector:
    """Return `grid.weather_coordinates` in lanes."""
    per_mean = 1 / covered_mean_sfu(mean_flux_sfu)
    span = series.log(1 + grid.HIGHEST_FLUX_EXCESS_SFU * per_mean) - grid.LOG_LOWEST_RATIO
    return (
        _within_unit(series.log(grid.MEAN_FLUX_RANGE_SFU[0] * per_mean) * (-1 / grid.LOG_MEAN_SPAN)),
        _within_unit((series.log(flux_sfu * per_mean) - grid.LOG_LOWEST_RATIO) / span),
        _within_unit(series.log(1 + ap * (1 / grid.AP_OFFSET)) * (1 / grid.LOG_AP_SPAN)),
    )


@inner
def _along(coordinate: Lanes, count: int) -> tuple[Lanes, Lanes]:
    """Return the interval between `count` even nodes that holds a coordinate, and the place inside that interval."""
    place = coordinate * (count - 1)
    interval = smaller(lanes.floor(place), count - 2)
    return interval, place - interval


@inner
def cell_of(place: Vector) -> Cell:
    (i, x), (j, y), (k, z) = (
        _along(place[0], LEVEL_NODES[0]),
        _along(place[1], LEVEL_NODES[1]),
        _along(place[2], LEVEL_NODES[2]),
    )
    return Cell(i * _DI + j * _DJ + k * _DK, x, y, z)


@inner
def between(share: Lanes, low: Lanes, high: Lanes) -> Lanes:
    return low + share * (high - low)


@inner
def by_height(air: Air, cell: Cell, first_node: int) -> Lanes:
    """Return the level at the height nodes from `first_node` on. All lanes of `cell` must hold the same weather."""
    at, table = int(lanes.first(cell.at)) + first_node, air.level
    a = between(cell.z, lanes.load(table, at), lanes.load(table, at + _DK))
    b = between(cell.z, lanes.load(table, at + _DJ), lanes.load(table, at + _DJ + _DK))
    c = between(cell.z, lanes.load(table, at + _DI), lanes.load(table, at + _DI + _DK))
    d = between(cell.z, lanes.load(table, at + _DI + _DJ), lanes.load(table, at + _DI + _DJ + _DK))
    return between(cell.x, between(cell.y, a, b), between(cell.y, c, d))


@inner
def typical(air: Air, node: int) -> float:
    """Return the level at a height node, for the weather in the middle of the table."""
    return lanes.load_one(air.level, _MIDDLE + node)


@inner
def _fill_weather(air: Air, rows: Array, first_day: int) -> None:
    drivers = air.drivers
    skipped = first_day - int(drivers.first_day)
    for day in range(_HELD_DAYS):
        k = min(max(skipped + day, 0), len(drivers.ap) - 1)
        rows[FLUX + day], rows[MEAN_FLUX + day] = drivers.flux_sfu[k], drivers.mean_flux_sfu[k]
        rows[AP + day] = drivers.ap[k]
    for day in range(0, _HELD_DAYS, WIDTH):
        weather = lanes.load(rows, FLUX + day), lanes.load(rows, MEAN_FLUX + day), lanes.load(rows, AP + day)
        cell = cell_of(coordinates(*weather))
        for part in range(4):
            lanes.store(rows, _CELL + part * ROW + day, cell[part])


@inner
def _fill_levels(air: Air, rows: Array, node: int) -> None:
    for day in range(0, _HELD_DAYS, WIDTH):
        at, x = lanes.load(rows, _CELL + day), lanes.load(rows, _CELL + ROW + day)
        y, z = lanes.load(rows, _CELL + 2 * ROW + day), lanes.load(rows, _CELL + 3 * ROW + day)
        base, level = typical(air, node), lanes.spread(0.0)
        for edge in range(4):  # of the cell, along Ap
            i, j = divmod(edge, 2)
            corner = node + i * _DI + j * _DJ
            low, high = lanes.gather(air.level, at, corner), lanes.gather(air.level, at, corner + _DK)
            level += (x if i else 1 - x) * (y if j else 1 - y) * between(z, low - base, high - base)
        lanes.store(rows, LEVELS + node * ROW + day, level)


@inner
def hold(air: Air, calendar: Calendar, first_day: int, count: int, node: int) -> int:
    """Make the calendar hold up to `WIDTH` days, with their levels at a height node and at the next one.

    Return the first day's place in a row.
    """
    held = calendar.held
    place: int = first_day - held[_FIRST_DAY]
    if not 0 <= place <= _HELD_DAYS - count:
        held[_FIRST_DAY], held[_KNOWN_NODES], place = first_day - _DAYS_BEHIND, 0, _DAYS_BEHIND
        _fill_weather(air, calendar.rows, held[_FIRST_DAY])
    if held[_KNOWN_NODES] >> node & 3 != 3:
        for each in range(node, node + 2):
            if not held[_KNOWN_NODES] >> each & 1:
                _fill_levels(air, calendar.rows, each)
        held[_KNOWN_NODES] |= 3 << node
    return place
