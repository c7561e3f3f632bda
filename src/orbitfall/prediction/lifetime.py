"""From a case and a scenario to a lifetime."""

import math
from collections.abc import Sequence
from dataclasses import replace

from orbitfall import clock
from orbitfall.constants import DAY_S, YEAR_DAYS
from orbitfall.errors import InputError, quoted
from orbitfall.inputs.case import Case
from orbitfall.inputs.settings.config import Config
from orbitfall.parallel import Progress, gathered
from orbitfall.prediction import arcs, propagate, remarks
from orbitfall.prediction.ensemble import Ensemble
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.lives import Lives
from orbitfall.prediction.rows import BAND_COLUMNS, Lifetime
from orbitfall.prediction.start import NoDragEstimate, prepare
from orbitfall.prediction.timeline import Timeline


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
        warning=" ".join(
            filter(None, [case.remark, *remarks.on_decay(start, environment, method, decay, Timeline.of(case))])
        ),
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
    return gathered(lambda pair: summarise(*pair, method), pairs, cores, progress)


def band_days(case: Case, environment: Environment, config: Config) -> dict[str, float | None]:
    """The 5th and 95th percentiles of the samples that `assess` draws. None lies beyond the horizon."""
    try:
        start = prepare(case, environment)
    except NoDragEstimate:
        return dict.fromkeys(BAND_COLUMNS)
    lives = Lives(
        Ensemble(environment, config.uncertainty, config.seed),
        start,
        propagate.problem_of(start, environment).span_days,
    )
    lives = lives.run_all() if case.eccentricity > arcs.ECCENTRIC else lives
    days = (start.hold_days + YEAR_DAYS * lives.value(percent) for percent in (5, 95))
    return {key: value if value < math.inf else None for key, value in zip(BAND_COLUMNS, days, strict=True)}
