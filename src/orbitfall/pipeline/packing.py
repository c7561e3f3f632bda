"""A job's arguments as words that no shell needs quoted, and short enough for the command line of Windows."""

import base64
import json
import zlib
from typing import Any


def packed(value: Any) -> str:
    return base64.b32encode(zlib.compress(json.dumps(value, default=vars).encode())).decode().rstrip("=")


def unpacked(word: str) -> Any:
    return json.loads(zlib.decompress(base64.b32decode(word + "=" * (-len(word) % 8))))
