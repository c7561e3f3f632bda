"""A disposal rule applied to one case: its limit, its clock and its statistic."""

from dataclasses import dataclass, replace

from orbitfall.constants import Values
from orbitfall.inputs.case import Case
from orbitfall.inputs.settings.config import Rule
from orbitfall.prediction import ensemble


@dataclass(frozen=True)
class Criterion:
    """The rule's clock reads margin × (years of free decay) + offset, and never less than 0."""

    limit_years: float
    offset_years: float
    margin: float
    percent: float
    stepped_years: int

    def judged_years(self, decay_years: float) -> float:
        return max(self.margin * decay_years + self.offset_years, 0.0)

    @property
    def allowed_years(self) -> float:
        """The longest free decay that meets the limit."""
        return (self.limit_years - self.offset_years) / self.margin

    def meets(self, decay_years: Values) -> Values:
        return decay_years <= self.allowed_years

    def with_confidence(self, confidence: float | None) -> "Criterion":
        """Stricter, where that probability is more than the rule asks for."""
        return replace(self, percent=max(self.percent, 100 * (confidence or 0)))

    def needed(self, samples: int) -> int:
        """How many samples must meet the limit."""
        return ensemble.rank(samples, self.percent)


def criterion(rule: Rule, case: Case, margin: float, sun_varies: bool) -> Criterion:
    """A craft that can manoeuvre starts to decay when its mission ends, and one that cannot at its epoch."""
    limit_years = rule.limit_years
    if rule.mission_multiple:
        limit_years = min(limit_years, rule.mission_multiple * max(case.mission_years, 1.0))
    offset_years = 0.0
    if rule.clock == "mission_end" and not case.manoeuvrable:
        offset_years = -case.mission_years
    elif rule.clock == "epoch" and case.manoeuvrable:
        offset_years = case.mission_years
    percent = (case.eccentricity > rule.eccentric_above and rule.eccentric_percentile) or rule.percentile
    return Criterion(limit_years, offset_years, margin, percent, rule.stepped_years if sun_varies else 1)
