"""Plain Python functions in front of the compiled integrators."""

import functools
import math

import numpy as np

from orbitfall.atmosphere.air import Air
from orbitfall.atmosphere.lookup import Snapshot
from orbitfall.common.constants import DAY_S, Array
from orbitfall.common.decay import Decay, Trajectory
from orbitfall.compiled import jit
from orbitfall.compiled.jit import ensure_compiled as ensure_compiled
from orbitfall.compiled.jit import needs_compiling as needs_compiling
from orbitfall.propagation import averaged, direct, drag, planar, zonal
from orbitfall.propagation.elements import State, angles_deg, orbit_of, state_of, state_on
from orbitfall.propagation.records import FORCES, Orbit, Problem

_HISTORY_ROWS = 2048
_precessed = jit.entry(zonal.precessed)
_tableau = functools.cache(direct.Tableau.dop853)


def in_floats(problem: Problem) -> Problem:
    """Return the problem with its ints turned to floats, since a kernel is compiled for one set of types."""
    return Problem._make([value if isinstance(value, bool | tuple) else float(value) for value in problem])


def _decay(reentered: bool, rows: Array) -> Decay:
    decay = Decay(reentered, Trajectory.from_rows(rows))
    if not math.isfinite(decay.days):
        raise FloatingPointError("the integration broke down")
    return decay


def run_averaged(orbit: Orbit, air: Air, problem: Problem) -> Decay:
    trajectory, problem = np.empty((_HISTORY_ROWS, 4)), in_floats(problem)
    if air.layers.size and not any(problem.forces):
        reentered, rows = planar.propagate(orbit.perigee_km(), orbit.apogee_km(), air.layers, problem, trajectory)
    else:
        reentered, rows = averaged.propagate(orbit, air, problem, Snapshot.blank(), drag.blank_table(), trajectory)
    return _decay(reentered, trajectory[:rows])


def run_direct(state: State, air: Air, problem: Problem, tableau: direct.Tableau | None = None) -> Decay:
    """Integrate the equations of motion from an osculating state, with nothing averaged."""
    trajectory, work = np.empty((_HISTORY_ROWS, 4)), np.zeros((direct.STAGES + 2, 6))
    flip = 1.0 if orbit_of(state).normal[2] >= 0 else -1.0
    dynamics = direct.Dynamics(air, Snapshot.blank(), in_floats(problem), flip, direct.blank_held())
    reentered, rows = direct.propagate(*state, dynamics, tableau or _tableau(), work, trajectory)
    return _decay(reentered, trajectory[:rows])


def to_osculating(mean: State) -> State:
    return State(*zonal.shifted(*mean, 1.0))


def to_mean(osculating: State) -> State:
    """Return the mean state: the inverse of `to_osculating`, found by iteration."""
    mean = np.array(zonal.shifted(*osculating, -1.0))
    for _ in range(2):
        mean += np.subtract(osculating, to_osculating(State(*map(tuple, mean.tolist()))))
    return State(*map(tuple, mean.tolist()))


def precess(orbit: Orbit, days: float) -> Orbit:
    return _precessed(orbit, days * DAY_S)


def precess_state(mean: State, days: float) -> State:
    """Return a mean state after its orbit has precessed for some days. The true anomaly stays as it is."""
    return state_on(precess(orbit_of(mean), days), angles_deg(mean)[3])


def rehearse() -> None:
    """Call each kernel of this layer once, on a trivial problem, so that all are compiled in one wait."""
    state, air = state_of(300.0, 400.0, 50.0, 0.0, 0.0, 0.0), Air(np.array([[0.0], [-20.0], [0.02]]))
    orbit, problem = precess(orbit_of(to_mean(state)), 1.0), Problem(0.0, 0.001, 100.0, 0.01, 0.01, FORCES["full"])
    run_averaged(orbit, air, problem)
    run_averaged(orbit, air, problem._replace(forces=FORCES["kepler"]))
    # This one ends before its first step, so it can do without the integrator's coefficients, which are slow to import.
    blank = direct.Tableau(np.zeros((1, 1)), *np.zeros((4, 1)))
    run_direct(state, air, problem._replace(reentry_altitude_km=1000.0), blank)
    flight, table = averaged.first_flight(orbit), drag.blank_table()
    averaged.close_step(flight, problem, averaged.open_step(flight, problem, air, Snapshot.blank(), table), table)
