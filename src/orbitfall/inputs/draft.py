"""A case as far as one source gives it, before it is checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from orbitfall.errors import InputError
from orbitfall.inputs import shapes

_AREA_COLUMNS = ("shape", "area_m2", "panel_area_m2")


@dataclass(frozen=True)
class Draft:
    """The source is a row, a message, a history of element sets, the flags or the config."""

    place: str = ""
    values: Mapping[str, Any] = field(default_factory=dict)  # by the name of a column, or of a field of `Case`
    unreadable: frozenset[str] = frozenset()  # columns that are given, and whose fault is already on record

    @property
    def given(self) -> set[str]:
        return {*self.values, *self.unreadable}

    def over(self, base: "Draft") -> "Draft":
        """This source wins. A shape and an area are two ways to give one thing, so either displaces the other."""
        hidden = self.given
        if {"shape", "area_m2"} <= hidden:
            raise InputError("both area_m2 and shape are given. Keep one.")
        if {"shape", "area_m2"} & hidden:
            hidden |= {*_AREA_COLUMNS}
        kept = {column: value for column, value in base.values.items() if column not in hidden}
        return Draft(self.place, {**kept, **self.values}, base.unreadable - hidden | self.unreadable)

    def with_area(self) -> "Draft":
        """With shape and panels turned into `area_m2`."""
        values = dict(self.values)
        shape, panels_m2 = values.pop("shape", None), values.pop("panel_area_m2", 0.0)
        if "panel_area_m2" in self.unreadable:
            values.pop("area_m2", None)
            return Draft(self.place, values, self.unreadable | {"area_m2"})
        if panels_m2 < 0 or (panels_m2 and not shape):
            raise InputError(f"panel_area_m2 is {panels_m2:g}. It must be 0 or more, and go with a shape.")
        if shape:
            values["area_m2"] = shapes.mean_area_m2(shape, panels_m2)
        return Draft(self.place, values, self.unreadable)
