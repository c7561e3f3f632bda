"""One case in one scenario by each of the five methods, with its history."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from orbitfall.analysis import lifetime
from orbitfall.analysis.environment import Environment
from orbitfall.analysis.lifetime import Start
from orbitfall.constants import Array
from orbitfall.inputs.case import Case

Row = dict[str, Any]
_HISTORY_ROWS = 300


def thinned(history: Array) -> list[list[float]]:
    """Rows evenly spaced along the curve, so that the final plunge keeps its shape."""
    steps = np.abs(np.diff(history[:, :3], axis=0)) / np.maximum(np.ptp(history[:, :3], axis=0), 1e-9)
    length = np.concatenate([[0], np.cumsum(steps[:, 0] + steps[:, 1:].min(axis=1))])
    rows = np.searchsorted(length, np.linspace(0, length[-1], _HISTORY_ROWS)[:-1])
    return history[np.unique([*rows, len(history) - 1])].tolist()


def _row(case: Case, start: Start, method: str, outcome: tuple[bool, Array] | None, invalid: str = "") -> Row:
    """Days count from the start of free decay. Without an outcome the method was not run."""
    reentered = bool(outcome and outcome[0])
    return {
        "name": case.name,
        "method": method,
        "status": "reentered" if reentered else "in_orbit_at_horizon" if outcome else "skipped",
        "days": float(outcome[1][-1, 0]) if outcome and reentered else None,
        "revolutions": float(outcome[1][-1, 3]) if outcome and reentered else None,
        "valid": not invalid,
        "remark": invalid,
        "history": thinned(outcome[1]) if outcome else [],
    }


def starts(cases: list[Case], environment: Environment) -> Iterator[tuple[int, Case, Start]]:
    """The cases that have a drag estimate, with their places in the list."""
    for number, case in enumerate(cases):
        try:
            yield number, case, lifetime.prepare(case, environment)
        except lifetime.NoDragEstimate:
            continue


def at_perigee(start: Start, environment: Environment) -> dict[str, float]:
    """The note's parameters for a case."""
    profile, perigee_km = environment.profile(start.day), start.orbit.perigee_km()
    a_km, scale_height_km = start.orbit.axis_km(), float(profile.scale_height_km(perigee_km + 1e-6))
    e = (start.orbit.apogee_km() - perigee_km) / (2 * a_km)
    return {
        "perigee_km": perigee_km,
        "apogee_km": start.orbit.apogee_km(),
        "a_km": a_km,
        "e": e if e > 1e-12 else 0.0,
        "lambda_m2_kg": start.ballistic_m2_kg / 2,
        "density_kg_m3": float(profile.density_kg_m3(perigee_km + 1e-6)),
        "scale_height_km": scale_height_km,
        "z": e * a_km / scale_height_km if e > 1e-12 else 0.0,
    }


def analytic(case: Case, start: Start, environment: Environment) -> list[Row]:
    from orbitfall.theory import circular, decay

    profile, local = environment.profile(start.day), at_perigee(start, environment)
    setting = decay.Setting(
        lambda height_km: circular.drag_per_km(local["lambda_m2_kg"], profile.density_kg_m3(height_km + 1e-6)),
        lambda height_km: 1 / profile.scale_height_km(height_km + 1e-6),
        environment.physics.reentry_altitude_km,
        lifetime.problem_of(start, environment).span_days,
    )
    rows = []
    for method, solve in decay.METHODS.items():
        invalid = decay.outside_validity(method, local["e"], local["z"])
        if local["perigee_km"] <= setting.reentry_altitude_km:
            invalid = "needs a perigee above the re-entry height"
        outcome = None if invalid else solve(local["perigee_km"], local["apogee_km"], setting)
        if environment.msis or any(environment.forces):
            invalid = invalid or "needs still air and a spherical Earth"
        rows.append(_row(case, start, method, outcome, invalid))
    return rows


def numerical(case: Case, start: Start, environment: Environment, direct_revolutions: int) -> list[Row]:
    averaged = lifetime.propagate(start, environment)
    rows = [_row(case, start, "averaged", (averaged.reentered, averaged.history))]
    if averaged.revolutions > direct_revolutions:
        return [*rows, _row(case, start, "direct", None) | {"remark": f"over {direct_revolutions:,} revolutions"}]
    direct = lifetime.propagate(start, environment, "direct")
    return [*rows, _row(case, start, "direct", (direct.reentered, direct.history))]
