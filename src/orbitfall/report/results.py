"""The jobs' results, gathered for the tables and figures."""

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from orbitfall.files import read_json
from orbitfall.inputs.case import Case
from orbitfall.report.exhibits import Rows
from orbitfall.theory.decay import ROUND_Z

Data = dict[str, Any]


@dataclass(frozen=True)
class Results:
    cases: list[Case]  # the sample
    scenarios: list[Data]  # see analysis/studies.py
    lifetimes: Rows  # of all cases
    beyond: Data | None

    @classmethod
    def read(cls, paths: Sequence[Path]) -> "Results":
        found: dict[str, list[Any]] = {"beyond": []}
        for path in paths:
            found.setdefault(path.parent.name, []).append(read_json(path))
        scenarios = [first | second for first, second in zip(found["analytic"], found["numerical"], strict=True)]
        cases = [Case.from_json(content) for content in found["cases"][0]]
        return cls(cases, scenarios, found["work"][0], next(iter(found["beyond"]), None))

    @property
    def note(self) -> Data:
        """The scenario that illustrates the note's sections: the first that poses its problem, or the first."""
        return next((each for each in self.scenarios if each["is_ideal"]), self.scenarios[0])

    @property
    def real(self) -> Data | None:
        return next((each for each in self.scenarios if each["is_real"]), None)

    @property
    def round_cases(self) -> Rows:
        return [row for row in self.note["local"] if row["z"] <= ROUND_Z]

    @property
    def oval_cases(self) -> Rows:
        """The most eccentric first."""
        return sorted((row for row in self.note["local"] if row["z"] > ROUND_Z), key=lambda row: -row["e"])

    @functools.cached_property
    def _lifetimes(self) -> dict[tuple[Any, ...], Data]:
        return {(row["name"], row["norad_id"], row["scenario"]): row for row in self.lifetimes}

    def lifetime(self, case: Case, scenario: Data) -> Data:
        return self._lifetimes[case.name, case.norad_id, scenario["name"]]


def by_method(scenario: Data, case: int) -> dict[str, Data]:
    return {row["method"]: row for row in (*scenario["analytic"], *scenario["numerical"]) if row["case"] == case}
