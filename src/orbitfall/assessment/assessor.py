"""All that is worked out once for a case, whichever rule is then applied to it."""

import contextlib
import functools
import math
from dataclasses import dataclass

import numpy as np

from orbitfall.assessment import burns, criteria, remedies
from orbitfall.assessment.judge import Judge
from orbitfall.assessment.rows import Alternative
from orbitfall.assessment.trials import Trials
from orbitfall.common import clock
from orbitfall.common.constants import YEAR_DAYS, Array
from orbitfall.inputs.case import Case
from orbitfall.inputs.settings.config import Config, Rule
from orbitfall.inputs.settings.rules import SCOPE_KM
from orbitfall.prediction import propagate
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.sampling.ranking import MOST_RANKED_ECCENTRICITY
from orbitfall.prediction.sampling.samples import Percentile, Samples, percentile
from orbitfall.prediction.start import NoDragEstimate

_SCOPE_YEARS = 200  # looked ahead for a dip under the rules' ceiling, however short the horizon
_PRESCRIBED_SAMPLES = 44  # four for each year that ESA steps the start through


@dataclass(frozen=True)
class Keeping:
    """What it costs to hold the orbit through the mission. The propellant is None if the mass is unknown."""

    dv_m_s: float | None = None
    propellant_kg: float | None = None


class Assessor(Judge):
    """A judge that runs every sample once, and so knows the whole distribution of the lifetime."""

    def __init__(self, case: Case, environment: Environment, config: Config, cores: int) -> None:
        super().__init__(case, environment, config, cores)
        self._remedies: dict[tuple[float | None, ...], remedies.Remedies] = {}
        self.trials = Trials(self)

    @functools.cached_property
    def in_scope(self) -> bool:
        """Whether the orbit ever comes under the rules' ceiling."""
        if min(self.case.perigee_km, self.start.orbit.perigee_km()) <= SCOPE_KM:
            return True
        problem = propagate.problem_of(self.start, self.environment, max(self.horizon_years, _SCOPE_YEARS) * YEAR_DAYS)
        problem = problem._replace(reentry_altitude_km=SCOPE_KM, may_dip=False)
        air = propagate.air_of(self.start, self.environment, problem)
        return propagate.averaged(self.start, problem, air).reentered

    def _samples(self, stepped_years: int) -> Samples:
        samples = super()._samples(stepped_years)
        if not self.in_scope:
            return samples.stay_up()
        if stepped_years == 1:
            return samples.run_all()
        samples.adopt(self.samples(1))
        return samples if self.case.eccentricity <= MOST_RANKED_ECCENTRICITY else samples.run_rest()

    @functools.cached_property
    def lifetime_years(self) -> Array:
        """Each sample's years from the epoch to re-entry, which are infinite beyond the horizon."""
        years = self.timeline.hold + self.samples(1).years
        return np.where(years <= self.horizon_years, years, np.inf)

    def lifetime(self, percent: float) -> Percentile:
        return percentile(self.lifetime_years, percent)

    def chance_down_by(self, years: float) -> float:
        return float(np.mean(self.lifetime_years <= years))

    @property
    def share_beyond_horizon(self) -> float:
        return float(np.mean(np.isinf(self.lifetime_years)))

    @functools.cached_property
    def shares(self) -> dict[str, float]:
        """Each source's share of the lifetime's variance, largest first."""
        return self.ensemble.shares(self.start, self.samples(1).years)

    def date_after(self, years: float) -> str | None:
        known = self.case.epoch and math.isfinite(years)
        return clock.iso_date(self.start.epoch_day + years * YEAR_DAYS + 1e-6) if known else None

    @functools.cached_property
    def _keeping_m_s(self) -> Array:
        return burns.station_keeping_m_s(self.start, self.ensemble)

    def keeping(self, percent: float) -> Keeping:
        if not self.start.hold_days:
            return Keeping()
        dv_m_s, mass_kg = percentile(self._keeping_m_s, percent).value, self.case.known_mass_kg
        return Keeping(dv_m_s, mass_kg and burns.propellant_kg(mass_kg, dv_m_s, self.config.assessment.isp_s))

    @functools.cached_property
    def alternatives(self) -> dict[Alternative, Judge]:
        """A judge for each alternative that differs from the scenario in that one assumption."""
        atmosphere, found = self.environment.atmosphere, {}
        others = {Alternative.standard: (atmosphere.standard(), self.config)}
        if self.ensemble.draws_weather:
            # Under a prescribed Sun only the drag varies, so a few samples are enough.
            fewer = self.config.changed("uncertainty", samples=min(self.ensemble.count, _PRESCRIBED_SAMPLES))
            suns = (Alternative.forecast, Alternative.ecss, Alternative.cnes)
            others |= {sun: (atmosphere.under_sun(sun.value), fewer) for sun in suns}
        for key, (other, config) in others.items():
            if other:
                with contextlib.suppress(NoDragEstimate):
                    found[key] = Judge(self.case, self.environment.with_atmosphere(other), config, self.ensemble.cores)
        return found

    def remedies(self, rule: Rule, passes: bool) -> remedies.Remedies:
        """Return what would pass the rule. Rules that ask the same of the decay share one search."""

        def criterion_of(design: Case) -> criteria.Criterion:
            return self.criterion(rule, design).with_confidence(self.config.assessment.confidence)

        own = criterion_of(self.case)
        key = (own.allowed_years, own.stepped_years, rule.percentile, rule.eccentric_percentile, rule.eccentric_above)
        if key not in self._remedies:
            designer = remedies.Designer(
                self.case, self.start, self.ensemble, criterion_of, [self.samples(own.stepped_years)]
            )
            self._remedies[key] = designer.remedies(passes, self.config.assessment)
        return self._remedies[key]
