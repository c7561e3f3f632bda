"""The errors that users see, and a collector so that all faults are reported at once."""

import difflib
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

MAX_FAULTS_SHOWN = 40
_CONTROL = re.compile("[\x00-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069]")


def printable(text: str) -> str:
    """Spell out control characters, which could otherwise drive a terminal."""
    return _CONTROL.sub(lambda match: ascii(match[0])[1:-1], text)


def quoted(value: object) -> str:
    """A user's value, short enough for a message."""
    text = str(value)
    return f"'{text}'" if len(text) <= 60 else f"'{text[:57]}...'"


def suggestion(word: str, known: Iterable[str]) -> str:
    """' Did you mean ...?' for the nearest known word, or nothing where none is near."""
    words = list(known)
    near = difflib.get_close_matches(word[:80].lower(), words, 1, 0.6)
    near = near or [other for other in words if len(word) > 2 and other.startswith(word.lower())]
    return f" Did you mean '{near[0]}'?" if near else ""


class KeyedFault(str):
    """A fault's text that also knows its column or key, so that a form can show it at the right field."""

    key: str
    problem: str  # the text without its place


def keyed(key: str, fault: str) -> KeyedFault:
    """Return the fault as one about a column or key. A fault that already has a key keeps it."""
    if isinstance(fault, KeyedFault):
        return fault
    found = KeyedFault(fault)
    found.key, found.problem = key, fault
    return found


def placed(place: str, fault: str) -> str:
    """Return the fault with the name of its place before it."""
    if not isinstance(fault, KeyedFault):
        return f"{place}: {fault}"
    found = KeyedFault(f"{place}: {fault}")
    found.key, found.problem = fault.key, fault.problem
    return found


class InputError(ValueError):
    """Bad input. Each of `faults` names the file, the place, the value and the remedy."""

    def __init__(self, *faults: str) -> None:
        super().__init__(*faults)
        self.faults = faults

    def __str__(self) -> str:
        lines = [printable(fault) for fault in self.faults[:MAX_FAULTS_SHOWN]]
        if len(self.faults) > MAX_FAULTS_SHOWN:
            lines.append(f"... and {len(self.faults) - MAX_FAULTS_SHOWN} more faults.")
        return "\n".join(lines)


@contextmanager
def at(place: str) -> Iterator[None]:
    """Put the name of a place before the faults of an InputError from the block."""
    try:
        yield
    except InputError as error:
        raise InputError(*(placed(place, fault) for fault in error.faults)) from None


@contextmanager
def about(key: str) -> Iterator[None]:
    """Mark the faults of an InputError from the block as being about a column or key."""
    try:
        yield
    except InputError as error:
        raise InputError(*(keyed(key, fault) for fault in error.faults)) from None


class Failure(Exception):
    """Sound input, but a run that cannot succeed. Each argument is a line for the user."""

    def __str__(self) -> str:
        return "\n".join(map(printable, self.args))


class Faults(list[str]):
    """Faults found so far."""

    @contextmanager
    def at(self, place: str = "") -> Iterator[None]:
        """Record an InputError from the block, under the name of its place, and go on."""
        try:
            yield
        except InputError as error:
            self.extend(placed(place, fault) if place else fault for fault in error.faults)

    def raise_any(self) -> None:
        if self:
            raise InputError(*dict.fromkeys(self))
