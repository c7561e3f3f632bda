"""The rows of accuracy.py that score forecasts against real re-entries, by running `orbitfall hindcast`.

Every run computes everything again, in a new folder, so no figure can come from other code or other data.
"""

import csv
import json
import math
import statistics
import subprocess
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from measure import ORBITFALL

Row = dict[str, str]
Rows = Iterator[tuple[str, str]]  # each is a test and its result, in words

HELD_OUT = "--held-out 0.25 --passive --max-eccentricity 0.1"
HIDDEN = "--weather hidden --scenario calibrated"
HINDCASTS = {
    "pairs": "--years 2001 2024 --years-to-live 0.5 30",
    "single": "--years 2001 2024 --years-to-live 0.5 30 --sets single",
    "later-years": "--years 2014 2024 --years-to-live 0.5 30",
    "weak-cycles": f"--years 2001 2020 --years-to-live 2 12 --per-year 15 {HIDDEN}",
    "strong-cycle": f"--years 2021 2023 --years-to-live 2 12 --per-year 30 {HIDDEN}",
    "strong-cycle-short": f"--years 2021 2023 --years-to-live 0.5 3 --per-year 30 {HIDDEN}",
}


def table(path: Path) -> list[Row]:
    return list(csv.DictReader(path.read_text(encoding="utf-8").splitlines()))


@dataclass(frozen=True)
class Runs:
    """The data that the commands are given, and the empty folder that they write into."""

    histories: list[str]
    catalogue: str
    folder: Path

    def _run(self, command: str, *flags: str | Path) -> None:
        words = [*ORBITFALL, command, *self.histories, "--catalogue", self.catalogue, *flags]
        subprocess.run(words, check=True, stdout=subprocess.DEVNULL)

    def tables(self, name: str) -> dict[str, list[Row]]:
        return {path.stem.removeprefix("hindcast_"): table(path) for path in self.folder.glob(f"{name}/tables/*.csv")}

    def hindcast(self, name: str, *more: str | Path) -> dict[str, list[Row]]:
        self._run("hindcast", "--output", self.folder / name, *HELD_OUT.split(), *HINDCASTS[name].split(), *more)
        return self.tables(name)

    def config_fitted_before_2013(self) -> Path:
        """Fit a correction that has seen nothing from 2013 on, and return a config that sets it beside NRLMSISE-00."""
        fitted, config = self.folder / "before-2013.json", self.folder / "before-2013.yaml"
        self._run("calibrate", "--output", fitted, "--before", "2013-01-01")
        airs = {
            "calibrated": {"model": "calibrated", "correction_file": fitted.name},
            "standard": {"model": "nrlmsise00"},
        }
        config.write_text(
            json.dumps({"scenarios": [{"name": name, "atmosphere": air} for name, air in airs.items()]}),
            encoding="utf-8",
        )
        return config


def errors_in_words(tables: dict[str, list[Row]], group: str = "all") -> str:
    """Each air is scored on its own cases, because an object can be overdue in one air and not in the other."""
    ours, standard = (row for row in tables["scores"] if row["group"] == group and row["by"] in ("all", "years_ahead"))

    def figures(row: Row) -> str:
        median, within = float(row["median_error"]), float(row["within_10_percent"])
        return f"{median:.1%} in {int(row['cases']):,} cases, {within:.0%} of them within 10%"

    return f"Median error {figures(ours)}; NRLMSISE-00 {figures(standard)}"


def objects_in_words(tables: dict[str, list[Row]]) -> str:
    """Count the objects behind the cases of the calibrated air: those that fell, or are overdue."""
    kinds = {
        row["norad_id"]: row["kind"]
        for row in tables["cases"]
        if row["scenario"] == "calibrated" and row["ballistic_m2_kg"]
        if row["fell"] == "true" or row["predicted_years"]
    }
    return f"{len(kinds)} objects, {list(kinds.values()).count('debris')} of them debris"


def on_the_same_cases(tables: dict[str, list[Row]]) -> tuple[str, str]:
    """Compare the two airs on the cases that they share. A forecast that never came down is the worst error."""
    fallen = [row for row in tables["cases"] if row["fell"] == "true"]
    ours, standard = (
        [abs(float(row["error"] or math.inf)) for row in fallen if row["scenario"] == scenario]
        for scenario in ("calibrated", "standard")
    )
    return (
        f"The {len(ours):,} cases of any lead that fell, which are the same in both airs",
        f"Median error {statistics.median(ours):.1%}; NRLMSISE-00 {statistics.median(standard):.1%}",
    )


def odds_in_words(tables: dict[str, list[Row]]) -> str:
    """Give counts and not shares, so that an undecided forecast cannot pass for one inside the band."""
    (odds,), (overall,) = tables["odds"], [row for row in tables["scores"] if row["by"] == "all"]
    cases, undecided, bias = int(odds["cases"]), int(odds["undecided"]), float(overall["bias"])
    later, sooner = (round(cases * float(odds[key])) for key in ("later_than_p95", "sooner_than_p05"))
    return (
        f"Of {cases} forecasts, {cases - later - sooner - undecided} fell inside the 5–95% band, {sooner} fell before "
        f"it, {later} outlasted it, and {undecided} are undecided. In the {overall['cases']} that fell or are overdue, "
        f"the median forecast came {abs(bias):.0%} too {'late' if bias > 0 else 'soon'}"
    )


def in_observed_weather(runs: Runs) -> Rows:
    pairs = runs.hindcast("pairs")
    yield (
        f"Two element sets, observed weather, in air fitted on the same years ({objects_in_words(pairs)})",
        errors_in_words(pairs),
    )
    for group in ("0.5 to 3", "3 to 10", "over 10"):
        yield f"Of those, {group} years ahead", errors_in_words(pairs, group)
    yield on_the_same_cases(pairs)
    later = runs.hindcast("later-years", "--config", runs.config_fitted_before_2013())
    yield (
        f"Two sets from 2014 on, observed weather, in air fitted before 2013 ({objects_in_words(later)})",
        errors_in_words(later),
    )
    yield "One element set, observed weather, in air fitted on the same years", errors_in_words(runs.hindcast("single"))


def in_hidden_weather(runs: Runs) -> Rows:
    weak = runs.hindcast("weak-cycles")
    yield "Later weather hidden, starts of 2001 to 2020 (weak cycles), 2 to 12 years to live", odds_in_words(weak)
    (odds,) = weak["odds"]
    yield (
        "Of those, the chance of being down in five years",
        f"Brier score {float(odds['brier_score']):.3f}; of the base rate {float(odds['brier_of_base_rate']):.3f}",
    )
    for name, years in (("strong-cycle", "2 to 12"), ("strong-cycle-short", "0.5 to 3")):
        test = f"Later weather hidden, starts of 2021 to 2023 (a strong cycle), {years} years to live"
        yield test, odds_in_words(runs.hindcast(name))


def reliability_bins(runs: Runs) -> list[dict[str, object]]:
    """Return the points of the assessment's reliability diagram. `in_hidden_weather` must have run."""
    rows = runs.tables("weak-cycles")["reliability"]
    return [{key: cell if key == "scenario" else json.loads(cell) for key, cell in row.items()} for row in rows]
