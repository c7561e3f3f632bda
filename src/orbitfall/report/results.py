"""The jobs' results, gathered for the tables and figures."""

import functools
from dataclasses import dataclass
from typing import Any

from orbitfall.comparison.records import (
    AnalyticResults,
    AtPerigee,
    LifetimeAtHeight,
    MethodResult,
    NumericalResults,
    RealAirResults,
)
from orbitfall.inputs.case import Case
from orbitfall.prediction.rows import CatalogueRow
from orbitfall.theory.decay import ROUND_Z
from orbitfall.validation.records import AirEvidence


@dataclass(frozen=True)
class ScenarioResults(AnalyticResults):
    """Both jobs of one scenario. `methods` has all five."""

    by_height: list[LifetimeAtHeight]

    @classmethod
    def joined(cls, analytic: AnalyticResults, numerical: NumericalResults) -> "ScenarioResults":
        both: dict[str, Any] = {"methods": analytic.methods + numerical.methods, "by_height": numerical.by_height}
        return cls(**vars(analytic) | both)

    @property
    def name(self) -> str:
        return self.scenario.name

    def by_method(self, case: int) -> dict[str, MethodResult]:
        return {row.method: row for row in self.methods if row.case == case}


@dataclass(frozen=True)
class Results:
    cases: list[Case]  # the sample
    scenarios: list[ScenarioResults]
    lifetimes: list[CatalogueRow]  # of all cases
    real_air: RealAirResults | None
    evidence: AirEvidence | None

    @property
    def note(self) -> ScenarioResults:
        """The scenario that illustrates the note's sections: the first that poses its problem, or the first."""
        return next((each for each in self.scenarios if each.scenario.is_ideal), self.scenarios[0])

    @property
    def main(self) -> ScenarioResults:
        """The scenario that the summaries are about: the first whose air varies, or the first."""
        return next((each for each in self.scenarios if not each.scenario.is_static), self.scenarios[0])

    @property
    def round_cases(self) -> list[AtPerigee]:
        return [row for row in self.note.at_perigee if row.z <= ROUND_Z]

    @property
    def oval_cases(self) -> list[AtPerigee]:
        """The most eccentric first."""
        return sorted((row for row in self.note.at_perigee if row.z > ROUND_Z), key=lambda row: -row.e)

    @functools.cached_property
    def _lifetimes(self) -> dict[tuple[str, int | None, str], CatalogueRow]:
        return {(row.name, row.norad_id, row.scenario): row for row in self.lifetimes}

    def lifetime(self, case: Case, scenario: ScenarioResults) -> CatalogueRow:
        return self._lifetimes[case.name, case.norad_id, scenario.name]
