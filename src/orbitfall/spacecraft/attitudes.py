"""The attitudes that a craft can hold: one of its axes towards the flow, the nadir or the Sun."""

import re
from typing import NamedTuple

from orbitfall.common.errors import InputError, quoted

TUMBLING = "tumbling"
AXES = ("+x", "-x", "+y", "-y", "+z", "-z")

_TUMBLING_WORDS = (TUMBLING, "tumble", "random")
_REFERENCES = {"ram": "ram", "velocity": "ram", "flow": "ram", "nadir": "nadir", "zenith": "zenith", "sun": "sun"}
_HOLD = re.compile(r"([a-z]+)(?:[ :=]+([+-]?)|([+-])) ?([xyz])")
_DASHES = str.maketrans("−–‐‑", "----")


class Attitude(NamedTuple):
    """One held axis. The craft is free to roll about it."""

    reference: str  # ram, nadir or sun
    axis: str  # one of AXES

    def __str__(self) -> str:
        return f"{self.reference} {self.axis}"


def _hold(text: str) -> Attitude | None:
    match = _HOLD.fullmatch(text.strip())
    if not match or match[1] not in _REFERENCES:
        return None
    reference, is_negative = _REFERENCES[match[1]], "-" in (match[2], match[3])
    if reference == "zenith":
        reference, is_negative = "nadir", not is_negative
    return Attitude(reference, f"{'-' if is_negative else '+'}{match[4]}")


def held(text: str | None) -> Attitude | None:
    """Return the attitude in a text such as "nadir -z", or None for a craft that tumbles.

    "nadir -z, ram +x" fixes all three axes. Drag then depends on the axis in the flow alone, so that one is returned.
    """
    if not text:
        return None
    plain = " ".join(text.lower().translate(_DASHES).split())
    if plain in _TUMBLING_WORDS:
        return None
    holds = [_hold(part) for part in re.split(r"(?<=[ +-][xyz])(?:,|;| and)? (?=[a-z]{3})|,", plain)]
    match sorted(filter(None, holds)) if all(holds) else []:
        case [only]:
            return only
        case [Attitude("nadir", down), Attitude("ram", forward) as ram] if down[1] != forward[1]:
            return ram
    raise InputError(
        f"{quoted(text)} is not a known attitude. Write tumbling, or the axis that is held, as in 'ram +z', "
        "'nadir -z' or 'sun +x'. To fix the roll too, write two different axes, as in 'nadir -z, ram +x'."
    )


def standard(text: str) -> str:
    """Return an attitude in the spelling that results use."""
    return str(held(text) or TUMBLING)
