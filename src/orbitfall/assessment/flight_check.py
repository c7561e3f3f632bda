"""No pass that the object's own decay contradicts: each rule is judged on the drag that the element sets show too."""

import weakref
from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace

from orbitfall.assessment.assessor import Assessor
from orbitfall.assessment.judge import Judge, Judgement
from orbitfall.assessment.rows import Outcome, Safety, Verdict
from orbitfall.common.note_codes import Code
from orbitfall.common.notes import Note
from orbitfall.inputs.case import Case
from orbitfall.inputs.derivation import STAND_IN_MASS_KG
from orbitfall.inputs.settings.config import Rule
from orbitfall.prediction import design_drag
from orbitfall.prediction import flight as flights
from orbitfall.prediction.flight import Flight

RowsOf = Callable[[Assessor, Iterable[Rule], bool], Iterator[Verdict]]  # the flag asks for remedies

_overruled_by: "weakref.WeakKeyDictionary[Assessor, Assessor]" = weakref.WeakKeyDictionary()
_outlived_by: "weakref.WeakKeyDictionary[Assessor, Assessor]" = weakref.WeakKeyDictionary()


def as_flown(case: Case, flight: Flight) -> Case:
    """Return the case with the drag that its sets show. A disposal area that is still to open keeps its size."""
    assert flight.flown_m2_kg
    if not case.mass_kg:  # as with flown_like
        case = replace(case, mass_kg=STAND_IN_MASS_KG, derived=(*case.derived, "mass_kg"))
    assert case.mass_kg
    # Without an area the drag is fitted, and has a fit's errors. Where `prepare` would refuse that, an area stands in.
    area_m2 = flight.flown_m2_kg * case.mass_kg / case.cd if flight.is_bound or case.manoeuvrable else None
    disposal_area_m2 = None if flight.is_disposal_area else case.disposal_area_m2
    is_to_turn = case.holds_attitude and design_drag.changes_at_mission_end(case) and not flight.has_ended
    if is_to_turn and not disposal_area_m2 and (after := design_drag.after_mission(case)):
        # Too little drag may come from a wrong mass or size, which the next attitude would share.
        disposal_area_m2 = after.drag_area_m2 / case.cd * min(flight.flown_m2_kg / flight.design_m2_kg, 1)
    return replace(case.with_area(area_m2), element_sets=flight.sets, disposal_area_m2=disposal_area_m2)


def _on_pass(flight: Flight, flown: Judgement | None) -> Note | None:
    """Return what the flight says of a pass on the design. `flown` is None if the sets give no drag."""
    if flown is None:
        return Note(Code.pass_doubted_by_flight, "The pass is not clear, as it rests on that disposal area.")
    drag = f"{flight.flown_m2_kg:.2g} m²/kg that the element sets {'allow' if flight.is_bound else 'show'}"
    years = "" if flown.judged_years is None else f", at {flown.judged_years:.3g} years"
    if flown.outcome == Outcome.failed:
        why = "that figure may not be drag alone" if flight.disagrees else "the design agrees with it within the errors"
        text = f"The pass is not clear: on the {drag} it fails{years}. The pass stands only because {why}."
        return Note(Code.pass_doubted_by_flight, text)
    if not flight.disagrees or not flight.is_lower:
        return None
    if flight.is_bound:
        return Note(Code.pass_doubted_by_flight, "The pass is not clear, as the element sets show no decay at all.")
    if flown.safety == Safety.marginal:
        return Note(Code.pass_doubted_by_flight, f"The pass is not clear: on the {drag} it is marginal{years}.")
    return Note(Code.passes_as_flown, f"On the {drag} it passes too{years}.")


def _standing(row: Verdict, flight: Flight, flown: Judge | None, rule: Rule) -> Verdict:
    """Return the design's row with the flight's notes. A pass that the flight puts in doubt is marginal."""
    row = row.with_notes(first=flight.notes)
    if row.verdict != Outcome.passed or not (note := _on_pass(flight, flown.judgement(rule) if flown else None)):
        return row
    safety = Safety.marginal if note.code == Code.pass_doubted_by_flight else row.safety
    return replace(row, safety=safety).with_notes(last=[note])


def _overruling(row: Verdict, flight: Flight) -> Verdict:
    """Return the flown case's row as the verdict. It offers no area that the sets would contradict in turn."""
    drag = "the most drag that the element sets allow" if flight.is_bound else "the drag that the element sets show"
    judged = Note(Code.judged_as_flown, f"The verdict and its figures rest on {drag}, and not on the design.")
    row = replace(row, drag_source=flight.source).with_notes(first=[*flight.notes, judged])
    if row.min_area_to_mass_m2_kg is None:
        return row
    disposal_m2 = None if flight.has_ended else row.min_disposal_area_m2
    row = replace(row, min_area_m2=None, min_area_to_mass_m2_kg=None, min_disposal_area_m2=disposal_m2)
    text = "No area is offered for the craft as it flies now, as its element sets have measured that."
    return row.with_notes(last=[Note(Code.remedies_withheld, text)])


def _contradicted(
    design: Assessor, flown: Assessor, flight: Flight, rule: Rule, with_remedies: bool, rows_of: RowsOf
) -> Verdict:
    """Return the row of a design that its flight contradicts."""

    def row_of(assessor: Assessor, remedies: bool) -> Verdict:
        return next(rows_of(assessor, [rule], remedies))

    trial = row_of(flown, False)
    is_under_confidence = trial.verdict == Outcome.passed and not trial.is_shown_to_pass
    if trial.verdict == Outcome.failed or (is_under_confidence and flight.is_lower):
        _overruled_by[design] = flown
        return _overruling(row_of(flown, True) if with_remedies else trial, flight)
    row = _standing(row_of(design, with_remedies), flight, flown, rule)
    if not flight.is_lower or row.max_perigee_km is None:
        return row
    # A design with too much drag would promise more room than there is. One with too little errs on the safe side.
    text = "The highest orbit and the least sail are left out, as they would rest on more drag than the sets show."
    row = replace(row, max_perigee_km=None, min_disposal_area_m2=None)
    return row.with_notes(last=[Note(Code.remedies_withheld, text)])


def checked(assessor: Assessor, rules: Iterable[Rule], with_remedies: bool, rows_of: RowsOf) -> Iterator[Verdict]:
    """Yield the case's row under each rule. `rows_of` gives the rows of a case as it is stated."""
    case, environment, config = assessor.case, assessor.environment, assessor.config
    flight, rules = flights.of(case, environment, config.uncertainty), list(rules)
    if not flight:
        yield from rows_of(assessor, rules, with_remedies)
    elif flight.contradicts:
        flown = Assessor(as_flown(case, flight), environment, config, assessor.ensemble.cores)
        if flight.is_lower:
            _outlived_by[assessor] = flown
        yield from (_contradicted(assessor, flown, flight, rule, with_remedies, rows_of) for rule in rules)
    else:
        judge = None
        if flight.flown_m2_kg:
            judge = Judge(as_flown(case, flight), environment, config, assessor.ensemble.cores)
        for rule, row in zip(rules, rows_of(assessor, rules, with_remedies), strict=True):
            yield _standing(row, flight, judge, rule)


def shown(assessor: Assessor) -> Assessor:
    """Return the assessor whose samples a chart should draw: the flown case's, if that has overruled a verdict."""
    return _overruled_by.get(assessor, assessor)


def longer_lived(assessor: Assessor) -> Assessor:
    """Return the flown case's assessor if the element sets contradict the design with less drag, or else its own."""
    return _outlived_by.get(assessor, assessor)
