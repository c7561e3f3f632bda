"""A config in words, for the table of a document's parameters."""

from collections.abc import Iterator, Mapping
from typing import Any

from orbitfall.report.outputs import Rows

_SECTIONS = {
    "uncertainty": "Uncertainty",
    "assessment": "Assessment",
    "sweeps": "Sweeps",
    "collision": "Collisions",
    "spacecraft": "Spacecraft defaults",
    "report": "Report",
    "validation": "Validation tolerances",
}
_ELSEWHERE = ("rules", "mission", "author", "organisation", "reference", "name")  # in the document
_LABELS = {
    "cases": "File of cases",
    "reentry_altitude_km": "Re-entry height (km)",
    "weather_as_of": "Weather known up to",
    "model": "Atmosphere",
    "solar": "Solar activity",
    "f107": "Fixed flux F10.7",
    "ap": "Fixed Ap",
    "co2": "Thinning by CO₂",
    "cd": "Drag coefficient",
    "cr": "Radiation coefficient",
    "cd_sigma": "Error of the drag coefficient",
    "area_sigma": "Error of the area",
    "mass_sigma": "Error of the mass",
    "density_sigma": "Error of the density",
    "history_sigma": "Error of drag from a history",
    "single_set_sigma": "Error of drag from one set",
    "isp_s": "Specific impulse (s)",
    "down_by": "Dates for the chance of being down",
    "launch_date": "Launch dates",
    "margin": "Margin on the lifetime",
}
_UNITS = {"_kg_m3": "kg/m³", "_m2_kg": "m²/kg", "_km": "km", "_kg": "kg", "_m2": "m²", "_years": "years", "_n": "N"}


def label_of(key: str) -> str:
    suffix = next((suffix for suffix in _UNITS if key.endswith(suffix)), "")
    words = key.removesuffix(suffix).replace("_", " ").capitalize()
    return _LABELS.get(key, f"{words} ({_UNITS[suffix]})" if suffix else words)


def _value(key: str, value: Any) -> str:
    if isinstance(value, list):
        return ", ".join(_value(key, each) for each in value)
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, float):
        return f"{100 * value:.10g}%" if key.endswith("_sigma") else f"{value:.10g}"
    return str(value).removesuffix("T00:00:00")


def _pairs(section: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    for key, value in section.items():
        if value in (None, []) or key in _ELSEWHERE:
            continue
        if isinstance(value, dict) and "steps" in value:
            reach = f"{value['start']:g} to {value['stop']:g}" if "start" in value else f"over {value['years']:g} years"
            yield label_of(key), f"{reach}, in {value['steps']} steps"
        elif isinstance(value, dict):
            yield from _pairs(value)
        elif key == "atmosphere":  # the list of its sweeps
            for sweep in value:
                where = f" in {sweep['scenario']}" if sweep["scenario"] else ""
                yield label_of(sweep["parameter"]) + where, _value("", sweep["values"])
        else:
            yield label_of(key), _value(key, value)


def rows(config: Mapping[str, Any]) -> Rows:
    """A group is named in its first row only."""
    groups = [("General", {key: value for key, value in config.items() if key not in (*_SECTIONS, "scenarios")})]
    groups += [(f"Scenario {scenario['name']}", scenario) for scenario in config["scenarios"]]
    groups += [(title, config[key]) for key, title in _SECTIONS.items() if key in config]
    return [
        {"group": "" if number else title, "setting": label, "value": value}
        for title, section in groups
        for number, (label, value) in enumerate(_pairs(section))
    ]
