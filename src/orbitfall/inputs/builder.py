"""The one step that makes a checked case of the facts from a file, the flags and the config."""

import logging
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from typing import Any

from orbitfall.common.errors import Faults, keyed
from orbitfall.common.note_codes import Code
from orbitfall.common.notes import Note
from orbitfall.inputs import case_checks, derivation
from orbitfall.inputs.case import ATTITUDE_COLUMNS, COLUMNS, PANEL_COLUMNS, Case
from orbitfall.inputs.draft import AREA_WAYS, Draft

log = logging.getLogger(__name__)
_READERS_OWN = ("zero_cd", "is_up")  # what a reader has found, and no column holds
_CRAFT_COLUMNS = {"mass_kg", "cd", *PANEL_COLUMNS, *AREA_WAYS}


@dataclass(frozen=True)
class Context:
    """What a case takes from outside its file."""

    reentry_altitude_km: float = 120.0
    defaults: Draft = field(default_factory=Draft)  # from the config: the file wins
    overrides: Draft = field(default_factory=Draft)  # from flags: they win
    may_dip: bool = False  # under the re-entry height, in every scenario


def _notes(draft: Draft, merged: Draft, context: Context) -> Iterator[Note]:
    """Yield what the case does not take as its file gives it. `merged` has the flags and the config too."""
    replaced = [column for column, value in draft.values.items() if merged.values.get(column) != value]
    if replaced:
        names = ("ballistic coefficient" if column == "ballistic_m2_kg" else column for column in replaced)
        yield Note(Code.replaced_by_flag, f"The flags replace the file's {', '.join(names)}.")
    if lost := [each for each in ("placed_panels", *ATTITUDE_COLUMNS) if each in context.defaults.given - merged.given]:
        text = f"The case has its own shape or area, so it does not take the config's {' or '.join(lost)}."
        yield Note(Code.config_not_used, text)
    if ballistic_m2_kg := merged.values.get("ballistic_m2_kg"):
        text = (
            f"The drag is from the file's ballistic coefficient, taken as m/(Cd·A) = {1 / ballistic_m2_kg:.4g} kg/m²."
        )
        yield Note(Code.ballistic_coefficient, text)
    if draft.values.get("zero_cd") and "cd" not in context.overrides.given:
        text = "DRAG_COEFF is 0, which CCSDS defines as no drag. That gives no lifetime, so Cd is taken as"
        yield Note(Code.zero_cd, f"{text} {merged.values.get('cd', Case.cd):g}.")
    has_only_one = ("mass_kg" in merged.values) != bool(AREA_WAYS & set(merged.values))
    if "element_sets" in merged.values and has_only_one and "flown_like" not in merged.values:
        yield Note(
            Code.mass_or_area_missing, "Only one of mass and area is given, so drag comes from the element sets."
        )


def _case(draft: Draft, context: Context) -> Case:
    # Stand-ins let the other values of a faulty row be checked too.
    stand_ins: dict[str, Any] = {"name": "", "perigee_km": context.reentry_altitude_km + 1e-9}
    values = {column: value for column, value in draft.values.items() if column not in _READERS_OWN}
    if draft.values.get("is_up") and "epoch" in values:
        values.setdefault("tracked_since", values["epoch"])
    derived = tuple(column for column in COLUMNS if column in draft.derived)
    given = tuple(column for column in COLUMNS if column in values and column not in (*derived, *draft.assumed))
    origins: dict[str, Any] = {"given": given, "derived": derived, "epoch_is_assumed": "epoch" in draft.assumed}
    return Case(**stand_ins | origins | values, notes=draft.notes)


def build(draft: Draft, context: Context) -> Case | None:
    """Return the checked case, or None if its only faults are values that the reader has already refused."""
    merged = context.overrides.over(draft.over(context.defaults.over(Draft())))
    merged = merged.with_notes(*_notes(draft, merged, context))
    merged = derivation.with_angles(derivation.with_area(merged))
    missing = [column for column in ("name", "perigee_km") if column not in merged.given]
    case, unreadable = _case(merged, context), {*merged.unreadable, *missing}
    unreadable |= {"mass_kg", "area_m2"} if "flown_like" in unreadable else set()  # which it would have made needless
    faults = Faults(keyed(column, f"{column} is missing. Fill it in.") for column in missing)
    found = case_checks.faults_of(case, context.reentry_altitude_km, context.may_dip)
    faults += [keyed(column, f"{column} {problem}") for column, problem in found if column not in unreadable]
    if not faults and not unreadable:
        craft_is_replaced = bool(_CRAFT_COLUMNS & context.overrides.given)
        restated = (each for each in merged.restated if not (each.quantity == "drag" and craft_is_replaced))
        faults += filter(None, (case_checks.contradiction(case, each) for each in restated))
    faults.raise_any()
    hints = case_checks.unit_hints_of(case)
    for hint in hints:
        log.warning("%s: %s", draft.place, hint)
    if hints:
        case = replace(
            case, notes=tuple(dict.fromkeys([*case.notes, *(Note(Code.unusual_value, hint) for hint in hints)]))
        )
    return None if unreadable else case
