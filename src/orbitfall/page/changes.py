"""What goes into the form's fields: the facts of a file, and the change that a remedy makes."""

from typing import Any

from orbitfall.assessment.openings import Opening
from orbitfall.inputs.case import WITH_SHAPE
from orbitfall.inputs.draft import AREA_WAYS, Draft
from orbitfall.page import fields, reproduction
from orbitfall.page.design import Reading
from orbitfall.prediction.timeline import Timeline

Texts = dict[str, str]  # by a field's key. An empty text clears the field
_DERIVED_DECIMALS = 4  # a tenth of a metre in a height, and 12 m along the orbit in an angle


def _text(key: str, value: Any) -> str:
    return (
        "" if value is None else str(value).lower() if isinstance(value, bool) else str(reproduction.cell(key, value))
    )


def of_file(facts: Draft) -> Texts:
    """Return the facts of the chosen object in the orbit file."""
    values = {key: value for key, value in facts.values.items() if key in fields.FIELDS}
    for key in facts.derived:
        if isinstance(values.get(key), float):
            values[key] = round(values[key], _DERIVED_DECIMALS)
    return {key: _text(key, value) for key, value in values.items()}


def can_move(reading: Reading) -> bool:
    """Whether the form alone can give this case, so that its orbit can be changed and nothing else with it."""
    if not reading.file_facts:
        return True
    return not Timeline.of(reading.case).is_up and not {"designator", "ballistic_m2_kg"} & reading.facts.given


def perigee(reading: Reading, perigee_km: float) -> Texts:
    """Return the orbit at another perigee, with the same distance from perigee to apogee."""
    case = reading.case
    apogee_km = case.apogee_km and round(perigee_km + case.apogee_km - case.perigee_km, 6)
    return {"perigee_km": _text("perigee_km", perigee_km), "apogee_km": _text("apogee_km", apogee_km)}


def area(area_m2: float) -> Texts:
    """Return a mean area in place of the shape, and of all that goes with one."""
    displaced = {key: "" for key in (*sorted(AREA_WAYS), *WITH_SHAPE) if key in fields.FIELDS}
    return displaced | {"area_m2": _text("area_m2", area_m2)}


def disposal_area(area_m2: float) -> Texts:
    return {"disposal_area_m2": _text("disposal_area_m2", area_m2)}


def opening(reading: Reading, found: Opening) -> Texts:
    """Return the change that opens the window of heights. A node that is given by its local time moves by itself."""
    has_local_time = bool({"ltan", "ltdn"} & reading.facts.given)
    changed = {key: value for key, value in found.changes.items() if not (key == "raan_deg" and has_local_time)}
    return {key: _text(key, value) for key, value in changed.items()} | perigee(reading, found.perigee_km)
