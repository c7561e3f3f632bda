"""Compiled functions that look up the density in an `Air`, at one point or at a vector of points."""

import itertools
import math
from typing import NamedTuple

import numpy as np

from orbitfall.atmosphere import grid, levels, pattern
from orbitfall.atmosphere.air import BASE_KM, BETA_PER_KM, LOG_DENSITY, Air, activity, aligned_zeros
from orbitfall.atmosphere.grid import BASIS_SIZE, HEIGHTS
from orbitfall.atmosphere.levels import Calendar, between
from orbitfall.common.constants import Array, Vector
from orbitfall.compiled import lanes, series
from orbitfall.compiled.jit import inner
from orbitfall.compiled.lanes import WIDTH, Lanes, larger, smaller

_height_index = inner(grid.height_index)
_activity = inner(activity)
_fill_basis = inner(grid.fill_basis)
_NEGLIGIBLE_LOG_RATIO = 10.0  # air this much thinner than at perigee adds under 0.01% to the drag
_TOP_KM = grid.node_height_km(HEIGHTS - 1)
AIRLESS_KM = 8000.0  # thinner air would underflow in single precision
_BIN_KM = 4.0  # less than any two height nodes lie apart
_NODE_UNDER_BIN = np.searchsorted(grid.NODE_HEIGHTS_KM, np.arange(0, _TOP_KM, _BIN_KM)) - 1
_FIRST, _END, _DOWNWARD, _KNOT = range(4)
_BY_WEATHER = HEIGHTS
_INSTANT_DAYS = 1e-12  # stands for any shorter span
# Where each of a snapshot's single-precision arrays lies in the memory that they share.
_ENDS = np.cumsum([0, 2 * HEIGHTS, pattern.TERMS_SIZE, HEIGHTS * BASIS_SIZE, BASIS_SIZE, levels.CALENDAR_SIZE]).tolist()
_PARTS = [slice(*ends) for ends in itertools.pairwise(_ENDS)]
_LANE_NUMBERS = np.arange(WIDTH, dtype=np.float32)
LONGEST_SPAN_DAYS = WIDTH - 1  # `set_span` gives a lane to each calendar day that a span touches
lanes.require(HEIGHTS % WIDTH == 0, "the expansion's heights must fill whole vectors")


class Weather(NamedTuple):
    """One day of `Drivers`."""

    flux_sfu: float
    mean_flux_sfu: float
    ap: float


class Covered(NamedTuple):
    """The height nodes that an orbit needs, and the height above which its drag is nil."""

    first: int
    end: int
    ceiling_km: float


class Snapshot(NamedTuple):
    """The expansion of one `Air` at one weather and season. A height is summed only when an orbit reaches it."""

    level: Array  # by height node, and from `_BY_WEATHER` on the same without the anomaly and the error
    terms: Array
    rows: Array
    basis: Array
    calendar: Calendar
    # The first and the end of the height nodes that `rows` holds, the way to sum the next, and the anomaly's last knot.
    marks: Array

    @classmethod
    def blank(cls) -> "Snapshot":
        memory = aligned_zeros(_ENDS[-1])
        level, terms, rows, basis, days = (memory[part] for part in _PARTS)
        return cls(level, terms, rows, basis, Calendar.in_memory(days), np.zeros(4, np.int64))


@inner
def is_static(air: Air) -> bool:
    return air.layers.shape[1] > 0


@inner
def _last_up_to(knots: Array, count: int, value: float) -> int:
    """Return the index of the last knot at or under a value, among the first `count`, or 0 if there is none."""
    low, high = 0, count
    while high - low > 1:
        middle = (low + high) // 2
        if knots[middle] <= value:
            low = middle
        else:
            high = middle
    return low


@inner
def _layer(layers: Array, height_km: float) -> int:
    return _last_up_to(layers[BASE_KM], layers.shape[1], height_km)


@inner
def static_density_kg_m3(layers: Array, height_km: float) -> float:
    k = _layer(layers, height_km)
    # A very small scale height overflows far under its base. No air is denser than water.
    return math.exp(min(layers[LOG_DENSITY, k] - layers[BETA_PER_KM, k] * (height_km - layers[BASE_KM, k]), 7.0))


@inner
def static_scale_height_km(layers: Array, height_km: float) -> float:
    return 1 / layers[BETA_PER_KM, _layer(layers, height_km)]


@inner
def day_of_year(day: float) -> float:
    """Return the day of the year, which is 1.0 at noon on 1 January."""
    years = math.floor(day / 365.2425)
    first_of_january = 365 * years + (years + 3) // 4 - (years + 99) // 100 + (years + 399) // 400
    return day - first_of_january + 0.5


@inner
def weather_on(air: Air, day: float) -> Weather:
    drivers = air.drivers
    k = min(max(int(day - drivers.first_day), 0), len(drivers.ap) - 1)
    return Weather(drivers.flux_sfu[k], drivers.mean_flux_sfu[k], drivers.ap[k])


@inner
def _node_under(height_km: float) -> int:
    """Return the lower one of the two height nodes around a height, or of the nearest two."""
    node: int = _NODE_UNDER_BIN[min(max(int(min(height_km, _TOP_KM) * (1 / _BIN_KM)), 0), len(_NODE_UNDER_BIN) - 1)]
    return min(node + (height_km >= grid.NODE_HEIGHTS_KM[node + 1]), HEIGHTS - 2)


@inner
def scale_height_km(air: Air, snapshot: Snapshot, day: float, height_km: float) -> float:
    """Return the local scale height, which sizes steps and places nodes. For NRLMSIS it is that of the global mean."""
    if is_static(air):
        return static_scale_height_km(air.layers, height_km)
    node, rows = _node_under(height_km), snapshot.calendar.rows
    at = levels.LEVELS + node * levels.ROW + levels.hold(air, snapshot.calendar, math.floor(day), 1, node)
    drop = levels.typical(air, node) - levels.typical(air, node + 1)
    drop += lanes.load_one(rows, at) - lanes.load_one(rows, at + levels.ROW)
    return (grid.NODE_HEIGHTS_KM[node + 1] - grid.NODE_HEIGHTS_KM[node]) / max(drop, 1e-3)


@inner
def _add_anomaly(air: Air, snapshot: Snapshot, day: float, weather: Weather) -> None:
    anomaly, error = air.anomaly, air.error
    if len(anomaly.days):
        k, x = snapshot.marks[_KNOT], _activity(weather.mean_flux_sfu)
        if not anomaly.days[k] <= day < anomaly.days[k + 1]:
            k = snapshot.marks[_KNOT] = _last_up_to(anomaly.days, len(anomaly.days) - 1, day)
        share = min(max((day - anomaly.days[k]) / (anomaly.days[k + 1] - anomaly.days[k]), 0.0), 1.0)
        for node in range(0, HEIGHTS, WIDTH):
            at = k * HEIGHTS + node
            before = lanes.load(anomaly.log_factor, at) + x * lanes.load(anomaly.activity_slope, at)
            after = lanes.load(anomaly.log_factor, at + HEIGHTS) + x * lanes.load(anomaly.activity_slope, at + HEIGHTS)
            lanes.store(snapshot.level, node, lanes.load(snapshot.level, node) + between(share, before, after))
    if len(error.log_factor):
        steps = min(max((day - error.first_day) / error.step_days, 0.0), len(error.log_factor) - 1.000001)
        k = int(steps)
        shift = error.log_factor[k] + (steps - k) * (error.log_factor[k + 1] - error.log_factor[k])
        for node in range(0, HEIGHTS, WIDTH):
            lanes.store(snapshot.level, node, lanes.load(snapshot.level, node) + shift)


@inner
def set_snapshot(air: Air, snapshot: Snapshot, day: float, weather: Weather) -> None:
    flux_sfu, mean_sfu = lanes.spread(weather.flux_sfu), lanes.spread(weather.mean_flux_sfu)
    place = levels.coordinates(flux_sfu, mean_sfu, lanes.spread(weather.ap))
    cell = levels.cell_of(place)
    snapshot.marks[_FIRST] = snapshot.marks[_END] = 0
    for node in range(0, HEIGHTS, WIDTH):
        level = levels.by_height(air, cell, node)
        lanes.store(snapshot.level, node, level)
        lanes.store(snapshot.level, _BY_WEATHER + node, level)
    pattern.set_terms(snapshot.terms, place, flux_sfu - levels.covered_mean_sfu(mean_sfu), day_of_year(day))
    _add_anomaly(air, snapshot, day, weather)


@inner
def _overlap_days(start_days: float, span_days: float) -> Lanes:
    """Return how much of each calendar day lies in a span that starts `start_days` after the first one's midnight."""
    midnights = lanes.load(_LANE_NUMBERS, 0)
    return larger(smaller(midnights + (1 - start_days), span_days) - larger(midnights - start_days, 0.0), 0.0)


@inner
def _mean_weather(rows: Array, day: int, weight: Lanes) -> Weather:
    """Return the weighted mean of a calendar's weather, from the place `day` on."""
    per_total = 1 / lanes.total(weight)
    root_ap = per_total * lanes.total(weight * lanes.sqrt(lanes.load(rows, levels.AP + day)))
    return Weather(
        per_total * lanes.total(weight * lanes.load(rows, levels.FLUX + day)),
        per_total * lanes.total(weight * lanes.load(rows, levels.MEAN_FLUX + day)),
        root_ap**2,  # polar heating grows about as the root of Ap
    )


@inner
def set_span(
    air: Air, snapshot: Snapshot, start_day: float, span_days: float, snapshot_days: float, height_km: float
) -> float:
    """Return the factor by which a snapshot's densities give the mean over a span of days, around a height.

    Every day of the span enters with its own weather, so a long step neither skips a storm nor aliases the solar
    rotation. Only the pattern over the globe comes from the snapshot. That is set to the mean weather of
    `snapshot_days` from the span's start, or else is kept if they are 0. Neither time may pass `LONGEST_SPAN_DAYS`.
    """
    if is_static(air):
        return 1.0
    node, rows, first_day = _node_under(height_km), snapshot.calendar.rows, math.floor(start_day)
    fraction, start_days = min(max(_height_index(height_km) - node, 0.0), 1.0), start_day - first_day
    count = min(int(start_days + max(span_days, snapshot_days)) + 1, WIDTH)
    day = levels.hold(air, snapshot.calendar, first_day, count, node)
    at = levels.LEVELS + node * levels.ROW + day
    by_day = between(fraction, lanes.load(rows, at), lanes.load(rows, at + levels.ROW))
    density = series.exp(by_day - lanes.first(by_day))  # over that of the first day, as the series is best near 0
    base = lanes.first(by_day) + between(fraction, levels.typical(air, node), levels.typical(air, node + 1))
    if snapshot_days > 0:
        weather = _mean_weather(rows, day, density * _overlap_days(start_days, max(snapshot_days, _INSTANT_DAYS)))
        set_snapshot(air, snapshot, start_day + 0.5 * snapshot_days, weather)
    overlap_days, at = _overlap_days(start_days, max(span_days, _INSTANT_DAYS)), _BY_WEATHER + node
    level = between(fraction, lanes.load_one(snapshot.level, at), lanes.load_one(snapshot.level, at + 1))
    return lanes.total(density * overlap_days) / lanes.total(overlap_days) * math.exp(base - level)


@inner
def _stencil_start(height_km: float) -> int:
    """Return the first of the four height nodes that a height is interpolated between."""
    return min(max(_node_under(height_km) - 1, 0), HEIGHTS - 4)


@inner
def cover(air: Air, snapshot: Snapshot, lowest_km: float, highest_km: float) -> Covered:
    """Make the snapshot ready for an orbit's range of heights."""
    first = last = _stencil_start(lowest_km)
    top = _stencil_start(highest_km)
    while last < top and snapshot.level[last + 1] > snapshot.level[first + 2] - _NEGLIGIBLE_LOG_RATIO:
        last += 1
    _cover_nodes(air, snapshot, first, last + 4)
    return Covered(first, last + 4, AIRLESS_KM if last == top else grid.NODE_HEIGHTS_KM[last + 1])


@inner
def narrowed(covered: Covered, lowest_km: float, highest_km: float) -> Covered:
    """Return the part of what is covered that a range of heights needs. It is empty above the ceiling."""
    if lowest_km >= covered.ceiling_km:
        return Covered(covered.first, covered.first, covered.ceiling_km)
    end = min(_stencil_start(highest_km) + 4, covered.end)
    return Covered(min(_stencil_start(lowest_km), end - 4), end, covered.ceiling_km)


@inner
def _cover_nodes(air: Air, snapshot: Snapshot, first: int, end: int) -> None:
    """Sum the shape at those height nodes of a run that are not summed yet."""
    marks = snapshot.marks
    if marks[_FIRST] == marks[_END]:
        marks[_FIRST] = marks[_END] = first
    if first >= marks[_FIRST] and end <= marks[_END]:
        return
    first, end = min(first, marks[_FIRST]), max(end, marks[_END])
    for k in range(end - first):
        # Up and down by turns, so that the heights read last are still in the nearest cache.
        node = end - 1 - k if marks[_DOWNWARD] else first + k
        if not marks[_FIRST] <= node < marks[_END]:
            pattern.sum_height(air.shape, snapshot.terms, node, snapshot.rows)
    marks[_FIRST], marks[_END], marks[_DOWNWARD] = first, end, 1 - marks[_DOWNWARD]


@inner
def _stencil(height_km: float) -> tuple[int, float]:
    """Return the first of the four nodes around a height, and the height's place counted from the second."""
    index = max(_height_index(min(height_km, _TOP_KM)), 0.0)
    first = min(max(int(index) - 1, 0), HEIGHTS - 4)
    return first, index - first - 1


@inner
def _cubic(t: Lanes, height_km: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """Return the weights of a stencil's four nodes. Above the last node, the top layer's scale height continues."""
    beyond = larger(height_km - _TOP_KM, 0.0) * (1 / (_TOP_KM - grid.NODE_HEIGHTS_KM[HEIGHTS - 2]))
    inside, outside = t * (t - 1) * (1 / 6), (t + 1) * (t - 2) * 0.5
    return inside * (2 - t), outside * (t - 1), -outside * t - beyond, inside * (t + 1) + beyond


@inner
def density_kg_m3(air: Air, snapshot: Snapshot, height_km: float, direction: Vector) -> float:
    """Density over `direction`, a unit vector with components towards noon, dusk and north."""
    if is_static(air):
        return static_density_kg_m3(air.layers, height_km)
    first, t = _stencil(height_km)
    _cover_nodes(air, snapshot, first, first + 4)
    w0, w1, w2, w3 = _cubic(t, height_km)
    level, rows = snapshot.level, snapshot.rows[first * BASIS_SIZE :]
    log_density = w0 * level[first] + w1 * level[first + 1] + w2 * level[first + 2] + w3 * level[first + 3]
    _fill_basis(snapshot.basis, direction[0], direction[1], direction[2])
    v0, v1, v2, v3, departure = np.float32(w0), np.float32(w1), np.float32(w2), np.float32(w3), np.float32(0.0)
    for k in range(len(snapshot.basis)):
        mixed = v0 * rows[k] + v1 * rows[k + BASIS_SIZE] + v2 * rows[k + 2 * BASIS_SIZE] + v3 * rows[k + 3 * BASIS_SIZE]
        departure += snapshot.basis[k] * mixed
    return math.exp(log_density + departure)


@inner
def _is_nil(whole: Lanes) -> Lanes:
    return larger(1 - abs(whole), 0.0)


@inner
def densities_kg_m3(snapshot: Snapshot, covered: Covered, height_km: Lanes, direction: Vector) -> Lanes:
    """Return `density_kg_m3` for a vector of points.

    Every covered height node is evaluated in all lanes, and gets a weight only in those whose stencil includes it.
    """
    x = (smaller(height_km, _TOP_KM) - grid.CENTRE_KM) * (1 / grid.WIDTH_KM)
    index = larger((series.log(x + lanes.sqrt(x * x + 1)) - grid.FIRST_ARC) * (1 / grid.ARC_SPACING), 0.0)
    first = smaller(larger(lanes.floor(index) - 1, covered.first), covered.end - 4)
    w0, w1, w2, w3 = _cubic(index - first - 1, height_km)
    base, log_ratio = lanes.load_one(snapshot.level, covered.first + 1), lanes.spread(0.0)
    is_second = is_third = is_fourth = lanes.spread(0.0)  # 1 in the lanes whose stencil has the node in that place
    for node in range(covered.first, covered.end):
        is_first = _is_nil(node - first)
        weight = w0 * is_first + w1 * is_second + w2 * is_third + w3 * is_fourth
        log_ratio += weight * (
            lanes.load_one(snapshot.level, node) - base + pattern.over(snapshot.rows, node, direction)
        )
        is_second, is_third, is_fourth = is_first, is_second, is_third
    in_air = smaller(larger(1e3 * (covered.ceiling_km - height_km), 0.0), 1.0)
    return in_air * math.exp(base) * series.exp(smaller(larger(log_ratio, -24.0), 24.0))
