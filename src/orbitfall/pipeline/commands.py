"""The command line of a rule, for bash and for cmd.exe."""

import re
import sys
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from orbitfall.pipeline.packing import packed


def _quoted(path: str) -> str:
    """Double quotes are the ones that both shells know. Braces are Snakemake's."""
    escaped = path if sys.platform == "win32" else re.sub(r'([$`"\\])', r"\\\1", path)
    return '"' + escaped.replace("{", "{{").replace("}", "}}") + '"'


def of_script(script: Path) -> str:
    """Snakemake's `script:` fails when the interpreter's path has a space in it."""
    # With `exec` the job is Snakemake's own child, and ends with it.
    start = "" if sys.platform == "win32" else "exec "
    words = "--log {log} --threads {threads} --settings {params.settings} --files {params.files}"
    return f"{start}{_quoted(sys.executable)} {_quoted(str(script))} {words}"


def files(wildcards: Any, input: Any, output: Sequence[str]) -> str:
    """A rule's inputs by their names, and its outputs. Snakemake passes the arguments by these names."""
    named = {name: [paths] if isinstance(paths, str) else list(paths) for name, paths in input.items()}
    return packed({"inputs": named, "outputs": list(output)})
