"""The averaged method with the atmosphere model itself called at every node.

It is slow, and serves to measure the errors of the density expansion and of long steps.
"""

import math

import numpy as np

from orbitfall.atmosphere.air import Air
from orbitfall.atmosphere.interface import PointDensity
from orbitfall.atmosphere.lookup import Snapshot
from orbitfall.common.decay import Decay, Trajectory
from orbitfall.propagation import averaged, drag, kernels
from orbitfall.propagation.records import Orbit, Problem


def propagate(orbit: Orbit, air: Air, problem: Problem, density_kg_m3: PointDensity) -> Decay:
    """Propagate in steps that never cross midnight, so that each has one day's weather and nothing is interpolated."""
    problem = kernels.in_floats(problem)
    flight, snapshot, table = averaged.first_flight(orbit), Snapshot.blank(), drag.blank_table()
    rows = [(0.0, orbit.perigee_km(), orbit.apogee_km(), 0.0)]
    while flight.days < problem.span_days and not flight.reentered:
        day = math.floor(problem.start_day + flight.days + 1e-9)
        to_midnight = day + 1 - problem.start_day - flight.days
        flight = flight._replace(step_days=min(flight.step_days, to_midnight))
        step = averaged.open_step(flight, problem, air, snapshot, table)
        height_km, noon, dusk, north, density = (
            table[at : at + step.node_count] for at in (drag.HEIGHT, drag.NOON, drag.DUSK, drag.NORTH, drag.DENSITY)
        )
        solar_time_h = 12 + np.degrees(np.arctan2(dusk, noon, dtype=float)) / 15
        latitude_deg = np.degrees(np.arcsin(np.clip(north, -1, 1), dtype=float))
        if step.node_count:  # there is none far above the air
            density[:] = density_kg_m3(day, solar_time_h, latitude_deg, height_km.astype(float))
        flight = averaged.close_step(flight, problem, step, table)
        rows.append((flight.days, flight.orbit.perigee_km(), flight.orbit.apogee_km(), flight.revolutions))
    return Decay(flight.reentered, Trajectory.from_rows(rows))
