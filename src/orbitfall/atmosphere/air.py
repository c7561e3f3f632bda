"""An atmosphere as plain arrays, the form that the compiled kernels read."""

from typing import NamedTuple

import numpy as np

from orbitfall.constants import Array


class Air(NamedTuple):
    """Either `layers` is filled (a static atmosphere) or all the others are (NRLMSIS)."""

    layers: Array = np.zeros((3, 0))  # base height in km, ln ρ there, 1/scale height
    level: Array = np.zeros((0, 0, 0, 0), np.float32)  # see grid.py
    shape: Array = np.zeros((0, 0), np.float32)
    weather: Array = np.zeros((3, 0))  # by day: the previous day's flux, the 81-day mean, Ap
    first_day: float = 0.0  # of `weather`, whose end values hold beyond it
