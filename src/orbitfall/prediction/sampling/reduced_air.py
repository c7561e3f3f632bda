"""The air as the ranking's cheap model sees it: the density along an orbit, over that in typical weather.

    ln(ratio) = polynomial(height; flux, Ap) + the sample's drift + the season's term

The weather is averaged over solar rotations, and the density over local times. More detail in either does not rank the
samples any better.
"""

import functools
import math
from typing import NamedTuple

import numpy as np

from orbitfall.atmosphere import grid
from orbitfall.atmosphere.air import Air
from orbitfall.common.constants import EARTH_RADIUS_KM, FLATTENING, J2, YEAR_DAYS, Array
from orbitfall.propagation.records import Forces
from orbitfall.sun.variation import ROTATION_DAYS

_TYPICAL_FLUX_SFU, _TYPICAL_AP = 140.0, 12.0
_FLUXES_SFU, _APS = (65, 85, 115, 155, 200, 250), (4, 12, 30)  # the weather at which the polynomial is fitted
_SCALE_HEIGHT_KM = 55.0  # typical of the heights at which a decay spends its time
_SEASONS, _LOCAL_TIMES, _ORBIT_POINTS = 24, 6, 12  # at which the season's term is evaluated


class Activity(NamedTuple):
    """Space weather and density error as (solar rotation, sample) from `first_day` on. One column may stand for all."""

    first_day: float
    flux_sfu: Array
    ap: Array
    log_error: Array


class Weather(NamedTuple):
    """The variables of the polynomial, which are 0 in typical weather, and the terms that do not vary with height."""

    flux: Array
    ap: Array
    log_error: Array

    @classmethod
    def of(cls, flux_sfu: Array, ap: Array, log_error: Array) -> "Weather":
        ap_ratio = (ap + grid.AP_OFFSET) / (_TYPICAL_AP + grid.AP_OFFSET)
        flux, ap = (np.log(ratio, dtype=np.float32) for ratio in (flux_sfu / _TYPICAL_FLUX_SFU, ap_ratio))
        return cls(flux, ap, log_error.astype(np.float32))

    def log_ratio(self, coefficients: Array) -> Array:
        """Return ln of the density over that in typical weather. `coefficients` has the six of a height first."""
        (x, y, log_error), c = self, coefficients
        return x * (c[0] + x * (c[1] + x * c[2])) + y * (c[3] + x * c[4] + y * c[5]) + log_error


def felt_height_km(perigee_km: Array, apogee_km: Array, inclination_deg: float, forces: Forces) -> Array:
    """Return the height over the ground at which an orbit meets its drag, on average.

    Ten kilometres matter here: they change the ratio of an active Sun's density to a quiet one's by several percent.
    """
    reach_km, sin_inclination = (apogee_km - perigee_km) / 2, math.sin(math.radians(inclination_deg))
    # This is the mean height on a circle, and half a scale height over the perigee of a long ellipse.
    over_perigee_km = _SCALE_HEIGHT_KM / 2 * np.tanh(2 * reach_km / _SCALE_HEIGHT_KM)
    flattening_km = forces.geodetic * EARTH_RADIUS_KM * FLATTENING * sin_inclination**2 / 2
    mean_radius_km = forces.short_period * 1.5 * J2 * EARTH_RADIUS_KM * (1.5 * sin_inclination**2 - 1)
    return perigee_km + over_perigee_km + flattening_km + mean_radius_km


def height_nodes(height_km: Array) -> Array:
    """Return the places of some heights among the nodes of the air's grid."""
    return np.interp(height_km, grid.NODE_HEIGHTS_KM, np.arange(grid.HEIGHTS))


@functools.cache
def _seasonal_terms() -> Array:
    days = np.arange(_SEASONS) * YEAR_DAYS / _SEASONS
    return np.array([grid.terms(_TYPICAL_FLUX_SFU, _TYPICAL_FLUX_SFU, _TYPICAL_AP, day + 1) for day in days])


@functools.lru_cache(maxsize=8)
def _mean_basis(inclination_deg: int) -> Array:
    """Return the mean of the expansion's basis over a circular orbit, and over the local times of its node."""
    along = np.linspace(0, 2 * np.pi, _ORBIT_POINTS, endpoint=False)
    north = math.sin(math.radians(inclination_deg)) * np.sin(along)
    hour_angle = np.linspace(0, 2 * np.pi, _LOCAL_TIMES, endpoint=False)[:, None]
    noon, dusk = (np.sqrt(1 - north**2) * wave(hour_angle) for wave in (np.cos, np.sin))
    basis = np.empty((grid.BASIS_SIZE, _LOCAL_TIMES, _ORBIT_POINTS))
    grid.fill_basis(basis, noon, dusk, north)  # type: ignore[arg-type]
    return basis.mean(axis=(1, 2))


class ReducedAir:
    """One scenario's air in the weather of every sample."""

    def __init__(self, air: Air, activity: Activity) -> None:
        self.air, self.first_day = air, activity.first_day
        self._by_rotation = Weather.of(activity.flux_sfu, activity.ap, activity.log_error)
        flux_sfu, ap = (each.ravel() for each in np.meshgrid(_FLUXES_SFU, _APS))
        levels = [
            grid.level_at(air.level, grid.weather_coordinates(f, f, a)) for f, a in zip(flux_sfu, ap, strict=True)
        ]
        x, y, _ = Weather.of(flux_sfu, ap, np.zeros(1))
        powers = np.column_stack([x, x**2, x**3, y, x * y, y**2, np.ones_like(x)])
        self._by_node = np.linalg.lstsq(powers, np.array(levels))[0][:-1].astype(np.float32)

    def coefficients(self, nodes: Array) -> Array:
        """Return the polynomial's coefficients at some places among the height nodes, as (coefficient, place)."""
        under = np.minimum(nodes.astype(int), grid.HEIGHTS - 2)
        below, above = self._by_node.take(under, axis=1), self._by_node.take(under + 1, axis=1)
        return below + (nodes - under).astype(np.float32) * (above - below)

    def weather(self, start_days: Array, days: Array, count: int, node: int) -> Weather:
        """Return the weather as (time, sample), so many days after each sample's start.

        The samples take the `start_days` by turns. The air's observed departure from the model is that at `node`.
        """
        found = Weather(*np.empty((3, len(days), count), np.float32))
        anomaly = self.air.anomaly
        for turn, start_day in enumerate(start_days):
            own = slice(turn, None, len(start_days))
            rotations = (start_day + days - self.first_day) / ROTATION_DAYS - 0.5
            for out, table in zip(found, self._by_rotation, strict=True):
                out[:, own] = _between_rows(table[:, own] if table.shape[1] > 1 else table, rotations)
            if len(anomaly.days):
                found.log_error[:, own] += np.interp(start_day + days, anomaly.days, anomaly.log_factor[:, node])[
                    :, None
                ]
        return found

    def seasonal(self, days: Array, inclination_deg: float, node: int) -> Array:
        """Return the season's term of ln(density) on some days, at a height node."""
        by_season = _seasonal_terms() @ (self.air.shape[node, : grid.TERM_COUNT] @ _mean_basis(round(inclination_deg)))
        return np.interp(days / YEAR_DAYS * _SEASONS, np.arange(_SEASONS), by_season, period=_SEASONS)


def _between_rows(table: Array, places: Array) -> Array:
    """Interpolate between the rows of a table. Its first and last rows hold beyond its ends."""
    places = np.clip(places, 0, len(table) - 1)
    under = places.astype(int)
    below, above = table[under], table[np.minimum(under + 1, len(table) - 1)]
    return below + (places - under).astype(np.float32)[:, None] * (above - below)
