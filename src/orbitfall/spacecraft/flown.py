"""What the CubeSats that flew say of drag: Cd·A/m by size, and how far a design's own figure can be off.

benchmarks/fit_flown_drag.py measures the table, and docs/flown.md gives the method.
"""

import functools
import math
from enum import StrEnum
from statistics import NormalDist
from typing import Any, NamedTuple

import numpy as np

from orbitfall.common.constants import Array
from orbitfall.common.errors import InputError, quoted
from orbitfall.common.files import PACKAGE, read_json
from orbitfall.spacecraft.shapes import size_label

TABLE = PACKAGE / "spacecraft" / "flown.json"
PERCENTS = (1, 5, 10, 25, 50, 75, 90, 95, 99)  # at which the table gives each distribution
_NORMAL = NormalDist()
_LAST_DEVIATE = 3.5  # the tails are extended as far as this normal deviate, and no sample lies beyond
_DEVIATES = np.array([-_LAST_DEVIATE, *(_NORMAL.inv_cdf(percent / 100) for percent in PERCENTS), _LAST_DEVIATE])


class Basis(StrEnum):
    """What is known of a craft, which decides how wrong its Cd·A/m can be."""

    described = "described"  # an area, sizes, panels, a mesh or an attitude
    size_and_mass = "size_and_mass"  # a bare CubeSat size with a mass
    flown = "flown"  # only the size of the craft that it is like


class CraftError(NamedTuple):
    """The distribution of ln(true Cd·A/m over the nominal one). Its median is nil, and each side has its own width."""

    basis: Basis
    craft: int  # how many craft it was measured on
    logs: tuple[float, ...]  # at each of PERCENTS

    def _knots(self) -> Array:
        """Return the error at each of `_DEVIATES`. Each tail goes on as it ran between the last two percentiles."""
        reach = (_DEVIATES[-1] - _DEVIATES[-2]) / (_DEVIATES[-2] - _DEVIATES[-3])
        low, high = (end + reach * (end - inner) for end, inner in (self.logs[:2], self.logs[:-3:-1]))
        return np.array([low, *self.logs, high])

    def log_factors(self, normals: Array) -> Array:
        """Turn standard normal deviates into errors that have the same rank."""
        return np.interp(normals, _DEVIATES, self._knots())

    def log_at(self, percent: int) -> float:
        return self.logs[PERCENTS.index(percent)]

    def share_under(self, log_factor: float) -> float:
        """Return the probability of an error that is lower than this one."""
        return _NORMAL.cdf(float(np.interp(log_factor, self._knots(), _DEVIATES)))

    @property
    def sigma(self) -> float:
        """The standard deviation of a normal error whose 5-95% band is as wide."""
        return (self.log_at(95) - self.log_at(5)) / (2 * _NORMAL.inv_cdf(0.95))


class FlownSize(NamedTuple):
    """The Cd·A/m that the craft of one size have shown, in the calibrated air."""

    size: str
    craft: int  # of this size
    borrows_from: tuple[str, ...]  # the sizes that make up for too few craft of its own
    median_m2_kg: float
    scatter: CraftError  # about that median
    design_error: CraftError  # of a bare tumbling body of this size with the craft's stated mass

    def m2_kg_at(self, percent: int) -> float:
        return self.median_m2_kg * math.exp(self.scatter.log_at(percent))

    def share_under(self, ballistic_m2_kg: float) -> float:
        """Return the share of the craft that had less drag than this."""
        return self.scatter.share_under(math.log(ballistic_m2_kg / self.median_m2_kg))


@functools.cache
def _table() -> dict[str, Any]:
    return dict(read_json(TABLE))


def sizes() -> tuple[str, ...]:
    """Return the sizes whose flown drag is known."""
    return tuple(_table()["sizes"])


def credit() -> str:
    return str(_table()["credit"])


def held_out_share() -> float:
    """Return the share of all objects that the table has not seen."""
    return float(_table()["held_out"])


@functools.cache
def of_size(text: str) -> FlownSize:
    """Return what the craft of a size have shown. Raises InputError for a size that the table lacks."""
    sizes, size = _table()["sizes"], size_label(text)
    if size is None or size not in sizes:
        raise InputError(f"{quoted(text)} is not a size whose flown drag is known. Write one of {', '.join(sizes)}.")
    row = sizes[size]
    median_m2_kg = row["ballistic_m2_kg"][PERCENTS.index(50)]
    scatter = tuple(math.log(each / median_m2_kg) for each in row["ballistic_m2_kg"])
    return FlownSize(
        size,
        row["craft"],
        tuple(row["borrows_from"]),
        median_m2_kg,
        CraftError(Basis.flown, row["craft_with_borrowed"], scatter),
        _error(Basis.size_and_mass, row["size_and_mass"]),
    )


def _error(basis: Basis, row: dict[str, Any]) -> CraftError:
    return CraftError(basis, row["craft"], tuple(map(math.log, row["factors"])))


@functools.cache
def described_error() -> CraftError:
    """Return the error of a craft whose area and mass are known."""
    return _error(Basis.described, _table()["described"])
