"""Sun and Moon: where they are, how they pull, and the push of sunlight.

Positions are the Astronomical Almanac's low-precision series on the equator of date, good to 0.01° and 0.4°.
ERFA's cannot be called from a cached kernel, and one call costs more than a whole step.
"""

import math

from orbitfall.common.constants import (
    AU_KM,
    EARTH_RADIUS_KM,
    MOON_MU_KM3_S2,
    MU_KM3_S2,
    SOLAR_PRESSURE_N_M2,
    SUN_MU_KM3_S2,
    Vector,
)
from orbitfall.compiled.jit import inner
from orbitfall.compiled.lanes import WIDTH, Lanes, larger, require, spread, sqrt, total
from orbitfall.compiled.series import cos_sin
from orbitfall.propagation import nodes
from orbitfall.propagation.records import Forces, Orbit
from orbitfall.propagation.vectors import ZERO, combined, cross, dot, norm, plus, scaled, summed

_DEG = math.pi / 180
_COS_TILT, _SIN_TILT = math.cos(23.437 * _DEG), math.sin(23.437 * _DEG)
MEAN_SUN_RAD_DAY = 0.98564736629 * _DEG
_TIDE_NODES = 16  # of the quadrature around the orbit
require(_TIDE_NODES <= WIDTH, "`_mean_tides` holds all of its nodes in one vector")


@inner
def _from_ecliptic(distance_km: float, longitude: float, latitude: float) -> Vector:
    (cos_up, sin_up), (cos, sin) = cos_sin(latitude), cos_sin(longitude)
    flat_km, z = distance_km * cos_up, distance_km * sin_up
    y = flat_km * sin
    return flat_km * cos, _COS_TILT * y - _SIN_TILT * z, _SIN_TILT * y + _COS_TILT * z


@inner
def sun_km(day: float) -> Vector:
    cos, sin = cos_sin((357.528 + 0.9856003 * (day - 0.5)) * _DEG)
    distance_km = AU_KM * (1.00028 - 0.01671 * cos - 0.00028 * cos * cos)
    longitude = (280.460 + (1.915 + 0.040 * cos) * sin) * _DEG + MEAN_SUN_RAD_DAY * (day - 0.5)
    return _from_ecliptic(distance_km, longitude, 0.0)


@inner
def noon(sun: Vector) -> tuple[float, float]:
    """Return cosine and sine of the Sun's right ascension. NRLMSIS is defined on apparent solar time."""
    length = math.sqrt(sun[0] * sun[0] + sun[1] * sun[1])
    return sun[0] / length, sun[1] / length


@inner
def moon_km(day: float) -> Vector:
    t = (day - 0.5) / 36525
    cos, sin = cos_sin((135.0 + 477198.87 * t) * _DEG)  # of the mean anomaly
    cos_evection, sin_evection = cos_sin((259.3 - 413335.36 * t) * _DEG)
    cos_variation, sin_variation = cos_sin((235.7 + 890534.22 * t) * _DEG)
    cos_argument, sin_argument = cos_sin((93.3 + 483202.02 * t) * _DEG)
    longitude_deg = (
        218.32
        + 481267.881 * t
        + (6.29 + 0.42 * cos) * sin
        - 1.27 * sin_evection
        + 0.66 * sin_variation
        - 0.19 * cos_sin((357.5 + 35999.05 * t) * _DEG)[1]
        - 0.22 * sin_argument * cos_argument
    )
    latitude_deg = 5.13 * sin_argument + 0.56 * sin * cos_argument - 0.17 * cos_sin((217.6 - 407332.21 * t) * _DEG)[1]
    parallax_deg = 0.9480 + (0.0518 + 0.0056 * cos) * cos + 0.0095 * cos_evection + 0.0078 * cos_variation
    return _from_ecliptic(EARTH_RADIUS_KM / (parallax_deg * _DEG), longitude_deg * _DEG, latitude_deg * _DEG)


@inner
def _tide_km_s2(position: Vector, body: Vector, mu_km3_s2: float) -> Vector:
    """Return a body's pull relative to the Earth, in Battin's form, which subtracts no near-equal terms."""
    q = dot(position, plus(position, -2.0, body)) * (1 / dot(body, body))
    cubed = (1 + q) * sqrt(1 + q)  # of the distance from the body, over that of the Earth's centre
    pull = -mu_km3_s2 / norm(body) ** 3 / cubed
    return combined(pull, position, pull * q * (3 + q * (3 + q)) / (1 + cubed), body)


@inner
def tides_km_s2(position: Vector, sun: Vector, moon: Vector) -> Vector:
    return plus(_tide_km_s2(position, sun, SUN_MU_KM3_S2), 1.0, _tide_km_s2(position, moon, MOON_MU_KM3_S2))


@inner
def sunlight_km_s2(sun: Vector, reflecting_m2_kg: float) -> Vector:
    return scaled(-1e-3 * SOLAR_PRESSURE_N_M2 * reflecting_m2_kg * AU_KM**2 / norm(sun) ** 3, sun)


@inner
def clearance_km(sunward_km: Lanes, radius_km: Lanes) -> Lanes:
    """Return a distance that is negative inside the Earth's shadow, which is taken as a cylinder."""
    return sunward_km + sqrt(larger(radius_km * radius_km - EARTH_RADIUS_KM**2, 0.0))


@inner
def _mean_tides(orbit: Orbit, apse: Vector, e: float, sun: Vector, moon: Vector) -> tuple[Vector, Vector]:
    """Return the mean rates of the eccentricity vector and of angular momentum, by the trapezoid rule in E."""
    a_km, side, momentum = orbit.p_km / (1 - e * e), cross(orbit.normal, apse), math.sqrt(MU_KM3_S2 * orbit.p_km)
    b_km, n = math.sqrt(a_km * orbit.p_km), math.sqrt(MU_KM3_S2 / a_km**3)
    cos, sin, weight = nodes.even(_TIDE_NODES, 0)
    position = combined(a_km * (cos - e), apse, b_km * sin, side)
    motion = combined(-n * a_km * sin, apse, n * b_km * cos, side)  # velocity times dM/dE
    force = tides_km_s2(position, sun, moon)
    torque = cross(position, force)
    d_e = plus(cross(motion, torque), (1 - e * cos) * momentum, cross(force, orbit.normal))
    return summed(weight * (1 / MU_KM3_S2), d_e), summed(weight * (1 - e * cos), torque)


@inner
def _mean_sunlight(orbit: Orbit, apse: Vector, e: float, force: Vector) -> tuple[Vector, Vector, float]:
    """Return the rates of `_mean_tides` and of the semi-major axis, for a constant force that stops in shadow."""
    a_km, side = orbit.p_km / (1 - e * e), cross(orbit.normal, apse)
    b_km, n = math.sqrt(a_km * orbit.p_km), math.sqrt(MU_KM3_S2 / a_km**3)
    fx, fy = dot(force, apse), dot(force, side)
    sun_x, sun_y = -fx / norm(force), -fy / norm(force)
    count = 24 if e < 0.2 else 48

    # Sums over the lit part of 1, cos E, sin E, cos²E and cos E·sin E.
    lit = c = s = cc = cs = spread(0.0)
    for first in range(0, count, WIDTH):
        cos, sin, weight = nodes.even(count, first)
        next_cos, next_sin, _ = nodes.even(count, first + 1)
        before = clearance_km(sun_x * a_km * (cos - e) + sun_y * b_km * sin, a_km * (1 - e * cos))
        after = clearance_km(sun_x * a_km * (next_cos - e) + sun_y * b_km * next_sin, a_km * (1 - e * next_cos))
        share = weight * (larger(before, 0.0) + larger(after, 0.0)) / (abs(before) + abs(after) + 1e-30)
        cos, sin = 0.5 * (cos + next_cos), 0.5 * (sin + next_sin)
        lit, c, s = lit + share, c + share * cos, s + share * sin
        cc, cs = cc + share * cos * cos, cs + share * cos * sin
    lit, c, s, cc, cs = total(lit), total(c), total(s), total(cc), total(cs)

    place = combined(a_km * ((1 + e * e) * c - e * (lit + cc)), apse, b_km * (s - e * cs), side)
    # v × (r × F) = r (v·F) − F (v·r), whose part along the normal only keeps ε in the plane.
    turned_x = a_km * (-a_km * fx * (cs - e * s) + b_km * fy * (cc - e * c))
    turned_y = b_km * (-a_km * fx * (lit - cc) + b_km * fy * cs)
    d_e = plus(combined(n * turned_x, apse, n * turned_y, side), -n * a_km * a_km * e * (s - e * cs), force)
    d_e = plus(d_e, (lit - e * c) * n * a_km * b_km, cross(force, orbit.normal))
    power = n * (b_km * fy * c - a_km * fx * s)
    return scaled(1 / MU_KM3_S2, d_e), cross(place, force), 2 * a_km * a_km * power / MU_KM3_S2


@inner
def mean_rates(
    orbit: Orbit, apse: Vector, forces: Forces, reflecting_m2_kg: float, sun: Vector, moon: Vector
) -> tuple[Vector, Vector, float]:
    """Return the rates per second of the eccentricity vector, the normal and the semi-major axis."""
    e = norm(orbit.eccentricity)
    d_e, d_h, d_a = ZERO, ZERO, 0.0
    if forces.radiation and reflecting_m2_kg > 0:
        d_e, d_h, d_a = _mean_sunlight(orbit, apse, e, sunlight_km_s2(sun, reflecting_m2_kg))
    if forces.third_bodies:
        tide_e, tide_h = _mean_tides(orbit, apse, e, sun, moon)
        d_e, d_h = plus(d_e, 1.0, tide_e), plus(d_h, 1.0, tide_h)
    d_normal = plus(d_h, -dot(d_h, orbit.normal), orbit.normal)
    return d_e, scaled(1 / math.sqrt(MU_KM3_S2 * orbit.p_km), d_normal), d_a
