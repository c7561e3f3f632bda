"""A case's uncertainty, its verdict under each rule, and what would make it pass."""

import contextlib
import functools
import itertools
import math
from dataclasses import replace
from typing import Any

import numpy as np

from orbitfall import clock
from orbitfall.assessment import criteria, remedies
from orbitfall.assessment.rows import Verdict
from orbitfall.constants import YEAR_DAYS, Array
from orbitfall.inputs.case import Case
from orbitfall.inputs.project import Project
from orbitfall.inputs.settings.config import Config, Rule
from orbitfall.inputs.settings.rules import SCOPE_KM, rules_of
from orbitfall.parallel import Progress
from orbitfall.prediction.ensemble import Ensemble, percentile
from orbitfall.prediction.environment import Environment, environments_of
from orbitfall.prediction.start import NoDragEstimate, prepare


def finite(value: float) -> float | None:
    return float(value) if math.isfinite(value) else None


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
    def standard(self) -> "Assessor | None":
        """For corrected air, the same case and samples in the standard model, which regulators use."""
        if atmosphere := self.environment.atmosphere.standard():
            with contextlib.suppress(NoDragEstimate):
                return Assessor(
                    self.case, self.environment.with_atmosphere(atmosphere), self.config, self.samples.cores
                )
        return None

    def _in_standard_air(self, rule: Rule, row: Verdict) -> tuple[Verdict, str]:
        """The row with its `standard_` columns, and a remark if the two verdicts differ."""
        if not self.standard:
            return row, ""
        criterion = self.criterion(rule, self.case)
        years = percentile(self.standard.decay_years(criterion.stepped_years), criterion.percent).value
        verdict = "pass" if criterion.meets(years) else "fail"
        row = replace(row, standard_verdict=verdict, standard_judged_years=finite(criterion.judged_years(years)))
        return row, "" if verdict == row.verdict else f"In the standard NRLMSISE-00 it would {verdict}."

    def date_after(self, years: float) -> str | None:
        known = self.case.epoch and math.isfinite(years)
        return clock.iso_date(self.start.epoch_day + years * YEAR_DAYS) if known else None

    def chance_down_by(self, day: float) -> float:
        return float(np.mean(self.lifetime_years <= (day - self.start.epoch_day) / YEAR_DAYS))

    def _remedy(self, rule: Rule, passes: bool) -> remedies.Remedies:
        criterion = self.criterion(rule, self.case)
        key = (criterion.allowed_years, criterion.stepped_years, rule.percentile, rule.eccentric_percentile)
        if key not in self._remedies:
            search = remedies.Search(self.samples, self.start, functools.partial(self.criterion, rule))
            self._remedies[key] = remedies.find(self.case, search, passes, self.config.assessment.isp_s)
        return self._remedies[key]

    def verdict(self, rule: Rule, with_remedies: bool = True) -> Verdict:
        criterion, spread = self.criterion(rule, self.case), dict[str, Any]()
        for percent in (5, 50, 95):
            found = percentile(self.lifetime_years, percent)
            spread[f"lifetime_p{percent:02}_years"] = finite(found.value)
            spread[f"lifetime_p{percent:02}_error_years"] = finite(found.error)
        beyond = float(np.mean(np.isinf(self.lifetime_years)))
        remarks = [self.case.remark, self.start.remark]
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
            years = self.decay_years(criterion.stepped_years)
            statistic = percentile(years, criterion.percent)
            passes = bool(criterion.meets(statistic.value))
            remedy = dict(vars(self._remedy(rule, passes) if with_remedies else remedies.Remedies()))
            remarks.append(remedy.pop("remark"))
            row = replace(
                row,
                verdict="pass" if passes else "fail",
                judged_years=finite(criterion.judged_years(statistic.value)),
                judged_error_years=finite(criterion.margin * statistic.error),
                probability=float(np.mean(criterion.meets(years))),
                **remedy,
            )
            row, difference = self._in_standard_air(rule, row)
            remarks.append(difference)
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
