"""An atmosphere as plain arrays, the form that the compiled kernels read."""

import math
from typing import NamedTuple

import numpy as np

from orbitfall.common.constants import Array
from orbitfall.sun.drivers import NO_DRIVERS, Drivers

BASE_KM, LOG_DENSITY, BETA_PER_KM = range(3)  # the rows of `layers`: β is 1/scale height


class Anomaly(NamedTuple):
    """A term of ln ρ that is linear in time between `days`, and held beyond them: by day and height node."""

    days: Array = np.zeros(0)
    log_factor: Array = np.zeros((0, 0), np.float32)
    activity_slope: Array = np.zeros((0, 0), np.float32)  # added for each unit of `activity`


class DensityError(NamedTuple):
    """One Monte Carlo sample's error of ln ρ, the same at all heights, at even steps of time."""

    first_day: float = 0.0
    step_days: float = 1.0
    log_factor: Array = np.zeros(0)


def activity(mean_flux_sfu: float) -> float:
    """The measure of solar activity that the cooling by CO2 is linear in."""
    return math.sqrt(min(max(mean_flux_sfu, 65.0), 220.0) / 140) - 1


def aligned_zeros(*shape: int) -> Array:
    """Return single-precision zeros that start on a cache line, so that no read of lanes straddles two."""
    count = math.prod(shape)
    memory = np.zeros(count + 16, np.float32)
    return memory[-memory.ctypes.data % 64 // 4 :][:count].reshape(shape)


def aligned(array: Array) -> Array:
    """Return a single-precision copy that starts on a cache line."""
    copy = aligned_zeros(*array.shape)
    copy[...] = array
    return copy


class Air(NamedTuple):
    """Either `layers` is filled (a static atmosphere) or the next three are (an expansion: see grid.py)."""

    layers: Array = np.zeros((3, 0))
    level: Array = np.zeros((0, 0, 0, 0), np.float32)
    shape: Array = np.zeros((0, 0, 0), np.float32)
    drivers: Drivers = NO_DRIVERS
    anomaly: Anomaly = Anomaly()
    error: DensityError = DensityError()
