"""The samples of one case in one scenario, and what they say under a rule."""

import functools
import math
from dataclasses import dataclass

from orbitfall.assessment import criteria, safety
from orbitfall.assessment.rows import Outcome, Safety
from orbitfall.common.constants import YEAR_DAYS
from orbitfall.inputs.case import Case
from orbitfall.inputs.settings.config import Config, Rule
from orbitfall.inputs.settings.rules import rules_of
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.sampling.ensemble import Ensemble
from orbitfall.prediction.sampling.samples import Samples
from orbitfall.prediction.start import prepare
from orbitfall.prediction.timeline import Timeline

_PAST_THE_LIMIT_YEARS = 0.1


def finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


@dataclass(frozen=True)
class Reading:
    """What a rule's clock shows at re-entry, and whether that passes. The years are None beyond the horizon."""

    outcome: Outcome
    judged_years: float | None


@dataclass(frozen=True)
class Judgement(Reading):
    """A reading with its sampling error, and the share of the samples that meet the limit."""

    error_years: float | None
    probability: float
    probability_low: float
    probability_high: float
    safety: Safety


class Judge:
    """Judges one case in one scenario. Raises `NoDragEstimate` if the case's drag is unknown."""

    def __init__(
        self, case: Case, environment: Environment, config: Config, cores: int, only_to_the_limits: bool = False
    ) -> None:
        self.case, self.environment, self.config = case, environment, config
        self.timeline, self.start = Timeline.of(case), prepare(case, environment)
        self.ensemble = Ensemble(environment, config.uncertainty, config.seed, cores)
        self.horizon_years = environment.physics.horizon_years
        # A short horizon must not decide a verdict, so the samples run at least to every limit.
        longest_years = max(0.0, *(self.criterion(rule, case).allowed_years for rule in rules_of(config)))
        shown_years = 0.0 if only_to_the_limits else self.horizon_years - self.timeline.hold
        self.span_days = max(shown_years, longest_years + _PAST_THE_LIMIT_YEARS) * YEAR_DAYS
        self.samples = functools.cache(self._samples)

    def _samples(self, stepped_years: int) -> Samples:
        return Samples(self.ensemble, self.start, self.span_days, stepped_years)

    @functools.cached_property
    def may_step(self) -> bool:
        """Whether the start's place in the solar cycle matters and is still open."""
        if not self.environment.scenario.follows_weather:
            return False
        observed_days = self.environment.record(self.start.epoch_day).end_day - self.start.epoch_day
        return not self.timeline.start_is_observed(observed_days / YEAR_DAYS)

    def criterion(self, rule: Rule, design: Case) -> criteria.Criterion:
        """Return the rule as it applies to this case, or to a changed design with the same timeline."""
        return criteria.criterion(rule, self.timeline, design, self.config.assessment.margin, self.may_step)

    def reading(self, rule: Rule) -> Reading:
        criterion = self.criterion(rule, self.case)
        decay_years = self.samples(criterion.stepped_years).value(criterion.percent)
        return Reading(Outcome.of(bool(criterion.meets(decay_years))), finite(criterion.judged_years(decay_years)))

    def judgement(self, rule: Rule) -> Judgement:
        criterion = self.criterion(rule, self.case)
        samples = self.samples(criterion.stepped_years)
        # The share goes first: it runs every sample that it counts, so that no pass rests on the ranking.
        probability = samples.share_within(criterion.allowed_years)
        statistic = samples.percentile(criterion.percent)
        passes = bool(criterion.meets(statistic.value))
        low, high = safety.wilson_bounds(probability, self.ensemble.distinct)
        return Judgement(
            outcome=Outcome.of(passes),
            judged_years=finite(criterion.judged_years(statistic.value)),
            error_years=finite(criterion.margin * statistic.error),
            probability=probability,
            probability_low=low,
            probability_high=high,
            safety=safety.of(passes, (low, high), criterion.percent / 100),
        )
