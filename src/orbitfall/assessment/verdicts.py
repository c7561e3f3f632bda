"""The rows of `orbitfall assess`, put together from a case's lifetime, its judgements and its remedies."""

import itertools
from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import replace

from orbitfall.assessment import flight_check, verdict_notes
from orbitfall.assessment.assessor import Assessor
from orbitfall.assessment.collision_rows import CollisionRows
from orbitfall.assessment.judge import Judgement, Reading, finite
from orbitfall.assessment.remedies import Remedies
from orbitfall.assessment.rows import Alternative, Outcome, Safety, Verdict
from orbitfall.assessment.window_rows import WindowRows
from orbitfall.common.note_codes import Code
from orbitfall.common.notes import Note
from orbitfall.common.threads import Progress
from orbitfall.inputs.case import Case
from orbitfall.inputs.project import Project
from orbitfall.inputs.settings.config import Rule
from orbitfall.inputs.settings.rules import check_samples, rules_of
from orbitfall.prediction.environment import Environment, environments_of
from orbitfall.prediction.start import NoDragEstimate


def _before_judgement(assessor: Assessor, rule: Rule) -> Verdict:
    """Return a row with the lifetime and with what the rule asks, but with no verdict yet."""
    criterion = assessor.criterion(rule, assessor.case)
    early, median, late = (assessor.lifetime(percent) for percent in (5, 50, 95))
    usual_keeping, high_keeping = assessor.keeping(50), assessor.keeping(95)
    return Verdict(
        name=assessor.case.name,
        scenario=assessor.environment.scenario.name,
        rule=rule.name,
        limit_years=criterion.limit_years,
        percentile=criterion.percent,
        margin=criterion.margin,
        in_scope=assessor.in_scope,
        drag_source=assessor.start.drag_source,
        lifetime_p05_years=finite(early.value),
        lifetime_p50_years=finite(median.value),
        lifetime_p95_years=finite(late.value),
        lifetime_p05_error_years=finite(early.error),
        lifetime_p50_error_years=finite(median.error),
        lifetime_p95_error_years=finite(late.error),
        in_orbit_at_horizon=assessor.share_beyond_horizon,
        dominant_source=next(iter(assessor.shares), None),
        keeping_dv_p50_m_s=usual_keeping.dv_m_s,
        keeping_dv_p95_m_s=high_keeping.dv_m_s,
        keeping_propellant_p50_kg=usual_keeping.propellant_kg,
        keeping_propellant_p95_kg=high_keeping.propellant_kg,
    )


def _with_judgement(row: Verdict, judgement: Judgement, clock_start: str | None, confidence: float | None) -> Verdict:
    return replace(
        row,
        verdict=judgement.outcome,
        judged_years=judgement.judged_years,
        judged_error_years=judgement.error_years,
        probability=judgement.probability,
        probability_low=judgement.probability_low,
        probability_high=judgement.probability_high,
        safety=judgement.safety,
        clock_start=clock_start,
        confidence=confidence,
    )


def _with_alternatives(row: Verdict, readings: Mapping[Alternative, Reading]) -> Verdict:
    outcomes = {key: reading.outcome for key, reading in readings.items()}
    years = {key: reading.judged_years for key, reading in readings.items()}
    return replace(
        row,
        standard_verdict=outcomes.get(Alternative.standard),
        standard_judged_years=years.get(Alternative.standard),
        forecast_verdict=outcomes.get(Alternative.forecast),
        forecast_judged_years=years.get(Alternative.forecast),
        ecss_verdict=outcomes.get(Alternative.ecss),
        ecss_judged_years=years.get(Alternative.ecss),
        cnes_verdict=outcomes.get(Alternative.cnes),
        cnes_judged_years=years.get(Alternative.cnes),
    )


def _with_remedies(row: Verdict, remedies: Remedies) -> Verdict:
    return replace(
        row.with_notes(remedies.notes),
        max_perigee_km=remedies.max_perigee_km,
        min_area_m2=remedies.min_area_m2,
        min_area_to_mass_m2_kg=remedies.min_area_to_mass_m2_kg,
        min_disposal_area_m2=remedies.min_disposal_area_m2,
        disposal_perigee_km=remedies.disposal_perigee_km,
        disposal_dv_m_s=remedies.disposal_dv_m_s,
        propellant_kg=remedies.propellant_kg,
        disposal_circle_km=remedies.disposal_circle_km,
        two_burn_dv_m_s=remedies.two_burn_dv_m_s,
        two_burn_propellant_kg=remedies.two_burn_propellant_kg,
        low_thrust_days=remedies.low_thrust_days,
    )


def _judged(row: Verdict, assessor: Assessor, rule: Rule, with_remedies: bool) -> Verdict:
    timeline, judgement = assessor.timeline, assessor.judgement(rule)
    # A clock that began at an unknown launch shows at least what it would from the epoch: a fail stands, a pass not.
    clock_is_unknown = timeline.launch_is_unknown and timeline.starts_at_launch(rule.clock)
    if clock_is_unknown and judgement.outcome == Outcome.passed:
        reason = Note(Code.not_judged, "Not judged, as its clock starts at the launch.")
        return row.with_notes([reason, *timeline.launch_notes])
    clock_start = assessor.date_after(timeline.clock_start(rule.clock))
    row = _with_judgement(row, judgement, clock_start, assessor.config.assessment.confidence)
    row = _with_alternatives(row, {key: other.reading(rule) for key, other in assessor.alternatives.items()})
    row = row.with_notes([*verdict_notes.on_timeline(assessor, rule), *verdict_notes.on_judgement(rule, row)])
    if row.verdict == Outcome.passed and (doubts := assessor.trials.notes(rule)):
        row = replace(row.with_notes(doubts), safety=Safety.marginal)
    if with_remedies and not clock_is_unknown:
        row = _with_remedies(row, assessor.remedies(rule, row.is_shown_to_pass))
    return row


def _as_stated(assessor: Assessor, rules: Iterable[Rule], with_remedies: bool) -> Iterator[Verdict]:
    notes = list(verdict_notes.on_case(assessor))
    for rule in rules:
        row = _before_judgement(assessor, rule).with_notes(notes)
        yield _judged(row, assessor, rule, with_remedies) if assessor.in_scope else row


def of(
    assessor: Assessor, rules: Iterable[Rule], with_remedies: bool = True, windows: WindowRows | None = None
) -> Iterator[Verdict]:
    """Yield the case's row under each rule. A caller that wants the window's openings passes its own `windows`."""
    rules = list(rules)
    rows = flight_check.checked(assessor, rules, with_remedies, _as_stated)
    if with_remedies:
        rows = map((windows or WindowRows(assessor)).completed, rows, rules)
    return map(CollisionRows(assessor).completed, rows, rules)


def unjudged(case: Case, environment: Environment, rule: Rule, reason: NoDragEstimate) -> Verdict:
    row = Verdict(case.name, environment.scenario.name, rule.name)
    return row.with_notes([Note(Code.not_judged, "Not judged."), *case.notes, *reason.notes])


def batch(
    project: Project,
    cores: int,
    with_remedies: bool = True,
    progress: Progress | None = None,
    seen: Callable[[Assessor], None] | None = None,
) -> list[Verdict]:
    """Return one row for each case, scenario and rule, in input order. `seen` is shown each case's assessor."""
    check_samples(project.config)
    rules, rows = rules_of(project.config), list[Verdict]()
    pairs = list(itertools.product(project.cases, environments_of(project)))
    for case, environment in pairs:
        try:
            assessor = Assessor(case, environment, project.config, cores)
        except NoDragEstimate as reason:
            rows += [unjudged(case, environment, rule, reason) for rule in rules]
            continue
        for row in of(assessor, rules, with_remedies):
            rows.append(row)
            if progress:
                progress(len(rows), len(pairs) * len(rules))
        if seen:
            seen(flight_check.shown(assessor))
    return with_skipped_note(rows, project)


def with_skipped_note(rows: list[Verdict], project: Project) -> list[Verdict]:
    """Return the rows with a note if damaged entries of the project's file may hide an object."""
    if not project.lost:
        return rows
    text = f"Entries of the file were skipped ({len(project.lost):,}), so it may hold objects that are not judged."
    return [row.with_notes([Note(Code.objects_skipped, text)]) for row in rows]
