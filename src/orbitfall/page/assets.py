"""The page's own files. All are read once, so that no request leads to a path."""

from pathlib import Path
from typing import NamedTuple

import jinja2

import orbitfall
from orbitfall.common import limits
from orbitfall.inputs.draft import AREA_WAYS, MISSION_WAYS, NODE_WAYS
from orbitfall.inputs.flags import CRAFT_FLAGS, ORBIT_FLAGS
from orbitfall.page import fields, reproduction

_FOLDER = Path(__file__).parent
# Python would take these from the registry on Windows, where a script is often listed as plain text.
_MEDIA_TYPES = {".js": "text/javascript", ".css": "text/css", ".svg": "image/svg+xml"}


class Asset(NamedTuple):
    content: bytes
    media_type: str


def static() -> dict[str, Asset]:
    paths = (path for path in (_FOLDER / "static").iterdir() if path.suffix in _MEDIA_TYPES)
    return {path.name: Asset(path.read_bytes(), _MEDIA_TYPES[path.suffix]) for path in paths}


def index() -> Asset:
    """Return the HTML, with the form's fields and with what the scripts must know of them."""
    setup = {
        "example": fields.EXAMPLE,
        "orbitKeys": list(ORBIT_FLAGS.values()),
        "craftKeys": list(CRAFT_FLAGS.values()),
        "missionKeys": fields.MISSION_KEYS,
        "labels": [(field.key, field.label, field.unit) for field in fields.FIELDS.values()],
        "ways": [sorted(ways) for ways in (AREA_WAYS, MISSION_WAYS, NODE_WAYS)],
        "mostFileBytes": limits.FILE_BYTES,
    }
    environment = jinja2.Environment(autoescape=True, undefined=jinja2.StrictUndefined, trim_blocks=True)
    template = environment.from_string((_FOLDER / "index.html.j2").read_text(encoding="utf-8"))
    html = template.render(
        fields=fields.FIELDS, setup=setup, version=orbitfall.__version__, build_command=reproduction.BUILD_COMMAND
    )
    return Asset(html.encode(), "text/html")
