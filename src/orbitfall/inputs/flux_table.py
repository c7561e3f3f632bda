"""A user's table of debris flux against height, as from ESA's MASTER or NASA's ORDEM."""

import itertools
from collections.abc import Mapping
from pathlib import Path
from typing import NamedTuple

from orbitfall.common.errors import Faults, InputError
from orbitfall.inputs.settings.rules import SCOPE_KM
from orbitfall.text import values
from orbitfall.text.table import Table, find_table, read_content

COLUMNS = ("altitude_km", "flux_10cm_m2_year", "flux_1cm_m2_year")
_HIGHEST_KM = 50_000
_MOST_FLUX = 100  # a square metre and a year: some hundred thousand times the highest that the models give


class FluxTable(NamedTuple):
    """The heights rise. The fluxes are of all objects over a size, through a square metre in a year."""

    heights_km: tuple[float, ...]
    over_10cm: tuple[float, ...]
    over_1cm: tuple[float, ...]


def _row(table: Table, cells: Mapping[str, str]) -> tuple[float, float, float]:
    height_km, over_10cm, over_1cm = (table.value(cells, column, values.number) for column in COLUMNS)
    if not 0 <= height_km <= _HIGHEST_KM:
        raise InputError(f"altitude_km is {height_km:g}. Give 0 to {_HIGHEST_KM:,} km, and not metres.")
    for column, flux in zip(COLUMNS[1:], (over_10cm, over_1cm), strict=True):
        if not 0 <= flux <= _MOST_FLUX:
            raise InputError(f"{column} is {flux:g}. Give 0 to {_MOST_FLUX} impacts a m² and a year, such as 5e-6.")
    if over_1cm < over_10cm:
        raise InputError(
            f"the flux over 1 cm, {over_1cm:g}, is less than that over 10 cm, {over_10cm:g}, which it includes. "
            "Give cumulative fluxes, and check that the columns are not swapped."
        )
    return height_km, over_10cm, over_1cm


def read(path: Path) -> FluxTable:
    table = find_table(read_content(path), str(path), COLUMNS)
    if not table:
        raise InputError(f"{path}: no header with {', '.join(COLUMNS)} was found. Add one.")
    if missing := [column for column in COLUMNS if column not in table.columns]:
        raise InputError(f"{table.place(table.header_line)}: the column {missing[0]} is missing. Add it.")
    faults, rows = Faults(table.ragged), []
    faults += [f"{table.place(line)}: a row stands above the header. Move it down." for line in table.lines_above]
    faults += [f"{path}: the sheet {name} holds a table of fluxes too. Keep one." for name in table.other_sheets]
    for line, cells in table.rows:
        with faults.at(table.place(line)):
            rows.append((_row(table, cells), line))
    rows.sort(key=lambda row: row[0][0])
    faults += [
        f"{table.place(line)}: the altitude {row[0]:g} km stands on line {first_line} too. Give each altitude once."
        for (below, first_line), (row, line) in itertools.pairwise(rows)
        if row[0] == below[0]
    ]
    faults.raise_any()
    if len(rows) < 2:
        raise InputError(f"{path}: has fewer than two rows. Give the flux at two altitudes or more.")
    found = FluxTable(*zip(*(row for row, _ in rows), strict=True))
    if found.heights_km[0] >= SCOPE_KM:
        raise InputError(
            f"{path}: the altitudes start at {found.heights_km[0]:g} km. Give some under {SCOPE_KM:,} km. "
            "If they are radii, subtract 6378.137."
        )
    if not any(found.over_10cm):
        raise InputError(f"{path}: {COLUMNS[1]} is 0 in every row. Save the table with all its digits, such as 5e-6.")
    return found
