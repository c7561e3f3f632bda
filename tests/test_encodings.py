"""No code leaves the encoding of a text file or pipe to the system, whose default on Windows is not UTF-8.

ruff's rule for this sees only the paths whose type it can infer, which is about one in ten here.
"""

import ast

import pytest
from conftest import ROOT

FOLDERS = ("src", "scripts", "tests", "benchmarks")
# These take no encoding. The first two are orbitfall's own, which work it out from the bytes.
NOT_TEXT_STREAMS = ("read_text", "decoding.read_text", "os.open", "webbrowser.open", "Image.open", "tarfile.open")


def lacks_encoding(call):
    name, keywords = ast.unparse(call.func), {keyword.arg: keyword.value for keyword in call.keywords}
    method = name.rpartition(".")[2]
    if "encoding" in keywords or name in NOT_TEXT_STREAMS:
        return False
    if method == "open":
        modes = [each.value for each in (*call.args, keywords.get("mode")) if isinstance(each, ast.Constant)]
        is_binary = any(mode in ("rb", "wb", "ab", "xb", "r+b", "w+b") for mode in modes)
        return not is_binary and "timeout" not in keywords  # with a timeout, it opens a URL
    return method in ("read_text", "write_text", "FileHandler") or (
        name.startswith("subprocess.") and bool({"text", "universal_newlines"} & set(keywords))
    )


def calls_without_encoding(source):
    return [node for node in ast.walk(ast.parse(source)) if isinstance(node, ast.Call) and lacks_encoding(node)]


@pytest.mark.parametrize(
    ("source", "count"),
    [
        ("(a / 'b').write_text(c.read_text())", 2),
        ("open(a); a.open('w'); subprocess.run(a, text=True)", 3),
        ("open(a, 'rb'); a.read_text(encoding='utf-8'); subprocess.run(a)", 0),
    ],
)
def test_a_missing_encoding_is_found(source, count):
    assert len(calls_without_encoding(source)) == count


def test_every_text_file_and_pipe_has_an_encoding():
    paths = [path for folder in FOLDERS for path in (ROOT / folder).rglob("*.py")]
    # A program written against a release is kept as its user wrote it.
    paths = [path for path in paths if path.name != "program.py"]
    places = [
        f"{path.relative_to(ROOT)}:{call.lineno}"
        for path in paths
        for call in calls_without_encoding(path.read_bytes())
    ]
    assert places == [], 'Add encoding="utf-8" to these calls.'
