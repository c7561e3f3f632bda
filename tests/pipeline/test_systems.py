"""What goes wrong on Windows or a Mac and not on Linux: open files, orphans, long command lines and code pages."""

import contextlib
import json
import os
import shutil
import subprocess
import sys
from pathlib import Path

import pymsis
import pytest
import systems
from conftest import ROOT, command

from orbitfall.atmosphere import msis
from orbitfall.cli import many_files
from orbitfall.common import console, locks
from orbitfall.common.errors import Faults
from orbitfall.pipeline import calibration, packing

pytestmark = pytest.mark.systems

# The first job waits until the test lets it go. The second is the real one that publishes a report.
SNAKEFILE = """
from types import SimpleNamespace
from orbitfall.pipeline.packing import packed
PLAN = SimpleNamespace(root=Path({root!r}))
include: {common!r}

rule all:
    input: "new.pdf", "report.pdf"

rule publish:
    input: documents=["new.html", "new.pdf"]
    output: update("report.html"), update("report.pdf")
    log: "publish.log"
    params: settings=packed({{}}), files=commands.files
    shell: job("publish")

rule slow:
    output: "new.html", "new.pdf", "table.csv"
    log: "slow.log"
    params: settings=packed({{}}), files=commands.files
    shell: commands.of_script(Path(workflow.basedir) / "slow.py")
"""
SLOW = """
import time
from pathlib import Path
from orbitfall.common import locks
from orbitfall.pipeline.job import running
with running() as job:
    held = locks.acquire(Path("alive.lock"), 0)
    Path("started").touch()
    for _ in range(3000):
        time.sleep(0 if Path("go").exists() else 0.02)
    for path in job.outputs:
        path.write_bytes(b"new")
"""
AS_ON_A_MAC = "import sys, types, orbitfall.pipeline.processes as p; p.sys = types.SimpleNamespace(platform='darwin')"
RUN = ["run", "--", "--snakefile", "Snakefile"]
RESULTS = ("report.html", "report.pdf", "table.csv")


@pytest.fixture
def folder(write):
    """A project with the results of an earlier run, in a folder whose name is in no single code page."""
    name = "Zoë & Łukasz (衛星)"
    write(f"{name}/slow.py", SLOW)
    for result in RESULTS:
        write(f"{name}/{result}", "old")
    return write(f"{name}/Snakefile", SNAKEFILE.format(root=str(ROOT), common=str(ROOT / "rules/common.smk"))).parent


def results(folder):
    return [(folder / name).read_bytes().decode() for name in RESULTS]


def test_a_file_that_is_open_is_named_and_nothing_is_lost(folder, write):
    site = write("site/sitecustomize.py", "" if systems.IS_WINDOWS else systems.REFUSE_HELD_FILES).parent
    variables = systems.search_path(site)
    with systems.held_open(folder / "table.csv"), systems.held_open(folder / "report.pdf"):
        refused = command(*RUN, cwd=folder, status=1, **variables).stderr
    assert all(f"Error: {name}: is open in another program" in refused for name in ("table.csv", "report.pdf"))
    assert (results(folder), (folder / "started").exists()) == (["old"] * 3, False)

    with systems.Run(folder, *RUN, **variables) as run:
        run.wait_for("started")
        with systems.held_open(folder / "report.pdf"):  # the user reads the old report while waiting
            (folder / "go").touch()
            assert run.status() == 1
    assert "Error: report.pdf: is open in another program" in run.stderr
    assert "Traceback" not in run.stderr, run.stderr
    assert results(folder) == ["old", "old", "new"]

    (folder / "started").unlink()
    assert command(*RUN, cwd=folder).stderr.splitlines()[-1] == f"Done. The results are in {folder / 'reports'}."
    assert (results(folder), (folder / "started").exists()) == (["new"] * 3, False)


def test_a_refused_write_suggests_closing_the_file():
    assert "open in another program" in console.describe(PermissionError(13, "Access is denied", "fan.png"))


@pytest.mark.parametrize("stop", ["press_ctrl_c", "kill"])
def test_no_job_outlives_a_stopped_run(folder, write, stop):
    # Linux's own way is tested with the whole workflow. Windows takes no notice of this file.
    site = write("site/sitecustomize.py", "" if systems.IS_WINDOWS else AS_ON_A_MAC).parent
    with systems.Run(folder, *RUN, **systems.search_path(site)) as run:
        run.wait_for("started")
        getattr(run, stop)()
        status = run.status()
        locks.acquire(folder / "alive.lock", patience_s=20).release()  # the job would hold it for a minute
    assert "Traceback" not in run.stderr
    if stop == "press_ctrl_c":
        assert (status, run.stderr.splitlines()[-1]) == (130, "Stopped. Run the same command again to finish.")
    if sys.platform != "linux":  # there the whole workflow is stopped and started again
        (folder / "go").touch()
        command(*RUN, cwd=folder)
        assert results(folder) == ["new"] * 3


def test_arguments_too_long_for_cmd_go_through_a_file(tmp_path):
    paths = [f"histories/{os.urandom(8).hex()}.npy" for _ in range(2000)]
    with contextlib.chdir(tmp_path):
        words = [packing.packed(paths[:count]) for count in (1, 100, 150, 200, 1999, 2000)]
        assert [len(packing.unpacked(word)) for word in words] == [1, 100, 150, 200, 1999, 2000]
        assert packing.packed(paths) == words[-1]  # or Snakemake would run the job again
    assert 2 * max(map(len, words)) + 4 * 260 < 8191


def test_small_histories_share_a_job_and_a_large_one_keeps_its_own():
    small = [calibration.UserFile(f"{number}.tle", f"{number:064}", 20_000) for number in range(500)]
    large = calibration.UserFile("all.csv", "f" * 64, 50_000_000)
    batches = calibration.batches_of([*small, large, small[0]])
    assert sorted(map(len, batches.values())) == [1, 100, 200, 200]
    assert set(calibration.batches_of([large])) < set(batches)


def test_a_folder_or_a_pattern_stands_for_its_files(write, tmp_path):
    names = ("b.tle", "a.tle", "c.csv", "satcat.csv", "desktop.ini", ".DS_Store", "~$c.xlsx", "deep/d.tle")
    paths, folder, faults = [write(f"sets [1]/{name}", "") for name in names], tmp_path / "sets [1]", Faults()

    def found(*given):
        return [path.name for path in many_files.expanded(given, [paths[3], None], faults)]

    assert found(folder) == ["a.tle", "b.tle", "c.csv"]
    assert found(folder / "*.tle", paths[3]) == ["a.tle", "b.tle", "satcat.csv"]
    assert found(folder / "**" / "?.tle") == ["a.tle", "b.tle", "d.tle"]
    assert found(folder / "*.xml", tmp_path) == []
    no_match, no_files = faults
    assert "no file matches" in no_match
    assert "holds no files" in no_files


def test_nrlmsis_works_when_it_is_installed_under_accents(tmp_path):
    home = tmp_path / "Zoë Łukasz"
    for part in Path(pymsis.__file__).parents[1].glob("pymsis*"):
        shutil.copytree(part, home / part.name)
    point = 9000, 12, 30, 400, 150, 150, 15
    program = f"""
import os, sys
sys.path.insert(0, sys.argv[1])
from orbitfall.atmosphere import msis
folder = os.getcwd()
print([float(msis.density_kg_m3(model, *{point})) for model in msis.VERSIONS])
assert sys.modules["pymsis"].__file__.startswith(sys.argv[1]) and os.getcwd() == folder
"""
    printed = subprocess.check_output([sys.executable, "-c", program, home], encoding="utf-8")
    assert printed.strip() == str([float(msis.density_kg_m3(model, *point)) for model in msis.VERSIONS])


@pytest.mark.parametrize("code_page", ["cp1252", "cp437"])
def test_output_to_a_pipe_is_utf8_whatever_the_code_page(code_page):
    program = f"""
import sys
from orbitfall.cli.main import main
sys.stdout.reconfigure(encoding={code_page!r}); sys.stderr.reconfigure(encoding={code_page!r})
sys.argv[1:] = ["lifetime", {json.dumps("Łódź Δ.tle")}]
main()
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, encoding="utf-8")
    assert done.stderr.startswith("Error: Łódź Δ.tle: there is no such file")
