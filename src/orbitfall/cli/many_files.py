"""Let a folder or a pattern stand for many files. cmd.exe and PowerShell expand no wildcards for a program."""

import glob
from collections.abc import Iterable
from pathlib import Path

from orbitfall.common.errors import Faults

_LEFT_BY_WINDOWS = ("desktop.ini", "thumbs.db")
_HIDDEN = (".", "~$")  # the second is how Excel marks a workbook as open


def _is_users(path: Path) -> bool:
    return path.is_file() and not path.name.startswith(_HIDDEN) and path.name.lower() not in _LEFT_BY_WINDOWS


def _matches(pattern: Path) -> list[Path]:
    """Return what a pattern matches. Only * and ? are wildcards, since a folder may have brackets in its name."""
    return [*map(Path, glob.glob(str(pattern).replace("[", "[[]"), recursive=True))]  # noqa: PTH207


def expanded(given: Iterable[Path], others: Iterable[Path | None], faults: Faults) -> list[Path]:
    """Return the files that the arguments name, with those of a folder or a pattern in the order of their names.

    A folder or a pattern leaves out `others`, the files that the command takes for other purposes.
    """
    left_out, files = {path.resolve() for path in others if path}, []
    for path in given:
        is_pattern = bool({"*", "?"} & set(str(path))) and not path.exists()
        if not is_pattern and not path.is_dir():
            files.append(path)
            continue
        candidates = _matches(path) if is_pattern else path.iterdir()
        found = [each for each in candidates if _is_users(each) and each.resolve() not in left_out]
        files += sorted(found, key=Path.as_posix)  # paths sort in another order on Windows
        if not found and is_pattern:
            faults.append(f"{path}: no file matches this pattern. Check the name and the folder.")
        elif not found:
            faults.append(
                f"{path}: this folder holds no files to read. Give {path / '**'} to search the folders in it."
            )
    return files
