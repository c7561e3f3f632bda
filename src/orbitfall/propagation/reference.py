"""The averaged method with the model itself in the loop: the slow yardstick for the expansion and long steps."""

import math

import numpy as np

from orbitfall.atmosphere.air import Air
from orbitfall.atmosphere.interface import PointDensity
from orbitfall.decay import Decay, History
from orbitfall.propagation import averaged, drag, kernels
from orbitfall.propagation.records import Orbit, Problem


def propagate(orbit: Orbit, air: Air, problem: Problem, density_kg_m3: PointDensity) -> Decay:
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
        solar_time_h = 12 + np.degrees(np.arctan2(nodes[:, drag.DUSK], nodes[:, drag.NOON])) / 15
        latitude_deg = np.degrees(np.arcsin(np.clip(nodes[:, drag.NORTH], -1, 1)))
        nodes[:, drag.DENSITY] = density_kg_m3(day, solar_time_h, latitude_deg, nodes[:, drag.HEIGHT])
        flight = averaged.close_step(flight, problem, step, table)
        rows.append((flight.days, flight.orbit.perigee_km(), flight.orbit.apogee_km(), flight.revolutions))
    return Decay(flight.reentered, History.from_rows(rows))
