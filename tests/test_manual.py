"""The manual's commands, run as a newcomer would: from a wheel, outside the checkout, under spaces and accents."""

import importlib.util
import json
import os
import re
import shlex
import site
import subprocess
import sys
import sysconfig
from pathlib import Path

import pytest
from conftest import ROOT, command
from served import QUICK, Server

import orbitfall
from orbitfall.assessment.rows import VERDICT_COLUMNS
from orbitfall.inputs.cells import KNOWN
from orbitfall.inputs.settings import config
from orbitfall.prediction.rows import lifetime_columns
from orbitfall.report.assessment_tables import MEASURED

PAGES = [ROOT / "README.md", ROOT / "config/README.md", *sorted(ROOT.glob("docs/*.md"))]
WORK = "Mes études à Łódź"
LESS_WORK = ["--config", "uncertainty={samples: 12}", "sweeps={samples: 2}", "report={direct_revolutions: 10000}"]
# A plain `orbitfall run` builds one of its five scenarios. tests/report builds several, and .ci/run all five.
ONE_SCENARIO = ["--", *LESS_WORK, "scenarios=[{name: real, atmosphere: {model: calibrated}}]"]


def blocks(page):
    return re.findall(r"^```(\w+) ?(\S*)\n(.*?)^```", (ROOT / page).read_text(encoding="utf-8"), re.M | re.S)


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """Install the wheel in an environment that borrows the dependencies of this one, and return its command."""
    if not importlib.util.find_spec("venv"):  # an embedded Python, where a package can only be installed from a wheel
        return [sys.executable, "-m", "orbitfall"]
    import venv

    folder = tmp_path_factory.mktemp("wheel") / "Zoë's tools"
    subprocess.run(
        [sys.executable, "-m", "build", "--wheel", "--no-isolation", "-o", folder / "dist", ROOT], check=True
    )
    venv.create(folder)
    paths = sysconfig.get_paths("venv", {"base": folder, "platbase": folder})
    python = Path(paths["scripts"], "python.exe" if os.name == "nt" else "python")
    subprocess.run(
        [sys.executable, "-m", "pip", "--python", python, "install", "--no-deps", "--no-index", *folder.glob("dist/*")],
        check=True,
    )
    Path(paths["purelib"], "borrowed.pth").write_text("\n".join(site.getsitepackages()), encoding="locale")
    where = subprocess.check_output([python, "-X", "utf8", "-c", "import orbitfall; print(orbitfall.__file__)"])
    assert str(folder) in where.decode()
    return [python.with_name("orbitfall")]


def follow(page, program, folder):
    """Save each block that has a file name, and run each `orbitfall` and `cd` line."""
    folder.mkdir()
    for language, name, text in blocks(page):
        if name:
            (folder / name).write_text(text, encoding="utf-8")
        for words in (shlex.split(line, comments=True) for line in text.splitlines() if language == "sh"):
            if words[0] == "cd":
                folder /= words[1]
            elif words[0] == "orbitfall" and words[1] != "serve":  # which has a test of its own
                less = {"run": LESS_WORK if "--" in words else ONE_SCENARIO, "assess": ["--samples=12"]}
                extra = less.get(words[1], [])
                done = subprocess.run([*program, *words[1:], *extra], cwd=folder, capture_output=True, encoding="utf-8")
                assert done.returncode == 0, done.stderr
                assert "Warning" not in done.stderr
    return {path.name for path in folder.glob("reports/*")}


@pytest.mark.systems
def test_the_readme(installed, tmp_path):
    assert {"report.html", "report.pdf", "assessment.pdf"} <= follow("README.md", installed, tmp_path / WORK)
    assert "Warning" not in command("run", "--", "--dry-run", cwd=tmp_path / WORK / "mission").stderr  # all scenarios


def test_the_guide(installed, tmp_path):
    assert {"assessment.html", "assessment.pdf"} <= follow("docs/guide.md", installed, tmp_path / WORK)


@pytest.mark.systems
def test_the_page_is_served_from_the_wheel(installed, tmp_path):
    with Server(tmp_path, installed) as server:
        for path in (ROOT / "src/orbitfall/page/static").iterdir():
            assert server.ask(f"static/{path.name}") == (200, path.read_bytes().decode())
        assert "Build the PDF" in server.ask("")[1]
        assert server.stage("nominal", QUICK)["height_km"][0] == pytest.approx(500, abs=1)


def test_the_notebook():
    import matplotlib

    matplotlib.use("agg")
    names = {}
    for _, _, code in blocks("docs/notebook.md"):
        exec(code, names)
    ends_days = names["paths"].groupby("name").days.max()
    assert 730 < ends_days["With a sail"] < ends_days["3U"]
    assert list(names["fcc"].verdict[::2]) == ["pass", "fail"]


def test_the_readme_shows_what_the_command_prints():
    (_, _, text), *_ = (block for block in blocks("README.md") if block[0] == "console")
    for typed, _, printed in (part.partition("\n") for part in text.split("$ orbitfall ")[1:]):
        assert command(*shlex.split(typed)).stdout == printed


def test_the_api_example(capsys):
    ((_, _, code),) = blocks("docs/api.md")
    exec(code, {})
    assert [line.split()[0] for line in capsys.readouterr().out.splitlines()] == ["reentered"] * 3 + ["pass"]


def test_make_targets_and_links_exist():
    targets = re.findall(r"^(\w+):", (ROOT / "Makefile").read_text(encoding="utf-8"), re.M)
    for page in PAGES:
        assert set(re.findall(r"(?:^|`)make (\w+)", page.read_text(encoding="utf-8"), re.M)) <= set(targets)
        assert [
            link
            for link in re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
            if not (page.parent / link).exists()
        ] == []


@pytest.mark.parametrize(
    ("page", "names"),
    [
        (
            "config/README.md",
            [key for model in config.Section.descendants() for key in model.model_fields],
        ),
        ("docs/commands.md", lifetime_columns(with_band=True) + VERDICT_COLUMNS),
        ("docs/inputs.md", KNOWN),
        ("docs/api.md", orbitfall.__all__),
    ],
    ids=["keys", "output columns", "input columns", "api"],
)
def test_everything_public_is_documented(page, names):
    in_code = set(re.findall(r"\w+", " ".join(re.findall(r"`([^`\n]+)`", (ROOT / page).read_text(encoding="utf-8")))))
    assert set(names) - in_code == set()


def test_the_assessment_quotes_the_documented_accuracy():
    page = (ROOT / "docs/accuracy.md").read_text(encoding="utf-8")
    assert [
        row for row in json.loads(MEASURED.read_bytes()) if f"| {row['test']} | {row['result']} |" not in page
    ] == []
