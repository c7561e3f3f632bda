"""The drag that explains how far an orbit fell between two observations."""

import functools
import math
from typing import NamedTuple

from orbitfall.atmosphere.air import Air
from orbitfall.common.constants import EARTH_RADIUS_KM
from orbitfall.common.decay import Decay
from orbitfall.inputs.case import ElementSet
from orbitfall.inputs.orbits import element_sets
from orbitfall.propagation import kernels
from orbitfall.propagation.elements import State, angles_deg, orbit_of, state_of
from orbitfall.propagation.records import FORCES, Orbit, Problem

PLAUSIBLE_M2_KG = 100.0  # judgement: more than this is thrust or a wrong element set
CRUDE_STATE_ECCENTRICITY = 0.1  # judgement: from here on, SGP4's short-period terms are too crude to start from
_THIRD_BODY_ECCENTRICITY = 0.1  # judgement: above it, Sun and Moon move the perigee enough to change the drag
_WITH_BODIES = FORCES["zonal"]._replace(third_bodies=True)
_FLOOR_KM = 100.0  # a trial ends here
_PROBE_M2_KG = 1e-5  # so little drag that the decay is proportional to it
_TINY_DAYS, _TINY_FALL_KM, _TINY_UNIT_KM = 1e-6, 1e-9, 1e-12  # floors that keep a quotient finite

# These steer the search in `match`, and do not decide its answer.
_SCALE_HEIGHT_KM = 55.0  # a typical one
_MOST_RUNS = 30
_MOST_GROWTH = 100  # the factor from one trial to the next
_LEAST_SHARE_FLOWN = 0.95  # of the days: a trial that reached the floor sooner is no match
_INNER_BRACKET = (0.1, 0.9)  # a trial outside this part of the bracket gives way to a bisection


@functools.lru_cache(maxsize=16)  # a case's start and its drag fit both ask for the last set
def mean_state(elements: ElementSet) -> State:
    """Return the set's state in our mean elements. Raises InputError for a set that SGP4 refuses."""
    state = kernels.to_mean(element_sets.teme_state(elements))
    if elements.eccentricity < CRUDE_STATE_ECCENTRICITY:
        return state
    # Near the perigee SGP4's state can be 100 km off in the semi-major axis. Its perigee and its angles are sound.
    perigee_km = orbit_of(state).perigee_km()
    apogee_km = 2 * (element_sets.mean_axis_km(elements) - EARTH_RADIUS_KM) - perigee_km
    return state_of(perigee_km, max(apogee_km, perigee_km), *angles_deg(state))


class Fix(NamedTuple):
    """A mean orbit at a time."""

    day: float
    orbit: Orbit

    @classmethod
    def of(cls, elements: ElementSet) -> "Fix":
        return cls(elements.day, orbit_of(mean_state(elements)))


class Match(NamedTuple):
    ballistic_m2_kg: float
    decay: Decay  # the last trial, which is the path to within the tolerance


def follow(fix: Fix, days: float, ballistic_m2_kg: float, air: Air) -> Decay:
    """Propagate the orbit under drag and gravity. Without sunlight, only drag changes the mean semi-major axis."""
    forces = _WITH_BODIES if math.hypot(*fix.orbit.eccentricity) > _THIRD_BODY_ECCENTRICITY else FORCES["zonal"]
    return kernels.run_averaged(fix.orbit, air, Problem(fix.day, days, _FLOOR_KM, ballistic_m2_kg, 0, forces, True))


def fall_km(fix: Fix, decay: Decay) -> float:
    """Return how far the mean semi-major axis fell."""
    return fix.orbit.axis_km() - EARTH_RADIUS_KM - float(decay.trajectory.mean_height_km[-1])


def probed_km(fix: Fix, days: float, air: Air) -> float:
    """Return the model's fall for each unit of Cd·A/m, for a drag too small to take the orbit into denser air."""
    decay = follow(fix, days, _PROBE_M2_KG, air)
    return max(fall_km(fix, decay) * days / max(decay.days, _TINY_DAYS) / _PROBE_M2_KG, _TINY_UNIT_KM)


def match(fix: Fix, days: float, seen_km: float, air: Air, guess_m2_kg: float, tolerance: float) -> Match | None:
    """Return the Cd·A/m at which the semi-major axis falls by `seen_km`, or None if no plausible one does.

    In exponential air of scale height H, Cd·A/m is proportional to 1 − exp(−fall/H). That law gives each next trial,
    and for a short fall the first correction is already enough. `tolerance` is relative.
    """
    reach_km = _SCALE_HEIGHT_KM + (fix.orbit.apogee_km() - fix.orbit.perigee_km()) / 2
    low, high, trial = 0.0, math.inf, guess_m2_kg
    for _ in range(_MOST_RUNS):
        decay = follow(fix, days, trial, air)
        found_km = max(fall_km(fix, decay), _TINY_FALL_KM)
        by_fall = math.expm1(-seen_km / reach_km) / math.expm1(-found_km / reach_km)
        factor = by_fall * max(decay.days, _TINY_DAYS) / days
        low, high = (trial, high) if factor > 1 else (low, trial)
        # The law's own error is a part of the factor, and of the miss in scale heights if that is less.
        error = min(abs(math.log(factor)), abs(found_km - seen_km) / reach_km) / 2
        if low > PLAUSIBLE_M2_KG:
            return None
        if (error < tolerance and decay.days > _LEAST_SHARE_FLOWN * days) or high < low * (1 + tolerance):
            return Match(trial * factor, decay) if trial * factor < PLAUSIBLE_M2_KG else None
        trial *= min(factor, _MOST_GROWTH)
        if low and high < math.inf:
            place = math.log(trial / low) / math.log(high / low)
            trial = trial if _INNER_BRACKET[0] < place < _INNER_BRACKET[1] else math.sqrt(low * high)
    return None
