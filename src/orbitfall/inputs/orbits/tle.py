"""Two- and three-line element sets. The sgp4 package's fast reader checks nothing, so the columns are read here."""

import re
from collections.abc import Iterator
from datetime import datetime

from sgp4.alpha5 import from_alpha5
from sgp4.io import compute_checksum

from orbitfall import clock
from orbitfall.errors import Faults, InputError, quoted
from orbitfall.inputs.case import ElementSet
from orbitfall.inputs.orbits import element_sets
from orbitfall.inputs.text import values

_START = re.compile(r"([12])\s+([A-HJ-NP-Z]\d{4}|\d{1,5})(?=[A-Z\s]|$)", re.ASCII)
# Fields are found by their form, so that a line survives a web page or a mail that collapsed its spaces.
_POWER = r"([+-]?)(\d{5})([ +-]\d|[+-]\d\d)"
_FIRST = re.compile(
    r"1\s+(?P<id>[A-Z]?\d+)[A-Z]?\s+(?:\S{1,8}\s+(?:[A-Z]{1,3}\s+)?)?(?P<year>\d\d)(?P<day>[ \d]{2}\d\.\d{8})\s+"
    rf"[+-]?\d?\.\d{{8}}\s+{_POWER}\s+{_POWER}\s+(?:(?P<type>\d)\s+)?\d{{1,5}}(?P<extra>\s.*)?",
    re.ASCII,
)
_ANGLE = r"\s+(\d{1,3}\.\d{4})"
_SECOND = re.compile(
    rf"2\s+(?P<id>[A-Z]?\d+){_ANGLE}{_ANGLE}\s+(\d{{7}}){_ANGLE}{_ANGLE}\s+(\d{{1,2}}\.\d{{8}})\s*\d{{1,6}}(?P<extra>\s.*)?",
    re.ASCII,
)


def looks_like(text: str) -> bool:
    return bool(
        re.search(
            r"^[ \t]*(1\s+\w{1,6}\s.{0,12}\d\.\d{8}\s|2\s+\w{1,5}(\s+\d+\.\d{4}){2}\s+\d{7}\s)", text[:20_000], re.M
        )
    )


def _fields(line: str, pattern: re.Pattern[str]) -> re.Match[str]:
    match = pattern.fullmatch(line[:200])
    if not match:
        state = f"is cut short at {len(line)} of 69 characters" if len(line) < 69 else "has a field out of form"
        raise InputError(f"{quoted(line)} {state}. Copy the element set again.")
    body = line[: match.start("extra")] if match["extra"] else line
    expected = compute_checksum(body[:-1])
    if int(body[-1]) != expected:
        cut = " or is cut short" if len(body) < 69 else ""
        raise InputError(f"the line has a bad checksum ({body[-1]} for {expected}){cut}. Copy the element set again.")
    return match


def _entry(place: str, name: str, first: re.Match[str], second: re.Match[str]) -> element_sets.Entry:
    if from_alpha5(first["id"]) != from_alpha5(second["id"]):
        raise InputError(f"line 1 is of object {first['id']} and line 2 of {second['id']}. Keep each pair together.")
    if first["type"] == "4":
        raise InputError("the ephemeris type is 4 (SGP4-XP), which SGP4 would misread. Use the standard element set.")
    year, day = int(first["year"]), float(first["day"].replace(" ", "0"))
    if not 0 <= day < 368:
        raise InputError(f"the epoch's day of the year is {day:g}. Copy the element set again.")
    day += clock.to_day(datetime(year + (1900 if year >= 57 else 2000), 1, 1)) - 1
    bstar = float(f"{first[7]}.{first[8]}e{first[9].replace(' ', '+')}")
    i, node, e, argp, anomaly, rate = second.groups()[1:7]
    elements = ElementSet(day, float(rate), float("." + e), float(i), float(node), float(argp), float(anomaly), bstar)
    return element_sets.Entry(
        place, name and values.name(name), from_alpha5(first["id"]), element_sets.checked(elements), {}
    )


def entries(text: str, source: str, skipped: Faults) -> Iterator[element_sets.Entry]:
    """Sound sets. Each damaged one is put in `skipped` with its line number."""
    name, waiting = "", None
    for number, line in enumerate([*text.split("\n"), "end"], 1):
        line, place = line.strip(), f"{source}, line {number}"
        if not line or (line.startswith("#") and (waiting or line[1:2] in " #-")):
            continue
        start = _START.match(line)
        kind = start[1] if start and (len(line) > 24 or waiting or name) else ""
        if waiting and kind != "2":
            skipped.append(f"{waiting[0]}: line 1 of an element set has no line 2 after it. Copy the set again.")
            name, waiting = "", None
        if kind == "1":
            waiting = place, line.replace("−", "-").replace("–", "-")
        elif kind == "2" and waiting:
            matches = []
            for at, content, pattern in ((*waiting, _FIRST), (place, line, _SECOND)):
                with skipped.at(at):
                    matches.append(_fields(content, pattern))
            if len(matches) == 2:
                with skipped.at(waiting[0]):
                    yield _entry(waiting[0], name, *matches)
            name, waiting = "", None
        elif kind == "2":
            skipped.append(f"{place}: line 2 of an element set has no line 1 before it. Copy the set again.")
            name = ""
        else:
            name = line.removeprefix("0 ").strip()
