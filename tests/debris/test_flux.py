"""The flux of a population, against closed forms and against close approaches that are counted with SGP4."""

import numpy as np
import pytest
from scipy.special import agm

from orbitfall.debris import flux, orbit_points, population
from orbitfall.validation import approaches
from orbitfall.validation.approaches import Probe

DAY = 9000.0


def test_the_flux_gives_the_approaches_that_sgp4_counts():
    """Polar circles and flat ellipses meet five orbits, among them a head-on one and an eccentric one.

    The count lasts under half a revolution, so no pair meets twice, and its error is Poisson's.
    """
    random, within_km, days, copies = np.random.default_rng(1), 30, 0.03, 800
    circles = [Probe(km, km + 10, random.normal(98, 2)) for km in np.linspace(450, 750, 2000)]
    ellipses = [Probe(km, km + 500, random.normal(40, 5)) for km in np.linspace(300, 500, 1000)]
    objects = [approaches.at_random_angles(each, DAY, random) for each in circles + ellipses]
    orbits = [Probe(600, 600, 82), Probe(600, 600, 98), Probe(550, 650, 10), Probe(350, 2500, 140), Probe(800, 850, 60)]
    probes = [approaches.at_random_angles(orbit, DAY, random) for orbit in orbits for _ in range(copies)]
    counts = approaches.counted(objects, probes, DAY, days, within_km).reshape(len(orbits), -1).sum(axis=1)
    expected = copies * approaches.predicted(objects, orbits, days, within_km)
    assert counts.sum() > 2500  # so that three counting errors are under 6% of the sum
    assert abs(counts.sum() - expected.sum()) < 3 * np.sqrt(expected.sum())
    assert np.all(np.abs(counts - expected) < 3 * np.sqrt(expected))


@pytest.mark.parametrize("inclination_deg", [0, 28.5, 51.6, 97.6, 180])
def test_the_kernel_of_circular_orbits_is_an_elliptic_integral(inclination_deg):
    """The mean of 2 / (π cos(I/2)) over the nodes is a complete elliptic integral, which Gauss's AGM gives."""
    halves = [np.radians(inclination_deg + sign * population.INCLINATIONS_DEG) / 2 for sign in (-1, 1)]
    exact = 2 / np.pi / agm(*np.abs(np.cos(halves)))
    off_the_peak = np.abs(inclination_deg + population.INCLINATIONS_DEG - 180) > 3
    assert flux.kernel(inclination_deg)[0][off_the_peak] == pytest.approx(exact[off_the_peak], rel=0.005)


@pytest.mark.parametrize(("perigee_km", "apogee_km"), [(505, 505), (300, 1500), (250, 35786)])
def test_the_time_at_each_height_is_keplers(perigee_km, apogee_km):
    mean_anomaly = np.pi * (np.arange(100_000) + 0.5) / 100_000
    axis_km, anomaly = 6378.137 + (perigee_km + apogee_km) / 2, np.full_like(mean_anomaly, np.pi)
    e = (apogee_km - perigee_km) / (2 * axis_km)
    for _ in range(10):
        anomaly -= (anomaly - e * np.sin(anomaly) - mean_anomaly) / (1 - e * np.cos(anomaly))
    heights_km = axis_km * (1 - e * np.cos(anomaly)) - 6378.137
    points = orbit_points.on_orbit(perigee_km, apogee_km, 2000)
    shells = population.binned(*np.array([[perigee_km], [apogee_km], [180.0]])).sum(axis=1)
    for top_km in (600, 2000):
        share = pytest.approx(np.mean(heights_km < top_km), rel=0.005)
        assert points.weight_years[points.height_km < top_km].sum() == share
        assert shells[: top_km // population.SHELL_KM].sum() == share


def test_a_fast_craft_meets_objects_at_its_own_speed():
    """A polar craft crosses equatorial circles at right angles, so the two speeds add in quadrature."""
    cells = np.zeros((len(population.HEIGHTS_KM), len(population.INCLINATIONS_DEG)))
    cells[:, 0] = population.VOLUMES_KM3  # one object a cubic kilometre
    points = orbit_points.on_orbit(250, 35786, 2000)
    radius_km = 6378.137 + points.height_km
    speeds2 = 398600.4418 * (2 / radius_km - 1 / (6378.137 + 18018)), 398600.4418 / radius_km
    found = flux.CatalogueFlux(population.Population(cells, 0 * cells, "", ""), 90).at(points)
    assert found.over_10cm == pytest.approx(2 / np.pi * np.sqrt(sum(speeds2)) * 31.5576, rel=0.002)


def test_the_packaged_flux_is_near_masters():
    """MASTER 8.2.3 for 2026 at 97.4°, from github.com/MicheleRamalli/constellation-lifecycle-sim."""
    ours = flux.CatalogueFlux(population.packaged(), 97.4).at(orbit_points.on_circles(np.array([400.0, 600.0, 800.0])))
    ratios = np.array(ours[:2]) / [[2.0e-6, 5.3e-6, 1.5e-5], [1.2e-5, 7.1e-5, 3.5e-4]]
    assert np.all(np.abs(np.log(ratios)) < np.log(2.5))
    assert np.all(ours.tracked > ours.over_10cm)
