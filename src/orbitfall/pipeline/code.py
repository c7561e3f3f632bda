"""A digest of the code behind a script. Snakemake does not see into an imported package."""

import ast
import functools
import importlib.metadata
import platform
import re
from pathlib import Path

import orbitfall
from orbitfall.files import PACKAGE, digest, digest_files

_LIBRARIES = (
    "jinja2",
    "matplotlib",
    "numba",
    "numpy",
    "pandas",
    "pydantic",
    "pyerfa",
    "pymsis",
    "scipy",
    "sgp4",
    "snakemake",
    "typst",
)


@functools.cache
def versions() -> dict[str, str]:
    ours = {"orbitfall": orbitfall.__version__, "python": platform.python_version()}
    return ours | {name: importlib.metadata.version(name) for name in _LIBRARIES}


@functools.cache
def _used_by(path: Path) -> set[Path]:
    """The package's modules that a file imports anywhere, and the data files beside it that it names."""
    if path.suffix != ".py":
        return set()
    names, data = [], []
    for node in ast.walk(ast.parse(path.read_bytes())):
        if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("orbitfall"):
            names += [str(node.module), *(f"{node.module}.{alias.name}" for alias in node.names)]
        elif isinstance(node, ast.Constant) and re.fullmatch(r"\w+\.json", str(node.value)):
            data.append(path.with_name(str(node.value)))
    stems = [PACKAGE.joinpath(*name.split(".")[1:]) for name in names if "." in name]
    modules = [file for stem in stems for file in (stem.with_suffix(".py"), stem / "__init__.py")]
    return {file for file in (*modules, *data) if file.is_file()}


def digest_of(script: Path) -> str:
    reached, waiting = set(), {script}
    while waiting:
        reached |= waiting
        waiting = {module for path in waiting for module in _used_by(path)} - reached
    return digest(f"{digest_files(reached)} {versions()}".encode())[:16]
