"""Numbers, dates, yes and no, as people type them. What could mean two things is refused."""

import math
import re
import unicodedata
from collections.abc import Iterable
from datetime import datetime, timedelta
from typing import NamedTuple

from orbitfall.common import limits
from orbitfall.common.errors import InputError, quoted

_DASHES = str.maketrans(dict.fromkeys("−–—‐‑‒", "-"))
_PLAIN = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_ONE_GROUP = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ ,.'’])\d{3}(\1\d{3})*((?!\1)[.,]\d*)?")
_DECIMAL = re.compile(r"[+-]?\d*([.,])\d+([eE][+-]?\d+)?")
_TWO_PARTS = re.compile(r"(\d\d?)[-/ ](\d\d?)[-/ ]\d{4}", re.ASCII)
_CONTROL = re.compile(r"[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")  # with surrogates and two non-characters
_ISO_DATE = re.compile(r"(\d{4})-(\d\d)-(\d\d)", re.ASCII)
_TIMES_TEN = re.compile(r" ?[x×*·] ?10\^?(?=[+-]?\d+$)")


def _ascii(text: str) -> str:
    text = text.strip()
    return text if text.isascii() else unicodedata.normalize("NFKC", text).translate(_DASHES)


class Habits(NamedTuple):
    """How a file writes numbers and dates, as far as its unambiguous values show."""

    mark: str = ""  # the decimal mark; '?' where even a full stop is in doubt
    day_first: bool | None = None


NO_HABITS = Habits()


def habits_of(cells: Iterable[str], semicolons: bool) -> Habits:
    marks, orders = set(), set()
    for cell in cells:
        if (match := _DECIMAL.fullmatch(cell[:64])) and not _ONE_GROUP.fullmatch(cell):
            marks.add(match[1])
        elif (match := _TWO_PARTS.match(cell)) and max(int(match[1]), int(match[2])) > 12:
            orders.add(int(match[1]) > 12)
    mark = marks.pop() if len(marks) == 1 else "?" if marks or semicolons else ""
    return Habits(mark, orders.pop() if len(orders) == 1 else None)


def number(text: str, habits: Habits = NO_HABITS) -> float:
    mark = habits.mark
    if mark in ("", ".") and len(text) <= 64 and _PLAIN.fullmatch(text) and math.isfinite(value := float(text)):
        return value  # as nearly all of a catalogue's numbers are written
    if not text.isascii():  # 10³ must not become 103
        text = re.sub("(?<=[0-9])(?=[⁺⁻⁰¹²³⁴-⁹])", "^", text)
    plain = _ascii(text)
    if len(plain) > 64:
        raise InputError(f"{quoted(text)} is too long for a number. Write it like 1234.5 or 1e-12.")
    if mark in (",", "?") or not _PLAIN.fullmatch(plain):
        if _ONE_GROUP.fullmatch(plain) and not (mark == "," and "," in plain):
            whole, fraction = re.split("[.,]", plain)
            raise InputError(
                f"{quoted(text)} is ambiguous: the mark may be a decimal mark or a thousands separator. "
                f"Write {whole}{fraction} or {whole}{',' if mark == ',' else '.'}{fraction}0."
            )
        if not _ONE_GROUP.fullmatch(plain) and (grouped := _GROUPED.fullmatch(plain)):
            plain = plain.replace(grouped[1], "")
        plain = re.sub(r"(?<=\d)[dD](?=[+-]?\d+$)", "e", _TIMES_TEN.sub("e", plain)).replace(",", ".")
    if not _PLAIN.fullmatch(plain) or not math.isfinite(value := float(plain)):
        raise InputError(f"{quoted(text)} is not a finite number. Write it like 1234.5 or 1e-12, with no unit.")
    return value


def whole_number(text: str, habits: Habits = NO_HABITS) -> int:
    value = number(text, habits)
    if value != int(value):
        raise InputError(f"{quoted(text)} is not a whole number. Leave out the fraction.")
    return int(value)


def boolean(text: str) -> bool:
    word = text.strip().lower()
    if word in ("true", "yes", "y", "t", "on", "1", "1.0", "wahr", "vrai", "ja", "oui"):
        return True
    if word in ("false", "no", "n", "f", "off", "0", "0.0", "falsch", "faux", "nein", "non"):
        return False
    raise InputError(f"{quoted(text)} is neither true nor false. Write one of those.")


def name(text: str) -> str:
    """One line, with accents in their composed form."""
    text = unicodedata.normalize("NFC", re.sub(r"\s*[\n\t\u2028\u2029]\s*", " ", text.strip()))
    if not 0 < len(text) <= limits.NAME_CHARACTERS:
        raise InputError(f"{quoted(text)} must have 1 to {limits.NAME_CHARACTERS} characters. Rename it.")
    if _CONTROL.search(text):
        raise InputError(f"{quoted(text)} holds a control character. Retype the name.")
    return text


_MONTHS = ("january", "february", "march", "april", "may", "june", "july", "august", "september", "october",
           "november", "december")  # fmt: skip
_CLOCK = re.compile(
    r"(?:t|,? +|_|/)(\d{1,2})(?::(\d\d)(?::(\d\d(?:[.,]\d+)?))?|(?<=t\d\d)(?:(\d\d)(\d\d(?:\.\d+)?)?)?)"
    r" *([ap]m)? *(?:z|utc|gmt|ut)? *(?:([+-])(\d{1,2}):?(\d\d)?)?$",
    re.ASCII,
)


def month_number(word: str) -> int | None:
    found = [k + 1 for k, month in enumerate(_MONTHS) if len(word) >= 3 and month.startswith(word.lower())]
    return found[0] if found else None


def _calendar_date(text: str, day_first: bool | None) -> datetime:
    if match := _ISO_DATE.fullmatch(text):
        return datetime(int(match[1]), int(match[2]), int(match[3]))
    if match := re.fullmatch(r"(\d{4})[-:/ ]?(\d{3})(\.\d+)?", text):
        date = datetime(int(match[1]), 1, 1) + timedelta(days=int(match[2]) - 1 + float(match[3] or 0))
        if date.year != int(match[1]):
            raise ValueError
        return date
    if re.fullmatch(r"\d{8}", text):
        return datetime(int(text[:4]), int(text[4:6]), int(text[6:]))
    parts = [part for part in re.split(r"[-/., ]+", re.sub(r"(?<=\d)(st|nd|rd|th)\b", "", text)) if part]
    if parts and parts[0][:3] in ("mon", "tue", "wed", "thu", "fri", "sat", "sun"):
        del parts[0]
    first, second, third = parts
    if len(first) == 4 and first.isdigit():
        return datetime(int(first), month_number(second) or int(second), int(third))
    if len(third) != 4:
        raise InputError("is ambiguous: the year has no century")
    if month := month_number(first):
        return datetime(int(third), month, int(second))
    day, month = int(first), month_number(second) or int(second)
    if second.isdigit() and "." not in text:  # with full stops the day always comes first
        if day_first is None and day != month and max(day, month) <= 12:
            raise InputError("is ambiguous: the day or the month may come first")
        if month > 12 or (day_first is False and day <= 12):
            day, month = month, day
    return datetime(int(third), month, day)


def date_time(text: str, habits: Habits = NO_HABITS) -> datetime:
    """A date, with or without a time, as UTC."""
    plain = _ascii(text).lower()[:80]
    try:
        time, clock = timedelta(), _CLOCK.search(plain)
        if clock:
            hour, minute = int(clock[1]), int(clock[2] or clock[4] or 0)
            second = float((clock[3] or clock[5] or "0").replace(",", "."))
            if minute > 59 or second >= 61 or hour + minute / 60 + second / 3600 > (12.99999 if clock[6] else 24.001):
                raise ValueError
            if clock[6]:
                hour = hour % 12 + (12 if clock[6] == "pm" else 0)
            time, plain = timedelta(hours=hour, minutes=minute, seconds=second), plain[: clock.start()]
            if clock[7]:
                time -= timedelta(hours=int(clock[8]), minutes=int(clock[9] or 0)) * int(clock[7] + "1")
        value = _calendar_date(re.sub(r" ?(z|utc)$", "", plain), habits.day_first) + time
    except InputError as error:
        raise InputError(f"{quoted(text)} {error}. Write the date like 2027-04-03.") from None
    except (ValueError, OverflowError):
        serial = " A spreadsheet may have saved it as a day count." if re.fullmatch(r"\d{5}(\.\d*)?", plain) else ""
        raise InputError(
            f"{quoted(text)} is not a date.{serial} Write it like 2027-04-03 or 2027-04-03T12:00:00Z."
        ) from None
    if not 1900 <= value.year <= 2300:
        raise InputError(f"{quoted(text)} is outside the years 1900 to 2300. Check the year.")
    return value
