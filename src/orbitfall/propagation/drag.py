"""Drag averaged over one revolution of the true, J2-perturbed path.

Placing the nodes and summing over them are separate, so that the reference path can put pymsis between.
"""

import math

from orbitfall.atmosphere import lookup
from orbitfall.atmosphere.air import Air
from orbitfall.constants import EARTH_RADIUS_KM, EARTH_ROTATION_RAD_S, FLATTENING, MU_KM3_S2, Array, Vector
from orbitfall.jit import inner
from orbitfall.propagation import nodes, zonal
from orbitfall.propagation.bodies import noon
from orbitfall.propagation.records import Forces, Orbit
from orbitfall.propagation.vectors import ZERO, about_north, combined, cross, dot, norm, plus, scaled

# Columns of the node table. The rates are for unit density and unit Cd·A/m, weighted by the node's time.
HEIGHT, NOON, DUSK, NORTH, DENSITY, D_P, D_ECCENTRICITY, D_NORMAL = 0, 1, 2, 3, 4, 5, 6, 9
TABLE_SHAPE = (32, 12)
Rates = tuple[float, Vector, Vector]  # of p, the eccentricity vector and the normal, a second
NO_RATES = (0.0, ZERO, ZERO)


@inner
def apse_line(orbit: Orbit) -> Vector:
    """The unit vector to the perigee; on a circle, any in the plane."""
    e = orbit.eccentricity
    if dot(e, e) < 1e-24:
        e = cross(orbit.normal, (0.0, 1.0, 0.0) if abs(orbit.normal[1]) < 0.9 else (1.0, 0.0, 0.0))
    return scaled(1 / norm(e), e)


@inner
def local_direction(up: Vector, radius_km: float, geodetic: bool, cos_sun: float, sin_sun: float) -> Vector:
    """The local vertical in axes that follow the Sun."""
    if geodetic:
        up = (up[0], up[1], up[2] * (1 + 2 * FLATTENING * EARTH_RADIUS_KM / radius_km))
        up = scaled(1 / norm(up), up)
    return about_north(up, cos_sun, -sin_sun)


@inner
def _point(orbit: Orbit, apse: Vector, e: float, cos: float, sin: float) -> tuple[float, float, Vector, Vector]:
    """Radius, radial speed, and the radial and transverse unit vectors at an eccentric anomaly."""
    side, eta = cross(orbit.normal, apse), math.sqrt(1 - e * e)
    cos_true, sin_true = (cos - e) / (1 - e * cos), eta * sin / (1 - e * cos)
    return (
        orbit.p_km / (1 + e * cos_true),
        math.sqrt(MU_KM3_S2 / orbit.p_km) * e * sin_true,
        combined(cos_true, apse, sin_true, side),
        combined(-sin_true, apse, cos_true, side),
    )


@inner
def lowest_height_km(orbit: Orbit, forces: Forces) -> float:
    """The least height along the path."""
    apse, e, momentum = apse_line(orbit), norm(orbit.eccentricity), math.sqrt(MU_KM3_S2 * orbit.p_km)
    lowest = math.inf
    for index in range(0, nodes.FINEST, 3):
        radius_km, climb, up, along = _point(orbit, apse, e, nodes.COS[index], nodes.SIN[index])
        if forces.short_period:
            radius_km += zonal.short_period(radius_km, climb, momentum, up[2], along[2])[0]
        lowest = min(lowest, zonal.height_km(radius_km, up[2], forces.geodetic))
    return lowest


@inner
def place_nodes(table: Array, orbit: Orbit, forces: Forces, sun: Vector, scale_height_km: float) -> int:
    """Fill all of the node table but the densities, and return the number of nodes."""
    apse, e, momentum = apse_line(orbit), norm(orbit.eccentricity), math.sqrt(MU_KM3_S2 * orbit.p_km)
    excursion_km = e * orbit.p_km / (1 - e * e)
    k2 = nodes.crowding(excursion_km, scale_height_km)
    count = 12 if excursion_km < scale_height_km else 24
    cos_sun, sin_sun = noon(sun)
    spin = EARTH_ROTATION_RAD_S if forces.turning_air else 0.0
    for row in range(count):
        cos, sin, slope = nodes.anomaly(row * (nodes.FINEST // count), k2)
        radius_km, climb, up, along = _point(orbit, apse, e, cos, sin)
        shift = zonal.short_period(radius_km, climb, momentum, up[2], along[2]) if forces.short_period else ZERO
        true_km = radius_km + shift[0]
        # Velocity through the air: radial, transverse and normal.
        flow = (
            climb + shift[1],
            (momentum + shift[2]) / true_km - spin * true_km * orbit.normal[2],
            spin * true_km * along[2],
        )
        speed = norm(flow)
        d_radius, d_climb, d_momentum = 0.0, flow[0], true_km * flow[1]
        if forces.short_period:
            # Drag changes the short-period terms too, and the mean orbit takes up the difference.
            # Without this an eccentric orbit's perigee is kilometres off by the time it is round.
            d = 1e-6
            moved = zonal.short_period(radius_km, climb + d * d_climb, momentum + d * d_momentum, up[2], along[2])
            d_radius, d_climb, d_momentum = plus((0.0, d_climb, d_momentum), -1 / d, plus(moved, -1.0, shift))
        weight = -500 * speed * slope * (1 - e * cos) / count  # ½, and 1000 m in a km
        d_p = 2 * momentum * d_momentum / MU_KM3_S2
        d_kappa = (d_p - orbit.p_km * d_radius / radius_km) / radius_km
        d_sigma = (momentum * d_climb + climb * d_momentum) / MU_KM3_S2
        d_normal = scaled(-true_km * flow[2] / momentum, along)
        d_e = plus(combined(d_kappa, up, -d_sigma, along), -dot(orbit.eccentricity, d_normal), orbit.normal)
        direction = local_direction(up, true_km, forces.geodetic, cos_sun, sin_sun)
        table[row, HEIGHT] = zonal.height_km(true_km, up[2], forces.geodetic)
        table[row, D_P] = weight * d_p
        for axis in range(3):
            table[row, NOON + axis] = direction[axis]
            table[row, D_ECCENTRICITY + axis] = weight * d_e[axis]
            table[row, D_NORMAL + axis] = weight * d_normal[axis]
    return count


@inner
def look_up_densities(table: Array, count: int, air: Air, snapshot: lookup.Snapshot, factor: float) -> None:
    lowest_km, highest_km = math.inf, 0.0
    for row in range(count):
        lowest_km, highest_km = min(lowest_km, table[row, HEIGHT]), max(highest_km, table[row, HEIGHT])
    ceiling_km = lookup.cover(air, snapshot, lowest_km, highest_km)
    for row in range(count):
        height_km, direction = table[row, HEIGHT], (table[row, NOON], table[row, DUSK], table[row, NORTH])
        table[row, DENSITY] = 0.0
        if height_km < ceiling_km:
            table[row, DENSITY] = factor * lookup.density_kg_m3(air, snapshot, height_km, direction)


@inner
def felt_height_km(table: Array, count: int) -> float:
    """The mean height of the nodes, weighted by their drag."""
    total, weighted = 1e-300, 0.0
    for row in range(count):
        weight = abs(table[row, D_P]) * table[row, DENSITY]
        total, weighted = total + weight, weighted + weight * table[row, HEIGHT]
    return weighted / total


@inner
def summed_rates(table: Array, count: int, ballistic_m2_kg: float) -> Rates:
    d_p, d_e, d_normal = NO_RATES
    for row in range(count):
        k, e, w = ballistic_m2_kg * table[row, DENSITY], D_ECCENTRICITY, D_NORMAL
        d_p += k * table[row, D_P]
        d_e = plus(d_e, k, (table[row, e], table[row, e + 1], table[row, e + 2]))
        d_normal = plus(d_normal, k, (table[row, w], table[row, w + 1], table[row, w + 2]))
    return d_p, d_e, d_normal
