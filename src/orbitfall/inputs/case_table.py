"""Case tables, read and written."""

import logging
from collections.abc import Iterable, Iterator, Mapping
from typing import Any

from orbitfall.errors import Faults, InputError, quoted, suggestion
from orbitfall.inputs import values
from orbitfall.inputs.case import COLUMNS, DATE_COLUMNS, Case
from orbitfall.inputs.table import Table, to_csv, unguarded

log = logging.getLogger(__name__)
KNOWN = (*COLUMNS, "shape", "panel_area_m2")
Draft = tuple[str, dict[str, Any]]  # a place in a file, and the fields found there
UNREADABLE: Any = object()  # stands for a value whose fault is already on record


def parse_field(column: str, cell: str, habits: values.Habits) -> Any:
    if column == "name":
        return values.name(unguarded(cell))
    if column in DATE_COLUMNS:
        return values.moment(cell, habits)
    if column == "manoeuvrable":
        return values.boolean(cell)
    if column in ("elements", "shape"):
        return cell.lower()
    return values.whole_number(cell, habits) if column == "norad_id" else values.number(cell, habits)


def parse_fields(cells: Mapping[str, str], habits: values.Habits, place: str, faults: Faults) -> dict[str, Any]:
    found = {}
    for column, cell in cells.items():
        if column in KNOWN:
            found[column] = UNREADABLE
            with faults.at(f"{place}, {column}"):
                found[column] = parse_field(column, cell, habits)
    return found


def drafts(table: Table, supplied: Iterable[str], faults: Faults) -> Iterator[Draft]:
    """`supplied` names the columns that flags or the config stand in for."""
    unknown = [column for column in table.columns if column not in KNOWN]
    present = {*table.columns, *supplied} | ({"area_m2"} if "shape" in (*table.columns, *supplied) else set())
    missing = [column for column in ("name", "perigee_km", "mass_kg", "area_m2") if column not in present]
    for column in unknown:
        log.warning("%s: the column %s is ignored.%s", table.source, quoted(column), suggestion(column, KNOWN))
    if missing:
        place = table.place(table.header_line)
        raise InputError(*(f"{place}: the column '{column}' is missing. Add it to the header." for column in missing))
    faults += table.ragged
    first_line: dict[str, int] = {}
    for line, cells in table.rows:
        place = table.place(line) + (f" ({quoted(cells['name'])})" if "name" in cells else "")
        found = parse_fields(cells, table.habits, place, faults)
        if isinstance(name := found.get("name"), str) and first_line.setdefault(name, line) != line:
            faults.append(f"{place}: the name is a duplicate of line {first_line[name]}. Give each case its own.")
        if line == table.rows[-1][0] and len(table.rows) > 1 and str(name).lower() in ("total", "sum", "average"):
            log.warning("%s: is read as a case. If it is a spreadsheet's summary row, delete it.", place)
        yield place, found


def write(cases: Iterable[Case]) -> str:
    """A case table that reads back to the same cases."""
    return to_csv(COLUMNS, (vars(case) for case in cases), digits=None)
