"""Adds the collision estimate to a case's rows, with what each remedy would make of it."""

import functools
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from orbitfall.assessment import remedies
from orbitfall.assessment.assessor import Assessor
from orbitfall.assessment.collision import Collisions
from orbitfall.assessment.collision_words import FAR_BELOW, LIMIT, printed, printed_count
from orbitfall.assessment.criteria import Criterion
from orbitfall.assessment.rows import Screen, Verdict
from orbitfall.common.constants import YEAR_DAYS
from orbitfall.common.decay import Decay
from orbitfall.common.note_codes import Code
from orbitfall.common.notes import Note
from orbitfall.debris.exposure import Exposure, Life, probability
from orbitfall.inputs.case import Case
from orbitfall.inputs.settings.config import Rule
from orbitfall.inputs.settings.rules import HALF_ON_COLLISIONS, SCOPE_KM
from orbitfall.prediction.start import as_design

_AREA_TIME = "More area shortens the life, but may leave area × time, and so the risk of collision, as it was."
_LOWER = "from the lower orbit"
_NOTABLY_MORE = 1.25  # times as many close approaches, which a remedy is said to bring
_SPAN_LIMITS = 3  # a remedy's one sample is flown for at most so many times the decay that its rule allows


def _lasting(decay: Decay, days: float, kept_days: float) -> Decay:
    """Return the decay with its time after `kept_days` stretched, so that it ends after `days`."""
    if not decay.reentered or min(days, decay.days) <= kept_days:
        return decay
    stretched = np.interp(decay.trajectory.days, [0, kept_days, decay.days], [0, kept_days, days])
    return replace(decay, trajectory=replace(decay.trajectory, days=stretched))


class _Trades:
    """The collision estimates of a row's remedies.

    A remedy only just passes, so its decay takes about all the time that the rule allows. One sample gives the shape
    of that decay, and the rule gives its length. A rule that steps the start through the solar cycle allows a longer
    decay from some dates, so under it the sample is never shortened.
    """

    def __init__(self, collisions: Collisions) -> None:
        self.collisions, self.assessor = collisions, collisions.assessor
        self.design = as_design(self.assessor.case, self.assessor.start, self.assessor.environment)

    def _exposure(self, design: Case, criterion: Criterion, area_m2: float, disposal_area_m2: float | None) -> Exposure:
        ensemble, timeline, days = self.assessor.ensemble, self.assessor.timeline, criterion.allowed_years * YEAR_DAYS
        start = remedies.start_of(design, self.assessor.start, ensemble)
        (decay,) = ensemble.decays(start, _SPAN_LIMITS * days, [self.collisions.sample_at(50)])
        if criterion.stepped_years > 1:
            days = max(days, decay.days)
        kept_days = (timeline.mission_left - timeline.hold) * YEAR_DAYS if disposal_area_m2 else 0.0
        life = Life(timeline, _lasting(decay, days, kept_days))
        return Exposure(life, self.collisions.field, area_m2, disposal_area_m2)

    def _from_perigee(self, perigee_km: float, criterion: Criterion) -> Exposure:
        assert self.collisions.area_m2
        moved = remedies.with_heights(
            self.design, perigee_km, perigee_km + self.design.highest_km - self.design.perigee_km
        )
        return self._exposure(moved, criterion, self.collisions.area_m2, self.collisions.case.disposal_area_m2)

    def _changes(self, row: Verdict, criterion: Criterion) -> Iterator[tuple[str, Exposure]]:
        design, area_m2, sail_m2 = self.design, self.collisions.area_m2, self.collisions.case.disposal_area_m2
        assert area_m2
        if row.max_perigee_km:
            yield _LOWER, self._from_perigee(row.max_perigee_km, criterion)
        if whole_m2 := row.min_area_m2:
            yield "with the larger area", self._exposure(design.with_area(whole_m2), criterion, whole_m2, sail_m2)
        if (least_m2 := row.min_disposal_area_m2) and least_m2 != whole_m2:
            with_sail = replace(design, disposal_area_m2=least_m2)
            yield "with the sail", self._exposure(with_sail, criterion, area_m2, least_m2)
        if row.disposal_perigee_km:  # the count over 1 cm starts at the burn, so the orbit before it does not matter
            lowered = replace(design, perigee_km=row.disposal_perigee_km, apogee_km=design.highest_km)
            yield "after the single burn", self._exposure(lowered, criterion, area_m2, sail_m2)

    def on_room(self, perigee_km: float, rule: Rule) -> Iterator[str]:
        """Warn if the highest orbit that passes on its lifetime may not pass on collisions."""
        criterion = self.assessor.criterion(rule, self.design)
        if (over_1cm := probability(self._from_perigee(perigee_km, criterion).impacts[1])) >= FAR_BELOW:
            yield (
                f"The collision estimate over 1 cm would be roughly {printed(over_1cm)} from the highest orbit that "
                f"passes, so its limit of {LIMIT:g} may decide the orbit before the lifetime does."
            )

    def on_remedies(self, row: Verdict, rule: Rule) -> Iterator[str]:
        """Yield the estimate with each remedy, and the close approaches in the lower orbit if they are more."""
        estimate, criterion = self.collisions.estimate, self.assessor.criterion(rule, self.design)
        if criterion.allowed_years <= 0 or not (changes := dict(self._changes(row, criterion))):
            return
        assert estimate.collision_1cm is not None and estimate.close_approaches_per_year is not None
        over_1cm = {how: probability(exposure.impacts[1]) for how, exposure in changes.items()}
        if estimate.collision_screen == Screen.far_below and max(over_1cm.values()) < FAR_BELOW:
            yield "With each remedy the collision estimate stays far below its limit."
        else:
            # If a high percentile takes all the time that is allowed, the median life takes less.
            about = "up to" if criterion.with_confidence(row.confidence).percent > 50 else "roughly"
            figures = ", ".join(f"{printed(value)} {how}" for how, value in over_1cm.items())
            now = self.collisions.in_words(estimate.collision_1cm)
            yield f"The collision estimate over 1 cm, now {now}, would be {about} {figures}."
        if lower := changes.get(_LOWER):
            before, after = estimate.close_approaches_per_year, lower.life.approaches_per_year(self.collisions.field)
            if after > _NOTABLY_MORE * before:
                yield (
                    f"The lower orbit has more close approaches: {printed_count(after)} a year "
                    f"against {printed_count(before)}."
                )


class CollisionRows:
    """Completes the rows of one case. The estimate is made once, whatever the number of rules."""

    def __init__(self, assessor: Assessor) -> None:
        self.assessor = assessor

    @functools.cached_property
    def _collisions(self) -> Collisions:
        return Collisions(self.assessor)

    @functools.cached_property
    def _notes(self) -> list[Note]:
        return [*self._collisions.notes(), *self._on_own_sail()]

    def _on_own_sail(self) -> Iterator[Note]:
        collisions = self._collisions
        if not collisions.has_figures or collisions.median.disposal.area_m2 <= collisions.median.mission.area_m2:
            return
        if (impacts := collisions.median.disposal.impacts[1].sum()) > 0:
            if not collisions.case.manoeuvrable:  # or else the count over 1 cm starts with the sail
                share = impacts / collisions.median.impacts[1]
                text = f"The time with the disposal area gives {share:.0%} of the collision estimate over 1 cm."
                yield Note(Code.collision_trade, text)
            yield Note(Code.collision_trade, _AREA_TIME)

    @functools.cached_property
    def _trades(self) -> _Trades | None:
        return _Trades(self._collisions) if self._collisions.has_figures else None

    def _on_remedies(self, row: Verdict, rule: Rule) -> Iterator[str]:
        if row.is_shown_to_pass:
            if (
                rule.name == HALF_ON_COLLISIONS
                and row.max_perigee_km
                and row.max_perigee_km < SCOPE_KM
                and self._trades
            ):
                yield from self._trades.on_room(row.max_perigee_km, rule)
            return
        offers_area = bool(row.min_area_to_mass_m2_kg or row.min_disposal_area_m2)
        if (offers_area or row.max_perigee_km or row.disposal_perigee_km) and self._trades:
            yield from self._trades.on_remedies(row, rule)
        if offers_area and all(note.code != Code.collision_trade for note in self._notes):
            yield _AREA_TIME

    def _with_other_half(self, row: Verdict) -> Verdict:
        """Return ESA's row with the estimate in its caveat, or in a note of its own if it has no caveat."""
        if row.collision_1cm is None:
            return row
        source = "your flux table" if self._collisions.field.table else "published model densities"
        text = f"The collision estimate over 1 cm is {self._collisions.in_words(row.collision_1cm)}, from {source}."
        if all(note.code != Code.rule_caveat for note in row.notes):
            return row.with_notes([Note(Code.collision_estimate, text)])
        notes = [Note(n.code, f"{n.text} {text}") if n.code == Code.rule_caveat else n for n in row.notes]
        return replace(row, notes=[]).with_notes(notes)

    def completed(self, row: Verdict, rule: Rule) -> Verdict:
        row = replace(row, **vars(self._collisions.estimate))
        if rule.name == HALF_ON_COLLISIONS:
            row = self._with_other_half(row)
        # Each sentence is a note of its own, so that one which several rules share is printed once.
        trades = [Note(Code.collision_trade, text) for text in self._on_remedies(row, rule)]
        return row.with_notes([*self._notes, *trades])
