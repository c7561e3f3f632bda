"""Whole decays by the note's approximations. The exact integrals and the direct method are in `propagation`."""

import functools
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.integrate import solve_ivp

from orbitfall.constants import DAY_S, EARTH_RADIUS_KM, Array, Values
from orbitfall.theory import circular, elliptic, kepler

BESSEL_ORDER = 4
ROUND_Z = 0.3  # the greatest εβa for the closed form, which leaves out a factor of about 1 + z²/4
_POINTS = 200


@dataclass(frozen=True)
class Setting:
    drag_per_km: Callable[[float], float]  # λρ at a height
    beta_per_km: Callable[[float], float]  # the local 1/scale height
    reentry_altitude_km: float
    span_days: float


def _circular_history(height_km: float, perigee_km: float, setting: Setting) -> Array:
    """The closed form to the re-entry height, in the exponential atmosphere that holds at the perigee."""
    beta, radius_km = setting.beta_per_km(perigee_km), EARTH_RADIUS_KM + height_km
    drag = max(setting.drag_per_km(perigee_km) * circular.density_ratio(beta, height_km - perigee_km), 1e-250)
    # Closer at the top, where the time is spent.
    heights_km = height_km - (height_km - setting.reentry_altitude_km) * np.linspace(0, 1, _POINTS) ** 2
    arguments = (radius_km, EARTH_RADIUS_KM + heights_km, drag, beta)
    days = circular.decay_time_s(*arguments) / DAY_S
    return np.column_stack([days, heights_km, heights_km, circular.revolutions(*arguments)])


def _within_span(history: Array, setting: Setting) -> tuple[bool, Array]:
    if history[-1, 0] <= setting.span_days:
        return True, history
    end = [np.interp(setting.span_days, history[:, 0], column) for column in history.T]
    return False, np.vstack([history[history[:, 0] < setting.span_days], end])


def closed_form(perigee_km: float, apogee_km: float, setting: Setting) -> tuple[bool, Array]:
    """(2.11) and its time, for a circle at the mean height.

    Returns whether the satellite re-entered, and rows of days, perigee and apogee heights, and revolutions.
    """
    return _within_span(_circular_history((perigee_km + apogee_km) / 2, perigee_km, setting), setting)


def _integrate(
    changes: Callable[..., tuple[Values, Values]],
    left_km: Callable[[Array], float],
    perigee_km: float,
    apogee_km: float,
    setting: Setting,
) -> tuple[bool, Array]:
    """Follow the apsides until `left_km` reaches 0. The variable is the fall of both, which has no plunge."""

    def slopes(_: float, state: Array) -> list[float]:
        perigee, apogee = EARTH_RADIUS_KM + state[1:3]
        a_km, e = (perigee + apogee) / 2, max((apogee - perigee) / (apogee + perigee), 1e-12)
        of_apogee, of_perigee = changes(
            a_km, e, max(setting.drag_per_km(state[1]), 1e-100), setting.beta_per_km(state[1])
        )
        fall_km = abs(of_apogee * apogee) + abs(of_perigee * perigee)
        return [
            x / fall_km for x in (kepler.semi_period_s(a_km) / DAY_S, of_perigee * perigee, of_apogee * apogee, 0.5)
        ]

    def arrived(_: float, state: Array) -> float:
        return left_km(state)

    arrived.terminal = True  # type: ignore[attr-defined]
    start = [0.0, perigee_km, apogee_km, 0.0]
    scale = np.abs(slopes(0, np.array(start))) * 1e-7 + 1e-7
    solution = solve_ivp(
        slopes,
        (0, 2 * (perigee_km + apogee_km)),
        start,
        events=arrived,
        dense_output=True,
        rtol=1e-7,
        atol=scale,
        first_step=min(0.1, perigee_km),
        max_step=max(20, (apogee_km - perigee_km) / 50),
    )
    samples = np.interp(np.linspace(0, len(solution.t) - 1, 2 * _POINTS), np.arange(len(solution.t)), solution.t)
    return bool(solution.status == 1), solution.sol(samples).T


def bessel(perigee_km: float, apogee_km: float, setting: Setting) -> tuple[bool, Array]:
    """(3.13) and (3.14), carried to `BESSEL_ORDER` in ε."""
    arrived, history = _integrate(
        functools.partial(elliptic.bessel_apsis_changes, order=BESSEL_ORDER),
        lambda state: state[1] - setting.reentry_altitude_km,
        perigee_km,
        apogee_km,
        setting,
    )
    within, history = _within_span(history, setting)
    return arrived and within, history


def asymptotic(perigee_km: float, apogee_km: float, setting: Setting) -> tuple[bool, Array]:
    """(3.8) over a fixed perigee, (3.9), until the orbit is round, and the closed form from there."""
    history = np.array([[0.0, perigee_km, apogee_km, 0.0]])
    if apogee_km - perigee_km > 1:
        history = _integrate(
            lambda *orbit: (elliptic.asymptotic_apogee_change(*orbit), 0.0),
            lambda state: state[2] - state[1] - 0.5,
            perigee_km,
            apogee_km,
            setting,
        )[1]
    tail = _circular_history(perigee_km, perigee_km, setting) + history[-1] * [1, 0, 0, 1]
    return _within_span(np.vstack([history, tail[1:]]), setting)


METHODS = {"closed_form": closed_form, "bessel": bessel, "asymptotic": asymptotic}


def outside_validity(method: str, e: float, z: float) -> str:
    """Why a method does not hold for an orbit with this ε and z = εβa, or nothing if it does."""
    if method == "closed_form" and z > ROUND_Z:
        return f"needs εβa ≤ {ROUND_Z}"
    if method == "bessel" and e > 0.25:
        return "needs ε ≤ 0.25"
    return "needs εβa ≥ 30" if method == "asymptotic" and z < 30 else ""
