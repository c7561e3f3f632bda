"""The rows that `assess` gives. Their fields are public: add to them, never rename."""

from collections.abc import Iterable
from dataclasses import dataclass, field, fields, replace
from enum import StrEnum

from orbitfall.common.note_codes import Code
from orbitfall.common.notes import Note, joined
from orbitfall.prediction.rows import DragSource


class Alternative(StrEnum):
    """Another air or Sun that a case is judged under too. Each gives its name to two columns."""

    standard = "standard"
    forecast = "forecast"
    ecss = "ecss"
    cnes = "cnes"


ALTERNATIVES = {  # as they are named in prose
    Alternative.standard: "the standard NRLMSISE-00",
    Alternative.forecast: "the weather file's forecast",
    Alternative.ecss: "solar cycle 23 as ESA's OSCAR places it",
    Alternative.cnes: "STELA's constant flux",
}


class Outcome(StrEnum):
    """A rule's verdict."""

    passed = "pass"
    failed = "fail"
    not_applicable = "not_applicable"

    @classmethod
    def of(cls, passes: bool) -> "Outcome":
        return cls.passed if passes else cls.failed


class Safety(StrEnum):
    """Whether a verdict would survive the sampling error and the spread of the futures."""

    clear = "clear"
    marginal = "marginal"


class Screen(StrEnum):
    """Where the collision estimates lie beside the regulators' limit. It is no verdict."""

    far_below = "far_below"
    check = "check"
    above = "above"


@dataclass(frozen=True)
class Verdict:
    """One row of `orbitfall assess`. A figure that lies beyond the horizon, or has no solution, is None."""

    name: str
    scenario: str
    rule: str
    verdict: Outcome = Outcome.not_applicable
    limit_years: float | None = None
    judged_years: float | None = None
    probability: float | None = None
    lifetime_p05_years: float | None = None
    lifetime_p50_years: float | None = None
    lifetime_p95_years: float | None = None
    max_perigee_km: float | None = None
    min_area_m2: float | None = None
    disposal_dv_m_s: float | None = None
    propellant_kg: float | None = None
    disposal_perigee_km: float | None = None
    min_area_to_mass_m2_kg: float | None = None
    percentile: float | None = None
    margin: float | None = None
    judged_error_years: float | None = None
    lifetime_p05_error_years: float | None = None
    lifetime_p50_error_years: float | None = None
    lifetime_p95_error_years: float | None = None
    in_orbit_at_horizon: float | None = None
    dominant_source: str | None = None
    drag_source: DragSource = DragSource.none
    warning: str = ""
    standard_verdict: Outcome | None = None
    standard_judged_years: float | None = None
    safety: Safety | None = None
    probability_low: float | None = None
    probability_high: float | None = None
    confidence: float | None = None
    forecast_verdict: Outcome | None = None
    forecast_judged_years: float | None = None
    ecss_verdict: Outcome | None = None
    ecss_judged_years: float | None = None
    cnes_verdict: Outcome | None = None
    cnes_judged_years: float | None = None
    in_scope: bool | None = None
    clock_start: str | None = None
    min_disposal_area_m2: float | None = None
    disposal_circle_km: float | None = None
    two_burn_dv_m_s: float | None = None
    two_burn_propellant_kg: float | None = None
    low_thrust_days: float | None = None
    keeping_dv_p50_m_s: float | None = None
    keeping_dv_p95_m_s: float | None = None
    keeping_propellant_p50_kg: float | None = None
    keeping_propellant_p95_kg: float | None = None
    min_perigee_km: float | None = None
    collision_10cm: float | None = None
    collision_1cm: float | None = None
    collision_screen: Screen | None = None
    collision_10cm_low: float | None = None
    collision_10cm_high: float | None = None
    collision_1cm_low: float | None = None
    collision_1cm_high: float | None = None
    collision_10cm_after_manoeuvres: float | None = None
    close_approaches_per_year: float | None = None
    collision_source: str | None = None
    notes: list[Note] = field(default_factory=list, hash=False)

    @property
    def is_shown_to_pass(self) -> bool:
        """What `--require` asks. A case that could not be judged is not, and one outside the rule's scope is."""
        if self.verdict == Outcome.not_applicable:
            return self.in_scope is False
        return self.verdict == Outcome.passed and (self.probability or 0) >= (self.confidence or 0)

    @property
    def rests_on_assumption(self) -> bool:
        """Whether this is a pass that another plausible value of an assumed fact would turn into a fail."""
        return any(note.code == Code.decisive_assumption for note in self.notes)

    def with_notes(self, last: Iterable[Note] = (), first: Iterable[Note] = ()) -> "Verdict":
        """Return the row with more notes after or before its own, and with a `warning` to match."""
        notes = [*first, *self.notes, *last]
        return replace(self, notes=notes, warning=joined(notes))

    def under(self, alternative: Alternative) -> Outcome | None:
        """Return the verdict under another air or Sun, or None if the case was not judged under it."""
        return {
            Alternative.standard: self.standard_verdict,
            Alternative.forecast: self.forecast_verdict,
            Alternative.ecss: self.ecss_verdict,
            Alternative.cnes: self.cnes_verdict,
        }[alternative]

    def disagreeing(self) -> list[Alternative]:
        """Return the alternatives under which the verdict is the other one."""
        return [each for each in Alternative if self.under(each) not in (None, self.verdict)]


# Limits that a printed figure must not overstep: it is rounded down for the first, and up for the second.
AT_MOST = ("max_perigee_km", "disposal_perigee_km", "disposal_circle_km")
AT_LEAST = (
    *("min_perigee_km", "min_area_m2", "min_area_to_mass_m2_kg", "min_disposal_area_m2", "low_thrust_days"),
    *("disposal_dv_m_s", "propellant_kg", "two_burn_dv_m_s", "two_burn_propellant_kg"),
)
VERDICT_COLUMNS = tuple(each.name for each in fields(Verdict))
