"""Points that stand for the time which a spacecraft spends at each height."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from orbitfall.common.constants import EARTH_RADIUS_KM, MU_KM3_S2, Array

# A Fibonacci lattice spreads the points evenly over time and over the way from perigee to apogee at once.
_COUNT, _STRIDE = 1597, 987
_TIME_FRACTIONS = (np.arange(_COUNT) + 0.5) / _COUNT
_ANOMALY_FRACTIONS = (np.arange(_COUNT) * _STRIDE % _COUNT + 0.5) / _COUNT

Apsides = Callable[[Array], tuple[Array, Array]]  # the perigee and the apogee in km, at some years


class Points(NamedTuple):
    """Places on the parts of an orbit that lie under a ceiling."""

    year: Array
    weight_years: Array  # the time that each point stands for
    height_km: Array
    level_km_s: Array  # the horizontal speed
    radial_km_s: Array


def along(apsides_km: Apsides, first_year: float, last_year: float, ceiling_km: float) -> Points:
    """Return the points of a changing orbit between two times. The weights add up to its time under the ceiling."""
    year = first_year + (last_year - first_year) * _TIME_FRACTIONS
    perigee_km, apogee_km = apsides_km(year)
    mean_km, swing_km = (perigee_km + apogee_km) / 2, np.maximum((apogee_km - perigee_km) / 2, 1e-6)
    axis_km = EARTH_RADIUS_KM + mean_km
    eccentricity = swing_km / axis_km
    reach = np.arccos(np.clip((mean_km - ceiling_km) / swing_km, -1, 1))  # the eccentric anomaly at the ceiling
    anomaly = reach * _ANOMALY_FRACTIONS
    radius_km = axis_km - swing_km * np.cos(anomaly)
    scale_km_s = np.sqrt(MU_KM3_S2 * axis_km) / radius_km
    return Points(
        year=year,
        weight_years=(last_year - first_year) / _COUNT * reach / np.pi * radius_km / axis_km,
        height_km=radius_km - EARTH_RADIUS_KM,
        level_km_s=scale_km_s * np.sqrt(1 - eccentricity**2),
        radial_km_s=scale_km_s * eccentricity * np.sin(anomaly),
    )


def on_orbit(perigee_km: float, apogee_km: float, ceiling_km: float) -> Points:
    """Return the points of one year in an orbit that does not change."""
    return along(lambda year: (np.full_like(year, perigee_km), np.full_like(year, apogee_km)), 0, 1, ceiling_km)


def on_circles(heights_km: Array) -> Points:
    """Return one point on the circular orbit at each height."""
    zeros = np.zeros_like(heights_km)
    return Points(zeros, zeros + 1, heights_km, np.sqrt(MU_KM3_S2 / (EARTH_RADIUS_KM + heights_km)), zeros)
