"""The tables that say what a document was made from."""

from collections.abc import Iterator, Mapping
from typing import Any

from orbitfall.report import settings as in_words
from orbitfall.report.outputs import Rows


def _text(value: Any) -> str:
    if isinstance(value, dict):
        return "{" + ", ".join(f"{key}: {_text(item)}" for key, item in value.items() if item is not None) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_text, value)) + "]"
    if isinstance(value, float):
        return f"{value:.12g}"
    return str(value).lower() if isinstance(value, bool) else str(value)


def _parameters(config: Mapping[str, Any]) -> Iterator[tuple[str, Any]]:
    for key, value in config.items():
        if isinstance(value, dict):
            yield from ((f"{key}.{name}", item) for name, item in value.items())
        elif isinstance(value, list):
            yield from ((f"{key}[{number}]", item) for number, item in enumerate(value, 1))
        else:
            yield key, value


def tables(settings: Mapping[str, Any]) -> dict[str, Rows]:
    parameters = [(key, value) for key, value in _parameters(settings["config"]) if value not in (None, [])]
    return {
        f"{settings['document']}_parameters": [{"parameter": key, "value": _text(value)} for key, value in parameters],
        f"{settings['document']}_settings": in_words.rows(settings["config"]),
        f"{settings['document']}_inputs": settings["inputs"],
        f"{settings['document']}_versions": [{"package": k, "version": v} for k, v in settings["versions"].items()],
    }
