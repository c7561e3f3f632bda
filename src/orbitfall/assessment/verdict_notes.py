"""The notes on a verdict: what a reader must know before relying on it."""

from collections.abc import Iterator

from orbitfall.assessment.assessor import Assessor
from orbitfall.assessment.rows import ALTERNATIVES, Outcome, Safety, Verdict
from orbitfall.common.constants import YEAR_DAYS
from orbitfall.common.note_codes import Code
from orbitfall.common.notes import Note
from orbitfall.inputs.settings.config import Clock, Rule
from orbitfall.inputs.settings.rules import SCOPE_KM
from orbitfall.prediction import assumptions, decay_notes, flown_drag, propagate

_EARLY_SHARE = 0.05  # of the samples: fewer that fall during the mission lie outside the band that is shown
_ROUND_ECCENTRICITY = 0.02  # a rounder orbit has no high apogee left at the end


def _on_mission_length(assessor: Assessor) -> Iterator[Note]:
    """Say how long the mission is, where `mission_years` could be mistaken for its whole length."""
    timeline, years = assessor.timeline, assessor.case.mission_years
    if years and (timeline.is_up or timeline.earliest_launch < 0) and (last_day := assessor.date_after(years)):
        least = (
            "" if timeline.earliest_launch == timeline.latest_launch and not timeline.launch_is_unknown else "at least "
        )
        yield Note(
            Code.mission_length,
            f"mission_years counts from the epoch, so the mission lasts {least}{timeline.shortest_mission:.1f} years "
            f"from the launch, until {last_day}. If that is not meant, give mission_end.",
        )


def _on_sun(assessor: Assessor) -> Iterator[Note]:
    if not assessor.environment.scenario.follows_weather:
        text = "The Sun's cycle is left out of this scenario, so the probability and the band are far too sure."
        yield Note(Code.sun_left_out, text)
    elif not assessor.ensemble.draws_weather:
        text = "The Sun follows one prescribed course, so its uncertainty is left out of the probability and the band."
        yield Note(Code.sun_left_out, text)


def on_case(assessor: Assessor) -> Iterator[Note]:
    """Yield the notes that hold under every rule."""
    case, start, environment = assessor.case, assessor.start, assessor.environment
    yield from (*case.notes, *start.notes, *flown_drag.notes(case), *assumptions.behind_verdict(case))
    yield from (*_on_mission_length(assessor), *_on_sun(assessor))
    yield from environment.staleness_notes(start.day, start.epoch_day + assessor.lifetime(50).value * YEAR_DAYS)
    if beyond := assessor.share_beyond_horizon:
        text = f"{beyond:.1%} of the samples are in orbit at the horizon of {assessor.horizon_years:g} years."
        yield Note(Code.beyond_horizon, text)
    if (early := assessor.chance_down_by(assessor.timeline.mission_end - 1e-9)) >= _EARLY_SHARE:
        yield Note(Code.falls_during_mission, f"It falls before its mission ends in {early:.0%} of the samples.")
    if not assessor.in_scope:
        yield Note(Code.out_of_scope, f"The rule covers orbits that pass under {SCOPE_KM} km, and this one never does.")
        return
    if case.eccentricity > _ROUND_ECCENTRICITY and not environment.physics.may_dip(environment.scenario):
        yield from decay_notes.on_high_apogee(environment, propagate.quickly(start, environment))
    if case.perigee_km > SCOPE_KM:
        yield Note(Code.comes_into_scope, f"The rule applies, as the perigee later comes under {SCOPE_KM} km.")


def on_timeline(assessor: Assessor, rule: Rule) -> Iterator[Note]:
    """Yield what was assumed of the events that this rule counts from."""
    case, timeline = assessor.case, assessor.timeline
    at_launch = timeline.starts_at_launch(rule.clock)
    if at_launch or rule.mission_multiple:
        yield from timeline.launch_notes
    counts_on_mission_end = rule.mission_multiple or not (at_launch or rule.clock == Clock.epoch)
    if timeline.is_up and counts_on_mission_end and assumptions.assumes_mission_end(case):
        text = "The mission is taken to end at the epoch. If it ended before, give mission_end."
        yield Note(Code.mission_end_assumed, text)
    if rule.stepped_years > 1 and assessor.environment.scenario.follows_weather and not assessor.may_step:
        yield Note(Code.start_not_stepped, "Its decay has begun, so the start is not stepped through the solar cycle.")


def on_judgement(rule: Rule, row: Verdict) -> Iterator[Note]:
    """Yield how far the verdict can be trusted."""
    assert row.probability is not None
    passes = row.verdict == Outcome.passed
    if passes and row.safety == Safety.marginal:
        missing, most = (round(100 * (1 - share)) for share in (row.probability, row.probability_low or 0))
        text = f"A marginal pass: {missing} futures in 100 miss the limit, or up to {most} within the sampling error."
        if row.probability == 1:
            text = f"A marginal pass: no sample misses the limit, but with so few, up to {most} futures in 100 may."
        yield Note(Code.marginal_pass, text)
    if passes and not row.is_shown_to_pass:
        text = f"Its probability is under the confidence of {row.confidence:g} that was asked for."
        yield Note(Code.under_confidence, text)
    if names := [ALTERNATIVES[key] for key in row.disagreeing()]:
        text = f"The verdicts disagree: it would {Outcome.of(not passes)} under {', or '.join(names)}."
        yield Note(Code.verdicts_disagree, text)
    if passes and rule.caveat:
        yield Note(Code.rule_caveat, rule.caveat)
