"""What TLE and OMM share: checking an element set, SGP4, and grouping sets into histories."""

import math
from collections.abc import Iterable, Iterator
from typing import Any, NamedTuple

from sgp4.api import SGP4_ERRORS, WGS72, Satrec

from orbitfall import clock
from orbitfall.constants import DAY_S, EARTH_RADIUS_KM, MU_KM3_S2
from orbitfall.errors import InputError
from orbitfall.inputs.case import ElementSet
from orbitfall.inputs.draft import Draft
from orbitfall.propagation.elements import State

_SGP4_ORIGIN_DAY = -18263.0  # 1949-12-31


class Entry(NamedTuple):
    place: str
    name: str
    norad_id: int | None
    elements: ElementSet
    spacecraft: dict[str, float]


def checked(elements: ElementSet) -> ElementSet:
    for field, value, valid, remedy in (
        ("mean motion", elements.revolutions_day, 0.01 < elements.revolutions_day < 20, "0.01 to 20 a day"),
        ("eccentricity", elements.eccentricity, 0 <= elements.eccentricity < 1, "from 0 to under 1"),
        ("inclination", elements.inclination_deg, 0 <= elements.inclination_deg <= 180, "0 to 180 degrees"),
        ("node", elements.raan_deg, abs(elements.raan_deg) <= 360, "0 to 360 degrees"),
        ("argument of perigee", elements.argp_deg, abs(elements.argp_deg) <= 360, "0 to 360 degrees"),
        ("mean anomaly", elements.mean_anomaly_deg, abs(elements.mean_anomaly_deg) <= 360, "0 to 360 degrees"),
        ("B*", elements.bstar, abs(elements.bstar) < 1e4, "under 10,000 in size"),
    ):
        if not valid:
            raise InputError(f"the {field} is {value:g}, and must be {remedy}. Fetch the element set again.")
    return elements


def satellite(elements: ElementSet) -> Any:
    record = Satrec()
    i, node, argp, anomaly = map(
        math.radians, (elements.inclination_deg, elements.raan_deg, elements.argp_deg, elements.mean_anomaly_deg)
    )
    rate_rad_min = elements.revolutions_day * 2 * math.pi / 1440
    epoch = elements.day - _SGP4_ORIGIN_DAY
    record.sgp4init(
        WGS72, "i", 0, epoch, elements.bstar, 0, 0, elements.eccentricity, argp, i, anomaly, rate_rad_min, node
    )
    return record


def teme_state(elements: ElementSet) -> State:
    """The osculating state at the epoch."""
    code, position, velocity = satellite(elements).sgp4_tsince(0.0)
    if code or not math.isfinite(sum(position) + sum(velocity)):
        raise InputError(f"SGP4 cannot evaluate the element set: {SGP4_ERRORS.get(code, 'no finite state')}.")
    return State(position, velocity)


def histories(entries: Iterable[Entry]) -> Iterator[Draft]:
    """One draft an object, in order of first appearance. Of sets with one epoch the last counts."""
    objects: dict[int | str, dict[float, Entry]] = {}
    for entry in entries:
        key = entry.name if entry.norad_id is None else entry.norad_id
        objects.setdefault(key, {})[round(entry.elements.day, 7)] = entry
    for by_epoch in objects.values():
        ordered = [by_epoch[day] for day in sorted(by_epoch)]
        latest, elements = ordered[-1], ordered[-1].elements
        axis_km = (MU_KM3_S2 / (elements.revolutions_day * 2 * math.pi / DAY_S) ** 2) ** (1 / 3)
        found: dict[str, Any] = {
            "name": next((entry.name for entry in reversed(ordered) if entry.name), str(latest.norad_id)),
            "norad_id": latest.norad_id,
            "epoch": clock.to_datetime(elements.day),
            "perigee_km": axis_km * (1 - elements.eccentricity) - EARTH_RADIUS_KM,
            "apogee_km": axis_km * (1 + elements.eccentricity) - EARTH_RADIUS_KM,
            "inclination_deg": elements.inclination_deg,
            "raan_deg": elements.raan_deg,
            "argp_deg": elements.argp_deg,
            "element_sets": tuple(entry.elements for entry in ordered),
        }
        yield Draft(latest.place, found | latest.spacecraft)
