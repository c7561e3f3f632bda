"""What TLE and OMM share: checking an element set, SGP4, and grouping sets into histories."""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from sgp4.api import SGP4_ERRORS, WGS72, Satrec

from orbitfall.common import clock
from orbitfall.common.constants import DAY_S, EARTH_RADIUS_KM, MU_KM3_S2, Values
from orbitfall.common.errors import InputError
from orbitfall.common.note_codes import Code
from orbitfall.common.notes import Note
from orbitfall.inputs.case import ElementSet
from orbitfall.inputs.draft import Draft
from orbitfall.inputs.orbits import identity
from orbitfall.propagation.elements import State

_SGP4_ORIGIN_DAY = -18263.0  # 1949-12-31
_LABELS = ("name", "norad_id", "designator", "is_up")  # of which an entry keeps its own account


class Entry(NamedTuple):
    place: str
    name: str
    norad_id: int | None
    elements: ElementSet
    beside: Draft = Draft()  # the facts that its row or message gives with it
    designator: str = ""


class Limit(NamedTuple):
    """What a field of an element set may be. `holds` takes arrays too."""

    field: str
    name: str
    holds: Callable[[Values], Values]
    remedy: str


LIMITS = (
    Limit("revolutions_day", "mean motion", lambda x: (x > 0.01) & (x < 20), "0.01 to 20 a day"),
    Limit("eccentricity", "eccentricity", lambda x: (x >= 0) & (x < 1), "from 0 to under 1"),
    Limit("inclination_deg", "inclination", lambda x: (x >= 0) & (x <= 180), "0 to 180 degrees"),
    Limit("raan_deg", "node", lambda x: abs(x) <= 360, "0 to 360 degrees"),
    Limit("argp_deg", "argument of perigee", lambda x: abs(x) <= 360, "0 to 360 degrees"),
    Limit("mean_anomaly_deg", "mean anomaly", lambda x: abs(x) <= 360, "0 to 360 degrees"),
    Limit("bstar", "B*", lambda x: abs(x) < 1e4, "under 10,000 in size"),
)


def checked(elements: ElementSet) -> ElementSet:
    for field, name, holds, remedy in LIMITS:
        if not holds(value := getattr(elements, field)):
            raise InputError(f"the {name} is {value:g}, and must be {remedy}. Fetch the element set again.")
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


def mean_axis_km(elements: ElementSet) -> float:
    """SGP4's own. That of its state has the error of its short-period terms: metres on a circle, and more else."""
    record = satellite(elements)
    return float(record.a * record.radiusearthkm)


def teme_state(elements: ElementSet) -> State:
    """The osculating state at the epoch."""
    code, position, velocity = satellite(elements).sgp4_tsince(0.0)
    if code or not math.isfinite(sum(position) + sum(velocity)):
        raise InputError(f"SGP4 cannot evaluate the element set: {SGP4_ERRORS.get(code, 'no finite state')}.")
    return State(position, velocity)


def apsides_km(elements: ElementSet) -> tuple[float, float]:
    axis_km = (MU_KM3_S2 / (elements.revolutions_day * 2 * math.pi / DAY_S) ** 2) ** (1 / 3)
    return axis_km * (1 - elements.eccentricity) - EARTH_RADIUS_KM, axis_km * (
        1 + elements.eccentricity
    ) - EARTH_RADIUS_KM


def _sighting(entry: Entry) -> identity.Sighting:
    elements = entry.elements
    angles_deg = elements.inclination_deg, elements.raan_deg, elements.argp_deg + elements.mean_anomaly_deg
    labels = entry.place, entry.name, entry.norad_id, entry.designator
    return identity.Sighting(*labels, elements.day, *apsides_km(elements), *angles_deg)


def _beside(entries: Sequence[Entry]) -> Draft:
    """Return the facts beside all of one object's sets. Where they differ, the later set's count."""
    merged, changed = Draft(), set()
    for entry in entries:
        own = entry.beside.without(*_LABELS)
        changed |= {column for column, value in own.values.items() if merged.values.get(column, value) != value}
        merged = own.over(replace(merged, restated=()) if merged.restated else merged)
    if not changed:
        return merged
    text = f"Its sets differ in {', '.join(sorted(changed))}, and the value beside the later set is used."
    return merged.with_notes(Note(Code.superseded, text))


def draft(name: str, entries: Sequence[Entry]) -> Draft:
    """Return the facts of one object from its sets, which are in order of epoch. Of one epoch the last set counts."""
    ordered = list({_instant(entry): entry for entry in entries}.values())
    latest, elements = ordered[-1], ordered[-1].elements
    perigee_km, apogee_km = apsides_km(elements)
    found = replace(_beside(entries), place=latest.place).with_values(
        name=name,
        norad_id=latest.norad_id,
        designator=next((entry.designator for entry in ordered if entry.designator), None),
        epoch=clock.to_datetime(elements.day),
        inclination_deg=elements.inclination_deg,
        raan_deg=elements.raan_deg,
        argp_deg=elements.argp_deg,
        element_sets=tuple(entry.elements for entry in ordered),
    )
    return found.with_derived(perigee_km=perigee_km, apogee_km=apogee_km, elements="mean", true_anomaly_deg=0.0)


def _instant(entry: Entry) -> float:
    return round(entry.elements.day, 7)


def _variants(entries: Sequence[Entry], members: list[int]) -> list[list[int]]:
    """Split an object into designs if one of its sets stands twice with other facts, as with and without a sail."""
    if len({_instant(entries[k]) for k in members}) == len(members):
        return [members]
    designs: dict[str, list[int]] = {}
    for k in members:
        designs.setdefault(repr(sorted(entries[k].beside.without(*_LABELS).values.items())), []).append(k)
    instants = [instant for design in designs.values() for instant in {_instant(entries[k]) for k in design}]
    return list(designs.values()) if len(set(instants)) < len(instants) else [members]


def histories(entries: Sequence[Entry]) -> Iterator[tuple[int, Draft]]:
    """Yield one draft for each object, with the index of its first entry."""
    sightings = [_sighting(entry) for entry in entries]
    objects = [variant for members in identity.objects(sightings) for variant in _variants(entries, members)]
    for name, members in identity.named(sightings, objects):
        yield min(members), draft(name, [entries[k] for k in members])
