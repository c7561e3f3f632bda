"""The equations of motion, every orbit, with nothing averaged.

They are written in modified equinoctial elements (Walker, Ireland and Owens, 1985) against the true
longitude. That is an exact change of variables, in which Kepler motion costs no error at all, and it is
integrated with Dormand and Prince's eighth-order pair. Retrograde orbits are turned upside down first.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from orbitfall.atmosphere import lookup
from orbitfall.atmosphere.air import Air
from orbitfall.common.constants import DAY_S, EARTH_RADIUS_KM, EARTH_ROTATION_RAD_S, MU_KM3_S2, Array, Vector
from orbitfall.compiled.jit import entry, inner
from orbitfall.propagation import bodies, disposal, recording, zonal
from orbitfall.propagation.drag import local_direction
from orbitfall.propagation.records import Problem
from orbitfall.propagation.vectors import NORTH, ZERO, combined, cross, dot, norm, plus, scaled

STAGES = 12
_ESCAPE_KM = 1.5e6  # past this the Sun holds the satellite, not the Earth
_FALLING_P_KM = 100.0  # an eighth of the circular speed: what is left is a drop of minutes
_STALL_STEPS = 50_000  # in one revolution
_P, _F, _G, _H, _K, _TIME = range(6)
_TOLERANCE = 1e-10  # of each element in a step, p and time taken relative to the orbit's own
_STEP_RAD = 1.0
_WATCHED_STEP_RAD = 0.05  # near the re-entry height, so that no dip under it is stepped over
_BISECTIONS = 40  # of the last step


class Tableau(NamedTuple):
    a: Array
    b: Array
    c: Array
    error5: Array
    error3: Array

    @classmethod
    def dop853(cls) -> "Tableau":
        from scipy.integrate import DOP853

        arrays = (DOP853.A, DOP853.B, DOP853.C, DOP853.E5, DOP853.E3)
        return cls(*(np.array(array, order="C") for array in arrays))


class Dynamics(NamedTuple):
    """What the equations of motion need beside the state."""

    air: Air
    snapshot: lookup.Snapshot
    problem: Problem
    flip: float  # -1 for a retrograde orbit
    held: Any  # see `blank_held`


def blank_held() -> np.record:
    """Return a record for the values that stay fixed during a step.

    They are the day of the air's snapshot, the Sun's position, a flag that is 1 in sunlight, and the factors on
    drag and on radiation pressure.
    """
    names = "snapshot_day", "sun_x_km", "sun_y_km", "sun_z_km", "sunlit", "area_factor", "sunlight_factor"
    return np.rec.fromrecords([(-1e9, 0.0, 0.0, 0.0, 0.0, 1.0, 1.0)], dtype=[(name, float) for name in names])[0]


@inner
def _axes(h: float, k: float) -> tuple[Vector, Vector, Vector]:
    s = 1 / (1 + h * h + k * k)
    return (
        (s * (1 + h * h - k * k), 2 * s * h * k, -2 * s * k),
        (2 * s * h * k, s * (1 - h * h + k * k), 2 * s * h),
        (2 * s * k, -2 * s * h, s * (1 - h * h - k * k)),
    )


@inner
def _flipped(a: Vector, flip: float) -> Vector:
    return a[0], flip * a[1], flip * a[2]


@inner
def _place(y: Array, cos: float, sin: float, flip: float) -> tuple[float, Vector, Vector, Vector]:
    """Return the radius, and the radial, transverse and normal unit vectors."""
    f, g, w = _axes(y[_H], y[_K])
    up, along = _flipped(combined(cos, f, sin, g), flip), _flipped(combined(-sin, f, cos, g), flip)
    return y[_P] / (1 + y[_F] * cos + y[_G] * sin), up, along, _flipped(w, flip)


@inner
def _height_km(y: Array, longitude: float, dynamics: Dynamics) -> float:
    radius_km, up, _, _ = _place(y, math.cos(longitude), math.sin(longitude), dynamics.flip)
    return zonal.height_km(radius_km, up[2], dynamics.problem.forces.geodetic)


@inner
def _is_down(y: Array, height_km: float, problem: Problem) -> bool:
    a_km = y[_P] / max(1 - y[_F] * y[_F] - y[_G] * y[_G], 1e-9)
    return disposal.clearance_km(problem, height_km, a_km - EARTH_RADIUS_KM) <= 0


@inner
def _perturbation_km_s2(radius_km: float, up: Vector, velocity: Vector, day: float, dynamics: Dynamics) -> Vector:
    air, problem, forces, sun = dynamics.air, dynamics.problem, dynamics.problem.forces, _sun_km(dynamics)
    position, direction = scaled(radius_km, up), NORTH
    if not lookup.is_static(air):
        cos_sun, sin_sun = bodies.noon(sun)
        direction = local_direction(up, radius_km, forces.geodetic, cos_sun, sin_sun)
    height_km = zonal.height_km(radius_km, up[2], forces.geodetic)
    density = lookup.density_kg_m3(air, dynamics.snapshot, height_km, direction)
    flow = plus(velocity, -EARTH_ROTATION_RAD_S, cross(NORTH, position)) if forces.turning_air else velocity
    force = scaled(-500 * problem.ballistic_m2_kg * dynamics.held.area_factor * density * norm(flow), flow)
    if forces.zonal:
        force = plus(force, 1.0, zonal.acceleration_km_s2(radius_km, up))
    if forces.third_bodies:
        force = plus(force, 1.0, bodies.tides_km_s2(position, sun, bodies.moon_km(day)))
    if forces.radiation:
        force = plus(
            force,
            dynamics.held.sunlit * dynamics.held.sunlight_factor,
            bodies.sunlight_km_s2(sun, problem.reflecting_m2_kg),
        )
    return force


@inner
def _slopes(out: Array, y: Array, longitude: float, dynamics: Dynamics) -> None:
    """Fill `out` with the elements' derivatives by true longitude, from Gauss's equations."""
    cos, sin = math.cos(longitude), math.sin(longitude)
    p, f, g, h, k = y[_P], y[_F], y[_G], y[_H], y[_K]
    radius_km, up, along, normal = _place(y, cos, sin, dynamics.flip)
    w, slowness = p / radius_km, math.sqrt(p / MU_KM3_S2)
    velocity = combined((f * sin - g * cos) / slowness, up, w / slowness, along)
    force = _perturbation_km_s2(radius_km, up, velocity, dynamics.problem.start_day + y[_TIME] / DAY_S, dynamics)
    radial, transverse, out_of_plane = dot(force, up), dot(force, along) / w, dot(force, normal) / w
    twist = (h * sin - k * cos) * out_of_plane
    out[_TIME] = 1 / (w * w / (p * slowness) + slowness * twist)
    scale = slowness * out[_TIME]
    out[_P] = scale * 2 * p * transverse
    out[_F] = scale * (radial * sin + ((w + 1) * cos + f) * transverse - g * twist)
    out[_G] = scale * (-radial * cos + ((w + 1) * sin + g) * transverse + f * twist)
    out[_H] = scale * 0.5 * (1 + h * h + k * k) * out_of_plane * cos
    out[_K] = scale * 0.5 * (1 + h * h + k * k) * out_of_plane * sin


@inner
def _try_step(work: Array, longitude: float, step: float, dynamics: Dynamics, tableau: Tableau) -> float:
    """Step from the state in work[-2] to a new one in work[-1]. Return the ratio of the error to the tolerance."""
    y, new = work[STAGES], work[STAGES + 1]
    for stage in range(STAGES):
        for i in range(6):
            total = 0.0
            for earlier in range(stage):
                total += tableau.a[stage, earlier] * work[earlier, i]
            new[i] = y[i] + step * total
        _slopes(work[stage], new, longitude + tableau.c[stage] * step, dynamics)
        if work[stage, _TIME] <= 0:  # a cross wind has turned a stalled satellite back
            return math.inf
    fifth = third = 0.0
    for i in range(6):
        total = error5 = error3 = 0.0
        for stage in range(STAGES):
            total += tableau.b[stage] * work[stage, i]
            error5 += tableau.error5[stage] * work[stage, i]
            error3 += tableau.error3[stage] * work[stage, i]
        new[i] = y[i] + step * total
        size = y[_P] if i == _P else 100 * work[0, _TIME] if i == _TIME else 1.0
        fifth, third = fifth + (error5 / size) ** 2, third + (error3 / size) ** 2
    return step * fifth / math.sqrt(6 * (fifth + 0.01 * third) + 1e-300) / _TOLERANCE


@inner
def _try_up_to_end(
    work: Array, longitude: float, step: float, dynamics: Dynamics, tableau: Tableau
) -> tuple[float, float, float, bool]:
    """Try a step, and cut it by bisection if it passes the end of the life or of the span.

    Return the step, its error as `_try_step` gives it, the new height, and whether the step reaches that end.
    """
    new, problem = work[STAGES + 1], dynamics.problem
    short, long, height_km = 0.0, step, 0.0
    # One call serves the whole step, the bisection and its result, since every call is compiled as a copy.
    for trial in range(_BISECTIONS + 2):
        error = _try_step(work, longitude, step, dynamics, tableau)
        height_km = _height_km(new, longitude + step, dynamics)
        passed = _is_down(new, height_km, problem) or new[_TIME] >= problem.span_days * DAY_S
        if trial == 0 and not (passed and error <= 1):
            return step, error, height_km, False
        short, long = (short, step) if passed else (step, long)
        step = 0.5 * (short + long) if trial < _BISECTIONS else long
    return step, 0.0, height_km, True


@inner
def _sun_km(dynamics: Dynamics) -> Vector:
    return dynamics.held.sun_x_km, dynamics.held.sun_y_km, dynamics.held.sun_z_km


@inner
def _hold(day: float, dynamics: Dynamics) -> None:
    """Hold the weather and the Sun still for a step, so that midnight is no jump inside one."""
    air, forces, held = dynamics.air, dynamics.problem.forces, dynamics.held
    held.area_factor = disposal.area_factor(dynamics.problem, day - dynamics.problem.start_day)
    held.sunlight_factor = disposal.sunlight_factor(dynamics.problem, day - dynamics.problem.start_day)
    if not lookup.is_static(air) and held.snapshot_day != math.floor(day):
        held.snapshot_day = math.floor(day)
        lookup.set_snapshot(air, dynamics.snapshot, held.snapshot_day + 0.5, lookup.weather_on(air, day))
    if not lookup.is_static(air) or forces.third_bodies or forces.radiation:
        held.sun_x_km, held.sun_y_km, held.sun_z_km = bodies.sun_km(day)


@inner
def _row(y: Array, longitude: float, swept: float, dynamics: Dynamics) -> tuple[float, float, float, float]:
    """Return a row of the trajectory. J2's short-period motion is taken out, to match the averaged method."""
    cos, sin = math.cos(longitude), math.sin(longitude)
    radius_km, up, along, _ = _place(y, cos, sin, dynamics.flip)
    momentum = math.sqrt(MU_KM3_S2 * y[_P])
    climb = MU_KM3_S2 / momentum * (y[_F] * sin - y[_G] * cos)
    shift = zonal.short_period(radius_km, climb, momentum, up[2], along[2]) if dynamics.problem.forces.zonal else ZERO
    radius_km, climb, momentum = plus((radius_km, climb, momentum), -1.0, shift)
    p_km = momentum * momentum / MU_KM3_S2
    e = math.hypot(p_km / radius_km - 1, momentum * climb / MU_KM3_S2)
    return y[_TIME] / DAY_S, p_km / (1 + e) - EARTH_RADIUS_KM, p_km / (1 - e) - EARTH_RADIUS_KM, swept / (2 * math.pi)


@inner
def _start(y: Array, position: Vector, velocity: Vector) -> float:
    """Fill in the elements of a prograde state, and return its true longitude."""
    momentum = cross(position, velocity)
    w = scaled(1 / norm(momentum), momentum)
    y[_P], y[_H], y[_K], y[_TIME] = dot(momentum, momentum) / MU_KM3_S2, -w[1] / (1 + w[2]), w[0] / (1 + w[2]), 0.0
    f, g, _ = _axes(y[_H], y[_K])
    e = combined(1 / MU_KM3_S2, cross(velocity, momentum), -1 / norm(position), position)
    y[_F], y[_G] = dot(e, f), dot(e, g)
    return math.atan2(dot(position, g), dot(position, f))


@inner
def _longest_step(y: Array, height_km: float, dynamics: Dynamics) -> float:
    e, floor_km = math.hypot(y[_F], y[_G]), dynamics.problem.reentry_altitude_km
    perigee_km = y[_P] / (1 + e) - EARTH_RADIUS_KM
    scale_height_km = lookup.scale_height_km(dynamics.air, dynamics.snapshot, dynamics.held.snapshot_day, perigee_km)
    # Stages must not straddle the peak of drag at perigee unawares.
    longest = min(_STEP_RAD, 3 * math.sqrt(scale_height_km / (e * EARTH_RADIUS_KM + 1e-9)))
    if perigee_km < floor_km + 25:
        longest = min(longest, _WATCHED_STEP_RAD + max(height_km - floor_km - 25, 0.0) / (2 * y[_P]))
    return longest


@inner
def _is_lit(y: Array, longitude: float, dynamics: Dynamics) -> bool:
    radius_km, up, _, _ = _place(y, math.cos(longitude), math.sin(longitude), dynamics.flip)
    sun = _sun_km(dynamics)
    return bodies.clearance_km(radius_km * dot(up, sun) / norm(sun), radius_km) > 0


@inner
def _to_shadow_edge(y: Array, longitude: float, step: float, dynamics: Dynamics) -> float:
    """Cut a step at the shadow's edge, where the error estimate would miss the jump in sunlight."""
    near = min(1e-5, 0.5 * step)
    lit = _is_lit(y, longitude + near, dynamics)
    dynamics.held.sunlit = lit
    far = 0.5 * step if _is_lit(y, longitude + 0.5 * step, dynamics) != lit else step
    if _is_lit(y, longitude + far, dynamics) == lit:
        return step
    for _ in range(12):
        middle = 0.5 * (near + far)
        near, far = (middle, far) if _is_lit(y, longitude + middle, dynamics) == lit else (near, middle)
    # The orbit changes on the way, so come up to a distant edge in two steps.
    return 0.98 * far if far > 0.03 else far


@entry
def propagate(
    position: Vector, velocity: Vector, dynamics: Dynamics, tableau: Tableau, work: Array, trajectory: Array
) -> tuple[bool, int]:
    """Fill `trajectory`. Return whether the satellite reached the re-entry height, and the rows filled."""
    y, new, problem = work[STAGES], work[STAGES + 1], dynamics.problem
    longitude = _start(y, _flipped(position, dynamics.flip), _flipped(velocity, dynamics.flip))
    swept, next_row, wanted, cursor = 0.0, 0.0, 0.01, recording.START
    height_km, tries = _height_km(y, longitude, dynamics), 0
    reentered = ended = _is_down(y, height_km, problem)
    while not ended:
        if swept >= next_row:
            tries = 0
            cursor, next_row = (
                recording.record(trajectory, cursor, _row(y, longitude, swept, dynamics)),
                next_row + 2 * math.pi,
            )
        _hold(problem.start_day + y[_TIME] / DAY_S, dynamics)
        tries += 1
        if y[_P] < _FALLING_P_KM or tries > _STALL_STEPS:  # the air has stopped it, and the equations turn stiff
            reentered = height_km < _ESCAPE_KM / 10
            break
        step = wanted = min(wanted, _longest_step(y, height_km, dynamics))
        if problem.forces.radiation:
            step = _to_shadow_edge(y, longitude, step, dynamics)
        step, error, new_height_km, ended = _try_up_to_end(work, longitude, step, dynamics, tableau)
        if not error <= 1:
            wanted = step * (max(0.9 * error**-0.125, 0.2) if error < math.inf else 0.2)
            continue
        height_km, reentered = new_height_km, ended and new[_TIME] < problem.span_days * DAY_S
        for i in range(6):
            y[i] = new[i]
        swept, longitude = swept + step, (longitude + step) % (2 * math.pi)
        if step == wanted:
            wanted *= min(0.9 * (error + 1e-30) ** -0.125, 4.0)
        ended = ended or height_km > _ESCAPE_KM
    return reentered, recording.write(trajectory, cursor[0], _row(y, longitude, swept, dynamics))
