"""The drag that explains how far an orbit fell between two observations."""

import math
from typing import NamedTuple

from orbitfall.atmosphere.air import Air
from orbitfall.constants import EARTH_RADIUS_KM
from orbitfall.decay import Decay
from orbitfall.inputs.case import ElementSet
from orbitfall.inputs.orbits import element_sets
from orbitfall.propagation import kernels
from orbitfall.propagation.elements import orbit_of
from orbitfall.propagation.records import FORCES, Orbit, Problem

PLAUSIBLE_M2_KG = 100.0  # more than this is thrust or a wrong element set
_FLOOR_KM = 100.0
_SCALE_HEIGHT_KM = 55.0  # a typical one: it only steers the search
_MOST_RUNS = 30


class Fix(NamedTuple):
    """A mean orbit at a time."""

    day: float
    orbit: Orbit

    @classmethod
    def of(cls, elements: ElementSet) -> "Fix":
        """Raises InputError for a set that SGP4 refuses."""
        return cls(elements.day, orbit_of(kernels.to_mean(element_sets.teme_state(elements))))


class Match(NamedTuple):
    ballistic_m2_kg: float
    decay: Decay  # the last trial, which is the path to within the tolerance


def follow(fix: Fix, days: float, ballistic_m2_kg: float, air: Air) -> Decay:
    """Under drag and the zonal harmonics, which leave the semi-major axis to drag alone."""
    return kernels.run_averaged(fix.orbit, air, Problem(fix.day, days, _FLOOR_KM, ballistic_m2_kg, 0, FORCES["zonal"]))


def fall_km(fix: Fix, decay: Decay) -> float:
    return fix.orbit.axis_km() - EARTH_RADIUS_KM - float(decay.history.mean_height_km[-1])


def match(fix: Fix, days: float, seen_km: float, air: Air, guess_m2_kg: float, tolerance: float) -> Match | None:
    """The Cd·A/m at which the semi-major axis falls by `seen_km`, or None if no plausible one does.

    In exponential air Cd·A/m goes as 1 − exp(−fall/H). That gives each next trial, and a short fall at once.
    `tolerance` is relative.
    """
    reach_km = _SCALE_HEIGHT_KM + (fix.orbit.apogee_km() - fix.orbit.perigee_km()) / 2
    low, high, trial = 0.0, math.inf, guess_m2_kg
    for _ in range(_MOST_RUNS):
        decay = follow(fix, days, trial, air)
        found_km = max(fall_km(fix, decay), 1e-9)
        factor = math.expm1(-seen_km / reach_km) / math.expm1(-found_km / reach_km) * max(decay.days, 1e-6) / days
        low, high = (trial, high) if factor > 1 else (low, trial)
        # The law's own error is a part of the factor, and of the miss in scale heights if that is less.
        error = min(abs(math.log(factor)), abs(found_km - seen_km) / reach_km) / 2
        if low > PLAUSIBLE_M2_KG:
            return None
        if (error < tolerance and decay.days > 0.95 * days) or high < low * (1 + tolerance):
            return Match(trial * factor, decay) if trial * factor < PLAUSIBLE_M2_KG else None
        trial *= min(factor, 100)
        if low and high < math.inf and not 0.1 < math.log(trial / low) / math.log(high / low) < 0.9:
            trial = math.sqrt(low * high)
    return None
