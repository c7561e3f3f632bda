"""Quadrature nodes around an orbit. They are crowded towards the perigee, where the air is densest."""

import numpy as np

from orbitfall.common.constants import Array
from orbitfall.compiled import lanes
from orbitfall.compiled.jit import inner
from orbitfall.compiled.lanes import Lanes

FINEST = 96  # a rule takes every n-th of these angles
COS = np.cos(2 * np.pi * np.arange(FINEST) / FINEST)
SIN = np.sin(2 * np.pi * np.arange(FINEST) / FINEST)

_COSINE, _SINE, _WEIGHT = range(3)
_COUNTS = np.array([12, 16, 24, 32, 48])
_MOST = lanes.padded(int(_COUNTS[-1]) + 1)  # numbers in a row of `_RULES`. A caller may read one node ahead


def _rule(count: int) -> list[np.ndarray]:
    """Return cosines, sines and weights at `count` even angles. The rest of the row repeats them with no weight."""
    index = np.arange(_MOST)
    return [np.cos(2 * np.pi * index / count), np.sin(2 * np.pi * index / count), (index < count) / count]


_RULES = np.array([_rule(count) for count in _COUNTS], np.float32)
_RULE_OF_COUNT = np.searchsorted(_COUNTS, np.arange(_COUNTS[-1] + 1))


@inner
def _read(rules: Array, count: int, first: int) -> tuple[Lanes, Lanes, Lanes]:
    at = _RULE_OF_COUNT[count] * 3 * _MOST + first
    return (
        lanes.load(rules, at + _COSINE * _MOST),
        lanes.load(rules, at + _SINE * _MOST),
        lanes.load(rules, at + _WEIGHT * _MOST),
    )


@inner
def even(count: int, first: int) -> tuple[Lanes, Lanes, Lanes]:
    """Return cosine, sine and weight of `count` even nodes, from the `first` on. `count` is one of `_COUNTS`."""
    return _read(_RULES, count, first)


def _rule_from_perigee(count: int) -> list[np.ndarray]:
    """Return `_rule` with its nodes in the order of their distance from the angle 0. The last one fills the row."""
    place = np.minimum(np.arange(_MOST), count - 1)
    angles = 2 * np.pi * ((place + 1) // 2) * (-1) ** place / count
    return [np.cos(angles), np.sin(angles), (np.arange(_MOST) < count) / count]


_RULES_FROM_PERIGEE = np.array([_rule_from_perigee(count) for count in _COUNTS], np.float32)


@inner
def from_perigee(count: int, first: int) -> tuple[Lanes, Lanes, Lanes]:
    """Return the nodes of `even` from the perigee outwards, so that each vector of them spans few heights."""
    return _read(_RULES_FROM_PERIGEE, count, first)


@inner
def crowding(excursion_km: float, scale_height_km: float) -> float:
    """Return k² of the map tan(E/2) = k·tan(ψ/2), which keeps the density's peak equally wide in ψ for any aε/H."""
    return 1 / (1 + 0.5 * excursion_km / scale_height_km)


@inner
def anomaly(cos: Lanes, sin: Lanes, k2: float) -> tuple[Lanes, Lanes, Lanes]:
    """Return 1 − cos E, sin E and dE/dψ at a node ψ. The trapezoid rule in ψ converges geometrically."""
    far = k2 * (1 - cos)
    share = 2 / (1 + cos + far)
    slope = lanes.sqrt(k2) * share
    return far * share, slope * sin, slope
