"""The objects that pass under 2,000 km, counted by height and inclination."""

import functools
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from orbitfall.common.constants import EARTH_RADIUS_KM, Array

CEILING_KM, SHELL_KM, INCLINATION_STEP_DEG = 2000, 10, 1
EDGES_KM = np.arange(0, CEILING_KM + SHELL_KM, SHELL_KM, dtype=float)
HEIGHTS_KM = EDGES_KM[:-1] + SHELL_KM / 2
VOLUMES_KM3 = 4 / 3 * np.pi * np.diff((EARTH_RADIUS_KM + EDGES_KM) ** 3)
INCLINATIONS_DEG = np.arange(INCLINATION_STEP_DEG / 2, 180, INCLINATION_STEP_DEG)
CONSTELLATION_SATELLITES = 250  # a shell with more active ones is shown as a constellation's
PACKAGED = Path(__file__).with_name("population.npz")  # written by benchmarks/fit_debris.py
_OBJECTS_AT_ONCE = 2000  # bounds the memory that `binned` takes


@dataclass(frozen=True, eq=False)
class Population:
    """The mean number of objects in each cell, as arrays of (shell, inclination)."""

    inactive: Array  # debris, stages and dead satellites, which are what the regulators count
    active: Array
    inactive_date: str  # of the catalogue
    active_date: str

    def constellation_heights_km(self) -> Array:
        return HEIGHTS_KM[self.active.sum(axis=1) > CONSTELLATION_SATELLITES]


def binned(perigee_km: Array, apogee_km: Array, inclination_deg: Array) -> Array:
    """Return the mean number of these objects in each cell. An object counts in a shell by its share of time there."""
    counts = np.zeros((len(INCLINATIONS_DEG), len(HEIGHTS_KM)))
    columns = np.minimum(inclination_deg // INCLINATION_STEP_DEG, len(INCLINATIONS_DEG) - 1).astype(int)
    for first in range(0, len(columns), _OBJECTS_AT_ONCE):
        some = slice(first, first + _OBJECTS_AT_ONCE)
        mean_km = (perigee_km[some, None] + apogee_km[some, None]) / 2
        swing_km = np.maximum(apogee_km[some, None] - mean_km, 1e-6)
        anomaly = np.arccos(np.clip((mean_km - EDGES_KM) / swing_km, -1, 1))
        share_under = (anomaly - swing_km / (EARTH_RADIUS_KM + mean_km) * np.sin(anomaly)) / np.pi  # Kepler's equation
        np.add.at(counts, columns[some], np.diff(share_under))
    return counts.T


@functools.cache
def packaged_tables() -> dict[str, Array]:
    with np.load(PACKAGED) as stored:
        return dict(stored)


@functools.cache
def packaged() -> Population:
    tables = packaged_tables()
    inactive, active = (tables[key].astype(float) for key in ("inactive", "active"))
    return Population(inactive, active, str(tables["inactive_date"]), str(tables["active_date"]))


def density_over_1cm_km3() -> Array:
    """Return the objects over 1 cm in a cubic kilometre of each shell. A model gives them: no catalogue sees them."""
    tables = packaged_tables()
    return np.exp(np.interp(HEIGHTS_KM, tables["model_heights_km"], tables["model_log_density_km3"]))


def ageing(height_km: Array, age_years: Array) -> tuple[Array, Array]:
    """Return the 5th and the 95th percentile of the flux over that of a catalogue which is so many years old.

    They were measured on past catalogues. A negative age is a time before the catalogue.
    """
    tables = packaged_tables()
    is_low = height_km < tables["ageing_split_km"]
    low, high = (
        np.where(is_low, *(np.interp(age_years, tables["ageing_years"], band) for band in tables[key]))
        for key in ("ageing_p05", "ageing_p95")
    )
    return low, high
