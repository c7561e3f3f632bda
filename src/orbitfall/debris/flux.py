"""The flux of a population on a spacecraft: the objects that cross a square metre of its mean area in a year.

An object whose orbit is inclined by I to the craft's is, in the craft's plane, 2 / (π sin I) times as dense as over its
whole shell (Öpik). The flux is that density times the relative speed, averaged over the angle between the two nodes.
The objects move at the circular speed of their shell, and the craft at its own speed.
"""

from typing import NamedTuple

import numpy as np

from orbitfall.common.constants import DAY_S, EARTH_RADIUS_KM, MU_KM3_S2, YEAR_DAYS, Array
from orbitfall.debris import population
from orbitfall.debris.orbit_points import Points
from orbitfall.debris.population import CEILING_KM, HEIGHTS_KM, INCLINATIONS_DEG, SHELL_KM, VOLUMES_KM3, Population

_TO_M2_YEAR = 1e-6 * DAY_S * YEAR_DAYS  # from a flux in a km² and a second
# A slip is the craft's speed relative to a circular orbit in its own plane, over their mean horizontal speed.
_SLIP_STEP = 0.1
_SLIPS = np.arange(9) * _SLIP_STEP  # an escape orbit reaches 0.7
# The kernel has a logarithmic peak where two planes can coincide. This floor gives the peak its mean over one bin.
_LEAST_HALF_ANGLE_RAD = np.radians(population.INCLINATION_STEP_DEG) / (4 * np.e)
_NODE_STEPS = 48
_MIX_SHELLS = 5  # objects over 1 cm take the catalogue's inclinations within so many shells above and below


def kernel(inclination_deg: float) -> Array:
    """Return the flux of a unit density at a unit speed, as (slip, the objects' inclination)."""
    own, others = np.radians(inclination_deg), np.radians(INCLINATIONS_DEG)[:, None]
    steps = np.pi * (np.arange(_NODE_STEPS) + 0.5) / _NODE_STEPS
    nodes, weights = np.pi * np.sin(steps / 2) ** 2, np.sin(steps)  # which crowd towards the peaks, at 0 and π
    cosine = np.cos(own) * np.cos(others) + np.sin(own) * np.sin(others) * np.cos(nodes)
    half_sine2, half_cosine2 = ((1 + sign * cosine) / 2 + _LEAST_HALF_ANGLE_RAD**2 for sign in (-1, 1))
    relative_speed = np.sqrt(4 * half_sine2 + _SLIPS[:, None, None] ** 2)
    density = 1 / (np.pi * np.sqrt(half_sine2 * half_cosine2))
    return np.einsum("sin,in->si", relative_speed, density * weights / weights.sum())


class Fluxes(NamedTuple):
    """The flux at some points, in objects a square metre and a year."""

    over_10cm: Array  # without active satellites
    over_1cm: Array
    tracked: Array  # of the whole catalogue, with active satellites


def _near_each_shell(values: Array) -> Array:
    """Return the sums of (…, shell) over the neighbouring shells."""
    running = np.cumsum(np.pad(values, ((0, 0), (_MIX_SHELLS + 1, _MIX_SHELLS))), axis=1)
    return running[:, 2 * _MIX_SHELLS + 1 :] - running[:, : len(HEIGHTS_KM)]


class CatalogueFlux:
    """The flux of a population on orbits of one inclination."""

    def __init__(self, objects: Population, inclination_deg: float) -> None:
        # einsum, unlike BLAS, gives the same bits on any number of cores.
        by_inclination = kernel(inclination_deg)
        inactive, active = (np.einsum("si,hi->sh", by_inclination, each) for each in (objects.inactive, objects.active))
        # The model gives densities alone, so its objects take the inclinations of the catalogue. The one object with
        # the whole catalogue's mix decides where a height has no neighbours.
        counts = objects.inactive.sum(axis=1)[None]
        overall = inactive.sum(axis=1, keepdims=True) / max(counts.sum(), 1)
        mix = (_near_each_shell(inactive) + overall) / (_near_each_shell(counts) + 1)
        over_1cm = np.maximum(mix * population.density_over_1cm_km3(), inactive / VOLUMES_KM3)
        self._tables = _TO_M2_YEAR * np.stack([inactive / VOLUMES_KM3, over_1cm, (inactive + active) / VOLUMES_KM3])

    def at(self, points: Points) -> Fluxes:
        """Return the flux at each point. Over the ceiling nothing is known, and the flux is 0."""
        circular_km_s = np.sqrt(MU_KM3_S2 / (EARTH_RADIUS_KM + points.height_km))
        speed_km_s = np.sqrt(points.level_km_s * circular_km_s)
        slip = np.hypot(points.level_km_s - circular_km_s, points.radial_km_s) / speed_km_s
        row, up = _cell(slip / _SLIP_STEP, len(_SLIPS))
        shell, out = _cell((points.height_km - HEIGHTS_KM[0]) / SHELL_KM, len(HEIGHTS_KM))
        lower, upper = (
            self._tables[:, each, shell] * (1 - out) + self._tables[:, each, shell + 1] * out for each in (row, row + 1)
        )
        return Fluxes(*(lower * (1 - up) + upper * up) * speed_km_s * (points.height_km <= CEILING_KM))


def _cell(position: Array, count: int) -> tuple[Array, Array]:
    """Return the grid point under each position and the fraction beyond it, held at the ends of the grid."""
    index = np.clip(position, 0, count - 2).astype(int)
    return index, np.clip(position - index, 0, 1)
