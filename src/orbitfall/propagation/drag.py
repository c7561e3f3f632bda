"""Drag averaged over one revolution of the true, J2-perturbed path, with the nodes in lanes.

Placing the nodes and summing over them are separate, so that the reference path can put pymsis between.
"""

import math

from orbitfall.atmosphere import lookup
from orbitfall.atmosphere.air import Air, aligned_zeros
from orbitfall.common.constants import EARTH_RADIUS_KM, EARTH_ROTATION_RAD_S, FLATTENING, MU_KM3_S2, Array, Vector
from orbitfall.compiled import lanes
from orbitfall.compiled.jit import inner
from orbitfall.compiled.lanes import WIDTH, Lanes
from orbitfall.propagation import nodes, zonal
from orbitfall.propagation.bodies import noon
from orbitfall.propagation.records import Forces, Orbit
from orbitfall.propagation.vectors import ZERO, about_north, combined, cross, dot, norm, plus, scaled, summed

_CIRCLE_NODES, _ELLIPSE_NODES = 12, 24  # for orbits whose a·e is under, and over, a scale height
_LOWEST_HEIGHT_NODES = 32

# Where each quantity starts in the node table. The rates are for unit density and unit Cd·A/m, weighted by the
# node's time. A vector takes three rows.
_ROW = lanes.padded(_ELLIPSE_NODES)
HEIGHT, NOON, DUSK, NORTH, DENSITY, D_P, D_ECCENTRICITY, D_NORMAL = (_ROW * row for row in (0, 1, 2, 3, 4, 5, 6, 9))
_NUDGE = -3e-4  # of the speed, for a derivative that single precision can resolve

Rates = tuple[float, Vector, Vector]  # of p, the eccentricity vector and the normal, a second


def blank_table() -> Array:
    return aligned_zeros(12 * _ROW)


@inner
def _store(table: Array, at: int, vector: Vector) -> None:
    lanes.store(table, at, vector[0])
    lanes.store(table, at + _ROW, vector[1])
    lanes.store(table, at + 2 * _ROW, vector[2])


@inner
def _load(table: Array, at: int) -> Vector:
    return lanes.load(table, at), lanes.load(table, at + _ROW), lanes.load(table, at + 2 * _ROW)


@inner
def apse_line(orbit: Orbit) -> Vector:
    """Return the unit vector to the perigee. For a circle, return an arbitrary one in the orbit's plane."""
    e = orbit.eccentricity
    if dot(e, e) < 1e-24:
        e = cross(orbit.normal, (0.0, 1.0, 0.0) if abs(orbit.normal[1]) < 0.9 else (1.0, 0.0, 0.0))
    return scaled(1 / norm(e), e)


@inner
def local_direction(up: Vector, radius_km: Lanes, geodetic: bool, cos_sun: float, sin_sun: float) -> Vector:
    """Return the local vertical in axes that follow the Sun: towards noon, dusk and north."""
    if geodetic:
        up = (up[0], up[1], up[2] * (1 + 2 * FLATTENING * EARTH_RADIUS_KM / radius_km))
        up = scaled(1 / norm(up), up)
    return about_north(up, cos_sun, -sin_sun)


@inner
def _path(
    orbit: Orbit, forces: Forces, versine: Lanes, sin: Lanes
) -> tuple[Lanes, Lanes, Vector, Vector, Vector, Lanes]:
    """Return the path at the eccentric anomalies E that are given as 1 − cos E and sin E.

    The parts are the radius, the radial speed, the radial and transverse unit vectors, J2's short-period shift, and the
    height.
    """
    apse, e, momentum = apse_line(orbit), norm(orbit.eccentricity), math.sqrt(MU_KM3_S2 * orbit.p_km)
    side, a_km, perigee_km = cross(orbit.normal, apse), orbit.p_km / (1 - e * e), orbit.p_km / (1 + e)
    # Counted from the perigee, so that single precision resolves the height to centimetres where the air is.
    rise_km = a_km * e * versine
    radius_km = perigee_km + rise_km
    ratio = a_km / radius_km
    cos_true, sin_true = (1 - e - versine) * ratio, math.sqrt(1 - e * e) * sin * ratio
    climb = MU_KM3_S2 / momentum * e * sin_true
    up, along = combined(cos_true, apse, sin_true, side), combined(-sin_true, apse, cos_true, side)
    shift = scaled(1.0 * forces.short_period, zonal.short_period(radius_km, climb, momentum, up[2], along[2]))
    above_km = shift[0] + 1.0 * forces.geodetic * zonal.flattening_km(radius_km + shift[0], up[2])
    return radius_km, climb, up, along, shift, perigee_km - EARTH_RADIUS_KM + rise_km + above_km


@inner
def lowest_height_km(orbit: Orbit, forces: Forces) -> float:
    """Return the least height along one revolution of the path."""
    lowest = math.inf
    for first in range(0, _LOWEST_HEIGHT_NODES, WIDTH):
        cos, sin, _ = nodes.even(_LOWEST_HEIGHT_NODES, first)
        lowest = min(lowest, lanes.least(_path(orbit, forces, 1 - cos, sin)[5]))
    return lowest


@inner
def place_nodes(table: Array, orbit: Orbit, forces: Forces, sun: Vector, scale_height_km: float) -> int:
    """Fill all of the node table but the densities, and return the number of nodes."""
    e, momentum = norm(orbit.eccentricity), math.sqrt(MU_KM3_S2 * orbit.p_km)
    excursion_km = e * orbit.p_km / (1 - e * e)
    k2 = nodes.crowding(excursion_km, scale_height_km)
    count = _CIRCLE_NODES if excursion_km < scale_height_km else _ELLIPSE_NODES
    cos_sun, sin_sun = noon(sun)
    spin = EARTH_ROTATION_RAD_S if forces.turning_air else 0.0
    for first in range(0, count, WIDTH):
        cos, sin, share = nodes.from_perigee(count, first)
        versine, sin, slope = nodes.anomaly(cos, sin, k2)
        radius_km, climb, up, along, shift, height_km = _path(orbit, forces, versine, sin)
        true_km = radius_km + shift[0]
        # Velocity through the air: radial, transverse and normal.
        flow = (
            climb + shift[1],
            (momentum + shift[2]) / true_km - spin * orbit.normal[2] * true_km,
            spin * true_km * along[2],
        )
        change = (0 * climb, flow[0], true_km * flow[1])  # of radius, radial speed and angular momentum
        if forces.short_period:
            # Drag changes the short-period terms too, and the mean orbit takes up the difference.
            # Without this an eccentric orbit's perigee is kilometres off by the time it is round.
            moved = zonal.short_period(
                radius_km, climb + _NUDGE * change[1], momentum + _NUDGE * change[2], up[2], along[2]
            )
            change = plus(change, -1 / _NUDGE, plus(moved, -1.0, shift))
        d_radius, d_climb, d_momentum = change

        weight = -500 * norm(flow) * slope * (1 - e + e * versine) * share  # ½, and 1000 m in a km
        d_p = 2 * momentum / MU_KM3_S2 * d_momentum
        d_kappa = (d_p - orbit.p_km * d_radius / radius_km) / radius_km
        d_sigma = (momentum * d_climb + climb * d_momentum) * (1 / MU_KM3_S2)
        d_normal = scaled(-1 / momentum * true_km * flow[2], along)
        d_e = plus(combined(d_kappa, up, -d_sigma, along), -dot(orbit.eccentricity, d_normal), orbit.normal)

        lanes.store(table, HEIGHT + first, height_km)
        lanes.store(table, D_P + first, weight * d_p)
        _store(table, NOON + first, local_direction(up, true_km, forces.geodetic, cos_sun, sin_sun))
        _store(table, D_ECCENTRICITY + first, scaled(weight, d_e))
        _store(table, D_NORMAL + first, scaled(weight, d_normal))
    return count


@inner
def look_up_densities(table: Array, count: int, air: Air, snapshot: lookup.Snapshot, factor: float) -> None:
    if lookup.is_static(air):
        for node in range(count):
            table[DENSITY + node] = lookup.static_density_kg_m3(air.layers, lanes.load_one(table, HEIGHT + node))
        return
    lowest, highest = lanes.load(table, HEIGHT), lanes.load(table, HEIGHT)
    for first in range(WIDTH, count, WIDTH):
        heights_km = lanes.load(table, HEIGHT + first)
        lowest, highest = lanes.smaller(lowest, heights_km), lanes.larger(highest, heights_km)
    needed = covered = lookup.cover(air, snapshot, lanes.least(lowest), -lanes.least(-highest))
    for first in range(0, count, WIDTH):
        heights_km = lanes.load(table, HEIGHT + first)
        if count > WIDTH:
            needed = lookup.narrowed(covered, lanes.least(heights_km), -lanes.least(-heights_km))
        found = lookup.densities_kg_m3(snapshot, needed, heights_km, _load(table, NOON + first))
        lanes.store(table, DENSITY + first, factor * found)


@inner
def felt_height_km(table: Array, count: int) -> float:
    """Return the mean height of the nodes, weighted by their drag."""
    total, weighted = 1e-300, 0.0
    for first in range(0, count, WIDTH):
        weight = abs(lanes.load(table, D_P + first)) * lanes.load(table, DENSITY + first)
        total += lanes.total(weight)
        weighted += lanes.total(weight * lanes.load(table, HEIGHT + first))
    return weighted / total


@inner
def summed_rates(table: Array, count: int, ballistic_m2_kg: float) -> Rates:
    d_p, d_e, d_normal = 0.0, ZERO, ZERO
    for first in range(0, count, WIDTH):
        density = lanes.load(table, DENSITY + first)
        d_p += ballistic_m2_kg * lanes.total(density * lanes.load(table, D_P + first))
        d_e = plus(d_e, ballistic_m2_kg, summed(density, _load(table, D_ECCENTRICITY + first)))
        d_normal = plus(d_normal, ballistic_m2_kg, summed(density, _load(table, D_NORMAL + first)))
    return d_p, d_e, d_normal
