"""The assessment's tables, and the facts that its prose quotes."""

from collections.abc import Callable
from pathlib import Path

from orbitfall.assessment.records import CaseSummary
from orbitfall.assessment.rows import ALTERNATIVES, Verdict
from orbitfall.files import read_json
from orbitfall.inputs.case import Case
from orbitfall.inputs.settings.config import Config
from orbitfall.inputs.settings.rules import rules_of
from orbitfall.report.contents import ASSESSMENT_FIGURE_KINDS, assessment_figure
from orbitfall.report.outputs import Data, Rows, rows_of
from orbitfall.report.tables import case_rows

MEASURED = Path(__file__).with_name("measured_accuracy.json")  # written by benchmarks/accuracy.py
RELIABILITY = Path(__file__).with_name("measured_reliability.json")  # likewise


def _shares(summary: CaseSummary) -> Rows:
    return [{"source": source, "share": share} for source, share in summary.shares.items()]


def _launch_dates(summary: CaseSummary) -> Rows:
    return [{"epoch": point.epoch} | vars(point.band) for point in summary.launch_dates]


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


_BUILDERS: dict[str, Callable[[CaseSummary], Rows]] = {
    "assessment": lambda summary: rows_of(summary.verdicts),
    "assessment_percentiles": lambda summary: rows_of(summary.percentiles),
    "assessment_chances": lambda summary: rows_of(summary.chances),
    "assessment_sources": _shares,
    "sweep_launch_date": _launch_dates,
    "sweep_map": _map,
    "sweep_atmosphere": _atmosphere,
}


def _numbered(row: Data, case: int) -> Data:
    """The first release had `case` last, so later columns of a verdict go after it."""
    columns = list(row)
    released = columns[: columns.index("warning") + 1] if "warning" in row else columns
    return {key: row[key] for key in released} | {"case": case} | row


def build(summaries: list[CaseSummary], cases: list[Case], config: Config) -> dict[str, Rows]:
    tables = {
        table: [_numbered({"name": each.name} | row, n) for n, each in enumerate(summaries) for row in rows(each)]
        for table, rows in _BUILDERS.items()
    }
    inputs = [
        row | {"ballistic_m2_kg": each.ballistic_m2_kg} for row, each in zip(case_rows(cases), summaries, strict=True)
    ]
    rules = [vars(rule) | {"title": rule.title or rule.name} for rule in rules_of(config)]
    return tables | {"assessment_cases": inputs, "assessment_rules": rules, "measured_accuracy": read_json(MEASURED)}


def _in_words(row: Verdict) -> Data:
    return vars(row) | {"missing": round(100 * (1 - (row.probability or 0)))}


def _case_facts(number: int, summary: CaseSummary) -> Data:
    medians = [row for row in _launch_dates(summary) if row["lifetime_p50_years"] is not None]
    return {
        "number": number,
        "name": summary.name,
        "reason": summary.reason,
        "observed_to": summary.observed_to,
        "sigmas": [{"source": source, "sigma": sigma} for source, sigma in summary.sigmas.items()],
        "shares": _shares(summary),
        "figures": {kind: assessment_figure(number, kind) for kind in ASSESSMENT_FIGURE_KINDS},
        "at": {f"p{row.percent:02}": vars(row) for row in summary.percentiles},
        "outcomes": {v: [row.rule for row in summary.verdicts if row.verdict == v] for v in ("pass", "fail")},
        "alternatives": [key for key in ALTERNATIVES if any(vars(row)[f"{key}_verdict"] for row in summary.verdicts)],
        "marginal": [_in_words(row) for row in summary.verdicts if row.safety == "marginal"],
        "disagreements": [
            {"rule": row.rule, "verdict": row.verdict, "under": [ALTERNATIVES[key] for key in row.disagreeing()]}
            for row in summary.verdicts
            if row.disagreeing()
        ],
        "unsure": [row.rule for row in summary.verdicts if row.verdict == "pass" and not row.is_shown_to_pass],
        "shortest_launch": min(medians, key=lambda row: row["lifetime_p50_years"], default=None),
        "longest_launch": max(medians, key=lambda row: row["lifetime_p50_years"], default=None),
    }


def facts(summaries: list[CaseSummary], config: Config) -> Data:
    scenario = config.scenario_named(None)
    return {
        "cases": [_case_facts(number, summary) for number, summary in enumerate(summaries)],
        "scenario": {
            "name": scenario.name,
            "title": scenario.atmosphere.title,
            "is_corrected": scenario.atmosphere.correction() is not None,
            "forces": scenario.force_model,
            "is_static": scenario.atmosphere.is_static,
        },
        "titles": {rule.name: rule.title or rule.name for rule in rules_of(config)},
        "sweep_samples": min(config.sweeps.samples, config.uncertainty.samples),
    }
