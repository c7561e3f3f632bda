"""The note's equations against SciPy's quadrature and integrators."""

import itertools

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp

from orbitfall.theory import circular, elliptic, errata, kepler
from orbitfall.validation import references

MU = 398600.4418


def test_geostationary_radius_has_a_sidereal_day():
    assert 2 * kepler.semi_period_s(42164.17) == pytest.approx(86164.09, rel=1e-6)
    assert kepler.axis_km(86164.09 / 2) == pytest.approx(42164.17, rel=1e-6)


def test_polar_components_of_a_straight_line():
    # x = 3, y = 4t, at t = 1.
    r, r_dot, theta_dot = 5, 16 / 5, 12 / 25
    assert np.hypot(*kepler.polar_velocity_km_s(r, r_dot, theta_dot)) == pytest.approx(4)
    assert kepler.polar_acceleration_km_s2(r, r_dot, 144 / 125, theta_dot, -384 / 625) == pytest.approx((0, 0))


def test_drag_force_and_lambda_describe_one_deceleration():
    assert circular.drag_n(1e-12, 8, 2, 3) == pytest.approx(1.92e-4)
    drag = circular.drag_per_km(circular.lambda_m2_kg(2, 3, 100), 1e-12)
    assert 1e3 * circular.speed_change_km_s(drag, 8, 1) == pytest.approx(-1.92e-6)


def fly(a, e, drag, beta, angle):
    """(2.4) over an angle from perigee: r, its rate and the rate of θ at the end."""
    perigee = a * (1 - e)

    def slopes(_, y):
        r, r_dot, theta_dot = y
        return np.array([r_dot, *circular.motion(r, r_dot, theta_dot, drag * np.exp(beta * (perigee - r)))]) / theta_dot

    start = [perigee, 0, np.sqrt(MU * (1 + e) / perigee**3)]
    return solve_ivp(slopes, (0, angle), start, "DOP853", rtol=1e-13, atol=1e-18).y[:, -1]


@pytest.mark.parametrize("e", [0.0, 0.02, 0.3])
def test_exact_integrals_match_the_equations_of_motion(e):
    a, drag, beta = 6700 / (1 - e), 1e-10, 1 / 50
    end = fly(a, e, drag, beta, np.pi)
    momentum, energy = elliptic.perturbed(a, e, *elliptic.exact(a, e, drag, beta))
    before = elliptic.perturbed(a, e, 0, 0)
    assert kepler.momentum_km2_s(end[0], end[2]) - before[0] == pytest.approx(momentum - before[0], rel=1e-3)
    assert kepler.energy_km2_s2(*end) - before[1] == pytest.approx(energy - before[1], rel=1e-3)


def test_secular_solution_matches_a_whole_revolution():
    r, _, theta_dot = fly(6700, 0, 1e-10, 1 / 50, 2 * np.pi)
    x, y = circular.secular_xy(circular.rate_per_s(6700, 1e-10), 2 * kepler.semi_period_s(6700))
    start, end = np.array(circular.perturbed(6700, 0, 0)), np.array(circular.perturbed(6700, x, y))
    assert [r, theta_dot] - start == pytest.approx(end - start, rel=1e-3)


def test_loss_rates_are_those_of_x_and_y():
    a, e = 8000, 0.15
    rates = elliptic.loss_rates(a * (1 - e), 0, kepler.speed_km_s(a, e, 0) / (a * (1 - e)), 1e-10)
    x_rate, y_rate = elliptic.rates_per_s(a, e, 1e-10, 0.02, 0)
    assert rates == pytest.approx((-x_rate * np.sqrt(MU * a * (1 - e**2)), -y_rate * MU / (2 * a)), rel=1e-12, abs=0)


def test_element_changes_follow_from_momentum_and_energy():
    momentum, energy = elliptic.perturbed(8000, 0.15, 1e-7, 3e-7)
    a = -MU / (2 * energy)
    expected = (a - 8000, np.sqrt(1 - momentum**2 / (MU * a)) - 0.15)
    assert elliptic.element_changes(8000, 0.15, 1e-7, 3e-7) == pytest.approx(expected, rel=1e-4)


def test_u_counts_from_the_apogee():
    u = np.linspace(0, np.pi, 7)
    assert kepler.radius_km(9000, 0.2, elliptic.true_anomaly(0.2, u)) == pytest.approx(9000 * (1 + 0.2 * np.cos(u)))


@pytest.mark.parametrize("scale_height_km", [5, 60, 400])
def test_closed_forms_match_quadrature_where_the_note_would_underflow(scale_height_km):
    top, bottom, drag, beta = 6800, 6378.137, 1e-10, 1 / scale_height_km
    count = quad(lambda r: np.exp(beta * (r - top)) / r**2, bottom, top, epsabs=0)[0] / (4 * np.pi * drag)
    time = quad(lambda r: np.exp(beta * (r - top)) / np.sqrt(MU * r), bottom, top, epsabs=0)[0] / (2 * drag)
    assert circular.revolutions(top, bottom, drag, beta) == pytest.approx(count, rel=1e-8)
    assert circular.decay_time_s(top, bottom, drag, beta) == pytest.approx(time, rel=1e-8)


def test_bessel_series_gains_a_power_of_eccentricity_with_each_order():
    orbit = (7400, 0.1, 1e-10, 1 / 45)
    errors = [abs(elliptic.bessel(*orbit, order=k)[1] / elliptic.exact(*orbit)[1] - 1) for k in range(1, 6)]
    assert all(0.05 < later / earlier < 0.15 for earlier, later in itertools.pairwise(errors))


def test_functions_broadcast_and_survive_a_narrow_peak():
    dx, _ = elliptic.exact(np.array([[24000], [26000]]), np.array([0.6, 0.7, 0.72]), 1e-10, 1.0)
    assert dx.shape == (2, 3)
    assert dx[1, 2] == pytest.approx(1e-10 * np.sqrt(np.pi * 26000 * (1 - 0.72**2) / (2 * 0.72)), rel=1e-4)


@pytest.mark.parametrize(("orbit", "expected"), list(zip(errata.ORBITS, references.ERRATA_RATIOS, strict=True)))
def test_errata_table_to_five_digits(orbit, expected):
    assert [errata.ratios(*orbit)[key] for key in references.ERRATA_KEYS] == pytest.approx(expected, rel=1e-5, abs=5e-5)
