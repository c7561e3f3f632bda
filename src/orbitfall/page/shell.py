"""A command as one line of text, which the user's shell reads back as the same words."""

import re
import shlex
from collections.abc import Sequence

_BARE_ON_WINDOWS = re.compile(r"[A-Za-z0-9_.:=+-]+")
# Between double quotes, cmd.exe and PowerShell both leave these alone, and so does the expansion of arguments by Click.
_QUOTED_ON_WINDOWS = re.compile(r"[\w .,:;=+×()/#'-]+")


def line(words: Sequence[str], is_windows: bool) -> str | None:
    """Return the words with quotes where they need them, or None if no quoting is right in every shell of the system.

    cmd.exe and PowerShell each act on characters that the other quotes. fish reads a backslash where sh does not.
    """
    if is_windows:
        if not all(map(_QUOTED_ON_WINDOWS.fullmatch, words)):
            return None
        return " ".join(word if _BARE_ON_WINDOWS.fullmatch(word) else f'"{word}"' for word in words)
    return shlex.join(words) if all(word.isprintable() and "\\" not in word for word in words) else None
