"""The compiled integrators behind plain functions."""

import functools
import math
import shutil
import threading
from pathlib import Path

import numba
import numpy as np

from orbitfall import cache, jit
from orbitfall.atmosphere.air import Air
from orbitfall.atmosphere.lookup import Snapshot
from orbitfall.constants import DAY_S, Array
from orbitfall.decay import Decay, History
from orbitfall.propagation import averaged, direct, drag, planar, zonal
from orbitfall.propagation.elements import State, angles_deg, orbit_of, state_of, state_on
from orbitfall.propagation.records import FORCES, Orbit, Problem

_HISTORY_ROWS = 2048
_KEPT = 8
_lock = threading.RLock()
_checked = False
_precessed = jit.exposed(zonal.precessed)
_tableau = functools.cache(direct.Tableau.dop853)


def ensure_compiled() -> None:
    """Check the machine code on disk, or make it, before any of it is loaded."""
    global _checked
    with _lock:
        if not _checked and not numba.config.DISABLE_JIT:
            _checked = True  # the build calls the functions below
            message = "Compiling the kernels. This happens once and takes about half a minute."
            try:
                cache.ensure(jit.cache_name(), _compile, message)
            except BaseException:
                _checked = False
                raise


def _compile(folder: Path) -> None:
    # Other versions may be installed too, so the latest few stay.
    for stale in sorted(folder.parent.glob(f"{jit.CACHE_PREFIX}*/"), key=lambda each: each.stat().st_mtime)[:-_KEPT]:
        shutil.rmtree(stale, ignore_errors=True)
        Path(f"{stale}.lock").unlink(missing_ok=True)
    air = Air(np.array([[400.0], [-26.0], [0.02]]))
    state = to_mean(state_of(400.0, 400.0, 50.0, 0.0, 0.0, 0.0))
    for forces in ("kepler", "full"):
        run_averaged(precess(orbit_of(state), 1.0), air, Problem(0.0, 0.1, 120.0, 0.02, 0.01, FORCES[forces]))
    problem, table = Problem(0.0, 0.1, 120.0, 0.02, 0.01, FORCES["full"]), np.zeros(drag.TABLE_SHAPE)
    run_direct(state, air, problem)
    flight = averaged.first_flight(orbit_of(state))
    averaged.close_step(flight, problem, averaged.open_step(flight, problem, air, table), table)


def in_floats(problem: Problem) -> Problem:
    """An int among the floats would compile a second copy of each kernel."""
    *numbers, forces = problem
    return Problem._make([*map(float, numbers), forces])


def _decay(reentered: bool, rows: Array) -> Decay:
    decay = Decay(reentered, History.from_rows(rows))
    if not math.isfinite(decay.days):
        raise FloatingPointError("the integration broke down")
    return decay


def run_averaged(orbit: Orbit, air: Air, problem: Problem) -> Decay:
    ensure_compiled()
    history, problem = np.empty((_HISTORY_ROWS, 4)), in_floats(problem)
    if air.layers.size and not any(problem.forces):
        reentered, rows = planar.propagate(orbit.perigee_km(), orbit.apogee_km(), air.layers, problem, history)
    else:
        reentered, rows = averaged.propagate(orbit, air, problem, Snapshot.blank(), np.empty(drag.TABLE_SHAPE), history)
    return _decay(reentered, history[:rows])


def run_direct(state: State, air: Air, problem: Problem) -> Decay:
    """`state` is osculating."""
    ensure_compiled()
    history, work = np.empty((_HISTORY_ROWS, 4)), np.zeros((direct.STAGES + 2, 6))
    flip = 1.0 if orbit_of(state).normal[2] >= 0 else -1.0
    dynamics = direct.Dynamics(air, Snapshot.blank(), in_floats(problem), flip, direct.blank_held())
    reentered, rows = direct.propagate(*state, dynamics, _tableau(), work, history)
    return _decay(reentered, history[:rows])


def to_osculating(mean: State) -> State:
    ensure_compiled()
    return State(*zonal.shifted(*mean, 1.0))


def to_mean(osculating: State) -> State:
    """The inverse of `to_osculating`, by iteration."""
    ensure_compiled()
    mean = np.array(zonal.shifted(*osculating, -1.0))
    for _ in range(2):
        mean += np.subtract(osculating, to_osculating(State(*map(tuple, mean.tolist()))))
    return State(*map(tuple, mean.tolist()))


def precess(orbit: Orbit, days: float) -> Orbit:
    ensure_compiled()
    return _precessed(orbit, days * DAY_S)


def precess_state(mean: State, days: float) -> State:
    """A mean state on the same orbit, turned by so many days of precession."""
    return state_on(precess(orbit_of(mean), days), angles_deg(mean)[3])
