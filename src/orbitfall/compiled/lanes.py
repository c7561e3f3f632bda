"""A SIMD vector type for numba: `WIDTH` single-precision numbers, called lanes, that compiled code treats as one.

The kernels put one node of an orbit in each lane, and so evaluate a formula at all of those nodes at once. LLVM's own
vectoriser gives up on long formulas, but it lays explicit vectors onto whatever registers the processor has.
Arithmetic may mix lanes with plain numbers. When the compiler is switched off, lanes are NumPy arrays.

The plain functions here define the operations, and `lane_instructions.py` gives numba the instructions for each.
"""

from typing import Any, TypeAlias

import numpy as np

from orbitfall.common.constants import Array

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


def power_of_two(whole: Lanes) -> Lanes:
    """Return 2 to the power of whole numbers from −126 to 127."""
    return np.exp2(whole)


def binary_exponent(x: Lanes) -> Lanes:
    """Return the logarithm to base 2 of positive numbers, rounded down."""
    return np.frexp(x)[1] - 1.0


def spread(number: float) -> Lanes:
    """Return lanes that all hold one number."""
    return np.full(WIDTH, number, float)


def first(x: Lanes) -> float:
    return float(x[0])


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


def gather(array: Array, places: Lanes, offset: int) -> Lanes:
    """Read a contiguous float32 array at the flat indices `places + offset`. Bounds are not checked."""
    return array.reshape(-1)[places.astype(int) + offset].astype(float)


def store(array: Array, at: int, x: Lanes) -> None:
    array.reshape(-1)[at : at + WIDTH] = x
