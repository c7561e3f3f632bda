"""What the Snakefile needs to know: the checked inputs, the files to make, and each rule's slice of the config."""

import contextlib
import functools
import os
import re
import sys
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any, NoReturn

from orbitfall.common import console, limits
from orbitfall.common.errors import Faults, InputError
from orbitfall.common.files import CONFIG_VARIABLE, DEFAULT_CONFIG, digest, digest_files, write_json
from orbitfall.inputs import cases, project, weather_files
from orbitfall.inputs.case import Case
from orbitfall.inputs.settings import config_file
from orbitfall.inputs.settings.config import Physics, Scenario
from orbitfall.inputs.settings.rules import check_samples
from orbitfall.pipeline import code, liveness, selection
from orbitfall.pipeline.packing import packed
from orbitfall.report import contents
from orbitfall.spacecraft import craft
from orbitfall.text.decoding import ENCODING_VARIABLE

_PARSED = Path(".snakemake/orbitfall-cases")
_ASSESSMENT_KEYS = {"seed", "uncertainty", "rules", "assessment", "sweeps", "collision"}


def _stop(error: Exception) -> NoReturn:
    """Snakemake would turn an exception into a traceback and exit status 1."""
    status = console.report(error)
    sys.stdout.flush()
    os._exit(status)


def _key(name: str) -> str:
    """A scenario's name as part of a file name."""
    return f"{re.sub('[^a-z0-9]+', '-', name.lower())[:24]}-{digest(name.encode())[:8]}".strip("-")


@functools.cache
def _file_digest(name: str) -> str:
    return digest(Path(name).read_bytes())


class Plan:
    """One checked project, as the rules see it."""

    def __init__(self, root: Path, checked: project.Project) -> None:
        self.root, self.config, self.skipped = root, checked.config, checked.skipped
        self.assessed_count = len(selection.assessed(checked.cases))
        self.scenarios = {_key(scenario.name): scenario for scenario in self.config.scenarios}
        self.real = [key for key, scenario in self.scenarios.items() if not scenario.atmosphere.is_static]
        self.has_correction = any(scenario.atmosphere.correction() for scenario in self.config.scenarios)
        self.tables, self.figures = contents.of_report(
            bool(self.real), len(checked.cases) > self.config.report.detailed_cases
        )
        self.assessment_tables = contents.ASSESSMENT_TABLES
        self.assessment_figures = contents.assessment_figures(min(self.assessed_count, limits.ASSESSED_CASES_IN_REPORT))
        self._chunk_count = len(selection.chunks(checked.cases, self.config.report.chunk_cases))
        self._fits_drag = any(case.element_sets for case in checked.cases)
        self._dump = self.config.model_dump(mode="json")
        self._meshes = craft.mesh_digests(case.geometry for case in checked.cases)
        self._parsed = self._handed_over(checked.cases)

    def _handed_over(self, found: Sequence[Case]) -> Path:
        """The cases were parsed to be checked. `ingest` gets them in a file that is named after all they depend on."""
        spacecraft = self._dump["spacecraft"], self._meshes
        inputs = _file_digest(self.config.cases), spacecraft, os.environ.get(ENCODING_VARIABLE)
        path = _PARSED / f"{digest(f'{inputs} {code.digest_of(Path(cases.__file__))}'.encode())[:16]}.json"
        if not path.exists():
            for stale in sorted(_PARSED.glob("*.json"), key=lambda each: each.stat().st_mtime)[:-2]:
                stale.unlink(missing_ok=True)
            write_json(path, [case.to_json() for case in found])
        return path

    def chunks(self, folder: str) -> list[str]:
        return [f"{folder}/{number}.json" for number in range(self._chunk_count)]

    def summaries(self, folder: str) -> list[str]:
        try:
            check_samples(self.config)
        except InputError as error:
            _stop(error)
        if self.assessed_count > limits.ASSESSED_CASES_IN_REPORT:
            _stop(
                InputError(
                    f"{self.config.cases}: has {self.assessed_count:,} cases, over the assessment report's limit of "
                    f"{limits.ASSESSED_CASES_IN_REPORT}. Split the file, or use 'orbitfall assess' for a table of all."
                )
            )
        return [f"{folder}/{number}.json" for number in range(self.assessed_count)]

    def slice(self, *keys: str, **more: Any) -> str:
        """Keys of the config, and other values, as a job's settings."""
        return packed({key: self._dump[key] for key in keys} | more)

    def _files(self, scenarios: Sequence[Scenario]) -> dict[str, str]:
        """Digests, not times, decide whether a user's file has changed."""
        names = project.atmosphere_files(scenarios)
        if self.config.weather_file and self._reads_weather(scenarios):
            names.append(self.config.weather_file)
        return {name: _file_digest(name) for name in names}

    def _debris_files(self) -> dict[str, str]:
        return {name: _file_digest(name) for name in self.config.collision.files()}

    def _reads_weather(self, scenarios: Sequence[Scenario]) -> bool:
        return self._fits_drag or any(scenario.follows_weather for scenario in scenarios)

    def ingest_settings(self) -> str:
        report = self.config.report
        sizes = {"chunk_cases": report.chunk_cases, "detailed_cases": report.detailed_cases}
        return self.slice(parsed=self._parsed.as_posix(), **sizes)

    def scenario_settings(self, key: str, *report_keys: str) -> str:
        scenario = self.scenarios[key]
        weathered = self._reads_weather([scenario])
        physics = {name: self._dump[name] for name in Physics.model_fields if weathered or "weather" not in name}
        more = {name: self._dump["report"][name] for name in report_keys}
        return self.slice(
            scenario=scenario.model_dump(mode="json"), physics=physics, files=self._files([scenario]), **more
        )

    def _assessed_scenarios(self) -> list[Scenario]:
        named = [None, *(sweep.scenario for sweep in self.config.sweeps.atmosphere)]
        return list(dict.fromkeys(self.config.scenario_named(name) for name in named))

    def _assessment_config(self) -> dict[str, Any]:
        config = {key: self._dump[key] for key in self._dump if key in {*Physics.model_fields, *_ASSESSMENT_KEYS}}
        return config | {"scenarios": [scenario.model_dump(mode="json") for scenario in self._assessed_scenarios()]}

    def assessment_settings(self, number: int | None = None) -> str:
        files = self._files([*self._assessed_scenarios(), *project.swept_scenarios(self.config)])
        return self.slice(config=self._assessment_config(), number=number, files=files | self._debris_files())

    def provenance_settings(self, document: str) -> str:
        """Files go by their own names alone, so that the folder leaves no trace in a report."""
        shown = config_file.with_paths(self.config, lambda name: Path(name).name).model_dump(mode="json")
        scenarios = self.config.scenarios if document == "report" else self._assessed_scenarios()
        unused = _ASSESSMENT_KEYS if document == "report" else {"report", "validation"}
        shown = {key: value for key, value in shown.items() if key not in unused}
        shown["reentry_altitude_km"] = self.config.reentry_km
        used = {scenario.name: scenario.force_model for scenario in scenarios}
        shown["scenarios"] = [
            each | {"forces": used[each["name"]]} for each in shown["scenarios"] if each["name"] in used
        ]
        if document == "assessment":
            scenarios = [*scenarios, *project.swept_scenarios(self.config)]
        files = {self.config.cases: _file_digest(self.config.cases)} | self._meshes | self._files(scenarios)
        files |= self._debris_files() if document == "assessment" else {}
        inputs = [{"input": Path(name).name, "sha256": value} for name, value in files.items()]
        if self._reads_weather(scenarios):
            record = weather_files.read(Path(self.config.weather_file) if self.config.weather_file else None)
            inputs.append({"input": "Space-weather record", "sha256": record.digest()})
        corrections = dict.fromkeys(filter(None, (scenario.atmosphere.correction() for scenario in scenarios)))
        inputs += [{"input": "Correction of the air", "sha256": each.digest()} for each in corrections]
        return self.slice(
            document=document,
            config=shown,
            inputs=inputs,
            versions=code.versions(),
            skipped=len(self.skipped),
            dips=any(map(self.config.may_dip, scenarios)),
        )

    def render_settings(self, document: str) -> str:
        folder = self.root / "templates"
        files = [path for path in (*folder.glob("*"), *folder.glob(f"{document}/*")) if path.is_file()]
        return self.slice(templates=str(folder), digest=digest_files(files))


def _checked(config_files: Sequence[Path], overrides: Mapping[str, Any]) -> project.Project:
    if len(config_files) > 1:
        raise InputError(f"{len(config_files)} config files are given. Give one: its paths are relative to its folder.")
    path = Path(config_files[0] if config_files else os.environ.get(CONFIG_VARIABLE, DEFAULT_CONFIG))
    with contextlib.suppress(ValueError):  # on another drive
        path = Path(os.path.relpath(path))
    if path == DEFAULT_CONFIG and not path.exists():
        raise InputError(f"{path}: there is no such file. Run 'orbitfall init .' here, or name a config.")
    faults = Faults()
    config = config_file.read(path, faults, overrides)
    found = cases.read(Path(config.cases), project.context(config), faults)
    swept = [] if faults else project.swept_scenarios(config)
    return project.checked(config, [*config.scenarios, *swept], found, faults)


def load(root: str, config_files: Sequence[Path], overrides: Mapping[str, Any]) -> Plan:
    console.show_messages()
    try:
        plan = Plan(Path(root), _checked(config_files, overrides))
        liveness.announce()
    except (InputError, OSError) as error:
        _stop(error)
    return plan
