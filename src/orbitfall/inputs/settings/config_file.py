"""Reading a configuration, with every fault named by file, line and key."""

import json
import logging
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

from pydantic import ValidationError

from orbitfall.atmosphere import models
from orbitfall.common import limits
from orbitfall.common.errors import Faults, keyed, placed, quoted, suggestion
from orbitfall.common.files import DEFAULT_CONFIG
from orbitfall.inputs.settings.config import Config
from orbitfall.inputs.settings.rules import BUILT_IN, rules_of
from orbitfall.spacecraft import meshes
from orbitfall.text.decoding import read_text
from orbitfall.text.fields import Section

log = logging.getLogger(__name__)
KeyPath = tuple[str | int, ...]
_TAGS = {"<level>", "<fixed>", "str", "float", *models.NAMES}  # pydantic puts these into the place of a fault
_BOUNDS = {"ge": "minimum", "gt": "exclusiveMinimum", "le": "maximum", "lt": "exclusiveMaximum"}
_KEYS = sorted({key for section in Section.descendants() for key in section.model_fields})


def schema() -> str:
    """pydantic leaves the bounds of an optional number under its own names, which no editor reads."""
    text = json.dumps(Config.model_json_schema(), indent=2, ensure_ascii=False) + "\n"
    for own, standard in _BOUNDS.items():
        text = text.replace(f'"{own}":', f'"{standard}":')
    return text


def _explained(error: Mapping[str, Any]) -> str:
    kind, value, key = error["type"], error["input"], str(error["loc"][-1]) if error["loc"] else ""
    if kind == "extra_forbidden":
        remedy = " It belongs elsewhere." if key in _KEYS else suggestion(key, _KEYS)
        return f"unknown key.{remedy} The keys are listed in config/README.md."
    if kind == "missing":
        return "is missing. Add it."
    if kind == "value_error":
        return str(error["ctx"]["error"])
    if kind.startswith("union_tag"):
        model = str(error.get("ctx", {}).get("tag", ""))
        problem = (
            f"the model {quoted(model)} is unknown.{suggestion(model, models.NAMES)}" if model else "has no model."
        )
        return f"{problem} Give model: as one of {', '.join(models.NAMES)}."
    if kind in ("model_type", "model_attributes_type"):
        return f"{quoted(value)} must be a mapping. Write it like {{key: value}}."
    message = error["msg"].replace("Input should", "It must").replace(" should ", " must ")
    if kind == "less_than_equal" and key.endswith("_km"):
        message += ". If it is in metres, divide it by 1000"
    return f"{quoted(f'{value:.10g}' if isinstance(value, float) else value)} is not accepted. {message}."


def _without_blanks(value: Any) -> Any:
    """A known key with no value takes its default."""
    if isinstance(value, dict):
        return {key: _without_blanks(item) for key, item in value.items() if item is not None or key not in _KEYS}
    return [_without_blanks(item) for item in value] if isinstance(value, list) else value


def _clashes(config: Config) -> Iterator[tuple[KeyPath, str]]:
    """Faults that lie between keys."""
    names = [scenario.name for scenario in config.scenarios]
    rule_names = [rule.name for rule in rules_of(config)]
    for section, listed, skip in (("scenarios", names, 0), ("rules", rule_names, len(BUILT_IN))):
        for k, name in enumerate(listed):
            if name in listed[:k]:
                yield (section, k - skip, "name"), f"{quoted(name)} is a duplicate. Give each its own name."
    references: dict[KeyPath, str | None] = {("assessment", "scenario"): config.assessment.scenario}
    for k, sweep in enumerate(config.sweeps.atmosphere):
        references["sweeps", "atmosphere", k, "scenario"] = sweep.scenario
        for value in sweep.values:
            try:
                config.scenario_named(sweep.scenario).with_parameter(sweep.parameter, value)
            except ValidationError as error:
                yield ("sweeps", "atmosphere", k), f"{quoted(sweep.parameter)}: {_explained(error.errors()[0])}"
    for path, reference in references.items():
        if reference and reference not in names:
            yield path, f"there is no scenario {quoted(reference)}. Choose from {', '.join(names)}."
    heights, areas = config.sweeps.perigee_km, config.sweeps.area_to_mass_m2_kg
    if (points := (heights.steps if heights else 10) * (areas.steps if areas else 10)) > limits.SWEEP_POINTS:
        yield ("sweeps",), f"the map has {points:,} points, over the limit of {limits.SWEEP_POINTS:,}. Use fewer steps."
    elif (runs := max(points, config.sweeps.launch_date.steps) * config.sweeps.samples) > limits.SWEEP_RUNS:
        yield ("sweeps",), f"a sweep needs {runs:,} runs, over the limit of {limits.SWEEP_RUNS:,}. Use fewer samples."
    if heights and heights.start <= config.reentry_km:
        yield ("sweeps", "perigee_km"), f"start is {heights.start:g}, not above the re-entry height. Raise it."
    if areas and areas.stop > 100:
        yield ("sweeps", "area_to_mass_m2_kg"), f"stop is {areas.stop:g}. Give at most 100 m²/kg."
    if config.spacecraft.mission_end and config.spacecraft.mission_years:
        yield ("spacecraft",), "both mission_years and mission_end are given. Keep one."
    if config.spacecraft.flown_like and (config.spacecraft.shape or config.spacecraft.area_m2):
        yield ("spacecraft",), "flown_like is given with an area_m2 or a shape. Each gives the drag, so keep one."
    if config.spacecraft.shape and config.spacecraft.area_m2:
        yield ("spacecraft",), "both area_m2 and shape are given. Keep one."


def _salvaged(content: dict[str, Any], broken: set[KeyPath]) -> Config:
    """What is sound of a faulty config, so that the cases can be checked in the same run."""
    kept = {key: value for key, value in content.items() if not any(path[0] == key for path in broken)}
    if "scenarios" in content and "scenarios" not in kept:
        listed = content["scenarios"] if ("scenarios",) not in broken else []
        sound = [each for k, each in enumerate(listed) if not any(path[:2] == ("scenarios", k) for path in broken)]
        kept["scenarios"] = sound or [{"name": "stand-in", "atmosphere": {"model": "piecewise"}}]
    return Config.model_validate(kept)


def _validated(content: dict[str, Any], place: Callable[[KeyPath], str], faults: Faults) -> Config:
    try:
        config = Config.model_validate(content)
    except ValidationError as error:
        broken: set[KeyPath] = set()
        for each in error.errors():
            steps = each["loc"]
            path = tuple(
                s
                for k, s in enumerate(steps)
                if s not in _TAGS or k == 0 or (k == len(steps) - 1 and each["type"] == "extra_forbidden")
            )
            faults.append(placed(place(path), keyed(str(path[-1]), _explained(each))))
            broken.add(path)
        return _salvaged(content, broken)
    faults += [f"{place(path)}: {message}" for path, message in _clashes(config)]
    return config


def parse(text: str, path: Path, faults: Faults, overrides: Mapping[str, Any] | None = None) -> Config:
    """Paths in the result are joined to the folder of `path`."""
    from orbitfall.text import yaml_text

    content, lines = yaml_text.parse(text, str(path))
    content = _without_blanks(_overridden(content, overrides or {}))

    def place(keys: KeyPath) -> str:
        line = next((lines[keys[:n]] for n in range(len(keys), 0, -1) if keys[:n] in lines), None)
        words = [str(key) if isinstance(key, str) else f"[{key + 1}]" for key in keys]
        if len(keys) > 1 and keys[0] == "scenarios" and isinstance(keys[1], int):
            scenario = content["scenarios"][keys[1]]
            if isinstance(scenario, dict) and "name" in scenario:
                words[1] = f"[{quoted(scenario['name'])}]"
        return f"{path}{f', line {line}' if line else ''}, {'.'.join(words).replace('.[', '[')}"

    config = _validated(content, place, faults)
    for k, scenario in enumerate(config.scenarios):
        for key, hint in () if faults else scenario.atmosphere.hints():
            log.warning("%s: %s", place(("scenarios", k, "atmosphere", key)), hint)
    config = with_paths(config, lambda name: str(path.parent / name))
    projects_cases = DEFAULT_CONFIG.with_name("cases.csv")
    if "cases" not in content and not Path(config.cases).exists() and projects_cases.exists():
        return config.model_copy(update={"cases": str(projects_cases)})  # a file of scenarios alone
    return config


def _overridden(content: Any, overrides: Any) -> Any:
    if isinstance(content, dict) and isinstance(overrides, Mapping):
        return content | {key: _overridden(content.get(key), value) for key, value in overrides.items()}
    return overrides


def with_paths(config: Config, change: Callable[[str], str]) -> Config:
    """A copy with `change` applied to the name of every file."""
    content = config.model_dump()
    content["cases"] = change(config.cases)
    content["weather_file"] = config.weather_file and change(config.weather_file)
    content["collision"] = {key: name and change(name) for key, name in content["collision"].items()}
    if config.spacecraft.shape:
        content["spacecraft"]["shape"] = meshes.with_path(config.spacecraft.shape, change)
    for scenario, dumped in zip(config.scenarios, content["scenarios"], strict=True):
        for key in scenario.atmosphere.file_keys:
            dumped["atmosphere"][key] = dumped["atmosphere"][key] and change(dumped["atmosphere"][key])
    for sweep in content["sweeps"]["atmosphere"]:
        if sweep["parameter"] in models.FILE_KEYS:
            sweep["values"] = [change(str(value)) for value in sweep["values"]]
    return Config.model_validate(content)


def of_mapping(keys: Mapping[str, Any], faults: Faults) -> Config:
    """Paths are relative to the current folder."""
    return parse("", Path("config"), faults, keys)


def read(path: Path | None, faults: Faults, overrides: Mapping[str, Any] | None = None) -> Config:
    if path is None:
        return Config.model_construct()
    return parse(read_text(path, limits.CONFIG_BYTES), path, faults, overrides)
