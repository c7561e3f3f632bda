"""Elementary functions as short series, for the kernels' inner loops.

The C library has none for lanes. A call to it also makes the processor put away all of its vector registers, which
costs more than the series does.
"""

import math

import numpy as np

from orbitfall.compiled.jit import inner
from orbitfall.compiled.lanes import Lanes, binary_exponent, floor, larger, power_of_two, smaller

_LN_2, _ROOT_2 = math.log(2), math.sqrt(2)
_LARGEST_EXPONENT = 80.0  # single precision ends at e to the 88th


@inner
def exp(x: Lanes) -> Lanes:
    """Return eˣ in lanes, to single precision. x is held between −80 and 80."""
    x = smaller(larger(x, -_LARGEST_EXPONENT), _LARGEST_EXPONENT)
    doublings = floor(x * (1 / _LN_2) + 0.5)
    y = x - doublings * _LN_2
    rest = 1 + y * (1 + y * (1 / 2 + y * (1 / 6 + y * (1 / 24 + y * (1 / 120 + y * (1 / 720))))))
    return rest * power_of_two(doublings)


@inner
def log(x: Lanes) -> Lanes:
    """Return ln x in lanes, to single precision. x must be positive."""
    doublings = binary_exponent(x * _ROOT_2)
    nearest = power_of_two(doublings)
    z = (x - nearest) / (x + nearest)
    z2 = z * z
    return doublings * _LN_2 + z * (2 + z2 * (2 / 3 + z2 * (2 / 5 + z2 * (2 / 7))))


@inner
def cos_sin(angle: float) -> tuple[float, float]:
    """Return the cosine and sine of one angle in radians. They are good to 1e-10, and to rounding under one radian."""
    x = 0.25 * angle - 0.5 * math.pi * np.rint(angle * (0.5 / math.pi))  # a quarter of the angle, less whole turns
    x2 = x * x
    sin = x + x * x2 * (-1 / 6 + x2 * (1 / 120 + x2 * (-1 / 5040 + x2 * (1 / 362880 - x2 * (1 / 39916800)))))
    cos = 1 + x2 * (-1 / 2 + x2 * (1 / 24 + x2 * (-1 / 720 + x2 * (1 / 40320 + x2 * (x2 / 479001600 - 1 / 3628800)))))
    cos, sin = 1 - 2 * sin * sin, 2 * sin * cos
    return 1 - 2 * sin * sin, 2 * sin * cos
