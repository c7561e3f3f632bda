"""Compiled reading of an `Air`."""

import math
from typing import NamedTuple

import numpy as np

from orbitfall.atmosphere import grid
from orbitfall.atmosphere.air import BASE_KM, BETA_PER_KM, LOG_DENSITY, Air, activity
from orbitfall.atmosphere.grid import BASIS_SIZE, HEIGHTS, TERM_COUNT
from orbitfall.constants import Array, Vector
from orbitfall.jit import inner

_height_index = inner(grid.height_index)
_weather_coordinates = inner(grid.weather_coordinates)
_activity = inner(activity)
_fill_terms = inner(grid.fill_terms)
_fill_basis = inner(grid.fill_basis)
_NODE_HEIGHTS_KM = np.array([grid.node_height_km(index) for index in range(HEIGHTS)])
_NEGLIGIBLE_LOG_RATIO = 10.0  # air this much thinner than at perigee adds under 0.01% to the drag
_TOP_KM = grid.node_height_km(HEIGHTS - 1)
_FIRST, _END = range(2)


class Weather(NamedTuple):
    """One day of `Drivers`."""

    flux_sfu: float
    mean_flux_sfu: float
    ap: float


class Snapshot(NamedTuple):
    """The expansion at one weather and season. A height is summed only when an orbit reaches it."""

    level: Array
    terms: Array
    rows: Array
    summed: Array  # the first and the end of the height nodes that `rows` holds
    basis: Array

    @classmethod
    def blank(cls) -> "Snapshot":
        level, terms, basis = (np.zeros(size, np.float32) for size in (HEIGHTS, TERM_COUNT, BASIS_SIZE))
        return cls(level, terms, np.zeros(HEIGHTS * BASIS_SIZE, np.float32), np.zeros(2, np.int64), basis)


@inner
def is_static(air: Air) -> bool:
    return air.layers.shape[1] > 0


@inner
def _layer(layers: Array, height_km: float) -> int:
    low, high = 0, layers.shape[1]
    while high - low > 1:
        middle = (low + high) // 2
        if layers[BASE_KM, middle] <= height_km:
            low = middle
        else:
            high = middle
    return low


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
    """1.0 at noon on 1 January."""
    years = math.floor(day / 365.2425)
    first_of_january = 365 * years + (years + 3) // 4 - (years + 99) // 100 + (years + 399) // 400
    return day - first_of_january + 0.5


@inner
def weather_on(air: Air, day: float) -> Weather:
    drivers = air.drivers
    k = min(max(int(day - drivers.first_day), 0), len(drivers.ap) - 1)
    return Weather(drivers.flux_sfu[k], drivers.mean_flux_sfu[k], drivers.ap[k])


@inner
def _cell(air: Air, weather: Weather) -> tuple[int, int, int, float, float, float]:
    x, y, z = _weather_coordinates(weather.flux_sfu, weather.mean_flux_sfu, weather.ap)
    size = air.level.shape
    x, y, z = x * (size[0] - 1), y * (size[1] - 1), z * (size[2] - 1)
    i, j, k = min(int(x), size[0] - 2), min(int(y), size[1] - 2), min(int(z), size[2] - 2)
    return i, j, k, x - i, y - j, z - k


@inner
def _level_pair(air: Air, weather: Weather, node: int) -> tuple[float, float]:
    """The level at a height node and at the one above it."""
    i, j, k, x, y, z = _cell(air, weather)
    below = above = 0.0
    for corner in range(8):
        di, dj, dk = corner >> 2, corner >> 1 & 1, corner & 1
        weight = (x if di else 1 - x) * (y if dj else 1 - y) * (z if dk else 1 - z)
        below += weight * air.level[i + di, j + dj, k + dk, node]
        above += weight * air.level[i + di, j + dj, k + dk, node + 1]
    return below, above


@inner
def _node_under(height_km: float) -> tuple[int, float]:
    index = min(max(_height_index(height_km), 0.0), HEIGHTS - 1.000001)
    return int(index), index - int(index)


@inner
def scale_height_km(air: Air, day: float, height_km: float) -> float:
    """The local scale height; for NRLMSIS that of the global mean. It sizes steps and places nodes."""
    if is_static(air):
        return static_scale_height_km(air.layers, height_km)
    node = _node_under(height_km)[0]
    below, above = _level_pair(air, weather_on(air, day), node)
    return (_NODE_HEIGHTS_KM[node + 1] - _NODE_HEIGHTS_KM[node]) / max(below - above, 1e-3)


@inner
def _set_weather(air: Air, snapshot: Snapshot, day: float, weather: Weather) -> None:
    i, j, k, x, y, z = _cell(air, weather)
    for node in range(len(snapshot.level)):
        snapshot.level[node] = 0.0
    snapshot.summed[_FIRST] = snapshot.summed[_END] = 0
    for corner in range(8):
        di, dj, dk = corner >> 2, corner >> 1 & 1, corner & 1
        weight = np.float32((x if di else 1 - x) * (y if dj else 1 - y) * (z if dk else 1 - z))
        for node in range(len(snapshot.level)):
            snapshot.level[node] += weight * air.level[i + di, j + dj, k + dk, node]
    mean_sfu = min(max(weather.mean_flux_sfu, grid.MEAN_FLUX_RANGE_SFU[0]), grid.MEAN_FLUX_RANGE_SFU[1])
    _fill_terms(snapshot.terms, weather.flux_sfu, mean_sfu, min(weather.ap, grid.HIGHEST_AP), day_of_year(day))


@inner
def _knot_before(days: Array, day: float) -> tuple[int, float]:
    """The knot at or before a day, and how far the day lies towards the next."""
    low, high = 0, len(days) - 1
    while high - low > 1:
        middle = (low + high) // 2
        if days[middle] <= day:
            low = middle
        else:
            high = middle
    return low, min(max((day - days[low]) / (days[high] - days[low]), 0.0), 1.0)


@inner
def _add_anomaly(air: Air, snapshot: Snapshot, day: float, weather: Weather) -> None:
    anomaly, error = air.anomaly, air.error
    if len(anomaly.days):
        k, share = _knot_before(anomaly.days, day)
        before, after, x = np.float32(1 - share), np.float32(share), np.float32(_activity(weather.mean_flux_sfu))
        for node in range(len(snapshot.level)):
            snapshot.level[node] += before * (anomaly.log_factor[k, node] + x * anomaly.activity_slope[k, node])
            snapshot.level[node] += after * (anomaly.log_factor[k + 1, node] + x * anomaly.activity_slope[k + 1, node])
    if len(error.log_factor):
        steps = min(max((day - error.first_day) / error.step_days, 0.0), len(error.log_factor) - 1.000001)
        k = int(steps)
        shift = np.float32(error.log_factor[k] + (steps - k) * (error.log_factor[k + 1] - error.log_factor[k]))
        for node in range(len(snapshot.level)):
            snapshot.level[node] += shift


@inner
def set_snapshot(air: Air, snapshot: Snapshot, day: float, weather: Weather) -> None:
    _set_weather(air, snapshot, day, weather)
    _add_anomaly(air, snapshot, day, weather)


@inner
def set_span(air: Air, snapshot: Snapshot, start_day: float, end_day: float, height_km: float) -> float:
    """Set the snapshot that stands for a span of days, and return the factor that its densities need.

    Every day of the span enters with its own weather, so a long step neither skips a storm nor aliases
    the solar rotation. Only the pattern over the globe is taken at the span's mean weather.
    """
    if is_static(air):
        return 1.0
    node, fraction = _node_under(height_km)
    total = flux = mean_flux = root_ap = 0.0
    day = math.floor(start_day)
    while True:
        weather = weather_on(air, day + 0.5)
        below, above = _level_pair(air, weather, node)
        overlap = max(min(day + 1.0, end_day) - max(float(day), start_day), 1e-12)
        weight = overlap * math.exp(below + fraction * (above - below))
        total += weight
        flux, mean_flux = flux + weight * weather.flux_sfu, mean_flux + weight * weather.mean_flux_sfu
        root_ap += weight * math.sqrt(weather.ap)  # polar heating grows about as the root of Ap
        day += 1
        if day >= end_day:
            break
    mean_weather = Weather(flux / total, mean_flux / total, (root_ap / total) ** 2)
    _set_weather(air, snapshot, 0.5 * (start_day + end_day), mean_weather)
    level = snapshot.level[node] + fraction * (snapshot.level[node + 1] - snapshot.level[node])
    _add_anomaly(air, snapshot, 0.5 * (start_day + end_day), mean_weather)
    return total / max(end_day - start_day, 1e-12) / math.exp(level)


@inner
def _sum_rows(air: Air, snapshot: Snapshot, first: int, end: int) -> None:
    """Sum the shape at a run of heights. Long loops of unknown length are the ones that LLVM vectorises."""
    start, stop, t = first * BASIS_SIZE, end * BASIS_SIZE, snapshot.terms
    out = snapshot.rows[start:stop]
    for k in range(len(out)):
        out[k] = 0.0
    for j in range(0, TERM_COUNT, 4):
        a, b = air.shape[j, start:stop], air.shape[j + 1, start:stop]
        c, d = air.shape[j + 2, start:stop], air.shape[j + 3, start:stop]
        ta, tb, tc, td = t[j], t[j + 1], t[j + 2], t[j + 3]
        for k in range(len(out)):
            out[k] += ta * a[k] + tb * b[k] + tc * c[k] + td * d[k]


@inner
def cover(air: Air, snapshot: Snapshot, lowest_km: float, highest_km: float) -> float:
    """Make the snapshot ready for an orbit's range of heights, and return the height above which drag is nil."""
    if is_static(air):
        return math.inf
    first = last = _stencil(lowest_km)[0]
    top = _stencil(highest_km)[0]
    while last < top and snapshot.level[last + 1] > snapshot.level[first + 2] - _NEGLIGIBLE_LOG_RATIO:
        last += 1
    _cover_nodes(air, snapshot, first, last + 4)
    return math.inf if last == top else _NODE_HEIGHTS_KM[last + 1]


@inner
def _cover_nodes(air: Air, snapshot: Snapshot, first: int, end: int) -> None:
    summed = snapshot.summed
    if summed[_FIRST] == summed[_END]:
        summed[_FIRST] = summed[_END] = first
    if first < summed[_FIRST]:
        _sum_rows(air, snapshot, first, summed[_FIRST])
        summed[_FIRST] = first
    if end > summed[_END]:
        _sum_rows(air, snapshot, summed[_END], end)
        summed[_END] = end


@inner
def _stencil(height_km: float) -> tuple[int, float]:
    """The first of the four nodes around a height, and the height's place counted from the second."""
    index = max(_height_index(min(height_km, _TOP_KM)), 0.0)
    first = min(max(int(index) - 1, 0), HEIGHTS - 4)
    return first, index - first - 1


@inner
def density_kg_m3(air: Air, snapshot: Snapshot, height_km: float, direction: Vector) -> float:
    """Density over `direction`, a unit vector with components towards noon, dusk and north."""
    if is_static(air):
        return static_density_kg_m3(air.layers, height_km)
    first, t = _stencil(height_km)
    if first < snapshot.summed[_FIRST] or first + 4 > snapshot.summed[_END]:
        _cover_nodes(air, snapshot, first, first + 4)
    w0, w1 = -t * (t - 1) * (t - 2) / 6, (t + 1) * (t - 1) * (t - 2) / 2
    w2, w3 = -(t + 1) * t * (t - 2) / 2, (t + 1) * t * (t - 1) / 6
    if height_km > _TOP_KM:  # go on with the scale height of the top layer
        beyond = (height_km - _TOP_KM) / (_TOP_KM - _NODE_HEIGHTS_KM[HEIGHTS - 2])
        w0, w1, w2, w3 = 0.0, 0.0, -beyond, 1 + beyond
    level, rows = snapshot.level, snapshot.rows[first * BASIS_SIZE :]
    log_density = w0 * level[first] + w1 * level[first + 1] + w2 * level[first + 2] + w3 * level[first + 3]
    _fill_basis(snapshot.basis, direction[0], direction[1], direction[2])
    v0, v1, v2, v3, pattern = np.float32(w0), np.float32(w1), np.float32(w2), np.float32(w3), np.float32(0.0)
    for k in range(len(snapshot.basis)):
        mixed = v0 * rows[k] + v1 * rows[k + BASIS_SIZE] + v2 * rows[k + 2 * BASIS_SIZE] + v3 * rows[k + 3 * BASIS_SIZE]
        pattern += snapshot.basis[k] * mixed
    return math.exp(log_density + pattern)
