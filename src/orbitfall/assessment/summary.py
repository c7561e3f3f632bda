"""All that the assessment report says of one case."""

import math

import numpy as np

from orbitfall.assessment import flight_check, sweeps, verdicts
from orbitfall.assessment.assessor import Assessor
from orbitfall.assessment.collision import Collisions
from orbitfall.assessment.judge import finite
from orbitfall.assessment.records import (
    AmongFlown,
    CaseSummary,
    ChanceDown,
    Event,
    Fan,
    LifetimePercentile,
    MeasuredError,
)
from orbitfall.common import clock
from orbitfall.common.constants import YEAR_DAYS
from orbitfall.common.notes import joined
from orbitfall.inputs.case import Case
from orbitfall.inputs.settings.config import Config
from orbitfall.inputs.settings.rules import rules_of
from orbitfall.prediction import assumptions, flown_drag
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.sampling import dispersions
from orbitfall.prediction.sampling.samples import rank
from orbitfall.prediction.start import NoDragEstimate
from orbitfall.spacecraft import flown

_FAN_POINTS = 240
_PERCENTS = (5, 25, 50, 75, 95)


def _deadline_years(assessor: Assessor) -> dict[str, float]:
    """Return the years from the epoch by which a re-entry meets each rule's limit, after the margin is put on it."""
    return {
        rule.title or rule.name: assessor.timeline.hold + assessor.criterion(rule, assessor.case).allowed_years
        for rule in (rules_of(assessor.config) if assessor.in_scope else ())
    }


def fan(assessor: Assessor) -> Fan:
    """Return the fan of the samples that the verdicts ran. Each percentile's re-entry is one of its points."""
    grid = np.linspace(0, min(assessor.lifetime(95).value * 1.08 + 1e-6, assessor.horizon_years), _FAN_POINTS)
    reentries = (assessor.lifetime(percent).value + 1e-9 for percent in _PERCENTS)
    years = np.union1d(grid, [each for each in reentries if each < grid[-1]])
    heights_km = assessor.samples(1).heights_km(years - assessor.timeline.hold, assessor.environment.physics.reentry_km)
    heights_km.sort(axis=0)
    by_percent = {percent: heights_km[rank(len(heights_km), percent) - 1].tolist() for percent in _PERCENTS}
    return Fan(years.tolist(), by_percent, _deadline_years(assessor))


def _events(assessor: Assessor) -> list[Event]:
    timeline, case = assessor.timeline, assessor.case
    launch = "from the designator: its earliest day" if timeline.earliest_launch < timeline.latest_launch else ""
    launch = launch if case.launch or timeline.launch_notes else "assumed"
    events = [] if timeline.launch_is_unknown else [("Launch", timeline.earliest_launch, launch)]
    sail = f"the area becomes {case.disposal_area_m2:g} m²" if case.disposal_area_m2 else ""
    if case.holds_attitude and not sail:
        sail = f"its attitude is then {case.disposal_attitude or 'tumbling'}"
    end = "; ".join(filter(None, ["assumed" if assumptions.assumes_mission_end(case) else "", sail]))
    events += [("Epoch of the orbit", 0.0, ""), ("End of the mission", timeline.mission_end, end)]
    if math.isfinite(median_years := assessor.lifetime(50).value):
        events.append(("Re-entry", median_years, "the median"))
    return [
        Event(name, years, assessor.date_after(years), note) for name, years, note in sorted(events, key=lambda e: e[1])
    ]


def _chances(assessor: Assessor) -> list[ChanceDown]:
    """The chance of being down by the dates asked for, or by round numbers of years."""
    wanted = [clock.to_day(date) for date in assessor.config.assessment.down_by] if assessor.case.epoch else []
    spans = [(day - assessor.start.epoch_day) / YEAR_DAYS for day in wanted] or [1, 2, 3, 5, 10, 15, 25, 50]
    rows = []
    for years in spans:
        if years <= assessor.horizon_years:
            chance = assessor.chance_down_by(years)
            error = math.sqrt(chance * (1 - chance) / assessor.ensemble.count)
            rows.append(ChanceDown(years, assessor.date_after(years), chance, error))
    return rows


def _among_flown(case: Case) -> AmongFlown | None:
    peers, drag = flown_drag.flown_size(case), flown_drag.stated(case)
    if not peers or not drag:
        return None
    return AmongFlown(
        size=peers.size,
        is_drawn_from=bool(case.flown_like),
        ballistic_m2_kg=drag.ballistic_m2_kg,
        share_under=peers.share_under(drag.ballistic_m2_kg),
        p05_m2_kg=peers.m2_kg_at(5),
        p95_m2_kg=peers.m2_kg_at(95),
        text=joined(flown_drag.notes(case)),
        credit=flown.credit(),
    )


def _measured_error(assessor: Assessor) -> MeasuredError | None:
    error = assessor.start.craft_error
    if not error or dispersions.own_sigmas(assessor.config.uncertainty):
        return None
    return MeasuredError(str(error.basis), error.craft, *(math.exp(error.log_at(each)) for each in (1, 5, 95, 99)))


def summarise(case: Case, environment: Environment, config: Config, cores: int) -> CaseSummary:
    rules = rules_of(config)
    try:
        assessor = Assessor(case, environment, config, cores)
    except NoDragEstimate as reason:
        rows = [verdicts.unjudged(case, environment, rule, reason) for rule in rules]
        return CaseSummary(case.name, rows, str(reason), sets=list(reason.sets))
    rows = list(verdicts.of(assessor, rules))
    collision_profile = Collisions(assessor).profile()
    assessor = flight_check.shown(assessor)
    found = {percent: assessor.lifetime(percent) for percent in _PERCENTS}
    weather_end_day = environment.record(assessor.start.epoch_day).end_day if assessor.ensemble.draws_weather else None
    return CaseSummary(
        name=case.name,
        verdicts=rows,
        percentiles=[
            LifetimePercentile(percent, finite(p.value), finite(p.error), assessor.date_after(p.value))
            for percent, p in found.items()
        ],
        chances=_chances(assessor),
        shares=assessor.shares,
        sigmas=assessor.ensemble.sigmas(assessor.start),
        ballistic_m2_kg=assessor.start.ballistic_m2_kg,
        area_to_mass_m2_kg=assessor.start.ballistic_m2_kg / case.cd,
        perigee_km=assessor.start.orbit.perigee_km() if case.element_sets else case.perigee_km,
        observed_to=clock.iso_date(weather_end_day - 1) if weather_end_day is not None else None,
        fan=fan(assessor),
        events=_events(assessor),
        sets=list(assessor.start.sets),
        launch_dates=sweeps.launch_dates(assessor),
        windows=sweeps.windows(assessor),
        map=sweeps.height_and_area(assessor),
        atmosphere=sweeps.atmosphere(assessor),
        among_flown=_among_flown(assessor.case),
        measured_error=_measured_error(assessor),
        collision_profile=collision_profile,
    )
