"""The kernels against heyoka, Orekit, SciPy and ERFA."""

from dataclasses import replace
from datetime import datetime

import erfa
import numba
import numpy as np
import pytest
from conftest import CLAIMED_FROM_OREKIT, DATA, TEXTBOOK, csv_rows, scenario
from scipy.integrate import solve_ivp

import orbitfall
from orbitfall import Case
from orbitfall.atmosphere import profile
from orbitfall.atmosphere.air import Air
from orbitfall.inputs.settings.config import Physics
from orbitfall.prediction import propagate
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.start import prepare
from orbitfall.propagation import bodies, frames, kernels, zonal
from orbitfall.propagation.elements import State, orbit_of, state_of
from orbitfall.propagation.records import FORCES, LONGEST_STEP_DAYS, Problem
from orbitfall.theory import circular, elliptic, kepler
from orbitfall.validation import references

RADIUS_KM, MU = 6378.137, 398600.4418
PROFILE = profile.exponential(3.725e-12, 400, 58.515)
AIR = Air(PROFILE.layers)
CRAFT = {"name": "x", "mass_kg": 4, "area_m2": 0.03}


@pytest.mark.parametrize("ideal", references.IDEAL, ids=lambda ideal: ideal.name)
@pytest.mark.parametrize(("method", "tolerance"), [("averaged", 1e-3), ("direct", 1e-5)])
def test_ideal_lifetimes_match_heyoka(ideal, method, tolerance):
    environment = Environment(ideal.scenario(), Physics())
    decay = propagate.by_method(prepare(ideal.case(), environment), environment, method)
    assert (decay.days, decay.revolutions) == pytest.approx((ideal.days, ideal.revolutions), rel=tolerance)


def solve_to_reentry(slopes, start, **options):
    def reentry(_, y):
        return y[0] - RADIUS_KM - 120

    reentry.terminal = True
    solution = solve_ivp(slopes, (0, 1e10), start, "DOP853", events=reentry, **options)
    return solution.t_events[0][0] / 86400, solution.y_events[0][0][-1]


def test_averaged_matches_scipy_and_stops_at_the_height():
    def slopes(_, y):
        a, e = (y[0] + y[1]) / 2, (y[1] - y[0]) / (y[1] + y[0])
        drag = circular.drag_per_km(0.05, PROFILE.density_kg_m3(y[0] - RADIUS_KM))
        apogee, perigee = elliptic.exact_apsis_changes(a, e, drag, 1 / 58.515)
        return np.array([perigee * y[0], apogee * y[1], 0.5]) / kepler.semi_period_s(a)

    expected = solve_to_reentry(slopes, [RADIUS_KM + 280, RADIUS_KM + 900, 0], rtol=1e-10, max_step=1e5)
    decay = kernels.run_averaged(
        orbit_of(state_of(280, 900, 0, 0, 0, 0)), AIR, Problem(0, 1e4, 120, 0.1, 0, FORCES["kepler"])
    )
    assert (decay.days, decay.revolutions) == pytest.approx(expected, rel=1e-6)
    assert decay.trajectory.perigee_km[-1] == pytest.approx(120, abs=1e-6)


def test_direct_matches_scipy_on_the_polar_equations():
    def slopes(_, y):
        drag = circular.drag_per_km(0.5, PROFILE.density_kg_m3(y[0] - RADIUS_KM))
        return [y[1], *circular.motion(*y[:3], drag), y[2] / (2 * np.pi)]

    state = state_of(260, 400, 130, 20, 40, 0)
    expected = solve_to_reentry(
        slopes, [RADIUS_KM + 260, 0, np.linalg.norm(state[1]) / (RADIUS_KM + 260), 0], rtol=1e-12, atol=1e-14
    )
    decay = kernels.run_direct(state, AIR, Problem(0, 1e4, 120, 1.0, 0, FORCES["kepler"]))
    assert (decay.days, decay.revolutions) == pytest.approx(expected, rel=1e-6)


@pytest.mark.parametrize("row", csv_rows(DATA / "orekit_lifetimes.csv"), ids=lambda row: row["name"])
def test_real_lifetimes_match_orekit(row):
    (case,) = (case for case in orbitfall.read_cases(DATA / "orekit_lifetimes.csv") if case.name == row["name"])
    for method in ("averaged", "direct"):
        (found,) = orbitfall.lifetime(case, scenario(forces=row["forces"], reentry_altitude_km=120), method=method)
        assert found.lifetime_days == pytest.approx(float(row["expected_days"]), rel=CLAIMED_FROM_OREKIT)


@pytest.mark.parametrize("elements", [(300, 300, 0), (400, 900, 63.43), (250, 9000, 110), (500, 500, 180)])
def test_mean_elements_have_no_short_period_motion(elements):
    def j2_only(_, y):
        r = np.linalg.norm(y[:3])
        oblate = 1.5 * 1.08262668e-3 * (RADIUS_KM / r) ** 2 * (np.array([1, 1, 3]) - 5 * (y[2] / r) ** 2)
        return [*y[3:], *(-MU * y[:3] / r**3 * (1 + oblate))]

    mean = state_of(*elements, 30, 50, 70)
    times = np.linspace(0, orbit_of(mean).period_s(), 9)
    path = solve_ivp(
        j2_only, times[[0, -1]], np.ravel(kernels.to_osculating(mean)), t_eval=times, rtol=1e-11, atol=1e-11
    )
    for time_s, y in zip(times, path.y.T.tolist(), strict=True):
        found = orbit_of(kernels.to_mean(State(tuple(y[:3]), tuple(y[3:]))))
        expected = kernels.precess(orbit_of(mean), time_s / 86400)
        assert found.p_km == pytest.approx(expected.p_km, abs=0.05)  # the osculating one swings by kilometres
        assert found.eccentricity + found.normal == pytest.approx(expected.eccentricity + expected.normal, abs=2e-5)


def test_sun_synchronous_node_turns_once_a_year():
    turned = kernels.precess(orbit_of(state_of(800, 800, 98.6, 0, 0, 0)), 365.2422 / 4)
    assert np.degrees(np.arctan2(turned.normal[0], -turned.normal[1])) == pytest.approx(90, abs=0.4)


@pytest.mark.parametrize("day", [-15000.3, 0.0, 9851.7, 30000.1])
def test_sun_and_moon_match_erfa(day):
    sun, moon = numba.njit(lambda t: (bodies.sun_km(t), bodies.moon_km(t)))(day)
    to_date = erfa.pmat06(2451544.5, day) * 149597870.7
    for ours, theirs, degrees in (
        (sun, -erfa.epv00(2451544.5, day)[0]["p"], 0.02),
        (moon, erfa.moon98(2451544.5, day)["p"], 0.5),
    ):
        assert np.linalg.norm(ours - to_date @ theirs) < np.radians(degrees) * np.linalg.norm(ours)


def test_geodetic_height_matches_erfa():
    for latitude in np.radians([0, 30, 45, 80]):
        position = erfa.gd2gc(1, 0, latitude, 400e3) / 1e3
        radius = np.linalg.norm(position)
        assert radius - RADIUS_KM + zonal.flattening_km.py_func(radius, position[2] / radius) == pytest.approx(
            400, abs=0.002
        )


def test_earth_fixed_state_gains_the_earths_rotation():
    moved = frames.convert(State((42164.17, 0.0, 0.0), (0.0, 0.0, 0.0)), 0.5, "ITRF2000", "TEME")
    assert orbit_of(moved).apogee_km() - orbit_of(moved).perigee_km() < 1
    assert np.degrees(np.arctan2(moved[0][1], moved[0][0])) % 360 == pytest.approx(280.46, abs=0.01)  # GMST at J2000


@pytest.mark.parametrize("inclination", [0, 63.43495, 90, 180])
@pytest.mark.parametrize("forces", ["zonal", "full"])
def test_methods_agree_where_classical_elements_are_singular(inclination, forces):
    case = Case(**CRAFT, perigee_km=330, inclination_deg=inclination, epoch=datetime(2012, 1, 1))
    averaged, direct = (
        orbitfall.lifetime(case, scenario(TEXTBOOK, forces), method=m)[0] for m in ("averaged", "direct")
    )
    assert averaged.lifetime_days == pytest.approx(direct.lifetime_days, rel=0.003)


def test_the_longest_steps_agree_with_the_direct_method():
    case = Case(**CRAFT, perigee_km=520, inclination_deg=70, epoch=datetime(2004, 1, 1))
    environment = Environment(references.OREKIT[0].scenario, Physics(horizon_years=25))
    averaged, direct = (propagate.by_method(prepare(case, environment), environment, m) for m in ("averaged", "direct"))
    assert np.diff(averaged.trajectory.days).max() == pytest.approx(LONGEST_STEP_DAYS)
    assert averaged.days == pytest.approx(direct.days, rel=0.002)


@pytest.mark.parametrize("epoch", ["2005-09-09", "2011-03-07", "2030-01-01", "2060-05-05T01:02:03.456", "1957-10-01"])
def test_awkward_dates_give_a_life_between_those_of_a_quiet_and_an_active_sun(epoch):
    case = Case(**CRAFT, perigee_km=350, inclination_deg=51.6, epoch=epoch)
    quiet, found, active = (
        orbitfall.lifetime(case, scenario({"model": "nrlmsise00", "solar": sun}))[0].lifetime_days
        for sun in ({"f107": 62, "ap": 0}, "nominal", {"f107": 300, "ap": 60})
    )
    assert active < found < quiet


@pytest.mark.parametrize("inclination", [0, 28.5, 97])
def test_a_start_just_above_reentry_lasts_less_than_a_day(inclination):
    (found,) = orbitfall.lifetime(Case(**CRAFT, perigee_km=125, inclination_deg=inclination, epoch="2020-01-01"))
    assert 0 < found.lifetime_days < 0.3


@pytest.mark.parametrize("heights", [(1500, 1500), (35786, 35786), (99000, 399000)])
def test_no_lifetime_is_invented_for_an_orbit_that_stays_up(heights):
    case = Case(**CRAFT, perigee_km=heights[0], apogee_km=heights[1], inclination_deg=3, epoch="2030-01-01")
    (found,) = orbitfall.lifetime(case, {"horizon_years": 2})
    assert (found.status, found.lifetime_days, found.reentry_utc) == ("in_orbit_at_horizon", None, None)


@pytest.mark.parametrize("perigee_km", [60, 200])
def test_a_satellite_that_the_air_stops_has_reentered(perigee_km):
    sail = Case(name="x", perigee_km=perigee_km, mass_kg=1, area_m2=80, inclination_deg=90, epoch="2003-10-20")
    (found,) = orbitfall.lifetime(sail, {"reentry_altitude_km": 0}, method="direct")
    assert 0 < found.lifetime_days < 0.05


def test_a_resonant_transfer_orbit_is_flagged():
    case = Case(
        name="x",
        perigee_km=180,
        apogee_km=35786,
        inclination_deg=27,
        argp_deg=180,
        mass_kg=2200,
        area_m2=40,
        epoch="2015-03-01",
    )
    assert "Resonance" in orbitfall.lifetime(case)[0].warning
    assert "Resonance" not in orbitfall.lifetime(replace(case, perigee_km=160, raan_deg=120))[0].warning


def test_a_manoeuvrable_craft_holds_its_orbit_first():
    case = Case(**CRAFT, perigee_km=400, mission_years=2)
    free, held = orbitfall.lifetime([case, replace(case, manoeuvrable=True)], scenario(TEXTBOOK))
    assert held.lifetime_days - free.lifetime_days == pytest.approx(730.5)


def test_results_do_not_depend_on_cores():
    cases = [Case(**CRAFT, perigee_km=300 + 9 * k, inclination_deg=5 * k, epoch="2015-01-01") for k in range(24)]
    assert orbitfall.lifetime(cases, cores=3) == orbitfall.lifetime(cases[:7]) + orbitfall.lifetime(cases[7:])


def test_too_long_a_direct_integration_is_refused():
    with pytest.raises(orbitfall.InputError, match="over the limit of 2,000,000"):
        orbitfall.lifetime(Case(**CRAFT, perigee_km=1500), scenario(TEXTBOOK, horizon_years=900), method="direct")
