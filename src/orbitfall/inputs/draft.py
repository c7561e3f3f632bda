"""The facts that one source gives about one object, before they are made a case."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from orbitfall.common.notes import Note
from orbitfall.inputs.case import ATTITUDE_COLUMNS, PANEL_COLUMNS

# Ways to give one thing. A source that uses one of them displaces all of them in the sources under it.
AREA_WAYS = frozenset({"area_m2", "shape", "ballistic_m2_kg", "flown_like"})
MISSION_WAYS = frozenset({"mission_years", "mission_end"})
NODE_WAYS = frozenset({"raan_deg", "ltan", "ltdn"})


class Restatement(NamedTuple):
    """A value that follows from the other facts, and so must agree with them."""

    label: str  # as the source spells it
    quantity: str
    value: Any


def with_other_ways(columns: set[str]) -> set[str]:
    """Return the columns, and all others that they make needless."""
    others = (ways for ways in (AREA_WAYS, MISSION_WAYS, NODE_WAYS) if ways & columns)
    return columns.union(*others)


@dataclass(frozen=True)
class Draft:
    """The source is a row, a message, a history of element sets, the flags or the config."""

    place: str = ""
    values: Mapping[str, Any] = field(default_factory=dict)  # by the name of a column, or of a field of `Case`
    unreadable: frozenset[str] = frozenset()  # columns that are given, and whose fault is already on record
    notes: tuple[Note, ...] = ()  # on what the source holds but was not used, or was read under another name
    derived: frozenset[str] = frozenset()  # values that were worked out, and do not stand in the source
    restated: tuple[Restatement, ...] = ()
    assumed: frozenset[str] = frozenset()  # values that only stand in for what the user has not said

    @property
    def given(self) -> set[str]:
        return {*self.values, *self.unreadable}

    @property
    def is_empty(self) -> bool:
        return not (self.values or self.unreadable or self.notes or self.restated)

    def _holding(self, values: Mapping[str, Any], derived: frozenset[str]) -> "Draft":
        """Do what `replace` would, in half its time. Every row of a catalogue is copied several times."""
        return Draft(self.place, values, self.unreadable, self.notes, derived, self.restated, self.assumed)

    def with_values(self, **values: Any) -> "Draft":
        return self._holding({**self.values, **values}, self.derived) if values else self

    def with_derived(self, **values: Any) -> "Draft":
        return self._holding({**self.values, **values}, self.derived.union(values))

    def without(self, *columns: str) -> "Draft":
        if self.values.keys().isdisjoint(columns):
            return self
        return self._holding({key: value for key, value in self.values.items() if key not in columns}, self.derived)

    def with_notes(self, *notes: Note) -> "Draft":
        return replace(self, notes=(*self.notes, *notes)) if notes else self

    def over(self, base: "Draft") -> "Draft":
        """Return the facts of both sources. Where both give one thing, this source wins."""
        if self.is_empty or base.is_empty:  # as most are in a catalogue, whose thousands of rows all come here
            return base if self.is_empty else self
        hidden = with_other_ways(self.given) | (set(PANEL_COLUMNS) if AREA_WAYS & self.given else set())
        if "shape" in base.given & hidden - self.given:  # an area displaces the shape, and so its attitudes
            hidden |= set(ATTITUDE_COLUMNS)
        kept = {column: value for column, value in base.values.items() if column not in hidden}
        return Draft(
            self.place or base.place,
            {**kept, **self.values},
            base.unreadable - hidden | self.unreadable,
            tuple(dict.fromkeys((*base.notes, *self.notes))),
            base.derived - hidden | self.derived,
            (*base.restated, *self.restated),
            base.assumed - hidden | self.assumed,
        )
