"""The averaged method with pymsis in the loop: slow, and the yardstick for the expansion and the long steps."""

import math

import numpy as np

from orbitfall.atmosphere import msis
from orbitfall.atmosphere.air import Air
from orbitfall.propagation import averaged, drag, kernels
from orbitfall.propagation.records import Decay, Orbit, Problem


def propagate(orbit: Orbit, air: Air, problem: Problem, model: str) -> Decay:
    """No step crosses a midnight, so each has one day's weather and nothing is interpolated."""
    kernels.ensure_compiled()
    problem = kernels.in_floats(problem)
    flight, table = averaged.first_flight(orbit), np.zeros(drag.TABLE_SHAPE)
    rows = [(0.0, orbit.perigee_km(), orbit.apogee_km(), 0.0)]
    while flight.days < problem.span_days and not flight.reentered:
        day = math.floor(problem.start_day + flight.days + 1e-9)
        to_midnight = day + 1 - problem.start_day - flight.days
        flight = flight._replace(step_days=min(flight.step_days, to_midnight))
        step = averaged.open_step(flight, problem, air, table)
        nodes = table[: step.node_count]
        weather = air.weather[:, min(max(int(day - air.first_day), 0), air.weather.shape[1] - 1)]
        solar_time_h = 12 + np.degrees(np.arctan2(nodes[:, drag.DUSK], nodes[:, drag.NOON])) / 15
        latitude_deg = np.degrees(np.arcsin(np.clip(nodes[:, drag.NORTH], -1, 1)))
        density = msis.density_kg_m3(model, day, solar_time_h, latitude_deg, nodes[:, drag.HEIGHT], *weather)
        if not np.all(np.isfinite(density)):
            raise FloatingPointError(f"pymsis gives no density for flux, mean flux and Ap of {weather}")
        nodes[:, drag.DENSITY] = density
        flight = averaged.close_step(flight, problem, step, table)
        rows.append((flight.days, flight.orbit.perigee_km(), flight.orbit.apogee_km(), flight.revolutions))
    return Decay(flight.reentered, flight.days, flight.revolutions, np.array(rows))
