"""The design that the browser sends, read and checked by the steps that read the flags of `orbitfall assess`."""

from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

from pydantic import BaseModel, ConfigDict, NonNegativeInt

from orbitfall.common import limits
from orbitfall.common.errors import Faults, InputError, about, keyed, quoted
from orbitfall.inputs import cases, cells, project
from orbitfall.inputs.case import Case
from orbitfall.inputs.draft import AREA_WAYS, Draft, with_other_ways
from orbitfall.inputs.flags import CRAFT_FLAGS, ORBIT_FLAGS
from orbitfall.inputs.settings import config_file, rules
from orbitfall.inputs.settings.config import Config
from orbitfall.page import fields, file_contents
from orbitfall.page.file_contents import OrbitFile
from orbitfall.page.uploads import Kind, Uploads
from orbitfall.spacecraft import meshes

_PLACE = "The form"
_UNNAMED = "case"  # as a case from flags is called


class Design(BaseModel):
    """The form's texts by key, and the ids of its uploads."""

    model_config = ConfigDict(extra="forbid", frozen=True)

    values: dict[str, str]
    orbit: str | None = None
    object: NonNegativeInt = 0  # which of the orbit file's objects
    mesh: str | None = None


@dataclass(frozen=True)
class Reading:
    """A sound design."""

    project: project.Project  # with one case and one scenario
    cells: dict[str, str]  # the texts that stand for flags, by column. A mesh has its path on the server here
    settings: dict[str, Any]  # the keys of the config that are not left at their defaults
    facts: Draft  # of the form and the file together, before anything is derived from them
    mesh_path: Path | None = None
    orbit_path: Path | None = None
    orbit_file: OrbitFile | None = None
    file_facts: Draft | None = None  # of the chosen object

    @property
    def case(self) -> Case:
        return self.project.cases[0]


def _typed(design: Design) -> dict[str, str]:
    """Return the fields that are filled in. Raises InputError for one that the form cannot have sent."""
    typed, faults = {key: text.strip() for key, text in design.values.items() if text.strip()}, Faults()
    for key, text in typed.items():
        if not (field := fields.FIELDS.get(key)):
            faults.append(f"The form has no field {quoted(key)}. Reload the page.")
        elif field.choices and text not in field.choices:
            faults.append(keyed(key, f"{quoted(text)} is not one of {', '.join(filter(None, field.choices))}."))
    faults.raise_any()
    return typed


def _nested(values: dict[str, Any], scenario: str) -> dict[str, Any]:
    """Return settings in the sections of a config."""
    keys: dict[str, Any] = {}
    if scenario != fields.DEFAULT_SCENARIO:
        keys["scenarios"] = [{"name": scenario, "atmosphere": dict(fields.SCENARIOS[scenario].atmosphere)}]
    for key, value in values.items():
        section = fields.SETTINGS[key].section
        (keys.setdefault(section, {}) if section else keys)[key] = value
    return keys


def _config(typed: dict[str, str], faults: Faults) -> tuple[Config, dict[str, Any]]:
    """Return the config, and the keys that give it. Their values have been read, so that 0,9 has become 0.9."""
    scenario = typed.get(fields.SCENARIO, fields.DEFAULT_SCENARIO)
    texts = {key: typed[key] for key in fields.SETTINGS if key in typed}
    config = config_file.of_mapping(_nested(texts, scenario), faults)
    values = {key: getattr(getattr(config, fields.SETTINGS[key].section or "", config), key) for key in texts}
    for key, most in (("samples", limits.PAGE_SAMPLES), ("horizon_years", limits.PAGE_HORIZON_YEARS)):
        if values.get(key, 0) > most:
            fault = f"{values[key]:,g} is over the page's limit of {most:,}. Give less here, and more to the command."
            faults.append(keyed(key, fault))
    with faults.at(), about("confidence"):
        rules.check_samples(config)
    return config, _nested(values, scenario)


def _refuse_named_file(shape: str | None) -> None:
    """Refuse a shape that names a file. Only an upload is ever opened."""
    if name := meshes.named_in(shape):
        fault = f"{quoted(name.file)} names a file, and the page opens none by its name. Give it as the mesh file."
        raise InputError(keyed("shape", fault))


def _mesh(upload_id: str, unit: str, uploads: Uploads) -> tuple[Path, str]:
    """Return the path of an uploaded mesh, and the shape that names it."""
    with about("shape"):
        path = uploads.path(upload_id, Kind.mesh)
        mesh = meshes.read(name := meshes.MeshName(str(path), unit))
    with about(fields.MESH_UNIT):
        meshes.unit_of(name, mesh)
    return path, str(name)


def _object(file: OrbitFile, number: int) -> Draft:
    if number >= len(file.drafts):
        raise InputError(f"The file has no object number {number + 1}. Give it again.")
    return file.drafts[number]


def file_facts(design: Design, uploads: Uploads) -> Draft | None:
    """Return what the orbit file says of the chosen object, whether or not the rest of the form is sound."""
    if not design.orbit:
        return None
    with about(fields.ORBIT_FILE):
        return _object(file_contents.orbit_file(uploads.path(design.orbit, Kind.orbit)), design.object)


def _check_whole_file(file: OrbitFile, chosen: Draft, flags: Draft) -> None:
    """Check a file with a ballistic coefficient. A case table cannot hold one, so the workflow gets the file itself."""
    for draft in file.drafts:
        _refuse_named_file(draft.values.get("shape"))
    # The form wins over a file, but a config does not, so the PDF would be of another design than the page.
    advice = "The file gives this too, beside a ballistic coefficient. Clear it here, or give an area or a shape too."
    Faults(keyed(key, advice) for key in sorted(flags.given) if with_other_ways({key}) & chosen.given).raise_any()


def _chosen_object(file: OrbitFile, number: int, flags: Draft) -> Draft:
    draft = _object(file, number)
    if not AREA_WAYS & flags.given:  # which would displace the file's shape and its ballistic coefficient
        _refuse_named_file(draft.values.get("shape"))
        if "ballistic_m2_kg" in draft.given:
            _check_whole_file(file, draft, flags)
    return draft


def read(design: Design, uploads: Uploads) -> Reading:
    """Return the checked design. Raises InputError with all of its faults, each keyed to its field if it has one."""
    typed, faults = _typed(design), Faults()
    config, settings = _config(typed, faults)
    mesh_path, texts = None, {column: typed[column] for column in CRAFT_FLAGS.values() if column in typed}
    if design.mesh:
        mesh_path, texts["shape"] = _mesh(design.mesh, typed.get(fields.MESH_UNIT, ""), uploads)
    else:
        _refuse_named_file(texts.get("shape"))

    if not design.orbit:
        texts = {column: typed[column] for column in ORBIT_FLAGS.values() if column in typed} | texts
        facts = cells.draft_of({"name": _UNNAMED, **texts}, _PLACE, faults)
        if "epoch" not in texts:  # a command would start today, which a case table could not reproduce
            faults.append(keyed("epoch", "epoch is missing. Give the date of the orbit, such as 2027-06-01."))
            facts = replace(facts, unreadable=facts.unreadable | {"epoch"})
        found = cases.built([facts], project.context(config), faults)
        return Reading(project.checked(config, config.scenarios, found, faults), texts, settings, facts, mesh_path)

    flags = cells.draft_of(texts, _PLACE, faults)
    with about(fields.ORBIT_FILE):
        orbit_path = uploads.path(design.orbit, Kind.orbit)
        file = file_contents.orbit_file(orbit_path, frozenset(flags.given))
        draft = _chosen_object(file, design.object, flags)
    found = replace(cases.built([draft], project.context(config, flags), faults), skipped=file.skipped, lost=file.lost)
    checked = project.checked(config, config.scenarios, found, faults)
    return Reading(checked, texts, settings, flags.over(draft), mesh_path, orbit_path, file, draft)
