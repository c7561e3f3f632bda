"""From a case and a scenario to a lifetime."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from orbitfall import clock, limits
from orbitfall.analysis.environment import Environment
from orbitfall.analysis.parallel import Progress, ordered_map
from orbitfall.analysis.rows import Lifetime
from orbitfall.atmosphere.air import Air
from orbitfall.constants import DAY_S, EARTH_RADIUS_KM, YEAR_DAYS
from orbitfall.errors import InputError, quoted
from orbitfall.inputs import element_sets
from orbitfall.inputs.case import Case
from orbitfall.inputs.project import Project
from orbitfall.propagation import kernels
from orbitfall.propagation.elements import State, orbit_of, state_of
from orbitfall.propagation.records import Decay, Forces, Orbit, Problem

FEWEST_AVERAGED_REVOLUTIONS = 10
_RESONANT_APOGEE_KM = 10_000
_HIGHEST_AVERAGED_APOGEE_KM = 100_000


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
    if case.epoch and (zonal or environment.msis):
        from orbitfall.propagation import frames

        state = frames.convert(state, day, "EME2000", "TEME")
    return kernels.to_mean(state) if zonal else state, state


def prepare(case: Case, environment: Environment) -> Start:
    day = clock.to_day(case.epoch) if case.epoch else 0.0
    try:
        mean, state = _initial_states(case, environment, day)
    except InputError as error:
        raise NoDragEstimate(str(error)) from None
    if case.mass_kg and case.area_m2:
        ballistic_m2_kg, source, remark = case.cd * case.area_m2 / case.mass_kg, "mass_area", ""
    else:
        from orbitfall.analysis import drag_fit

        fitted, source, remark = drag_fit.estimate(case.element_sets, orbit_of(mean), environment.observed)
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
    return Start(day, hold_days, orbit_of(mean), state, ballistic_m2_kg, reflecting_m2_kg, source, remark)


def problem_of(start: Start, environment: Environment, span_days: float | None = None) -> Problem:
    """By default up to the horizon, which counts from the epoch."""
    return Problem(
        start.day,
        max(environment.horizon_days - start.hold_days, 1e-6) if span_days is None else span_days,
        environment.physics.reentry_altitude_km,
        start.ballistic_m2_kg * environment.scenario.density_scale,
        start.reflecting_m2_kg,
        environment.forces,
    )


def _near_moon(start: Start, forces: Forces) -> bool:
    return forces.third_bodies and start.orbit.apogee_km() > _HIGHEST_AVERAGED_APOGEE_KM


def averaged(start: Start, problem: Problem, air: Air) -> Decay:
    """A life of only a few revolutions has no average, nor has an orbit near the Moon: both go the direct way."""
    if _near_moon(start, problem.forces):
        return kernels.run_direct(start.state, air, problem)
    decay = kernels.run_averaged(start.orbit, air, problem)
    if decay.reentered and decay.revolutions < FEWEST_AVERAGED_REVOLUTIONS:
        span_days = min(problem.span_days, 50 * start.orbit.period_s() / DAY_S)
        direct = kernels.run_direct(start.state, air, problem._replace(span_days=span_days))
        return direct if direct.reentered or span_days == problem.span_days else decay
    return decay


def propagate(start: Start, environment: Environment, method: str = "averaged", allow_pymsis: bool = True) -> Decay:
    problem = problem_of(start, environment)
    air = environment.air(start.epoch_day, start.day + problem.span_days)
    decay = averaged(start, problem, air)
    if _near_moon(start, problem.forces):  # already integrated directly
        return decay
    if method == "direct":
        if decay.revolutions > limits.DIRECT_REVOLUTIONS:
            raise InputError(
                f"the direct method would take {decay.revolutions:,.0f} revolutions, over the limit of "
                f"{limits.DIRECT_REVOLUTIONS:,}. Use the averaged method, or a shorter horizon_years."
            )
        return kernels.run_direct(start.state, air, problem)
    averages = decay.revolutions >= FEWEST_AVERAGED_REVOLUTIONS
    if allow_pymsis and averages and environment.msis and environment.msis.evaluation == "pymsis":
        from orbitfall.propagation import reference

        return reference.propagate(start.orbit, air, problem, environment.msis.model)
    return decay


def _resonance_warning(start: Start, environment: Environment, decay: Decay) -> str:
    """When a high apogee's precession keeps pace with the Sun, the least change can decide the lifetime."""
    if not environment.forces.third_bodies or not decay.reentered or start.orbit.apogee_km() < _RESONANT_APOGEE_KM:
        return ""
    for factor in (0.98, 0.99, 1.01, 1.02):
        nudged = replace(start, ballistic_m2_kg=factor * start.ballistic_m2_kg)
        if abs(propagate(nudged, environment, allow_pymsis=False).days - decay.days) > 0.1 * decay.days:
            return "Resonance with Sun and Moon: 2% in drag changes this lifetime by over 10%. Use assess."
    return ""


def _warnings(start: Start, environment: Environment, method: str, decay: Decay) -> list[str]:
    found, end_day = [start.remark, _resonance_warning(start, environment, decay)], start.day + decay.days
    if start.hold_days:
        found.append(f"Includes {start.hold_days / YEAR_DAYS:g} years of holding the orbit.")
    if method == "averaged" and _near_moon(start, environment.forces):
        found.append("The apogee is too near the Moon to average, so integrated directly.")
    elif method == "averaged" and decay.reentered and decay.revolutions < FEWEST_AVERAGED_REVOLUTIONS:
        found.append("Too few revolutions to average, so integrated directly.")
    if not decay.reentered and decay.days < 0.999 * (environment.horizon_days - start.hold_days):
        found.append(f"It escapes from the Earth after {decay.days:.0f} days.")
    if environment.scenario.follows_weather:
        series = environment.timeline(start.epoch_day, start.day + environment.horizon_days - start.hold_days)
        if decay.reentered and end_day > series.forecast_end_day:
            found.append(f"Solar activity after {clock.iso_date(series.forecast_end_day - 1)} is a mean cycle.")
        outside = series.days_outside_expansion
        if count := int(((outside >= start.day) & (outside <= end_day)).sum()):
            found.append(f"The weather of {count} days is outside the expansion, and held at its edge.")
    return found


def summarise(case: Case, environment: Environment, method: str = "averaged") -> Lifetime:
    epoch = case.epoch.isoformat() if case.epoch else None
    row = Lifetime(
        name=case.name,
        norad_id=case.norad_id,
        scenario=environment.scenario.name,
        method=method,
        status="no_drag_estimate",
        epoch=epoch,
        lifetime_days=None,
        reentry_utc=None,
        revolutions=None,
        ballistic_m2_kg=None,
        drag_source="none",
        warning="",
    )
    try:
        start = prepare(case, environment)
        decay = propagate(start, environment, method)
    except NoDragEstimate as reason:
        return replace(row, warning=f"{case.remark} {reason}".strip())
    except InputError as error:
        raise InputError(f"Case {quoted(case.name)}, scenario {quoted(row.scenario)}: {error}") from None
    row = replace(
        row,
        status="reentered" if decay.reentered else "in_orbit_at_horizon",
        ballistic_m2_kg=start.ballistic_m2_kg,
        drag_source=start.drag_source,
        warning=" ".join(filter(None, [case.remark, *_warnings(start, environment, method, decay)])),
    )
    if not decay.reentered:
        return row
    return replace(
        row,
        lifetime_days=start.hold_days + decay.days,
        reentry_utc=clock.iso_second(start.day + decay.days) if case.epoch else None,
        revolutions=decay.revolutions + start.hold_days * DAY_S / start.orbit.period_s(),
    )


def batch(
    cases: Sequence[Case],
    environments: Sequence[Environment],
    method: str,
    cores: int,
    progress: Progress | None = None,
) -> list[Lifetime]:
    """One row a case and scenario, in input order."""
    pairs = [(case, environment) for case in cases for environment in environments]
    rows = []
    for row in ordered_map(lambda pair: summarise(*pair, method), pairs, cores):
        rows.append(row)
        if progress:
            progress(len(rows), len(pairs))
    return rows


def environments_of(project: Project) -> list[Environment]:
    return [Environment(scenario, project.config) for scenario in project.scenarios]
