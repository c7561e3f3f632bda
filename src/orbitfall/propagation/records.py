"""What goes into a propagation and what comes out. Nothing here needs the compiler."""

import math
from typing import NamedTuple

from orbitfall.common.constants import EARTH_RADIUS_KM, MU_KM3_S2, Vector

# The averaged method's longest step keeps clear of half the Moon's month, whose tide steps of that length would alias.
LONGEST_STEP_DAYS = 12.0


class Orbit(NamedTuple):
    """Mean elements on the equator of date, in a form that is regular at any ε < 1 and any inclination."""

    p_km: float  # semi-latus rectum
    eccentricity: Vector  # points to the perigee
    normal: Vector  # of unit length

    def perigee_km(self) -> float:
        return self.p_km / (1 + math.hypot(*self.eccentricity)) - EARTH_RADIUS_KM

    def apogee_km(self) -> float:
        return self.p_km / (1 - math.hypot(*self.eccentricity)) - EARTH_RADIUS_KM

    def axis_km(self) -> float:
        return self.p_km / (1 - math.hypot(*self.eccentricity) ** 2)

    def period_s(self) -> float:
        return 2 * math.pi * math.sqrt(self.axis_km() ** 3 / MU_KM3_S2)


class Forces(NamedTuple):
    """The effects that a propagation includes, beside point-mass gravity and drag."""

    zonal: bool = False  # J2 to J4
    short_period: bool = False  # J2's motion within an orbit; the direct method has it with `zonal`
    geodetic: bool = False
    turning_air: bool = False
    third_bodies: bool = False
    radiation: bool = False


FORCES = {
    "kepler": Forces(),
    "zonal": Forces(True, True, True, True),
    "full": Forces(True, True, True, True, True, True),
}


class Problem(NamedTuple):
    """Everything about a propagation but the orbit and the air."""

    start_day: float
    span_days: float
    reentry_altitude_km: float
    ballistic_m2_kg: float  # Cd·A/m
    reflecting_m2_kg: float  # Cr·A/m
    forces: Forces
    may_dip: bool = False  # under the re-entry height, for as long as it can complete an orbit
    disposal_days: float = math.inf  # when a sail opens or a tumble begins
    disposal_factor: float = 1.0  # on the drag from then on
    disposal_sunlight_factor: float = 1.0  # and on the radiation pressure, which a change of attitude leaves as it is
