"""A design's Cd·A/m set beside the one that the object's own element sets show."""

import math
from dataclasses import dataclass
from statistics import NormalDist

from orbitfall.common.constants import YEAR_DAYS
from orbitfall.common.note_codes import Code
from orbitfall.common.notes import Note
from orbitfall.inputs.case import Case, ElementSet
from orbitfall.inputs.settings.config import Uncertainty
from orbitfall.prediction import design_drag, flown_drag
from orbitfall.prediction.drag_fit import drag_error
from orbitfall.prediction.drag_fit import fit as drag_fit
from orbitfall.prediction.drag_fit.estimate import Estimate
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.rows import DragSource
from orbitfall.prediction.sampling.dispersions import density_sigma, own_sigmas
from orbitfall.prediction.timeline import Timeline
from orbitfall.spacecraft import flown
from orbitfall.spacecraft.flown import CraftError

_PROBABILITY = 0.95  # two figures disagree outside the 5-95% band of their ratio, which is the band that is validated
_NORMAL_QUANTILE = NormalDist().inv_cdf(_PROBABILITY)
_SETTLING_DAYS = 7.0  # judgement: after so long, a set's B* reflects the new area, or the end of thrust
_UNMEASURED_ERROR = math.log(2)  # judgement: of an upper bound, and of a fit in forecast weather


@dataclass(frozen=True)
class Flight:
    """What a case's element sets say of its design."""

    design_m2_kg: float  # at the time of the sets
    has_ended: bool  # the mission ended long enough before the last set for that set to show it
    is_disposal_area: bool  # the design's figure is that of a disposal area, which should be open
    sets: tuple[ElementSet, ...]  # those that the design's figure should hold for
    flown_m2_kg: float | None = None  # None if the sets say nothing of a disposal area that should be open
    source: DragSource = DragSource.none
    is_bound: bool = False  # the sets show no decay, and the flown figure is the most that they allow
    disagrees: bool = False  # beyond the errors of both figures
    may_hold_thrust: bool = False  # then a disagreement does not disprove the design

    @property
    def is_lower(self) -> bool:
        """Whether the sets show less drag than the design, which is the unsafe side for disposal."""
        return self.flown_m2_kg is not None and self.flown_m2_kg < self.design_m2_kg

    @property
    def contradicts(self) -> bool:
        return self.disagrees and not self.may_hold_thrust

    @property
    def notes(self) -> tuple[Note, ...]:
        if self.flown_m2_kg is None:
            text = "The disposal area should be open by now, but the element sets give no drag that would confirm it."
            return (Note(Code.disposal_area_unconfirmed, text),)
        if not self.disagrees:
            return ()
        ratio = max(self.design_m2_kg / self.flown_m2_kg, self.flown_m2_kg / self.design_m2_kg)
        shown = "show no decay, and allow a Cd·A/m of at most" if self.is_bound else "show a Cd·A/m of"
        design = (
            "the disposal area, which should be open by now, gives" if self.is_disposal_area else "the design gives"
        )
        advice = "Check the mass, the areas and the dates."
        if self.may_hold_thrust:
            advice = f"Thrust could explain it{', or a B* that was not measured' if self.is_bound else ''}."
        text = (
            f"The element sets {shown} {self.flown_m2_kg:.2g} m²/kg, where {design} {self.design_m2_kg:.2g}. "
            f"That is {ratio:,.{0 if ratio >= 10 else 1}f} times {'less' if self.is_lower else 'more'} drag, "
            f"which is beyond the errors of both figures. {advice}"
        )
        return (Note(Code.flown_drag_lower if self.is_lower else Code.flown_drag_higher, text),)


def _design_error(case: Case, error: CraftError, is_lower: bool, observed: Environment, settings: Uncertainty) -> float:
    """Return how far the band of a design's ln(drag) reaches in the air of `observed`, on its low or its high side."""
    of_air = settings.density_sigma
    if of_air is None:
        of_air = density_sigma(observed.atmosphere.correction(), case.perigee_km)
    if sigmas := own_sigmas(settings):
        return _NORMAL_QUANTILE * math.hypot(*sigmas.values(), of_air)
    return math.hypot(error.log_at(5 if is_lower else 95), _NORMAL_QUANTILE * of_air)


def _fit_error(fitted: Estimate, settings: Uncertainty) -> float:
    """Return the half-width of the band of a fitted ln(Cd·A/m)."""
    assert fitted.evidence
    user_sigma = settings.history_sigma if fitted.source == DragSource.history else settings.single_set_sigma
    if user_sigma is not None:
        return _NORMAL_QUANTILE * user_sigma
    return drag_error.measured(fitted.source).quantile(fitted.evidence, _PROBABILITY)


def _since(sets: tuple[ElementSet, ...], days: float) -> tuple[ElementSet, ...]:
    return tuple(each for each in sets if each.day >= sets[-1].day - days)


def of(case: Case, environment: Environment, settings: Uncertainty) -> Flight | None:
    """Compare the design with the flight. Return None if the case has not both, or if its sets say nothing.

    SGP4 must accept the case's last set.
    """
    if not case.element_sets or not (case.mass_kg or case.flown_like):
        return None
    ended_days = -Timeline.of(case).mission_end * YEAR_DAYS
    has_ended = ended_days > _SETTLING_DAYS
    changes = design_drag.changes_at_mission_end(case)
    if changes and 1 < ended_days <= _SETTLING_DAYS:
        return None  # the sets show neither the old area nor yet the new one
    is_open, is_steered = bool(case.disposal_area_m2) and has_ended, case.manoeuvrable and not has_ended
    phase = design_drag.after_mission(case) if has_ended else design_drag.during_mission(case)
    if is_open and phase and case.mass_kg:
        design_m2_kg, craft_error = phase.drag_area_m2 / case.mass_kg, flown.described_error()
    elif stated := flown_drag.stated(case, phase):
        design_m2_kg, craft_error = stated.ballistic_m2_kg, stated.error
    else:
        return None
    observed = environment.observed
    sets = _since(case.element_sets, ended_days) if has_ended and (changes or case.manoeuvrable) else case.element_sets
    fitted = drag_fit.estimate(sets, observed, is_steered)

    if fitted.bound:
        flown_m2_kg, source, fit_error = fitted.bound.most_m2_kg, fitted.bound.source, _UNMEASURED_ERROR
        if is_steered or flown_m2_kg >= design_m2_kg or (fitted.manoeuvres and not is_open):
            return None
    elif fitted.ballistic_m2_kg:
        flown_m2_kg, source, fit_error = fitted.ballistic_m2_kg, fitted.source, _fit_error(fitted, settings)
    else:
        return Flight(design_m2_kg, has_ended, is_open, sets) if is_open else None
    in_forecast = sets[-1].day > observed.record(sets[-1].day).end_day
    design_error = _design_error(case, craft_error, flown_m2_kg < design_m2_kg, observed, settings)
    error = math.hypot(design_error, fit_error, _UNMEASURED_ERROR * in_forecast)
    # Until the mission ends, a B* of nil or less may be undeclared thrust, or a placeholder from before the launch.
    is_doubtful = source == DragSource.single_set and sets[-1].bstar <= 0 and not has_ended
    return Flight(
        design_m2_kg,
        has_ended,
        is_open,
        sets,
        flown_m2_kg,
        source,
        is_bound=fitted.bound is not None,
        disagrees=abs(math.log(flown_m2_kg / design_m2_kg)) > error,
        may_hold_thrust=is_steered or is_doubtful,
    )
