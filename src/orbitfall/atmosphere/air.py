"""An atmosphere as plain arrays, the form that the compiled kernels read."""

from typing import NamedTuple

import numpy as np

from orbitfall.constants import Array
from orbitfall.sun.drivers import NO_DRIVERS, Drivers

BASE_KM, LOG_DENSITY, BETA_PER_KM = range(3)  # the rows of `layers`: β is 1/scale height


class Air(NamedTuple):
    """Either `layers` is filled (a static atmosphere) or all the others are (an expansion: see grid.py)."""

    layers: Array = np.zeros((3, 0))
    level: Array = np.zeros((0, 0, 0, 0), np.float32)
    shape: Array = np.zeros((0, 0), np.float32)
    drivers: Drivers = NO_DRIVERS
