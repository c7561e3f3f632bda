"""Pack a job's arguments into single words that no shell needs quoted.

cmd.exe takes 8,191 characters in a command line. So a word is compressed, and one that is still long is put in a file.
"""

import base64
import json
import zlib
from pathlib import Path
from typing import Any

from orbitfall.common.files import digest, write_atomic

LONG_WORDS = Path(".snakemake/orbitfall-arguments")
_LONGEST_WORD = 3000  # a command has two such words, and two paths


def packed(value: Any) -> str:
    """Return a word that `unpacked` turns into the value again. It changes whenever the value does."""
    content = zlib.compress(json.dumps(value, default=vars).encode())
    word = base64.b32encode(content).decode().rstrip("=")
    if len(word) <= _LONGEST_WORD:
        return word
    path = LONG_WORDS / digest(content)[:32]
    if not path.exists():
        write_atomic(path, content)
    return path.as_posix()


def unpacked(word: str) -> Any:
    is_path = "/" in word  # base 32 has only letters and digits
    content = Path(word).read_bytes() if is_path else base64.b32decode(word + "=" * (-len(word) % 8))
    return json.loads(zlib.decompress(content))
