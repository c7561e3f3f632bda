"""The assessment's tables, and the facts that its prose quotes."""

import math
from collections.abc import Callable, Set
from pathlib import Path

from orbitfall.assessment import collision_words
from orbitfall.assessment.height_window import confidence_of
from orbitfall.assessment.records import CaseSummary
from orbitfall.assessment.rows import ALTERNATIVES, Verdict
from orbitfall.common import notes
from orbitfall.common.files import read_json
from orbitfall.common.note_codes import Code
from orbitfall.debris.population import CONSTELLATION_SATELLITES
from orbitfall.inputs.case import Case
from orbitfall.inputs.settings.config import Config
from orbitfall.inputs.settings.rules import HALF_ON_COLLISIONS, rules_of
from orbitfall.prediction import assumptions, design_drag
from orbitfall.prediction.timeline import Timeline
from orbitfall.report.contents import ASSESSMENT_FIGURE_KINDS, assessment_figure
from orbitfall.report.outputs import Data, Rows, rows_of
from orbitfall.report.settings import label_of
from orbitfall.report.tables import case_rows

MEASURED = Path(__file__).with_name("measured_accuracy.json")  # written by benchmarks/accuracy.py
RELIABILITY = Path(__file__).with_name("measured_reliability.json")  # likewise
# Page one says these in words of its own, and prints the next ones as they are. All others follow the timeline.
IN_RULE_LINES = {Code.marginal_pass, Code.verdicts_disagree, Code.under_confidence}
_ON_WINDOW = {Code.no_window, Code.window_would_open}
ON_COLLISIONS = {
    *(Code.collision_needs_area, Code.collision_lower_bound, Code.collision_weak),
    *(Code.collision_basis, Code.collision_trade),
}
_IN_OWN_SECTIONS = {*_ON_WINDOW, *ON_COLLISIONS, Code.collision_estimate, Code.among_flown}
RESTS_ON = {
    *(Code.assumed, Code.decisive_assumption, Code.mission_length, Code.launch_from_designator, Code.launch_unknown),
    *(Code.sun_left_out, Code.marginal_under_real_sun, Code.ignored_column, Code.read_under_another_name),
    *(Code.unusual_value, Code.flown_drag_lower, Code.flown_drag_higher, Code.judged_as_flown),
    *(Code.pass_doubted_by_flight, Code.disposal_area_unconfirmed, Code.min_perigee_as_flown),
    *(Code.attitude, Code.attitude_after_mission, Code.attitude_unused, Code.config_not_used),
    Code.drag_from_flown,
}
DOUBTS = {Code.decisive_assumption, Code.marginal_under_real_sun, Code.pass_doubted_by_flight}


def _shares(summary: CaseSummary) -> Rows:
    return [{"source": source, "share": share} for source, share in summary.shares.items()]


def _launch_dates(summary: CaseSummary) -> Rows:
    return [{"epoch": point.epoch} | vars(point.band) for point in summary.launch_dates]


def _windows(summary: CaseSummary) -> Rows:
    return [
        {"epoch": point.epoch, "min_perigee_km": point.min_perigee_km}
        | {f"{rule}_max_perigee_km": height_km for rule, height_km in point.max_perigee_km.items()}
        for point in summary.windows
    ]


def _map(summary: CaseSummary) -> Rows:
    return [
        {key: value for key, value in vars(point).items() if key != "ratios"}
        | {f"{rule}_ratio": ratio for rule, ratio in point.ratios.items()}
        for point in summary.map
    ]


def _atmosphere(summary: CaseSummary) -> Rows:
    return [
        {"scenario": point.scenario, "parameter": point.parameter, "value": point.value} | vars(point.band)
        for point in summary.atmosphere
    ]


def _debris_flux(summary: CaseSummary) -> Rows:
    if not summary.collision_profile:
        return []
    columns = {key: each for key, each in vars(summary.collision_profile).items() if key != "constellation_heights_km"}
    return [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]


_BUILDERS: dict[str, Callable[[CaseSummary], Rows]] = {
    "assessment": lambda summary: rows_of(summary.verdicts),
    "assessment_percentiles": lambda summary: rows_of(summary.percentiles),
    "assessment_chances": lambda summary: rows_of(summary.chances),
    "assessment_sources": _shares,
    "sweep_launch_date": _launch_dates,
    "sweep_window": _windows,
    "sweep_map": _map,
    "sweep_atmosphere": _atmosphere,
    "assessment_timeline": lambda summary: rows_of(summary.events),
    "assessment_element_sets": lambda summary: rows_of(summary.sets),
    "assessment_debris_flux": _debris_flux,
}


def _inserted(row: Data, after: str, more: Data) -> Data:
    """The first release had `more` last, behind the column `after`. Columns that came later go behind it."""
    columns = list(row)
    released = columns[: columns.index(after) + 1] if after in row else columns
    return {key: row[key] for key in released} | more | row


def build(summaries: list[CaseSummary], cases: list[Case], config: Config) -> dict[str, Rows]:
    tables = {
        table: [
            _inserted({"name": each.name} | row, "warning", {"case": n})
            for n, each in enumerate(summaries)
            for row in rows(each)
        ]
        for table, rows in _BUILDERS.items()
    }
    inputs = [
        _inserted(row, "norad_id", {"ballistic_m2_kg": each.ballistic_m2_kg})
        for row, each in zip(case_rows(cases), summaries, strict=True)
    ]
    rules = [vars(rule) | {"title": rule.title or rule.name} for rule in rules_of(config)]
    return tables | {"assessment_cases": inputs, "assessment_rules": rules, "measured_accuracy": read_json(MEASURED)}


def in_words(row: Verdict, title: str) -> Data:
    """Return the row with what a sentence on it needs."""
    under = [ALTERNATIVES[key] for key in row.disagreeing()]
    unsure = row.verdict == "pass" and not row.is_shown_to_pass
    codes = {note.code for note in row.notes}
    return vars(row) | {
        "title": title,
        "missing": round(100 * (1 - (row.probability or 0))),
        "under": under,
        "unsure": unsure,
        "is_doubted": bool(codes & DOUBTS),
        "has_run_out": Code.limit_has_run_out in codes,
        "has_collision_half": row.rule == HALF_ON_COLLISIONS,
    }


def notes_among(rows: Rows, codes: Set[Code]) -> Rows:
    """Return each note with one of the codes once, with the rules that it is about unless it is about all."""
    notes_by_rule = [[note for note in row["notes"] if note.code in codes] for row in rows]
    return [
        {"rules": [rows[k]["title"] for k in places if len(places) < len(rows)], "text": text}
        for text, places in notes.footnotes(notes_by_rule)
    ]


def _without_window(rows: Rows) -> Rows:
    """Return the title of each rule that leaves no window and the notes on that, starting with the tightest rule."""
    closed = [row for row in rows if any(note.code == Code.no_window for note in row["notes"])]
    return [
        {"title": row["title"], "text": notes.joined(note for note in row["notes"] if note.code in _ON_WINDOW)}
        for row in sorted(closed, key=lambda row: row["max_perigee_km"])
    ]


def _phases(case: Case) -> Rows:
    """Return the area and the drag during the mission and after it, for a craft that holds an attitude."""
    if not case.holds_attitude or not case.mass_kg:
        return []
    phases = {"During the mission": design_drag.during_mission(case), "After it": design_drag.after_mission(case)}
    return [
        {"phase": name, "attitude": str(phase.attitude or "tumbling"), "area_m2": phase.area_m2, "cd": phase.cd}
        | {"ballistic_m2_kg": phase.drag_area_m2 / case.mass_kg}
        for name, phase in phases.items()
        if phase
    ]


def _collision(row: Verdict, rows: Rows, case: Case) -> Data:
    """Return what the section on collisions says beside the figures, which are the same in every row.

    The rules' remedies trade much alike, so of the rules that need one, only the tightest has its note shown.
    """
    to_mend = [each for each in rows if each["verdict"] == "fail" or each["unsure"]]
    looser = sorted(to_mend, key=lambda each: each["max_perigee_km"] or math.inf)[1:]
    shared = set.intersection(*(set(each["notes"]) for each in rows))
    rows = [each | {"notes": [n for n in each["notes"] if n in shared]} if each in looser else each for each in rows]
    return {
        "advice": collision_words.advice(row),
        "limit": collision_words.LIMIT,
        "is_lower_bound": any(note.code == Code.collision_lower_bound for note in row.notes),
        "approaches": collision_words.printed_count(row.close_approaches_per_year or 0),
        "has_mission_left": Timeline.of(case).mission_left > 0,
        "shell_satellites": CONSTELLATION_SATELLITES,
        "notes": notes_among(rows, ON_COLLISIONS),
    }


def _case_facts(number: int, summary: CaseSummary, case: Case, titles: dict[str, str]) -> Data:
    medians = [row for row in _launch_dates(summary) if row["lifetime_p50_years"] is not None]
    rows = [in_words(row, titles[row.rule]) for row in summary.verdicts]
    return {
        "number": number,
        "name": summary.name,
        "reason": summary.reason,
        "verdicts": rows,
        "events": rows_of(summary.events),
        "assumes_mission_end": assumptions.assumes_mission_end(case),
        "assumes_no_manoeuvres": case.assumes("manoeuvrable"),
        "rests_on": notes_among(rows, RESTS_ON),
        "notes": [] if summary.reason else notes_among(rows, set(Code) - RESTS_ON - IN_RULE_LINES - _IN_OWN_SECTIONS),
        "min_perigee_km": rows[0]["min_perigee_km"],
        "without_window": _without_window(rows),
        "to_mend": [row for row in rows if row["verdict"] == "fail" or row["unsure"]],
        "burns": [row for row in rows if row["disposal_perigee_km"] or row["disposal_circle_km"]],
        "phases": _phases(case),
        "collision": _collision(summary.verdicts[0], rows, case),
        "observed_to": summary.observed_to,
        "sigmas": [{"source": source, "sigma": sigma} for source, sigma in summary.sigmas.items()],
        "among_flown": summary.among_flown and vars(summary.among_flown),
        "measured_error": summary.measured_error and vars(summary.measured_error),
        "shares": _shares(summary),
        "swept": [row | {"parameter": label_of(row["parameter"])} for row in _atmosphere(summary)],
        "figures": {kind: assessment_figure(number, kind) for kind in ASSESSMENT_FIGURE_KINDS},
        "at": {f"p{row.percent:02}": vars(row) for row in summary.percentiles},
        "outcomes": {v: [row["title"] for row in rows if row["verdict"] == v] for v in ("pass", "fail")},
        "alternatives": [key for key in ALTERNATIVES if any(row[f"{key}_verdict"] for row in rows)],
        "unsure": [row["title"] for row in rows if row["unsure"]],
        "shortest_launch": min(medians, key=lambda row: row["lifetime_p50_years"], default=None),
        "longest_launch": max(medians, key=lambda row: row["lifetime_p50_years"], default=None),
    }


def facts(summaries: list[CaseSummary], cases: list[Case], config: Config) -> Data:
    scenario, titles = config.scenario_named(None), {rule.name: rule.title or rule.name for rule in rules_of(config)}
    return {
        "cases": [_case_facts(number, summary, cases[number], titles) for number, summary in enumerate(summaries)],
        "scenario": {
            "name": scenario.name,
            "title": scenario.atmosphere.title,
            "is_corrected": scenario.atmosphere.correction() is not None,
            "forces": scenario.force_model,
            "is_static": scenario.atmosphere.is_static,
        },
        "outlasting_confidence": confidence_of(config),
        "sweep_samples": min(config.sweeps.samples, config.uncertainty.samples),
    }
