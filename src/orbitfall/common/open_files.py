"""Find out before long work whether its results can be put in place.

Windows lets nobody replace a file that is open in another program, such as a report in a viewer or a table in Excel.
"""

from collections.abc import Iterable
from pathlib import Path

from orbitfall.common.errors import Failure


def _is_held(path: Path) -> bool:
    """Rename a file to its own name. That changes nothing, but Windows refuses it for a file in use."""
    try:
        path.rename(path)
    except OSError as error:
        return isinstance(error, PermissionError)
    return False


def require_closed(paths: Iterable[Path]) -> None:
    """Raise `Failure`, naming each of these files that cannot be replaced. A file that does not exist passes."""
    if held := [path for path in paths if _is_held(path)]:
        raise Failure(
            *(f"{path}: is open in another program, or may not be changed. Close it, and run again." for path in held)
        )
