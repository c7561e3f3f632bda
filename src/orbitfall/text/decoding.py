"""The one place where a user's file becomes text, whatever saved it."""

import codecs
import gzip
import io
import json
import logging
import os
import re
import zlib
from collections.abc import Callable
from pathlib import Path
from typing import Any

from orbitfall.common import limits
from orbitfall.common.errors import InputError, quoted

log = logging.getLogger(__name__)
ENCODING_VARIABLE = "ORBITFALL_ENCODING"
_PIECE_BYTES = 65_536
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
_ODD_SPACES = re.compile("[\u00a0\u2002-\u200a\u202f\u205f\u3000]")
_INVISIBLE = re.compile("[\ufeff\u200b\u2060\u00ad]")
_STRING_OR_COMMENT = re.compile(r'("(?:[^"\\\n]|\\.)*+"?)|//.*|/\*(?s:.*?)(?:\*/|\Z)')
_DECLARED = re.compile(rb"""\s*<\?xml[^>]*encoding=["']([\w-]+)""")


def _read_up_to(stream: io.BufferedIOBase, limit_bytes: int) -> bytes:
    """Read to the end, or to just past the limit. One read of that size would make Windows touch all of its buffer."""
    content = io.BytesIO()
    while content.tell() <= limit_bytes and (piece := stream.read(_PIECE_BYTES)):
        content.write(piece)
    return content.getvalue()


def _unpacked(content: bytes, source: str, limit_bytes: int) -> bytes:
    try:
        return _read_up_to(gzip.GzipFile(fileobj=io.BytesIO(content)), limit_bytes)
    except (OSError, EOFError, zlib.error) as error:
        raise InputError(f"{source}: is a damaged gzip file ({error}). Fetch it again.") from None


def read_bytes(path: Path, limit_bytes: int = limits.FILE_BYTES) -> bytes:
    """A gzipped file is unpacked, whatever its name."""
    try:
        with path.open("rb") as stream:
            content = _read_up_to(stream, limit_bytes)
    except FileNotFoundError:
        raise InputError(f"{path}: there is no such file. Check the name and the folder.") from None
    except (OSError, ValueError) as error:
        reason = getattr(error, "strerror", error)
        raise InputError(f"{path}: cannot be read ({reason}). Give the path of a readable file.") from None
    if content.startswith(b"\x1f\x8b") and len(content) <= limit_bytes:
        content = _unpacked(content, str(path), limit_bytes)
    if len(content) > limit_bytes:
        raise InputError(f"{path}: is over the limit of {limit_bytes / 1e6:g} MB. Split it into smaller files.")
    return content


def _encoding(content: bytes) -> str:
    for mark, encoding in _MARKS:
        if content.startswith(mark):
            return encoding
    head = content[:400]
    for encoding, high_bytes in (("utf-16-le", head[1::2]), ("utf-16-be", head[::2])):
        if high_bytes.count(0) > 0.6 * len(high_bytes) > 0:
            return encoding
    declared = _DECLARED.match(content)
    # Editors leave a declaration of UTF-16 standing when they save as something else.
    return declared[1].decode() if declared and b"16" not in declared[1] else "utf-8"


def tidy(text: str) -> str:
    """Plain spaces for typographic ones, and no invisible characters."""
    return text if text.isascii() else _INVISIBLE.sub("", _ODD_SPACES.sub(" ", text))


def _stray_bytes(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("orbitfall-cp1252", _stray_bytes)


def _from_code_page(content: bytes, source: str) -> str:
    """A file does not say which code page it is in, so the usual one is announced and another can be named."""
    if named := os.environ.get(ENCODING_VARIABLE):
        try:
            return content.decode(named)
        except (UnicodeError, LookupError) as error:
            raise InputError(
                f"{source}: cannot be read as {quoted(named)} ({error}). Check {ENCODING_VARIABLE}."
            ) from None
    if b"\0" not in content:
        log.warning(
            "%s: not UTF-8, so read as Windows-1252. If a name looks wrong, save it as UTF-8 or set %s=cp1251, say.",
            source,
            ENCODING_VARIABLE,
        )
    return content.decode("utf-8", "orbitfall-cp1252")


def decode(content: bytes, source: str) -> str:
    try:
        text = content.decode(_encoding(content))
    except (UnicodeError, LookupError):
        text = _from_code_page(content, source)
    if "\0" in text:
        raise InputError(f"{source}: is not a text file. Unpack it, or save it as CSV, .xlsx or plain text.")
    text = tidy(text).replace("\r\r\n", "\n").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    return re.sub(r"(?m)^```\w*$", "", text) if "```" in text else text  # as pasted from Markdown


def read_text(path: Path, limit_bytes: int = limits.FILE_BYTES) -> str:
    return decode(read_bytes(path, limit_bytes), str(path))


def without_comments(text: str) -> str:
    """JSON has none, but people add them. Blanks keep every line and column in its place."""
    if not re.search(r"(?:^|[\s,\[{])/[/*]", text):
        return text
    return _STRING_OR_COMMENT.sub(lambda match: match[1] or re.sub(r"[^\n]", " ", match[0]), text)


def parse_json(text: str, source: str, number: Callable[[str], Any] | None = None) -> Any:
    """A JSON document, or a list of them where there is one a line. `number` converts numerals."""
    decoder, documents, at = json.JSONDecoder(parse_float=number, parse_int=number), [], 0
    blank, text = re.compile(r"\s*"), without_comments(text)
    try:
        while (at := blank.match(text, at).end()) < len(text):  # type: ignore[union-attr]
            document, at = decoder.raw_decode(text, at)
            documents.append(document)
    except json.JSONDecodeError as error:
        raise InputError(
            f"{source}, line {error.lineno}, column {error.colno}: broken JSON ({error.msg}). "
            "Mend it, or fetch the file again."
        ) from None
    except (RecursionError, ValueError):
        raise InputError(f"{source}: the JSON is nested too deeply or holds a vast number. Check the file.") from None
    return documents[0] if len(documents) == 1 else documents
