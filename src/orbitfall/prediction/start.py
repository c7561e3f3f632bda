"""Where a case's free decay begins, and with what drag."""

import math
from dataclasses import dataclass, replace

from orbitfall import clock
from orbitfall.constants import EARTH_RADIUS_KM, YEAR_DAYS
from orbitfall.errors import InputError
from orbitfall.inputs.case import Case
from orbitfall.inputs.orbits import element_sets
from orbitfall.prediction.drag_error import Evidence
from orbitfall.prediction.environment import Environment
from orbitfall.propagation import kernels
from orbitfall.propagation.elements import State, angles_deg, orbit_of, state_of, state_on
from orbitfall.propagation.records import Orbit


@dataclass(frozen=True)
class Start:
    """Where free decay begins: at the epoch, or when a manoeuvrable craft stops holding its orbit."""

    epoch_day: float
    hold_days: float
    orbit: Orbit
    state: State  # osculating
    ballistic_m2_kg: float
    reflecting_m2_kg: float
    drag_source: str
    remark: str = ""
    evidence: Evidence | None = None  # behind a fitted drag

    @property
    def day(self) -> float:
        return self.epoch_day + self.hold_days


class NoDragEstimate(Exception):
    """The element sets give no drag, for the reason in the message."""


def _initial_states(case: Case, environment: Environment, day: float) -> tuple[State, State]:
    """The mean state and the osculating one. Without J2 they are the same."""
    zonal = environment.forces.zonal
    if case.element_sets:
        state = element_sets.teme_state(case.element_sets[-1])
        mean = kernels.to_mean(state)
        return mean, state if zonal else mean
    angles = (case.inclination_deg or 0.0, case.raan_deg, case.argp_deg, case.true_anomaly_deg)
    state = state_of(case.perigee_km, case.highest_km, *angles)
    if case.elements == "mean":
        return state, kernels.to_osculating(state) if zonal else state
    if case.epoch and (zonal or not environment.atmosphere.is_static):
        from orbitfall.propagation import frames

        state = frames.convert(state, day, "EME2000", "TEME")
    return kernels.to_mean(state) if zonal else state, state


def prepare(case: Case, environment: Environment) -> Start:
    """Raises `NoDragEstimate` where neither mass and area nor the element sets give the drag."""
    day = clock.to_day(case.epoch) if case.epoch else 0.0
    try:
        mean, state = _initial_states(case, environment, day)
    except InputError as error:
        raise NoDragEstimate(str(error)) from None
    if case.mass_kg and case.area_m2:
        ballistic_m2_kg, source, remark, evidence = case.cd * case.area_m2 / case.mass_kg, "mass_area", "", None
    else:
        from orbitfall.prediction import drag_fit

        fitted, source, remark, evidence = drag_fit.estimate(case.element_sets, orbit_of(mean), environment.observed)
        if fitted is None:
            raise NoDragEstimate(remark)
        ballistic_m2_kg = fitted
    hold_days = case.mission_years * YEAR_DAYS if case.manoeuvrable else 0.0
    if hold_days and environment.forces.zonal:
        mean = kernels.precess_state(mean, hold_days)
        state = kernels.to_osculating(mean)
    elif case.elements == "mean" and not case.element_sets and environment.forces.zonal:
        floor_km = environment.physics.reentry_altitude_km
        if math.hypot(*state.position_km) - EARTH_RADIUS_KM <= floor_km:
            state, remark = mean, "So near re-entry the elements are taken as osculating."
    reflecting_m2_kg = ballistic_m2_kg * case.cr / case.cd
    return Start(day, hold_days, orbit_of(mean), state, ballistic_m2_kg, reflecting_m2_kg, source, remark, evidence)


def as_design(case: Case, start: Start) -> Case:
    """A case from element sets as one with mean elements and an area, which can then be changed."""
    if not case.element_sets:
        return case
    i, node, argp, anomaly = angles_deg(state_on(start.orbit, 0.0))
    mass_kg = case.mass_kg or 1.0
    return replace(
        case,
        element_sets=(),
        perigee_km=start.orbit.perigee_km(),
        apogee_km=start.orbit.apogee_km(),
        inclination_deg=i,
        raan_deg=node,
        argp_deg=argp,
        true_anomaly_deg=anomaly,
        mass_kg=mass_kg,
        area_m2=mass_kg * start.ballistic_m2_kg / case.cd,
    )
