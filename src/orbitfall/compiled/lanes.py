"""A SIMD vector type for numba: `WIDTH` single-precision numbers, called lanes, that compiled code treats as one.

The kernels put one node of an orbit in each lane, and so evaluate a formula at all of those nodes at once. LLVM's own
vectoriser gives up on long formulas, but it lays explicit vectors onto whatever registers the processor has.
Arithmetic may mix lanes with plain numbers. When the compiler is switched off, lanes are NumPy arrays.

The plain functions here define the operations, and `lane_instructions.py` gives numba the instructions for each.
"""

from typing import Any, TypeAlias

import numpy as np

from orbitfall.common.constants import Array
from orbitfall.compiled.jit import inner

WIDTH = 16  # a power of two. Code that needs more of it says so with `require`
Lanes: TypeAlias = Any  # or a plain number, which stands for itself in every lane


def padded(count: int) -> int:
    """Round a number of values up to whole vectors."""
    return -(-count // WIDTH) * WIDTH


def require(holds: bool, need: str) -> None:
    """Stop the import of a module whose layout does not suit `WIDTH`, since `load` and `store` check no bounds."""
    if not holds:
        raise AssertionError(f"A lane width of {WIDTH} does not work: {need}.")


def sqrt(x: Lanes) -> Lanes:
    return np.sqrt(x)


def floor(x: Lanes) -> Lanes:
    return np.floor(x)


def larger(a: Lanes, b: Lanes) -> Lanes:
    return np.maximum(a, b)


def smaller(a: Lanes, b: Lanes) -> Lanes:
    return np.minimum(a, b)


def total(x: Lanes) -> float:
    """Return the sum over the lanes."""
    return float(np.sum(x))


def least(x: Lanes) -> float:
    return float(np.min(x))


def load(array: Array, at: int) -> Lanes:
    """Read `WIDTH` numbers of a contiguous float32 array, from the flat index `at` on. Bounds are not checked."""
    return array.reshape(-1)[at : at + WIDTH].astype(float)


def load_one(array: Array, at: int) -> float:
    """Read the number at the flat index `at` of a contiguous float32 array. Bounds are not checked."""
    return float(array.reshape(-1)[at])


def store(array: Array, at: int, x: Lanes) -> None:
    array.reshape(-1)[at : at + WIDTH] = x


@inner
def exp(x: Lanes) -> Lanes:
    """Return eˣ from a series in x/64, squared six times. It is good to 1e-6 for |x| under 10, and to 3e-4 at 24."""
    y = x * (1 / 64)
    y = y * (1 + y * (1 / 2 + y * (1 / 6 + y * (1 / 24 + y * (1 / 120)))))
    for _ in range(3):  # with the 1 left out, so that it takes no digits
        y = y * (2 + y)
    y = 1 + y
    for _ in range(3):
        y = y * y
    return y


@inner
def log(x: Lanes) -> Lanes:
    """Return ln x from a series in the eighth root of x. It is good to 1e-6 from 0.005 to 200."""
    root = sqrt(sqrt(sqrt(x)))
    z = (root - 1) / (root + 1)
    z2 = z * z
    return 16 * z * (1 + z2 * (1 / 3 + z2 * (1 / 5 + z2 * (1 / 7 + z2 * (1 / 9 + z2 * (1 / 11))))))
