"""Physical constants (WGS84, EGM96, IAU) and the array types of the package."""

from typing import TYPE_CHECKING, Any, TypeAlias

if TYPE_CHECKING:
    from numpy.typing import NDArray

Array: TypeAlias = "NDArray[Any]"
Values: TypeAlias = Any  # a float, or an array of floats that broadcasts
Vector: TypeAlias = tuple[float, float, float]

MU_KM3_S2 = 398600.4418
EARTH_RADIUS_KM = 6378.137
FLATTENING = 1 / 298.257223563
EARTH_ROTATION_RAD_S = 7.292115e-5
J2 = 1.08262668e-3
J3 = -2.53265649e-6
J4 = -1.61962159e-6

SUN_MU_KM3_S2 = 1.32712440018e11
MOON_MU_KM3_S2 = 4902.800066
AU_KM = 149597870.7
SOLAR_PRESSURE_N_M2 = 4.56e-6  # at 1 AU
STANDARD_GRAVITY_M_S2 = 9.80665

DAY_S = 86400.0
YEAR_DAYS = 365.25
SOLAR_CYCLE_YEARS = 11  # the usual length
