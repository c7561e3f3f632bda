"""A whole catalogue, read for collision estimates: each object's heights and inclination, and whether it is active."""

import re
from collections.abc import Iterator, Sequence, Set
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple

import numpy as np

from orbitfall.common import clock
from orbitfall.common.constants import Array
from orbitfall.common.errors import Faults, InputError
from orbitfall.inputs import cases, satcat
from orbitfall.inputs.message import Message
from orbitfall.inputs.orbits import element_sets
from orbitfall.inputs.settings.rules import SCOPE_KM
from orbitfall.text import archive
from orbitfall.text.table import Content, find_table, read_content

_SATCAT_ORBIT = ("PERIGEE", "APOGEE", "INCLINATION")
_SATCAT_LAUNCH = ("LAUNCH_DATE", "LAUNCH")  # as CelesTrak and Space-Track name it
_HEAD_CHARACTERS = 20_000  # of a file, which tell a SATCAT from element sets
# Where nothing gives a status, only the satellites of these fleets are taken to be active.
_FLEET = re.compile(r"(STARLINK|ONEWEB|KUIPER|QIANFAN|HULIANWANG|GUOWANG)\b(?!.*(\bDEB\b|R/B))", re.I)
# The fewest inactive objects that a whole catalogue has, by mean height in km. Each is about half of the count of
# January 2025, and a quarter in the lowest band, which the Sun sweeps out at each maximum.
_FEWEST_INACTIVE = {(0, 600): 250, (600, 1000): 4000, (1000, SCOPE_KM): 1500}
_MOST_DAMAGED_SHARE = 0.05
# A file may keep the last set of an object that has fallen. Under this perigee, a set that is so old counts as such.
_STALE_DAYS, _FALLING_KM = 90, 500
_DATE_PERCENTILE = 99  # of the objects' dates, so that one mistyped epoch cannot date the catalogue
_WHOLE = "Give a whole catalogue with its debris, such as CelesTrak's satcat.csv or all of Space-Track's element sets"


class _Object(NamedTuple):
    norad_id: int | None
    orbit: tuple[float, float, float]  # perigee and apogee in km, and inclination in degrees
    day: float | None  # of its element set or its launch
    is_active: bool


class _Listing(NamedTuple):
    objects: list[_Object]
    has_status: bool


@dataclass(frozen=True, eq=False)
class TrackedObjects:
    """The objects of a catalogue that pass under 2,000 km."""

    orbits: Array  # rows of perigee and apogee in km, and inclination in degrees
    is_active: Array
    day: float
    has_status: bool  # if not, only the large fleets are known to be active


def _is_satcat(content: Content, source: str) -> bool:
    """Tell a SATCAT by its OBJECT_TYPE. Space-Track's element sets have that too, beside a mean motion."""
    if isinstance(content, str):
        words = re.sub("[^A-Z]", "", content[:_HEAD_CHARACTERS].upper())
        return "OBJECTTYPE" in words and "MEANMOTION" not in words
    if archive.is_archive(content):
        return False
    table = find_table(content, source, ("norad_cat_id", "object_type"))
    return bool(table and "mean_motion" not in table.columns)


def _is_in_earth_orbit(row: Message) -> bool:
    """CelesTrak lists probes too, and craft that are docked to a station."""
    return row.fields.get("ORBIT_CENTER", "EA").upper() == "EA" and row.fields.get("ORBIT_TYPE", "ORB").upper() == "ORB"


def _satcat_orbit(row: Message) -> tuple[float, float, float]:
    perigee_km, apogee_km, inclination_deg = map(row.number, _SATCAT_ORBIT)
    if not (0 <= perigee_km <= apogee_km and 0 <= inclination_deg <= 180):
        raise InputError(
            f"the orbit is {perigee_km:g} × {apogee_km:g} km at {inclination_deg:g}°. "
            "Give a PERIGEE that is no higher than the APOGEE, and an INCLINATION of 0 to 180."
        )
    return perigee_km, apogee_km, inclination_deg


def _of_satcat(path: Path, skipped: Faults) -> _Listing:
    rows, objects = list(satcat.rows(path, skipped)), {}
    has_status = any(satcat.is_working(row) for row in rows)
    for row in rows:
        with skipped.at(row.place):
            number, entry = satcat.entry(row)
            if entry.decay_day is None and _is_in_earth_orbit(row) and row.fields.keys() >= set(_SATCAT_ORBIT):
                day = next((clock.to_day(row.date_time(key)) for key in _SATCAT_LAUNCH if key in row.fields), None)
                is_active = entry.working if has_status else bool(_FLEET.match(entry.name))
                objects[number] = _Object(number, _satcat_orbit(row), day, is_active)
    if not objects and not skipped:
        raise InputError(f"{path}: no object in orbit has all of {', '.join(_SATCAT_ORBIT)}. Add those columns.")
    return _Listing(list(objects.values()), has_status)


def _of_element_sets(content: Content, source: str, skipped: Faults) -> _Listing:
    entries = sorted(cases.element_set_entries(content, source, skipped), key=lambda entry: entry.elements.day)
    latest = {entry.name if entry.norad_id is None else entry.norad_id: entry for entry in entries}
    objects = [
        _Object(number, (*element_sets.apsides_km(each), each.inclination_deg), each.day, bool(_FLEET.match(name)))
        for _, name, number, each, *_ in latest.values()
    ]
    fresh_day = _day_of(objects, source) - _STALE_DAYS if objects else 0
    return _Listing([each for each in objects if (each.day or 0) > fresh_day or each.orbit[0] > _FALLING_KM], False)


def _listing(path: Path) -> _Listing:
    content, source, skipped = read_content(path), str(path), Faults()
    found = _of_satcat(path, skipped) if _is_satcat(content, source) else _of_element_sets(content, source, skipped)
    if not found.objects:
        raise InputError(*skipped or [f"{path}: holds no objects. Give a TLE, OMM or SATCAT file."])
    if len(skipped) > _MOST_DAMAGED_SHARE * len(found.objects):
        raise InputError(
            f"{path}: {len(skipped):,} entries are damaged, too many to leave out. Fetch it again.", *skipped
        )
    cases.warn_of_skipped(skipped, source, len(found.objects))
    return found


def _day_of(objects: Sequence[_Object], source: str) -> float:
    if not (days := [each.day for each in objects if each.day is not None]):
        raise InputError(f"{source}: has no LAUNCH_DATE, by which the catalogue's age is known. Add that column.")
    return float(np.percentile(days, _DATE_PERCENTILE, method="lower"))


def _active_numbers(path: Path) -> Set[int | None]:
    """Return the working satellites of a SATCAT, or all objects of a file of element sets."""
    if not _is_satcat(read_content(path), str(path)):
        return {each.norad_id for each in _listing(path).objects} - {None}
    if not (numbers := {number for number, entry in satcat.read(path).items() if entry.working}):
        raise InputError(f"{path}: no OPS_STATUS_CODE marks a working satellite. Give CelesTrak's satcat.csv.")
    return numbers


def _shortfalls(found: TrackedObjects) -> Iterator[str]:
    mean_km = found.orbits[~found.is_active, :2].mean(axis=1)
    for (low_km, high_km), fewest in _FEWEST_INACTIVE.items():
        if (count := np.sum((low_km <= mean_km) & (mean_km < high_km))) < fewest:
            yield f"{count:,} at {low_km:,} to {high_km:,} km (at least {fewest:,} are needed)"


def read(path: Path, active_path: Path | None = None) -> TrackedObjects:
    """Read a catalogue. `active_path` lists the active satellites, in place of what the catalogue says of them."""
    objects, has_status = _listing(path)
    day = _day_of(objects, str(path))
    if active_path:
        numbers = _active_numbers(active_path)
        objects = [each._replace(is_active=each.norad_id in numbers) for each in objects]
    low = [each for each in objects if each.orbit[0] < SCOPE_KM]
    orbits, is_active = np.reshape([each.orbit for each in low], (-1, 3)), np.array([e.is_active for e in low], bool)
    found = TrackedObjects(orbits, is_active, day, has_status or bool(active_path))
    if shortfalls := list(_shortfalls(found)):
        listed = f", and a list in {active_path} of the active satellites alone" if active_path else ""
        raise InputError(
            f"{path}: is too small a catalogue for a collision estimate, or holds active satellites only. Of objects "
            f"that may be inactive it has {', '.join(shortfalls)}. {_WHOLE}{listed}."
        )
    return found
