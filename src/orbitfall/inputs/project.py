"""A config with its cases and the files it names, checked together so that all faults come out at once."""

import logging
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from orbitfall.common import clock
from orbitfall.common.errors import Faults, InputError, keyed, placed, quoted, suggestion
from orbitfall.inputs import cases as case_files
from orbitfall.inputs import debris_files, sun_synchronous, weather_files
from orbitfall.inputs.case import Case
from orbitfall.inputs.cases import CaseFile
from orbitfall.inputs.draft import Draft
from orbitfall.inputs.settings.config import Config, Scenario
from orbitfall.spacecraft import panels

log = logging.getLogger(__name__)
_FIRST_CYCLE_KNOWN = datetime(1966, 1, 1)


@dataclass(frozen=True)
class Project:
    config: Config
    scenarios: list[Scenario]  # those chosen
    cases: list[Case]
    skipped: list[str]  # the faults of entries of the file that were left out
    lost: list[str]  # those of them that may hide an object or its latest orbit


def context(config: Config, flags: Draft | None = None, scenario: str | None = None) -> case_files.Context:
    defaults = {key: value for key, value in vars(config.spacecraft).items() if value is not None}
    defaults |= {key: sun_synchronous.local_time_h(defaults[key]) for key in ("ltan", "ltdn") if key in defaults}
    if listed := defaults.pop("placed_panels", None):
        defaults["placed_panels"] = f"{panels.SEPARATOR} ".join(listed)
    may_dip = all(config.may_dip(each) for each in config.scenarios if scenario in (None, each.name))
    return case_files.Context(config.reentry_km, Draft(values=defaults), flags or Draft(), may_dip)


def chosen(config: Config, name: str | None, faults: Faults) -> list[Scenario]:
    names = [scenario.name for scenario in config.scenarios]
    if name is not None and name not in names and not faults:  # a faulty config may have lost the scenario
        faults.append(f"There is no scenario {quoted(name)}.{suggestion(name, names)} Choose from {', '.join(names)}.")
    return [scenario for scenario in config.scenarios if name in (None, scenario.name)]


def swept_scenarios(config: Config) -> list[Scenario]:
    sweeps = config.sweeps.atmosphere
    return [config.scenario_named(s.scenario).with_parameter(s.parameter, v) for s in sweeps for v in s.values]


def atmosphere_files(scenarios: Sequence[Scenario]) -> list[str]:
    return list(dict.fromkeys(name for each in scenarios for name in each.atmosphere.files()))


def _check_atmospheres(scenarios: Sequence[Scenario], faults: Faults) -> None:
    for atmosphere in dict.fromkeys(each.atmosphere for each in scenarios):
        with faults.at():
            for warning in atmosphere.check():
                log.warning("%s", warning)


def _check_dates(config: Config, found: CaseFile, weathered: bool, faults: Faults) -> None:
    record = weather_files.read(Path(config.weather_file) if config.weather_file else None)
    if record.first_day + len(record.ap) < clock.to_day(_FIRST_CYCLE_KNOWN):
        raise InputError(f"{config.weather_file}: ends before a whole solar cycle. Use a file that reaches 1966.")
    if config.weather_file and len(record.forecast.day) and record.forecast.day[-1] < record.end_day:
        log.warning("%s: the forecast ends before the observations do, so it has no effect.", config.weather_file)
    early = "The forecast needs a whole observed solar cycle, so use 1966 or later."
    if isinstance(config.weather_as_of, datetime) and config.weather_as_of < _FIRST_CYCLE_KNOWN:
        faults.append(f"weather_as_of is {config.weather_as_of.date()}. {early}")
    first = clock.to_datetime(record.first_day)
    for case, place in zip(found.cases, found.places, strict=True):
        if not case.epoch or not (weathered or case.element_sets):
            continue
        if case.epoch < first:
            fault = (
                f"the epoch {case.epoch.date()} is before the space-weather record, which starts on "
                f"{first.date()}. Use a later epoch, or fixed activity such as solar: {{f107: 140, ap: 15}}."
            )
            faults.append(placed(place, keyed("epoch", fault)))
        elif config.weather_as_of == "epoch" and case.epoch < _FIRST_CYCLE_KNOWN:
            faults.append(f"{place}: weather_as_of is the epoch, {case.epoch.date()}. {early}")


def checked(config: Config, scenarios: Sequence[Scenario], found: CaseFile, faults: Faults) -> Project:
    """Raise the faults found so far, with those that lie between the cases and the scenarios."""
    _check_atmospheres(scenarios, faults)
    debris_files.check(config.collision, faults)
    needs = {
        "inclination_deg": [
            each for each in scenarios if not each.atmosphere.is_static or each.force_model != "kepler"
        ],
        "epoch": [each for each in scenarios if not each.atmosphere.is_static or each.force_model == "full"],
    }
    for case, place in zip(found.cases, found.places, strict=True):
        for column, needing in needs.items():
            if needing and getattr(case, column) is None:
                fault = (
                    f"{column} is missing, and the scenario {quoted(needing[0].name)} needs it. "
                    f"Give it (--{column.removesuffix('_deg')} for a case from flags), or choose a static scenario."
                )
                faults.append(placed(place, keyed(column, fault)))
    weathered = any(each.follows_weather for each in scenarios)
    if weathered or config.weather_file or any(case.element_sets for case in found.cases):
        with faults.at():
            _check_dates(config, found, weathered, faults)
    faults.raise_any()
    return Project(config, list(scenarios), found.cases, found.skipped, found.lost)
