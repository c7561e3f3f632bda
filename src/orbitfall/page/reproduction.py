"""The command, and the config with its case table, that give what the page shows."""

import io
import sys
import zipfile
from dataclasses import dataclass
from datetime import datetime, time, timedelta
from pathlib import Path
from typing import Any

import yaml

from orbitfall.common import clock
from orbitfall.inputs import cells
from orbitfall.inputs.case import ElementSet
from orbitfall.inputs.draft import Draft
from orbitfall.inputs.facts import ORBIT_COLUMNS
from orbitfall.inputs.flags import CRAFT_FLAGS, ORBIT_FLAGS
from orbitfall.page import fields, shell
from orbitfall.page.design import Reading
from orbitfall.page.uploads import CONFIG_NAME
from orbitfall.spacecraft import meshes
from orbitfall.text.table import to_csv

TABLE_NAME = "design.csv"
BUILD_COMMAND = f"orbitfall run {CONFIG_NAME} -- assessment"
_CONFIG_COMMAND = f"orbitfall assess --config {CONFIG_NAME}"
_FLAGS = {column: name.replace("_", "-") for name, column in (ORBIT_FLAGS | CRAFT_FLAGS).items()}
_OF_THE_CRAFT = {*CRAFT_FLAGS.values(), "ballistic_m2_kg", "zero_cd"}


@dataclass(frozen=True)
class Reproduction:
    command: str
    command_needs: list[str]  # the names of the files that it reads
    texts: dict[str, str]  # the files that are written here, by name
    uploads: list[Path]  # those that they name
    remark: str  # on how they differ from the page

    def zipped(self) -> bytes:
        stream = io.BytesIO()
        with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
            for name, text in self.texts.items():
                archive.writestr(name, text)
            for path in self.uploads:
                archive.write(path, path.name)
        return stream.getvalue()


def _beside_the_config(shape: str) -> str:
    return meshes.with_path(shape, lambda file: Path(file).name)


def cell(column: str, value: Any) -> Any:
    """Return a fact as a table or a config holds it."""
    if column in ("ltan", "ltdn"):
        moment = (datetime.min + timedelta(hours=value)).time()
        return moment.isoformat("auto" if moment.second or moment.microsecond else "minutes")
    if isinstance(value, datetime):
        return value.date().isoformat() if value.time() == time() else value.isoformat()
    if isinstance(value, float) and value.is_integer() and abs(value) < 2**53:
        return int(value)
    return _beside_the_config(value) if column == "shape" else value


def _known_cells(facts: Draft) -> dict[str, Any]:
    values = dict(facts.values)
    if values.get("is_up") and "epoch" in values:
        values.setdefault("tracked_since", values["epoch"])
    return {column: cell(column, values[column]) for column in cells.KNOWN if values.get(column) is not None}


def _omm_cells(elements: ElementSet) -> dict[str, Any]:
    return {
        "EPOCH": clock.to_datetime(elements.day).isoformat(),
        "MEAN_MOTION": elements.revolutions_day,
        "ECCENTRICITY": elements.eccentricity,
        "INCLINATION": elements.inclination_deg,
        "RA_OF_ASC_NODE": elements.raan_deg,
        "ARG_OF_PERICENTER": elements.argp_deg,
        "MEAN_ANOMALY": elements.mean_anomaly_deg,
        "BSTAR": elements.bstar,
    }


def _table(facts: Draft) -> str:
    """Return a case table of one object. Element sets go into it as the rows of an OMM in CSV."""
    row = _known_cells(facts)
    name = row.pop("name")
    if sets := facts.values.get("element_sets"):
        beside = {column: value for column, value in row.items() if column not in (*ORBIT_COLUMNS, "norad_id")}
        labels = {"NORAD_CAT_ID": row.get("norad_id"), "OBJECT_NAME": name}
        rows = [_omm_cells(each) | beside | labels for each in sets]
    else:
        rows = [row | {"name": name} if name.startswith("#") else {"name": name} | row]  # or the row is a comment
    return to_csv(list(rows[0]), rows, digits=None)


def _holds_one_object(reading: Reading) -> bool:
    return bool(reading.orbit_file and len(reading.orbit_file.drafts) == 1)


def _config_names_the_upload(reading: Reading) -> bool:
    """Whether the config can name the orbit file itself, and need not name a table that is written from it.

    The form wins over a file, but a config's `spacecraft` loses to it, so the two must not both describe the craft.
    """
    if not reading.file_facts:
        return False
    if "ballistic_m2_kg" in reading.facts.values:  # for which a table has no column
        return True
    return _holds_one_object(reading) and not (reading.cells and _OF_THE_CRAFT & reading.file_facts.given)


def _flag(name: str, text: str) -> list[str]:
    if name == "manoeuvrable":
        return ["--manoeuvrable" if cells.parse(name, text) else "--no-manoeuvrable"]
    return [f"--{name}={text}"] if text.startswith("-") else [f"--{name}", text]


def _words(reading: Reading) -> list[str] | None:
    """Return the command with flags, or None if flags cannot say all of the design."""
    if reading.orbit_path and not _holds_one_object(reading):
        return None
    words = ["orbitfall", "assess", *([reading.orbit_path.name] if reading.orbit_path else [])]
    for column, text in reading.cells.items():
        words += _flag(_FLAGS[column], _beside_the_config(text) if column == "shape" else text)
    for section in reading.settings.values():
        if not isinstance(section, dict):
            return None
        for key, value in section.items():
            if not (name := fields.SETTINGS[key].flag):
                return None
            words += _flag(name, str(cell(key, value)))
    return words


def of(reading: Reading, is_windows: bool = sys.platform == "win32") -> Reproduction:
    uploads = [reading.mesh_path] if reading.mesh_path else []
    config: dict[str, Any] = {"cases": TABLE_NAME}
    if reading.orbit_path and _config_names_the_upload(reading):
        tables, config["cases"] = {}, reading.orbit_path.name
        uploads.insert(0, reading.orbit_path)
        if craft := {column: cell(column, reading.facts.values[column]) for column in reading.cells}:
            config["spacecraft"] = craft
    else:
        tables = {TABLE_NAME: _table(reading.facts)}
    texts = {CONFIG_NAME: yaml.safe_dump(config | reading.settings, sort_keys=False, allow_unicode=True), **tables}
    is_of_all = not tables and not _holds_one_object(reading)
    remark = "These files and the PDF cover every object of the orbit file." if is_of_all else ""
    words = _words(reading)
    if command := words and shell.line(words, is_windows):
        needs = [path.name for path in (reading.orbit_path, reading.mesh_path) if path]
        return Reproduction(command, needs, texts, uploads, remark)
    return Reproduction(_CONFIG_COMMAND, [*texts, *(path.name for path in uploads)], texts, uploads, remark)
