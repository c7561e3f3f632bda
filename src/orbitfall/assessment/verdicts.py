"""A case's uncertainty, its verdict under each rule, and what would make it pass."""

import contextlib
import functools
import itertools
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from orbitfall import clock
from orbitfall.assessment import criteria, remedies, safety
from orbitfall.assessment.rows import ALTERNATIVES, Verdict
from orbitfall.constants import YEAR_DAYS, Array
from orbitfall.inputs.case import Case
from orbitfall.inputs.project import Project
from orbitfall.inputs.settings.config import Config, Rule
from orbitfall.inputs.settings.rules import SCOPE_KM, rules_of
from orbitfall.parallel import Progress
from orbitfall.prediction.ensemble import Ensemble, percentile
from orbitfall.prediction.environment import Environment, environments_of
from orbitfall.prediction.start import NoDragEstimate, prepare

_PRESCRIBED_SAMPLES = 44  # four for each year that ESA steps the start through


def finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


def _reservations(rule: Rule, row: Verdict) -> Iterator[str]:
    """What a reader must know before relying on a verdict."""
    assert row.probability is not None
    if row.verdict == "pass" and row.safety == "marginal":
        missing, most = (round(100 * (1 - share)) for share in (row.probability, row.probability_low or 0))
        yield f"A marginal pass: {missing} futures in 100 miss the limit, or up to {most} within the sampling error."
    if row.verdict == "pass" and not row.is_shown_to_pass:
        yield f"Its probability is under the confidence of {row.confidence:g} that was asked for."
    if names := [ALTERNATIVES[key] for key in row.disagreeing()]:
        other = "fail" if row.verdict == "pass" else "pass"
        yield f"The verdicts disagree: it would {other} under {', or '.join(names)}."
    if row.verdict == "pass":
        yield rule.caveat


class Assessor:
    """Judges one case in one scenario, on samples that it runs once. Raises `NoDragEstimate`."""

    def __init__(self, case: Case, environment: Environment, config: Config, cores: int) -> None:
        self.case, self.environment, self.config = case, environment, config
        self.start = prepare(case, environment)
        self.samples = Ensemble(environment, config.uncertainty, config.seed, cores)
        self.hold_years = self.start.hold_days / YEAR_DAYS
        self.horizon_years = environment.physics.horizon_years
        # A short horizon must not decide a verdict, so the samples run at least to every limit.
        longest_years = max(self.criterion(rule, case).allowed_years for rule in rules_of(config))
        self.span_days = max(self.horizon_years - self.hold_years, longest_years + 0.1) * YEAR_DAYS
        self.decay_years = functools.cache(self._decay_years)
        self._remedies: dict[tuple[Any, ...], remedies.Remedies] = {}

    def criterion(self, rule: Rule, case: Case) -> criteria.Criterion:
        return criteria.criterion(rule, case, self.config.assessment.margin, self.environment.scenario.follows_weather)

    def _decay_years(self, stepped_years: int) -> Array:
        return self.samples.years(self.start, self.span_days, None, stepped_years)

    @functools.cached_property
    def lifetime_years(self) -> Array:
        """From the epoch; infinite beyond the horizon."""
        years = self.hold_years + self.decay_years(1)
        return np.where(years <= self.horizon_years, years, np.inf)

    @functools.cached_property
    def shares(self) -> dict[str, float]:
        return self.samples.shares(self.start, self.decay_years(1))

    @functools.cached_property
    def alternatives(self) -> dict[str, "Assessor"]:
        """The same case under each of `ALTERNATIVES` that differs from the scenario in that one assumption."""
        atmosphere, found = self.environment.atmosphere, {}
        others = {"standard": (atmosphere.standard(), self.config)}
        if self.samples.draws_weather:
            # Under a prescribed Sun only the drag varies, and a few samples do.
            fewer = self.config.changed("uncertainty", samples=min(self.samples.count, _PRESCRIBED_SAMPLES))
            others |= {key: (atmosphere.under_sun(key), fewer) for key in ALTERNATIVES if key != "standard"}
        for key, (other, config) in others.items():
            if other:
                with contextlib.suppress(NoDragEstimate):
                    found[key] = Assessor(
                        self.case, self.environment.with_atmosphere(other), config, self.samples.cores
                    )
        return found

    def _alternative_columns(self, rule: Rule) -> dict[str, Any]:
        columns: dict[str, Any] = {}
        for key, other in self.alternatives.items():
            criterion = other.criterion(rule, self.case)
            years = percentile(other.decay_years(criterion.stepped_years), criterion.percent).value
            columns[f"{key}_verdict"] = "pass" if criterion.meets(years) else "fail"
            columns[f"{key}_judged_years"] = finite(criterion.judged_years(years))
        return columns

    def date_after(self, years: float) -> str | None:
        known = self.case.epoch and math.isfinite(years)
        return clock.iso_date(self.start.epoch_day + years * YEAR_DAYS) if known else None

    def chance_down_by(self, day: float) -> float:
        return float(np.mean(self.lifetime_years <= (day - self.start.epoch_day) / YEAR_DAYS))

    def _remedy(self, rule: Rule, passes: bool) -> remedies.Remedies:
        def criterion_of(case: Case) -> criteria.Criterion:
            return self.criterion(rule, case).with_confidence(self.config.assessment.confidence)

        own = criterion_of(self.case)
        key = (own.allowed_years, own.stepped_years, rule.percentile, rule.eccentric_percentile, rule.eccentric_above)
        if key not in self._remedies:
            search = remedies.Search(self.samples, self.start, criterion_of)
            self._remedies[key] = remedies.find(self.case, search, passes, self.config.assessment.isp_s)
        return self._remedies[key]

    def _judged(self, rule: Rule, row: Verdict) -> Verdict:
        criterion = self.criterion(rule, self.case)
        years = self.decay_years(criterion.stepped_years)
        statistic, probability = percentile(years, criterion.percent), float(np.mean(criterion.meets(years)))
        passes, (low, high) = (
            bool(criterion.meets(statistic.value)),
            safety.wilson_bounds(probability, self.samples.distinct),
        )
        return replace(
            row,
            verdict="pass" if passes else "fail",
            judged_years=finite(criterion.judged_years(statistic.value)),
            judged_error_years=finite(criterion.margin * statistic.error),
            probability=probability,
            safety=safety.of(passes, (low, high), criterion.percent / 100),
            probability_low=low,
            probability_high=high,
            confidence=self.config.assessment.confidence,
            **self._alternative_columns(rule),
        )

    def verdict(self, rule: Rule, with_remedies: bool = True) -> Verdict:
        criterion, spread = self.criterion(rule, self.case), dict[str, Any]()
        for percent in (5, 50, 95):
            found = percentile(self.lifetime_years, percent)
            spread[f"lifetime_p{percent:02}_years"] = finite(found.value)
            spread[f"lifetime_p{percent:02}_error_years"] = finite(found.error)
        beyond = float(np.mean(np.isinf(self.lifetime_years)))
        remarks = [self.case.remark, self.start.remark]
        median_day = self.start.epoch_day + percentile(self.lifetime_years, 50).value * YEAR_DAYS
        remarks.append(self.environment.staleness(self.start.day, median_day))
        if beyond:
            remarks.append(f"{beyond:.1%} of the samples are in orbit at the horizon of {self.horizon_years:g} years.")
        row = Verdict(
            self.case.name,
            self.environment.scenario.name,
            rule.name,
            limit_years=criterion.limit_years,
            percentile=criterion.percent,
            margin=criterion.margin,
            in_orbit_at_horizon=beyond,
            dominant_source=next(iter(self.shares), None),
            drag_source=self.start.drag_source,
            **spread,
        )
        if self.case.perigee_km > SCOPE_KM:
            remarks.append(f"The rule covers orbits that pass under {SCOPE_KM} km.")
        else:
            row = self._judged(rule, row)
            remedy = dict(vars(self._remedy(rule, row.is_shown_to_pass) if with_remedies else remedies.Remedies()))
            remarks += [*_reservations(rule, row), remedy.pop("remark")]
            row = replace(row, **remedy)
        return replace(row, warning=" ".join(filter(None, remarks)))


def unjudged(case: Case, environment: Environment, rule: Rule, reason: Exception) -> Verdict:
    return Verdict(case.name, environment.scenario.name, rule.name, warning=f"Not judged. {reason}")


def batch(project: Project, cores: int, with_remedies: bool = True, progress: Progress | None = None) -> list[Verdict]:
    """One row a case, scenario and rule, in input order."""
    rules, rows = rules_of(project.config), list[Verdict]()
    pairs = list(itertools.product(project.cases, environments_of(project)))
    for case, environment in pairs:
        try:
            assessor = Assessor(case, environment, project.config, cores)
        except NoDragEstimate as reason:
            rows += [unjudged(case, environment, rule, reason) for rule in rules]
            continue
        for rule in rules:
            rows.append(assessor.verdict(rule, with_remedies))
            if progress:
                progress(len(rows), len(pairs) * len(rules))
    return rows
