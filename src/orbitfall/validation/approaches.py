"""Close approaches, counted by flying every object with SGP4, beside the number that the debris flux predicts."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree
from sgp4.api import SatrecArray

from orbitfall.common import clock
from orbitfall.common.constants import DAY_S, EARTH_RADIUS_KM, MU_KM3_S2, YEAR_DAYS, Array
from orbitfall.debris import orbit_points, population
from orbitfall.debris.flux import CatalogueFlux
from orbitfall.inputs.case import ElementSet
from orbitfall.inputs.orbits import element_sets

_STEP_S = 30.0  # within a step, two objects that meet move past each other in a straight line, to some metres
_FASTEST_KM_S = 18.0  # relative to each other


class Probe(NamedTuple):
    """An orbit on which approaches are counted."""

    perigee_km: float
    apogee_km: float
    inclination_deg: float


def at_random_angles(orbit: Probe, day: float, random: np.random.Generator) -> ElementSet:
    """Return an element set of this orbit with no drag, and with a random node, perigee and anomaly."""
    axis_km = EARTH_RADIUS_KM + (orbit.perigee_km + orbit.apogee_km) / 2
    revolutions_day = np.sqrt(MU_KM3_S2 / axis_km**3) * DAY_S / (2 * np.pi)
    eccentricity = (orbit.apogee_km - orbit.perigee_km) / (2 * axis_km)
    node, argp, anomaly = random.uniform(0, 360, 3)
    return ElementSet(day, revolutions_day, eccentricity, orbit.inclination_deg, node, argp, anomaly, 0.0)


def _states(satellites: SatrecArray, day: float) -> tuple[Array, Array, Array]:
    """Return the indices of the objects that SGP4 can place, with their positions and velocities."""
    errors, positions_km, velocities_km_s = satellites.sgp4(np.array([clock.ORIGIN_JULIAN_DATE]), np.array([day]))
    sound = np.flatnonzero(errors[:, 0] == 0)
    return sound, positions_km[sound, 0], velocities_km_s[sound, 0]


def counted(
    objects: Sequence[ElementSet], probes: Sequence[ElementSet], first_day: float, days: float, within_km: float
) -> Array:
    """Return how often an object passes each probe within a distance."""
    fleets = [SatrecArray([element_sets.satellite(each) for each in sets]) for sets in (probes, objects)]
    counts = np.zeros(len(probes), int)
    for step in range(round(days * DAY_S / _STEP_S)):
        day = first_day + (step + 0.5) * _STEP_S / DAY_S
        (indices, own_km, own_km_s), (_, others_km, others_km_s) = (_states(fleet, day) for fleet in fleets)
        own_tree, others_tree = (KDTree(each, balanced_tree=False) for each in (own_km, others_km))
        near = own_tree.sparse_distance_matrix(
            others_tree, _FASTEST_KM_S * _STEP_S / 2 + within_km, output_type="ndarray"
        )
        gap_km, closing_km_s = others_km[near["j"]] - own_km[near["i"]], others_km_s[near["j"]] - own_km_s[near["i"]]
        nearest_s = -np.sum(gap_km * closing_km_s, axis=1) / np.sum(closing_km_s**2, axis=1)
        miss_km = np.linalg.norm(gap_km + closing_km_s * nearest_s[:, None], axis=1)
        np.add.at(counts, indices[near["i"][(np.abs(nearest_s) <= _STEP_S / 2) & (miss_km < within_km)]], 1)
    return counts


def predicted(objects: Sequence[ElementSet], orbits: Sequence[Probe], days: float, within_km: float) -> Array:
    """Return the approaches that the flux of these objects gives for one probe on each orbit."""
    cells = population.binned(*np.transpose([(*element_sets.apsides_km(e), e.inclination_deg) for e in objects]))
    everything, fluxes = population.Population(cells, 0 * cells, "", ""), []
    for perigee_km, apogee_km, inclination_deg in orbits:
        points = orbit_points.on_orbit(perigee_km, apogee_km, population.CEILING_KM)
        fluxes.append(np.sum(CatalogueFlux(everything, inclination_deg).at(points).tracked * points.weight_years))
    return np.array(fluxes) * np.pi * (1000 * within_km) ** 2 * days / YEAR_DAYS
