"""International designators, such as 1998-067A: the year, the launch of that year, and the piece."""

import re

_FORM = re.compile(r"(?:(\d{4})[- ]?|(\d\d)[- ]?)([ \d]{2}\d) *([A-Z]{1,3})")
_STATIONS = ("1986-017", "1998-067", "2021-035")  # Mir, the ISS and Tiangong


def normal(text: str) -> str:
    """In full, from that or from a TLE's 98067A. Empty for anything else, such as UNKNOWN."""
    match = _FORM.fullmatch(text.strip().upper())
    if not match or not (launch := int(match[3].replace(" ", "0"))):
        return ""
    year = int(match[1]) if match[1] else int(match[2]) + (1900 if int(match[2]) >= 57 else 2000)
    return f"{year}-{launch:03}{match[4]}" if 1957 <= year <= 2300 else ""


def is_from_station(designator: str) -> bool:
    """What a space station releases carries the station's designator, however much later it came up."""
    return designator[:8] in _STATIONS and designator[8:] != "A"


def launch_year(designator: str) -> int | None:
    return int(designator[:4]) if designator and not is_from_station(designator) else None
