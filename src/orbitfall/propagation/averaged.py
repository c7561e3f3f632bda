"""Mean elements in three dimensions, in steps of up to twelve days.

A step turns the orbit by half its precession, applies all other forces as they are at the middle, and turns
it by the other half. That costs one average of drag a step. `begin_step` and `end_step` lie either side of
the density look-up: `propagate` reads the expansion there, and reference.py calls pymsis.
"""

import math
from typing import NamedTuple

from orbitfall.atmosphere import lookup
from orbitfall.atmosphere.air import Air
from orbitfall.common.constants import DAY_S, EARTH_RADIUS_KM, MU_KM3_S2, Array, Vector
from orbitfall.compiled.jit import entry, inner
from orbitfall.compiled.lanes import require
from orbitfall.propagation import bodies, disposal, drag, recording, zonal
from orbitfall.propagation.records import LONGEST_STEP_DAYS, Orbit, Problem
from orbitfall.propagation.vectors import ZERO, combined, cross, dot, norm, plus, scaled

_ROUND_STEP_DAYS, _ECCENTRIC_STEP_DAYS = 8.0, 4.0  # the longest steps. Late in a long life, a round orbit's are longer
_WIDE_ORBIT_KM, _LUNAR_STEP_DAYS = 9000.0, 1.5  # over this semi-major axis, steps follow the Moon's fortnightly term
_STILL_ORBIT_KM = 15000.0  # over this one, an orbit hardly turns in two weeks
_WIDE_SNAPSHOT_STEPS, _STILL_SNAPSHOT_STEPS = 3, 10  # that share one snapshot of the air, on those orbits
_LATE_SNAPSHOT_DAYS = 8.0  # for which any eccentric orbit may keep one, late in a long life
_STEP_TURN_RAD = 0.45  # of the perigee, or of the node against the Sun
_MOST_SUN_TURN_RAD = 0.9  # of the node against the Sun, late in a long life
_STEP_SCALE_HEIGHTS = 0.05
_STEP_OF_EXCURSION = 0.015
_STEP_ECCENTRICITY = 0.004
_SWING_ERROR_KM, _SWING_RAD_DAY = 0.1, 0.08
_LONG_LIFE_DAYS, _HARMLESS_SHARE, _MOST_HASTE = 500.0, 1 / 150, 4.0
_FIRST_STEP_DAYS = 0.01
require(LONGEST_STEP_DAYS <= lookup.LONGEST_SPAN_DAYS, "every day of a step needs a lane")
require(_STILL_SNAPSHOT_STEPS * _LUNAR_STEP_DAYS <= lookup.LONGEST_SPAN_DAYS, "every day of a snapshot needs a lane")
_MEAN_TO_TRUE_KM = 40.0  # more than J2 and the flattening can put between mean and true height

Forcing = tuple[Vector, Vector, float]  # rates a second of the eccentricity vector, the normal and a


class Flight(NamedTuple):
    """The state of a propagation between two steps."""

    orbit: Orbit
    days: float
    revolutions: float
    step_days: float  # the next step, if precession and the span allow it
    trend: Vector  # drag in the last step: rates of p, and of ε along and across the apse line
    forcing: Forcing  # in the last step
    reentered: bool


class Step(NamedTuple):
    """A step whose length and nodes are chosen, and whose densities are still to be looked up."""

    days: float
    turned: Orbit
    middle: Orbit
    forcing: Forcing
    scale_height_km: float
    node_count: int


@inner
def _apsides_km(orbit: Orbit) -> tuple[float, float]:
    e = norm(orbit.eccentricity)
    return orbit.p_km / (1 + e) - EARTH_RADIUS_KM, orbit.p_km / (1 - e) - EARTH_RADIUS_KM


@inner
def _axis_km(orbit: Orbit) -> float:
    return orbit.p_km / (1 - dot(orbit.eccentricity, orbit.eccentricity))


@inner
def _feels_moon(orbit: Orbit, problem: Problem) -> bool:
    return problem.forces.third_bodies and _axis_km(orbit) > _WIDE_ORBIT_KM


@inner
def _is_eccentric(step: Step) -> bool:
    """Tell whether the orbit meets its drag mostly near the perigee."""
    return norm(step.middle.eccentricity) * _axis_km(step.middle) > 2 * step.scale_height_km


@inner
def _harmless_days(flight: Flight) -> float:
    """Return the length of a step whose error is a small part of the life so far."""
    return max(flight.days - _LONG_LIFE_DAYS, 0.0) * _HARMLESS_SHARE


@inner
def _forcing(orbit: Orbit, problem: Problem, days: float, sun: Vector, moon: Vector) -> Forcing:
    """Return the rates from every force on the mean orbit, except drag and the precession."""
    d_e, d_normal, d_a = ZERO, ZERO, 0.0
    if problem.forces.third_bodies or problem.forces.radiation:
        reflecting_m2_kg = problem.reflecting_m2_kg * disposal.sunlight_factor(problem, days)
        d_e, d_normal, d_a = bodies.mean_rates(
            orbit, drag.apse_line(orbit), problem.forces, reflecting_m2_kg, sun, moon
        )
    if problem.forces.zonal:
        zonal_e, zonal_normal = zonal.long_period_rates(orbit)
        d_e, d_normal = plus(d_e, 1.0, zonal_e), plus(d_normal, 1.0, zonal_normal)
    return d_e, d_normal, d_a


@inner
def _kicked(orbit: Orbit, time_s: float, forcing: Forcing, rates: drag.Rates) -> Orbit:
    """Return the orbit after the drag `rates` and the other `forcing` have acted on it for `time_s`.

    Drag is applied to the semi-latus rectum p, which stays nearly linear in time while only the apogee falls. The other
    forces are applied at a constant semi-major axis, apart from their own rate for it.
    """
    before = plus(orbit.eccentricity, 0.5 * time_s, forcing[0])  # drag acts in the middle of the other forces
    after = plus(before, time_s, rates[1])
    a_km = (_axis_km(orbit) * (1 - dot(before, before)) + time_s * rates[0]) / (
        1 - dot(after, after)
    ) + time_s * forcing[2]
    normal = plus(plus(orbit.normal, time_s, rates[2]), time_s, forcing[1])
    normal = scaled(1 / norm(normal), normal)
    e = plus(after, 0.5 * time_s, forcing[0])
    e = plus(e, -dot(e, normal), normal)
    return Orbit(a_km * (1 - dot(e, e)), e, normal)


@inner
def begin_step(flight: Flight, problem: Problem, air: Air, snapshot: lookup.Snapshot, table: Array) -> Step:
    """Choose the length of the next step, predict the orbit at its middle, and place the drag's nodes on that orbit."""
    orbit, forces = flight.orbit, problem.forces
    days = min(flight.step_days, disposal.next_event_days(problem, flight.days) - flight.days)
    if _feels_moon(orbit, problem):
        days = min(days, _LUNAR_STEP_DAYS)
    if forces.zonal:
        node_rate, perigee_rate = zonal.precession_rad_s(orbit)
        # On a near circle in the equator the perigee's place from the node matters to nothing.
        turn = abs(perigee_rate) * max(math.sqrt(max(1 - orbit.normal[2] ** 2, 0.0)), 0.5) * DAY_S
        # The error from the turn against the Sun comes and goes with that angle, so it cancels over a long life.
        sun_turn = abs(node_rate * DAY_S - bodies.MEAN_SUN_RAD_DAY)
        sun_rad = min(max(_harmless_days(flight) * sun_turn, _STEP_TURN_RAD), _MOST_SUN_TURN_RAD)
        days = min(days, _STEP_TURN_RAD / turn, sun_rad / sun_turn)
        orbit = zonal.precessed(orbit, 0.5 * days * DAY_S)
    day, half_s = problem.start_day + flight.days + 0.5 * days, 0.5 * days * DAY_S
    sun = bodies.sun_km(day)
    moon = bodies.moon_km(day) if forces.third_bodies else ZERO
    apse = drag.apse_line(orbit)
    trend = (flight.trend[0], combined(flight.trend[1], apse, flight.trend[2], cross(orbit.normal, apse)), ZERO)
    # The other forces are found twice: at the start, to predict the middle, and then there. The short steps of a wide
    # orbit find them once, at a guess of the middle from the last step's forces, and then improve that guess.
    is_wide, forcing = _feels_moon(orbit, problem), flight.forcing
    middle = _kicked(orbit, half_s, forcing, trend) if is_wide else orbit
    for repeat in range(1 if is_wide else 2):
        forcing = _forcing(middle, problem, flight.days, sun, moon)
        if repeat == 0:
            middle = _kicked(orbit, half_s, forcing, trend)
    scale_height_km = lookup.scale_height_km(air, snapshot, day, _apsides_km(middle)[0])
    in_air = lookup.is_static(air) or _apsides_km(middle)[0] < lookup.AIRLESS_KM + _MEAN_TO_TRUE_KM
    count = drag.place_nodes(table, middle, forces, sun, scale_height_km) if in_air else 0
    return Step(days, orbit, middle, forcing, scale_height_km, count)


@inner
def _allowed_days(step: Step, rates: drag.Rates, harmless_days: float) -> float:
    """Return the longest step in which neither perigee nor apogee moves far enough to change the drag much."""
    perigee_km, apogee_km = _apsides_km(step.middle)
    e, apse = norm(step.middle.eccentricity), drag.apse_line(step.middle)
    d_e = dot(rates[1], apse)
    d_perigee = (rates[0] - (EARTH_RADIUS_KM + perigee_km) * d_e) / (1 + e)
    d_apogee = (rates[0] + (EARTH_RADIUS_KM + apogee_km) * d_e) / (1 - e)
    reach_km = _STEP_SCALE_HEIGHTS * min(step.scale_height_km, 200.0)
    apogee_reach_km = max(reach_km, _STEP_OF_EXCURSION * (apogee_km - perigee_km))
    pace = max(abs(d_perigee) / reach_km, abs(d_apogee) / apogee_reach_km)
    pace = min(pace, max(pace / _MOST_HASTE, 1 / (harmless_days * DAY_S + 1e-9)))
    pace = max(pace, norm(step.forcing[0]) / _STEP_ECCENTRICITY, norm(step.forcing[1]) / 0.02)
    if perigee_km < 700:  # Sun and Moon can move a perigee through many scale heights in days
        pace = max(pace, abs(dot(step.forcing[0], apse)) * _axis_km(step.middle) / (5 * reach_km))
    return 1 / max(pace * DAY_S, 1e-9)


@inner
def _next_days(step: Step, allowed_days: float, harmless_days: float) -> float:
    """Return the length of the next step: `allowed_days`, cut for two errors that only steps of over a day have."""
    # They blur where the orbit lay when a storm came. That averages out over many steps, and sooner on a circle.
    longest_days = min(max(harmless_days, _ROUND_STEP_DAYS), LONGEST_STEP_DAYS)
    longest_days = _ECCENTRIC_STEP_DAYS if _is_eccentric(step) else longest_days
    # The midpoint rule overstates the perigee's swing under radiation pressure, by the step's angle²/24.
    swing_km_day = norm(step.forcing[0]) * step.middle.p_km * DAY_S
    swing_days = math.sqrt(24 * _SWING_ERROR_KM / (_SWING_RAD_DAY * swing_km_day + 1e-12))
    return min(allowed_days, max(1.0, min(max(allowed_days / 5, harmless_days), longest_days, swing_days)))


@inner
def _clearance_km(orbit: Orbit, problem: Problem, fall_km: float) -> float:
    """Return the orbit's `disposal.clearance_km`, given that the next revolution lowers its axis by `fall_km`."""
    lowest_km = drag.lowest_height_km(orbit, problem.forces)
    return disposal.clearance_km(problem, lowest_km, _axis_km(orbit) - fall_km - EARTH_RADIUS_KM)


@inner
def end_step(flight: Flight, problem: Problem, step: Step, table: Array) -> Flight:
    """Take the step. If drag has outrun the prediction, return the same state with a shorter step to try."""
    ballistic_m2_kg = problem.ballistic_m2_kg * disposal.area_factor(problem, flight.days)
    rates = drag.summed_rates(table, step.node_count, ballistic_m2_kg)
    harmless_days = _harmless_days(flight)  # the plunge at the end of a long life may take longer steps
    allowed_days, time_s = _allowed_days(step, rates, harmless_days), step.days * DAY_S
    apse = drag.apse_line(step.middle)
    trend = (rates[0], dot(rates[1], apse), dot(rates[1], cross(step.middle.normal, apse)))
    if step.days > 2 * allowed_days:
        return Flight(flight.orbit, flight.days, flight.revolutions, allowed_days, trend, step.forcing, False)

    # The middle was predicted from the last step's drag. Correct for the height by which that missed.
    e = norm(step.middle.eccentricity)
    z = e * _axis_km(step.middle) / step.scale_height_km
    miss = plus(trend, -1.0, flight.trend)
    miss_km = 0.5 * time_s * (miss[0] - z / (z + 0.7) * step.middle.p_km / (1 + e) * miss[1]) / (1 + e)
    gain = 1 - min(max(miss_km / step.scale_height_km, -0.2), 0.2)
    rates = (gain * rates[0], scaled(gain, rates[1]), scaled(gain, rates[2]))
    orbit = _kicked(step.turned, time_s, step.forcing, rates)
    if problem.forces.zonal:
        orbit = zonal.precessed(orbit, 0.5 * time_s)

    share, reentered = 1.0, False
    turns = time_s * math.sqrt(MU_KM3_S2 / _axis_km(step.middle) ** 3) / (2 * math.pi)
    if _apsides_km(orbit)[0] < problem.reentry_altitude_km + _MEAN_TO_TRUE_KM:
        fall_km = (_axis_km(flight.orbit) - _axis_km(orbit)) / turns
        after_km = _clearance_km(orbit, problem, fall_km)
        reentered = after_km <= 0
        if reentered:
            before_km = _clearance_km(flight.orbit, problem, fall_km)
            share = before_km / (before_km - after_km) if before_km > 0 else 0.0
            orbit = _kicked(step.turned, share * time_s, step.forcing, rates)
    days, next_days = flight.days + share * step.days, min(_next_days(step, allowed_days, harmless_days), 3 * step.days)
    event_days = disposal.next_event_days(problem, flight.days)
    if not reentered and step.days == event_days - flight.days:
        days, next_days = event_days, _FIRST_STEP_DAYS
    return Flight(orbit, days, flight.revolutions + share * turns, next_days, trend, step.forcing, reentered)


@inner
def initial(orbit: Orbit) -> Flight:
    """Return the state at the start. The first step is short, since no earlier drag is there to predict it from."""
    return Flight(orbit, 0.0, 0.0, _FIRST_STEP_DAYS, ZERO, (ZERO, ZERO, 0.0), False)


@inner
def _row(flight: Flight) -> tuple[float, float, float, float]:
    perigee_km, apogee_km = _apsides_km(flight.orbit)
    return flight.days, perigee_km, apogee_km, flight.revolutions


@inner
def _snapshot_days(flight: Flight, problem: Problem, step: Step) -> float:
    """Return how long a new snapshot of the air is to serve, from the start of a step.

    Summing the air's pattern is the costliest part of a step, and an eccentric orbit needs it at the most heights.
    """
    steps = 1
    if _feels_moon(flight.orbit, problem):
        steps = _STILL_SNAPSHOT_STEPS if _axis_km(flight.orbit) > _STILL_ORBIT_KM else _WIDE_SNAPSHOT_STEPS
    if _is_eccentric(step):  # whole steps, so that the snapshot's season is that of their middle
        steps = max(steps, int(min(_harmless_days(flight), _LATE_SNAPSHOT_DAYS) / step.days))
    return steps * step.days


@entry
def propagate(
    orbit: Orbit, air: Air, problem: Problem, snapshot: lookup.Snapshot, table: Array, trajectory: Array
) -> tuple[bool, int]:
    """Fill `trajectory`. Return whether the path reached the re-entry height, and the rows filled."""
    flight, cursor = initial(orbit), recording.START
    felt_above_km = shared_until_days = 0.0
    while flight.days < problem.span_days and not flight.reentered:
        cursor = recording.record(trajectory, cursor, _row(flight))
        step = begin_step(flight, problem, air, snapshot, table)
        if step.node_count:
            snapshot_days = 0.0
            if flight.days + 0.5 * step.days >= shared_until_days:
                snapshot_days = _snapshot_days(flight, problem, step)
                shared_until_days = flight.days + snapshot_days if snapshot_days > step.days else 0.0
            day, perigee_km = problem.start_day + flight.days, _apsides_km(step.middle)[0]
            factor = lookup.set_span(air, snapshot, day, step.days, snapshot_days, perigee_km + felt_above_km)
            drag.look_up_densities(table, step.node_count, air, snapshot, factor)
            felt_above_km = drag.felt_height_km(table, step.node_count) - perigee_km
        flight = end_step(flight, problem, step, table)
    return flight.reentered, recording.write(trajectory, cursor[0], _row(flight))


# For reference.py, which drives the steps from Python.
first_flight, open_step, close_step = entry(initial), entry(begin_step), entry(end_step)
