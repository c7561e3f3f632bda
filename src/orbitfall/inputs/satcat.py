"""A satellite catalogue: CelesTrak's or Space-Track's SATCAT, as a table or as JSON."""

import logging
import math
import re
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import NamedTuple

from orbitfall.common import clock
from orbitfall.common.errors import Faults, InputError, quoted
from orbitfall.inputs import message
from orbitfall.inputs.message import Message
from orbitfall.inputs.orbits import json_objects
from orbitfall.text import values
from orbitfall.text.table import find_table, read_content

log = logging.getLogger(__name__)
_COLUMNS = ("norad_cat_id", "object_type", "object_name", "satname", "decay_date", "decay", "inclination")
DEBRIS, ROCKET_BODY, PAYLOAD, UNKNOWN = KINDS = ("debris", "rocket body", "payload", "unknown")
_KINDS = {  # by their letters alone, so that PAY. and R/B need no entries of their own
    **dict.fromkeys(("DEB", "DEBRIS"), DEBRIS),
    **dict.fromkeys(("RB", "ROCKETBODY"), ROCKET_BODY),
    **dict.fromkeys(("PAY", "PAYLOAD"), PAYLOAD),
    **dict.fromkeys(("", "UNK", "UNKNOWN", "TBA"), UNKNOWN),
}
_WORKING = ("+", "P", "B", "S", "X")  # CelesTrak's codes for operational, partly so, backup, spare and extended


class CatalogueEntry(NamedTuple):
    name: str
    kind: str  # one of KINDS
    working: bool
    decay_day: float | None  # at noon, where only the date is known
    inclination_deg: float  # NaN where not given

    @property
    def is_passive(self) -> bool:
        """A payload never counts: one that is dead today may have manoeuvred within its history."""
        return self.kind in (DEBRIS, ROCKET_BODY) and not self.working


Catalogue = Mapping[int, CatalogueEntry]


def _kind_letters(row: Message) -> str:
    return re.sub("[^A-Z]", "", row.fields.get("OBJECT_TYPE", "").upper())


def is_working(row: Message) -> bool:
    return row.fields.get("OPS_STATUS_CODE", "").upper() in _WORKING


def entry(row: Message) -> tuple[int, CatalogueEntry]:
    number, fields, decay_day = row.whole_number("NORAD_CAT_ID"), row.fields, None
    key = "DECAY_DATE" if "DECAY_DATE" in fields else "DECAY"
    if key in fields:
        decay_day = clock.observed_day(row.date_time(key))
    return number, CatalogueEntry(
        values.name(fields.get("OBJECT_NAME") or fields.get("SATNAME") or str(number)),
        _KINDS.get(_kind_letters(row), UNKNOWN),
        is_working(row),
        decay_day,
        row.number("INCLINATION") if "INCLINATION" in fields else math.nan,
    )


def rows(path: Path, faults: Faults) -> Iterator[Message]:
    content = read_content(path)
    if isinstance(content, str) and json_objects.looks_like(content):
        return json_objects.messages(content, str(path))
    table = find_table(content, str(path), _COLUMNS)
    if not table or not {"norad_cat_id", "object_type"} <= set(table.columns):
        raise InputError(
            f"{path}: no header with NORAD_CAT_ID and OBJECT_TYPE was found. "
            "Give CelesTrak's satcat.csv, or Space-Track's SATCAT as CSV or JSON."
        )
    if not {"decay_date", "decay"} & set(table.columns):
        raise InputError(f"{table.place(table.header_line)}: the column DECAY_DATE is missing. Add it, even if empty.")
    faults += table.ragged
    return message.of_table(table)


def read(path: Path) -> Catalogue:
    """By catalogue number. Of two rows for one object the later counts."""
    faults, entries = Faults(), {}
    strange_kinds: dict[str, str] = {}  # and where each first stands
    for row in rows(path, faults):
        with faults.at(row.place):
            number, found = entry(row)
            entries[number] = found
        if _kind_letters(row) not in _KINDS:
            strange_kinds.setdefault(row.fields["OBJECT_TYPE"], row.place)
    faults.raise_any()
    for kind, place in strange_kinds.items():
        log.warning("%s: the OBJECT_TYPE %s is not PAY, R/B or DEB, and counts as unknown.", place, quoted(kind))
    if not entries:
        raise InputError(f"{path}: holds no objects. Fetch the catalogue again.")
    return entries
