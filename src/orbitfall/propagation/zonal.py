"""The Earth's oblateness: its shape, its pull, and the averaged and short-period motion that follow.

The averaged potential is Brouwer's (Astron. J. 64, 378, 1959), with J2², J3 and J4. The short-period terms
are his first-order ones in polar-nodal variables, multiplied out so that none divides by ε or sin i.
"""

import math

from orbitfall.common.constants import EARTH_RADIUS_KM, FLATTENING, J2, J3, J4, MU_KM3_S2, Vector
from orbitfall.compiled.jit import entry, inner
from orbitfall.compiled.lanes import Lanes, larger, sqrt
from orbitfall.compiled.series import cos_sin
from orbitfall.propagation.records import Orbit
from orbitfall.propagation.vectors import NORTH, about_north, combined, cross, dot, norm, plus, scaled


@inner
def flattening_km(radius_km: Lanes, sin_latitude: Lanes) -> Lanes:
    """Return the height over WGS84 minus the height over the sphere. This second-order series is good to a metre."""
    s2 = sin_latitude * sin_latitude
    second_order = FLATTENING * (1 - s2) * (2 * EARTH_RADIUS_KM / radius_km - 0.5)
    return EARTH_RADIUS_KM * FLATTENING * s2 * (1 + second_order)


@inner
def height_km(radius_km: float, sin_latitude: float, geodetic: bool) -> float:
    return radius_km - EARTH_RADIUS_KM + (flattening_km(radius_km, sin_latitude) if geodetic else 0.0)


@inner
def acceleration_km_s2(radius_km: float, up: Vector) -> Vector:
    """Return the pull of J2, J3 and J4 at a radius, in the direction of the unit vector `up`."""
    s, q = up[2], EARTH_RADIUS_KM / radius_km
    s2 = s * s
    # Derivatives of the Legendre polynomials of degree 2 to 5.
    d2, d3, d4, d5 = 3 * s, 7.5 * s2 - 1.5, s * (17.5 * s2 - 7.5), (39.375 * s2 - 26.25) * s2 + 1.875
    g = MU_KM3_S2 * q * q / (radius_km * radius_km)
    outward, northward = J2 * d3 + q * (J3 * d4 + q * J4 * d5), J2 * d2 + q * (J3 * d3 + q * J4 * d4)
    return combined(g * outward, up, -g * northward, NORTH)


@inner
def _potential(a_km: float, eta: float, c: float, e_north: float) -> float:
    """Return the averaged disturbing function, divided by μ/a.

    `eta` is √(1 − ε²), `c` is cos i, and `e_north` is ε·sin i·sin ω.
    """
    q = EARTH_RADIUS_KM / (a_km * eta * eta)
    c2, e2 = c * c, 1 - eta * eta
    s2 = 1 - c2
    long_period = e2 * s2 - 2 * e_north * e_north  # ε² sin²i cos 2ω
    j2 = J2 * (0.75 * c2 - 0.25)
    j3 = J3 * e_north * (1.5 - 1.875 * s2)
    j4 = -J4 * ((1 + 1.5 * e2) * (0.375 - 1.875 * s2 + 105 / 64 * s2 * s2) + 15 / 64 * (6 - 7 * s2) * long_period)
    j2_squared = (J2 * J2 / 128) * (
        15 * eta * eta * (1 - 3.6 * c2 + c2 * c2)
        + 12 * eta * (1 - 3 * c2) ** 2
        - 15 * (1 - 2 * c2 - 7 * c2 * c2)
        + 6 * (1 - 15 * c2) * long_period
    )
    return eta * q * q * (j2 + q * (j3 + q * (j4 + j2_squared)))


@inner
def _arguments(orbit: Orbit) -> tuple[float, float, float, float, float]:
    eta2 = 1 - dot(orbit.eccentricity, orbit.eccentricity)
    a_km = orbit.p_km / eta2
    return math.sqrt(MU_KM3_S2 / a_km**3), a_km, math.sqrt(eta2), orbit.normal[2], orbit.eccentricity[2]


@inner
def precession_rad_s(orbit: Orbit) -> tuple[float, float]:
    """Return the rates of the node and of the perigee, from Delaunay's equations by central differences."""
    n, a_km, eta, c, e_north = _arguments(orbit)
    d = 1e-5
    by_eta = (_potential(a_km, eta + d, c, e_north) - _potential(a_km, eta - d, c, e_north)) / (2 * d)
    by_c = (_potential(a_km, eta, c + d, e_north) - _potential(a_km, eta, c - d, e_north)) / (2 * d)
    return -n * by_c / eta, -n * (by_eta - c * by_c / eta)


@inner
def long_period_rates(orbit: Orbit) -> tuple[Vector, Vector]:
    """Return the rates of the eccentricity vector and of the normal that remain once precession is taken out."""
    n, a_km, eta, c, e_north = _arguments(orbit)
    # The potential is quadratic in this argument, so the difference is exact.
    slope = n * (_potential(a_km, eta, c, e_north + 0.5) - _potential(a_km, eta, c, e_north - 0.5))
    return scaled(slope * eta, cross(orbit.normal, NORTH)), scaled(slope / eta, cross(orbit.eccentricity, NORTH))


@inner
def precessed(orbit: Orbit, time_s: float) -> Orbit:
    """Return the orbit with its node and perigee turned. The turn is exact, which allows steps of many days."""
    node_rate, perigee_rate = precession_rad_s(orbit)
    cos, sin = cos_sin(perigee_rate * time_s)
    e = combined(cos, orbit.eccentricity, sin, cross(orbit.normal, orbit.eccentricity))
    cos, sin = cos_sin(node_rate * time_s)
    return Orbit(orbit.p_km, about_north(e, cos, sin), about_north(orbit.normal, cos, sin))


@inner
def short_period(radius_km: Lanes, climb_km_s: Lanes, momentum: Lanes, up_z: Lanes, along_z: Lanes) -> Vector:
    """Osculating less mean radius, radial speed and angular momentum.

    `up_z` and `along_z` are the northward parts of the radial and transverse unit vectors.
    """
    p_km = momentum * momentum * (1 / MU_KM3_S2)
    ratio = p_km / radius_km
    kappa, sigma = ratio - 1, momentum * climb_km_s * (1 / MU_KM3_S2)  # ε cos θ and ε sin θ
    eta = sqrt(larger(1 - kappa * kappa - sigma * sigma, 1e-9))
    per_p, per_sum = 1 / p_km, 1 / (1 + eta)
    size = -0.25 * J2 * EARTH_RADIUS_KM**2 * per_p * per_p
    tilt = 2 - 3 * (up_z * up_z + along_z * along_z)
    cos2, sin2 = along_z * along_z - up_z * up_z, 2 * up_z * along_z  # sin²i times cos 2u and sin 2u
    return (
        size * p_km * (tilt * (kappa * per_sum + 2 * eta * radius_km * per_p + 1) - cos2),
        size * momentum * per_p * (2 * ratio * ratio * sin2 - tilt * sigma * (eta + ratio * ratio * per_sum)),
        -size * momentum * ((3 + 4 * kappa) * cos2 + 2 * sigma * sin2),
    )


@entry
def shifted(position: Vector, velocity: Vector, sign: float) -> tuple[Vector, Vector]:
    """Add the short-period motion to a mean state (sign 1), or take it from an osculating one (sign -1)."""
    radius_km, h = norm(position), cross(position, velocity)
    momentum = norm(h)
    up, normal = scaled(1 / radius_km, position), scaled(1 / momentum, h)
    along, climb_km_s = cross(normal, up), dot(up, velocity)
    d_radius, d_climb, d_momentum = short_period(radius_km, climb_km_s, momentum, up[2], along[2])

    p_km = momentum * momentum / MU_KM3_S2
    kappa, sigma = p_km / radius_km - 1, momentum * climb_km_s / MU_KM3_S2
    eta = math.sqrt(max(1 - kappa * kappa - sigma * sigma, 1e-9))
    size = -0.25 * sign * J2 * (EARTH_RADIUS_KM / p_km) ** 2
    centre = 2 * math.atan2(sigma, 1 + eta + kappa) + eta * sigma / (1 + kappa)  # true less mean anomaly
    c, x, y = normal[2], up[2], along[2]
    s2 = 1 - c * c
    # The turn of the frame about its own three axes: δu and δΩ·cos i have been added, δi and δΩ·sin i resolved.
    about_normal = size * (
        (9 * s2 - 6) * centre
        - (0.5 + 2 * kappa) * 2 * x * y
        + 2 * sigma * (y * y - x * x)
        - sigma * (2 - 3 * s2) * (2 + (2 + kappa) / (1 + eta))
    )
    secular = 6 * (centre + sigma)
    about_up = size * c * (secular * x - (3 + 4 * kappa) * y - 2 * sigma * x)
    about_along = size * c * (secular * y - (3 + 4 * kappa) * x + 2 * sigma * y)
    new_up = plus(plus(up, about_normal, along), -about_along, normal)
    new_up = scaled(1 / norm(new_up), new_up)
    new_along = cross(plus(plus(normal, about_along, up), -about_up, along), new_up)

    radius_km += sign * d_radius
    speed_km_s = (momentum + sign * d_momentum) / radius_km / norm(new_along)
    return scaled(radius_km, new_up), combined(climb_km_s + sign * d_climb, new_up, speed_km_s, new_along)
