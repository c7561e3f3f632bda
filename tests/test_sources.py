"""The files that a module depends on are found from its syntax."""

import pytest

from orbitfall.common import cache, sources


@pytest.fixture
def reached(tmp_path, write, monkeypatch):
    """Return what a module with this source reaches in a small package, as a new process would find it."""
    package = tmp_path / "orbitfall"
    monkeypatch.setattr(sources, "PACKAGE", package)
    monkeypatch.setattr(cache, "root", lambda: tmp_path / "cache")
    for name in ("__init__.py", "a/near.py", "a/table.csv", "b/__init__.py", "b/leaf.py", "b/other.py"):
        write(f"orbitfall/{name}", "")
    write("orbitfall/b/far.py", "from orbitfall.b.leaf import value")

    def forget():
        sources._used_by.cache_clear()
        sources._index.cache_clear()

    def reached(source):
        forget()
        start = write("orbitfall/a/start.py", source)
        return {path.relative_to(package).as_posix() for path in sources.reached_from(start) - {start}}

    yield reached
    forget()


@pytest.mark.parametrize(
    ("source", "expected"),
    [
        ("from orbitfall.b.far import value", {"b/far.py", "b/leaf.py"}),
        ("import os, orbitfall.b.leaf as leaf", {"b/leaf.py"}),
        ("from orbitfall.b import (  # not (other)\n    leaf as other,\n)", {"b/__init__.py", "b/leaf.py"}),
        ("from orbitfall.b import \\\n    leaf", {"b/__init__.py", "b/leaf.py"}),
        ("from . import near\nfrom ..b.leaf import value", {"a/near.py", "b/leaf.py"}),
        ("def late():\n\tif True: from orbitfall.b.leaf import value", {"b/leaf.py"}),
        ("TABLE = 'table.csv'; ABSENT = 'absent.csv'", {"a/table.csv"}),
        ('"""\nfrom orbitfall.b import leaf\n"""\n# "table.csv"', set()),
        ("import orbitfall", set()),
    ],
)
def test_every_form_of_import_is_followed_and_prose_is_not(reached, source, expected):
    assert reached(source) == expected


def test_a_file_is_parsed_again_only_if_it_or_the_stored_index_has_changed(reached, tmp_path, monkeypatch):
    parsed, parse = [], sources._parse
    monkeypatch.setattr(sources, "_parse", lambda path, source: parsed.append(path.name) or parse(path, source))
    assert reached("import orbitfall.b.leaf") == reached("import orbitfall.b.leaf") == {"b/leaf.py"}
    assert parsed == ["start.py", "leaf.py"]
    assert reached("import orbitfall.a.near") == {"a/near.py"}
    (index,) = (tmp_path / "cache" / "imports").iterdir()
    index.write_text(index.read_text(encoding="utf-8").replace("a.near", "b.leaf"), encoding="utf-8")
    assert reached("import orbitfall.a.near") == {"a/near.py"}
