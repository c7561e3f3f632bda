"""CCSDS messages in KVN, XML, JSON and CSV, each reduced to keywords and their text."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from datetime import datetime, timedelta
from typing import Any

from orbitfall.errors import InputError, quoted
from orbitfall.inputs.text import decoding, values
from orbitfall.inputs.text.table import Table

_KEY_VALUE = re.compile(r"([A-Za-z][\w ]{0,80})=(.*)")
_UNIT = re.compile(r"(.*?)\[([^\[\]]*)\]")
_AHEAD_OF_TAI_S = {"TAI": 0.0, "TT": 32.184, "TDB": 32.184, "GPS": -19.0}
_SPACECRAFT = {"mass_kg": ("MASS", "kg"), "area_m2": ("DRAG_AREA", "m**2"), "cd": ("DRAG_COEFF", "")}


@dataclass
class Message:
    place: str
    fields: dict[str, str] = field(default_factory=dict)
    habits: values.Habits = values.NO_HABITS

    def text(self, key: str) -> str:
        if key not in self.fields:
            raise InputError(f"{key} is missing. Add it, or fetch the message again.")
        return self.fields[key]

    def number(self, key: str, unit: str = "") -> float:
        """The standard fixes each keyword's unit, so another one is a fault."""
        cell = self.text(key)
        if cell.endswith("]") and (match := _UNIT.fullmatch(cell[:200])):
            cell, given = match[1], re.sub(r"[*^\s]", "", match[2].lower())
            if unit and given != unit.replace("*", ""):
                raise InputError(f"{key} is in {quoted(match[2])}. CCSDS 502.0 requires {unit}: convert it.")
        try:
            return values.number(cell, self.habits)
        except InputError as error:
            raise InputError(f"{key}: {error}") from None

    def whole_number(self, key: str) -> int:
        """A catalogue number."""
        number = self.number(key)
        if number != int(number) or not 0 <= number < 1e9:
            raise InputError(f"{key} is {quoted(self.text(key))}. Give up to nine digits.")
        return int(number)

    def date_time(self, key: str) -> datetime:
        cell = self.text(key)
        try:
            return values.date_time(cell, self.habits)
        except InputError as error:
            raise InputError(f"{key}: {error}") from None

    def require(self, key: str, *supported: str) -> None:
        """A keyword that is left out, as in CelesTrak's JSON and CSV, is taken to be supported."""
        if self.fields.get(key, supported[0]).upper() not in supported:
            raise InputError(
                f"{key} is {quoted(self.fields[key])}, which is not supported. Use {', '.join(supported)}."
            )

    def epoch_utc(self) -> datetime:
        self.require("TIME_SYSTEM", "UTC", "UT1", *_AHEAD_OF_TAI_S)
        epoch = self.date_time("EPOCH")
        system = self.fields.get("TIME_SYSTEM", "UTC").upper()
        if system in _AHEAD_OF_TAI_S:
            import erfa

            leap_s = erfa.ufunc.dat(epoch.year, epoch.month, epoch.day, 0.0)[0]
            epoch -= timedelta(seconds=_AHEAD_OF_TAI_S[system] + float(leap_s))
        return epoch

    def spacecraft(self) -> dict[str, float]:
        """Mass, area and coefficients. Writers put 0 for unknown."""
        found = {name: self.number(*source) for name, source in _SPACECRAFT.items() if source[0] in self.fields}
        found = {name: value for name, value in found.items() if value}
        if "SOLAR_RAD_COEFF" in self.fields:
            found["cr"] = self.number("SOLAR_RAD_COEFF")
            if "SOLAR_RAD_AREA" in self.fields and "area_m2" in found:  # a case has one area
                found["cr"] *= self.number("SOLAR_RAD_AREA", "m**2") / found["area_m2"]
        return found

    def name(self) -> str:
        name = self.fields.get("OBJECT_NAME") or self.fields.get("OBJECT_ID")
        return values.name(name) if name else ""


def is_json(text: str) -> bool:
    start = text[:2000].lstrip()
    return start.startswith(("{", "[")) and start[1:].lstrip()[:1] in '{"]}'


def is_kvn(text: str) -> bool:
    return bool(re.search(r"^[ \t]*(CCSDS_\w+_VERS|EPOCH)[ \t]*=", text[:20_000], re.M | re.I))


def from_kvn(text: str, source: str) -> Iterator[Message]:
    message = None
    for number, line in enumerate(text.split("\n"), 1):
        line, place = line.strip(), f"{source}, line {number}"
        if not line or line.upper().startswith(("COMMENT", "#")):
            continue
        if not (match := _KEY_VALUE.fullmatch(line)):
            if message is None or re.fullmatch(r"[A-Z]+_(START|STOP)", line):
                continue  # a title, or a block's marker
            raise InputError(f"{place}: {quoted(line)} is not KEYWORD = value. Mend it, or start it with COMMENT.")
        key, value = match[1].strip().upper(), match[2].strip()
        if message and (key.endswith("_VERS") or (key == "OBJECT_NAME" and key in message.fields)):
            yield message
            message = None
        message = message or Message(place)
        if key in message.fields and not key.startswith(("MAN_", "COV_", "USER_")):
            raise InputError(f"{place}: {key} stands twice in one message. Keep one.")
        if value:
            message.fields[key] = value
    if message:
        yield message


def from_xml(text: str, source: str) -> Iterator[Message]:
    from defusedxml import DefusedXmlException, ElementTree

    try:
        # The encoding has been dealt with, and schema hints often come without their namespace.
        root = ElementTree.fromstring(re.sub(r"""<\?xml\s[^>]{0,200}>|\sxsi:\w+=("[^"<]*"|'[^'<]*')""", "", text))
    except DefusedXmlException:
        raise InputError(f"{source}: declares XML entities, which are never expanded. Remove the DOCTYPE.") from None
    except ElementTree.ParseError as error:
        raise InputError(f"{source}: broken XML ({error}). Mend it, or fetch the file again.") from None

    def tag(element: Any) -> str:
        return str(element.tag).rpartition("}")[2].upper()

    found = (element for element in root.iter() if tag(element) in ("OMM", "OPM"))
    for number, element in enumerate(found, 1):
        message = Message(f"{source}, message {number}")
        for leaf in element.iter():
            if value := (leaf.text or "").strip():
                unit = leaf.get("units")
                message.fields.setdefault(tag(leaf), f"{value} [{unit}]" if unit else value)
        yield message


def from_json(text: str, source: str) -> Iterator[Message]:
    content = decoding.parse_json(text, source, number=str)
    for number, item in enumerate(content if isinstance(content, list) else [content], 1):
        pairs = item.items() if isinstance(item, dict) else ()
        found = {key.strip().upper(): value.strip() for key, value in pairs if isinstance(value, str)}
        yield Message(f"{source}, object {number}", {key: value for key, value in found.items() if value})


def from_table(table: Table) -> Iterator[Message]:
    for line, cells in table.rows:
        yield Message(table.place(line), {key.upper(): cell for key, cell in cells.items()}, table.habits)
