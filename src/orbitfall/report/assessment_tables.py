"""The assessment's tables, and the facts that its prose quotes."""

from pathlib import Path

from orbitfall.files import read_json
from orbitfall.inputs.case import Case
from orbitfall.inputs.config import Config
from orbitfall.inputs.rules import rules_of
from orbitfall.report.contents import ASSESSMENT_FIGURE_KINDS, assessment_figure
from orbitfall.report.exhibits import Rows
from orbitfall.report.results import Data
from orbitfall.report.tables import case_rows

MEASURED = Path(__file__).with_name("measured_accuracy.json")  # written by benchmarks/accuracy.py
_PARTS = {
    "assessment": "verdicts",
    "assessment_percentiles": "percentiles",
    "assessment_chances": "chances",
    "assessment_sources": "shares",
    "sweep_launch_date": "launch_dates",
    "sweep_map": "map",
    "sweep_atmosphere": "atmosphere",
}


def build(dossiers: list[Data], cases: list[Case], config: Config) -> dict[str, Rows]:
    tables = {
        table: [
            {"name": each["name"]} | row | {"case": number}
            for number, each in enumerate(dossiers)
            for row in each.get(part, [])
        ]
        for table, part in _PARTS.items()
    }
    inputs = [
        row | {"ballistic_m2_kg": each.get("ballistic_m2_kg")}
        for row, each in zip(case_rows(cases), dossiers, strict=True)
    ]
    rules = [vars(rule) | {"title": rule.title or rule.name} for rule in rules_of(config)]
    return tables | {"assessment_cases": inputs, "assessment_rules": rules, "measured_accuracy": read_json(MEASURED)}


def _case_facts(number: int, dossier: Data) -> Data:
    figures = {kind: assessment_figure(number, kind) for kind in ASSESSMENT_FIGURE_KINDS}
    medians = [row for row in dossier.get("launch_dates", []) if row["lifetime_p50_years"] is not None]
    return {
        "number": number,
        "figures": figures,
        "at": {f"p{row['percent']:02}": row for row in dossier.get("percentiles", [])},
        "outcomes": {v: [row["rule"] for row in dossier["verdicts"] if row["verdict"] == v] for v in ("pass", "fail")},
        "shortest_launch": min(medians, key=lambda row: row["lifetime_p50_years"], default=None),
        "longest_launch": max(medians, key=lambda row: row["lifetime_p50_years"], default=None),
    } | {key: dossier.get(key) for key in ("name", "reason", "sigmas", "shares", "observed_to")}


def facts(dossiers: list[Data], config: Config) -> Data:
    scenario = config.scenario_named(None)
    return {
        "cases": [_case_facts(number, dossier) for number, dossier in enumerate(dossiers)],
        "scenario": {
            "name": scenario.name,
            "model": scenario.atmosphere.model,
            "forces": scenario.force_model,
            "is_real": scenario.is_real,
        },
        "titles": {rule.name: rule.title or rule.name for rule in rules_of(config)},
        "sweep_samples": min(config.sweeps.samples, config.uncertainty.samples),
    }
