"""The one reading of each fact's text, whether it stands in a table, a message, a flag or the config."""

from collections.abc import Mapping
from typing import Any

from orbitfall.common.errors import Faults, InputError, about, quoted
from orbitfall.inputs import designators, sun_synchronous
from orbitfall.inputs.case import ATTITUDE_COLUMNS, COLUMNS, DATE_COLUMNS
from orbitfall.inputs.draft import Draft
from orbitfall.spacecraft import attitudes, flown, panels
from orbitfall.text import values
from orbitfall.text.table import unguarded

KNOWN = (*COLUMNS, "ltan", "ltdn")


def parse(column: str, cell: str, habits: values.Habits = values.NO_HABITS) -> Any:
    if column == "name":
        return values.name(unguarded(cell))
    if column in DATE_COLUMNS:
        return values.date_time(cell, habits)
    if column == "manoeuvrable":
        return values.boolean(cell)
    if column in ("ltan", "ltdn"):
        return sun_synchronous.local_time_h(cell)
    if column == "designator":
        if not designators.normal(cell):
            raise InputError(f"{quoted(cell)} is not an international designator. Write it like 1998-067A.")
        return designators.normal(cell)
    if column == "norad_id":
        return designators.catalogue_number(cell) or values.whole_number(cell, habits)
    if column == "flown_like":
        return flown.of_size(cell).size
    if column == "shape":
        return cell
    if column == "placed_panels":
        panels.parse(cell)
        return cell
    if column in ATTITUDE_COLUMNS:
        return attitudes.standard(cell)
    if column == "elements" or (column == "inclination_deg" and cell.lower() in sun_synchronous.WORDS):
        return cell.lower()
    return values.number(cell, habits)


def draft_of(cells: Mapping[str, str], place: str, faults: Faults) -> Draft:
    """Return the facts in cells that stand under our own names, as those of flags do."""
    found = {}
    for column, cell in cells.items():
        with faults.at(f"{place}, {column}"), about(column):
            found[column] = parse(column, cell)
    return Draft(place, found, frozenset(cells) - set(found))
