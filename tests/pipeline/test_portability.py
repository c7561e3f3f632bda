"""Every command without what Windows lacks, and what `run` says of itself."""

import contextlib
import os
import re
import subprocess
import sys

import projects
import pytest
from conftest import TEXTBOOK, command
from systems import WITHOUT_POSIX, search_path

from orbitfall.pipeline import commands

ONE = [{"name": "one", "atmosphere": TEXTBOOK}]


def test_the_commands_work_without_posix(write, tmp_path):
    """test_workflow.py builds its report in the same way."""
    site = write("site/sitecustomize.py", WITHOUT_POSIX).parent
    variables = search_path(site)
    folder = projects.create(tmp_path / "my work", scenarios=ONE)
    assert subprocess.run(
        [sys.executable, "-c", "import fcntl"], env=os.environ | variables, capture_output=True
    ).returncode
    for words in (
        "--version",
        "init new",
        "weather --help",
        "calibrate --help",
        "assess --config config/config.yaml --samples 4",
    ):
        command(*words.split(), cwd=folder, **variables)


def test_a_cache_that_cannot_be_written_needs_no_user_id(write, tmp_path):
    site, blocked = write("site/sitecustomize.py", WITHOUT_POSIX).parent, write("cache", "a file is in the way")
    program = "from orbitfall.common import cache; assert cache.root().is_dir()"
    variables = {
        "PYTHONPATH": os.pathsep.join([str(site), *sys.path]),
        "ORBITFALL_CACHE": str(blocked),
        "TMPDIR": str(tmp_path),
    }
    subprocess.run([sys.executable, "-c", program], env=os.environ | variables, check=True)


def test_a_windows_path_is_quoted_for_cmd(monkeypatch):
    monkeypatch.setattr(sys, "platform", "win32")
    monkeypatch.setattr(sys, "executable", r"C:\Program Files\$x\python.exe")
    assert commands.of_script("job.py").startswith(r'"C:\Program Files\$x\python.exe" "job.py" --log')


def test_the_last_line_is_true(tmp_path):
    projects.create(tmp_path, scenarios=ONE)
    assert "dry run" in command("run", "--", "-n", "lifetimes", cwd=tmp_path).stderr.splitlines()[-1]
    assert "Done" not in command("run", "--", "--list-target-rules", cwd=tmp_path).stderr
    assert not (tmp_path / "reports").exists()
    for _ in ("with work to do", "with none"):
        done = command("run", "--", "lifetimes", "--directory", "else where", cwd=tmp_path)
        assert done.stderr.splitlines()[-1] == f"Done. The results are in {tmp_path / 'else where' / 'reports'}."
        assert not re.search(r"steps \(|Job stats", done.stderr)
    assert (tmp_path / "else where" / "reports" / "tables" / "lifetimes.csv").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="needs a pseudo-terminal")
def test_a_terminal_gets_one_bar_with_the_steps_names(tmp_path):
    ours, theirs = os.openpty()
    arguments = [sys.executable, "-m", "orbitfall", "run", "--", "lifetimes"]
    folder = projects.create(tmp_path, scenarios=ONE)
    with subprocess.Popen(arguments, cwd=folder, stderr=theirs, env=os.environ | {"TERM": "xterm"}) as process:
        os.close(theirs)
        shown = b""
        with contextlib.suppress(OSError):  # how Linux ends a terminal
            while chunk := os.read(ours, 4096):
                shown += chunk
    assert process.returncode == 0
    assert all(text in shown.decode() for text in ("━", "lifetime chunk", "Done."))
    assert "steps (" not in shown.decode()
