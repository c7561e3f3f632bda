"""From a case and a scenario to a lifetime."""

from collections.abc import Sequence
from dataclasses import replace

from orbitfall import clock
from orbitfall.constants import DAY_S
from orbitfall.errors import InputError, quoted
from orbitfall.inputs.case import Case
from orbitfall.parallel import Progress, ordered_map
from orbitfall.prediction import propagate, remarks
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.rows import Lifetime
from orbitfall.prediction.start import NoDragEstimate, prepare


def summarise(case: Case, environment: Environment, method: str = "averaged") -> Lifetime:
    """One row of `orbitfall lifetime`."""
    epoch = case.epoch.isoformat() if case.epoch else None
    row = Lifetime(
        name=case.name,
        norad_id=case.norad_id,
        scenario=environment.scenario.name,
        method=method,
        status="no_drag_estimate",
        epoch=epoch,
        lifetime_days=None,
        reentry_utc=None,
        revolutions=None,
        ballistic_m2_kg=None,
        drag_source="none",
        warning="",
    )
    try:
        start = prepare(case, environment)
        decay = propagate.by_method(start, environment, method)
    except NoDragEstimate as reason:
        return replace(row, warning=f"{case.remark} {reason}".strip())
    except InputError as error:
        raise InputError(f"Case {quoted(case.name)}, scenario {quoted(row.scenario)}: {error}") from None
    row = replace(
        row,
        status="reentered" if decay.reentered else "in_orbit_at_horizon",
        ballistic_m2_kg=start.ballistic_m2_kg,
        drag_source=start.drag_source,
        warning=" ".join(filter(None, [case.remark, *remarks.on_decay(start, environment, method, decay)])),
    )
    if not decay.reentered:
        return row
    return replace(
        row,
        lifetime_days=start.hold_days + decay.days,
        reentry_utc=clock.iso_second(start.day + decay.days) if case.epoch else None,
        revolutions=decay.revolutions + start.hold_days * DAY_S / start.orbit.period_s(),
    )


def batch(
    cases: Sequence[Case],
    environments: Sequence[Environment],
    method: str,
    cores: int,
    progress: Progress | None = None,
) -> list[Lifetime]:
    """One row a case and scenario, in input order."""
    pairs = [(case, environment) for case in cases for environment in environments]
    rows = []
    for row in ordered_map(lambda pair: summarise(*pair, method), pairs, cores):
        rows.append(row)
        if progress:
            progress(len(rows), len(pairs))
    return rows
