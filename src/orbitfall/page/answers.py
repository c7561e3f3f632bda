"""The answer to a design, in the stages in which the page shows it. Each stage is a mapping, sent as JSON."""

import functools
from collections.abc import Iterator, Sequence

import numpy as np

from orbitfall.assessment import flight_check, summary, verdicts
from orbitfall.assessment.assessor import Assessor
from orbitfall.assessment.rows import Verdict
from orbitfall.assessment.window_rows import WindowRows
from orbitfall.common.constants import YEAR_DAYS
from orbitfall.common.threads import available_cores
from orbitfall.inputs.settings.config import Physics, Scenario
from orbitfall.inputs.settings.rules import rules_of
from orbitfall.page import changes, remedy_wording, reproduction, wording
from orbitfall.page.design import Design, Reading, file_facts, read
from orbitfall.page.uploads import Uploads
from orbitfall.page.wording import Data, Titles
from orbitfall.prediction import trajectory
from orbitfall.prediction.environment import Environment
from orbitfall.prediction.start import NoDragEstimate
from orbitfall.report import formats

_CURVE_POINTS = 400
_YEARS_DECIMALS, _KM_DECIMALS = 7, 2  # three seconds and ten metres: finer than a chart can show


@functools.lru_cache(maxsize=8)
def _environment(scenario: Scenario, horizon_years: float) -> Environment:
    """Return an environment that is kept with its air and weather. The form can set no other key of `Physics`."""
    return Environment(scenario, Physics(horizon_years=horizon_years))


def _of_case(reading: Reading, uploads: Uploads) -> Data:
    files, warnings = reproduction.of(reading), reading.orbit_file.warnings if reading.orbit_file else []
    return {
        "stage": "case",
        "warnings": [uploads.without_folders(text) for text in warnings],
        "command": files.command,
        "command_needs": files.command_needs,
        "files": files.texts,
        "remark": files.remark,
    }


def _nominal(reading: Reading, environment: Environment) -> Data:
    """Return the one decay that `orbitfall lifetime` gives. It is near the samples' median, but not that median."""
    course = trajectory.of(reading.case, environment).trajectory
    kept = np.unique(np.linspace(0, len(course.days) - 1, _CURVE_POINTS).round().astype(int))
    end_years, horizon_years = float(course.days[-1]) / YEAR_DAYS, environment.physics.horizon_years
    heights_km = np.maximum(course.mean_height_km[kept], environment.physics.reentry_km)  # the floor of the fan
    life = wording.years(end_years if end_years < horizon_years * (1 - 1e-9) else None, horizon_years)
    return {
        "stage": "nominal",
        "headline": f"The nominal decay takes {life}.",
        "detail": "That is one run, with no errors drawn. The samples' median and band follow.",
        "epoch": reading.case.epoch and reading.case.epoch.isoformat(),
        "years": (course.days[kept] / YEAR_DAYS).round(_YEARS_DECIMALS).tolist(),
        "height_km": heights_km.round(_KM_DECIMALS).tolist(),
    }


def _off_the_chart(limit_years: float) -> str:
    return f"at {formats.years(limit_years)}" if limit_years > 0 else "has run out"


def _fan(assessor: Assessor, titles: Titles) -> Data:
    fan = summary.fan(assessor)
    return {
        "epoch": assessor.case.epoch and assessor.case.epoch.isoformat(),
        "samples": assessor.ensemble.count,
        "years": np.round(fan.years, _YEARS_DECIMALS).tolist(),
        "height_km": {percent: np.round(each, _KM_DECIMALS).tolist() for percent, each in fan.height_km.items()},
        "limits": [
            {"rule": rule, "title": title, "years": years, "text": _off_the_chart(years)}
            for rule, title in titles.items()
            if (years := fan.deadline_years.get(title)) is not None
        ],
        "floor_km": assessor.config.reentry_km,
    }


def _of_rows(rows: Sequence[Verdict], titles: Titles) -> Data:
    return {
        "tally": wording.tally(rows),
        "on_clocks": wording.on_clocks(rows),
        "collisions": wording.collisions(rows, titles),
        "verdicts": [wording.verdict(row, titles[row.rule]) for row in rows],
        "assumed": wording.notes(rows, titles, wording.ASSUMED),
        "other_notes": wording.notes(rows, titles, wording.OTHER),
    }


def _of_verdicts(assessor: Assessor, rows: Sequence[Verdict], titles: Titles) -> Data:
    shown = flight_check.shown(assessor)
    # Where the flight overrules some rows, the lifetime and the chart are those of the craft as it flies.
    row = next((each for each in rows if each.drag_source != assessor.start.drag_source), rows[0])
    return {
        "stage": "verdicts",
        "lifetime": wording.lifetime(shown, row),
        "fan": _fan(shown, titles),
        **_of_rows(rows, titles),
    }


def _of_remedies(reading: Reading, rows: Sequence[Verdict], titles: Titles, windows: WindowRows | None) -> Data:
    return {
        "stage": "remedies",
        **_of_rows(rows, titles),
        "remedies": remedy_wording.remedies(rows, titles, reading),
        "window": remedy_wording.window(rows, titles, reading, windows.openings if windows else {}),
        "figures": wording.all_figures(rows),
    }


def stages(design: Design, uploads: Uploads) -> Iterator[Data]:
    """Yield a file's facts, the case as it was read, its nominal decay, its verdicts and its remedies.

    Raises InputError.
    """
    if facts := file_facts(design, uploads):
        yield {"stage": "file", "values": changes.of_file(facts)}
    reading = read(design, uploads)
    yield _of_case(reading, uploads)
    project, case, config = reading.project, reading.case, reading.project.config
    environment, rules = _environment(project.scenarios[0], config.horizon_years), rules_of(config)
    titles = {rule.name: rule.title or rule.name for rule in rules}
    try:
        yield _nominal(reading, environment)
    except NoDragEstimate as reason:
        rows = verdicts.with_skipped_note(
            [verdicts.unjudged(case, environment, rule, reason) for rule in rules], project
        )
        lifetime = {"median": "unknown", "band": "", "headline": "No verdict can be given.", "detail": str(reason)}
        yield {"stage": "verdicts", "lifetime": lifetime, "fan": None, **_of_rows(rows, titles)}
        yield _of_remedies(reading, rows, titles, None)
        return
    assessor = Assessor(case, environment, config, available_cores())
    rows = verdicts.with_skipped_note(list(verdicts.of(assessor, rules, with_remedies=False)), project)
    yield _of_verdicts(assessor, rows, titles)
    windows = WindowRows(assessor)
    rows = verdicts.with_skipped_note(list(verdicts.of(assessor, rules, True, windows)), project)
    yield _of_remedies(reading, rows, titles, windows)
