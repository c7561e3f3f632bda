"""The workflow: what reruns, what is refused, and what survives a fault."""

import contextlib
import os
import re
import shutil
from xml.etree import ElementTree

import projects
import psutil
import pytest
import systems
from conftest import ROOT, TEXTBOOK, command, csv_rows

from orbitfall.common import files


@pytest.fixture(scope="module")
def first_run(tmp_path_factory):
    """Build a report without what Windows lacks. Return the folder, and what was printed."""
    folder, site = projects.create(tmp_path_factory.mktemp("built") / "my work"), tmp_path_factory.mktemp("site")
    (site / "sitecustomize.py").write_text(systems.WITHOUT_POSIX, encoding="utf-8")
    done = command("run", "--", "--cores", "2", "--printshellcmds", cwd=folder, **systems.search_path(site))
    return folder, done.stdout + done.stderr


@pytest.fixture
def built(first_run):
    return first_run[0]


@pytest.fixture
def copy(built, tmp_path):
    return shutil.copytree(built, tmp_path / "copy")


def planned(folder, *arguments, **variables):
    """The rules that would run, with their number of jobs."""
    return jobs_of(command("-n", "--cores", "1", *arguments, module="snakemake", cwd=folder, **variables))


def jobs_of(done):
    """The rules in the table that Snakemake prints before it starts."""
    jobs = dict(re.findall(r"^(\w+) +(\d+)$", done.stdout + done.stderr, re.M))
    return {rule: int(count) for rule, count in jobs.items() if rule not in ("all", "total")}


def test_a_jobs_command_means_the_same_to_cmd_and_to_bash(first_run):
    folder, printed = first_run
    assert (folder / "reports" / "report.pdf").exists()
    jobs = [line for line in printed.splitlines() if "--settings" in line]
    # Outside its two paths a command has nothing that cmd.exe or bash would read as more than a word.
    assert jobs
    assert all(re.fullmatch(r'[^"]*"[^"]+" "[^"]+" [-\w/. ]+', line) and len(line) < 8000 for line in jobs)


def test_editing_a_scenario_reruns_that_scenario_and_what_follows(copy):
    assert planned(copy, "-s", ROOT / "Snakefile") == {}
    projects.configure(
        copy, scenarios=[projects.SCENARIOS[0], {"name": "standard", "atmosphere": {"model": "piecewise"}}]
    )
    jobs = planned(copy, "-s", ROOT / "Snakefile")
    assert (jobs["analytic"], jobs["numerical"], jobs["lifetime_chunk"], jobs["render"]) == (1, 1, 1, 1)
    assert not {"ingest", "reference_checks"} & set(jobs)


@pytest.mark.parametrize("folder", [".snakemake", "reports/work"])
def test_results_whose_records_were_deleted_are_not_taken_as_current(copy, folder):
    shutil.rmtree(copy / folder)
    projects.configure(copy, horizon_years=1)
    done = command("run", "--", "-n", cwd=copy)
    assert {"lifetime_chunk", "publish"} <= set(re.findall(r"^(\w+) +\d+$", done.stdout + done.stderr, re.M))


@pytest.fixture
def checkout(copy):
    """The built project inside a copy of the source tree, which a test may edit."""
    for name in ("src", "scripts", "rules", "templates"):
        shutil.copytree(ROOT / name, copy / name)
    shutil.copy(ROOT / "Snakefile", copy)
    return copy


def edit(path, old, new):
    assert old in path.read_text(encoding="utf-8")
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")


@systems.needs_pythonpath
def test_edits_rerun_only_what_they_affect_and_a_broken_template_keeps_the_report(checkout):
    source = {"PYTHONPATH": str(checkout / "src")}
    command("--touch", "--cores", "1", module="snakemake", cwd=checkout, **source)  # the scripts have only moved
    before = projects.outputs(checkout)
    edit(checkout / "templates/report/remarks.typ.j2", "The theory", "#no-such-function()")
    broken = command("--cores", "2", module="snakemake", cwd=checkout, status=1, **source)
    assert set(jobs_of(broken)) == {"render", "publish"}
    assert "no-such-function" in broken.stderr
    assert projects.outputs(checkout) == before
    edit(checkout / "templates/report/remarks.typ.j2", "#no-such-function()", "This theory")
    edit(checkout / "src/orbitfall/report/figures/note.py", "perigee", "periapsis")
    assert set(planned(checkout, **source)) == {"draw_figures", "render", "publish"}
    edit(checkout / "src/orbitfall/propagation/planar.py", "_STRIDE = 2", "_STRIDE = 1")
    jobs = planned(checkout, **source)
    assert "numerical" in jobs
    assert "ingest" not in jobs


@systems.needs_pythonpath
def test_a_wrong_formula_fails_the_validation_and_keeps_its_record(checkout):
    report = (checkout / "reports/report.pdf").read_bytes()
    edit(checkout / "src/orbitfall/theory/elliptic.py", "** 1.5 / np.sqrt(1 + e * cos)", "** 1.5 / (1 + e * cos) ** 2")
    variables = {"PYTHONPATH": str(checkout / "src")}
    done = command("--cores", "2", "validate", module="snakemake", cwd=checkout, status=1, **variables)
    assert "(3.5) = (3.11)" in done.stderr
    failed = [row["check"] for row in csv_rows(checkout / "reports/tables/validation.csv") if row["result"] == "fail"]
    assert failed == ["(3.5) = (3.11)"]
    assert [
        case.get("name") for case in ElementTree.parse(checkout / "reports/validation.xml").iterfind(".//failure/..")
    ] == failed
    assert (checkout / "reports/report.pdf").read_bytes() == report


def test_tolerances_come_from_the_config(copy):
    projects.configure(copy, validation={"averaged": 1e-9})
    assert "over the tolerance of 1e-09" in command("run", cwd=copy, status=1).stderr
    assert (copy / "reports/report.html").exists()


@pytest.mark.parametrize("through", ["orbitfall", "snakemake"])
def test_bad_input_is_refused_whole_before_any_job(copy, through):
    before = projects.outputs(copy)
    projects.create(copy, [{"name": "a", "perigee_km": 90}, {"name": "a", "perigee_km": 400, "mass_kg": -1}], sed=1)
    arguments = (
        ["run"]
        if through == "orbitfall"
        else ["-s", ROOT / "Snakefile", "--cores", "1", "--configfile", "config/config.yaml"]
    )
    done = command(*arguments, module=through, cwd=copy, status=2)
    assert done.stderr.count("Error:") == 4
    assert projects.outputs(copy) == before


def start(folder):
    return systems.Run(folder, "run", "--", "--cores", "1")


def test_a_run_killed_again_and_again_ends_with_the_same_bytes(built, tmp_path):
    """Also: another folder, another time, another number of cores."""
    folder, expected = projects.create(tmp_path / "some whère"), projects.outputs(built)
    for pattern, stop in (
        ("reports/logs/ingest.log", systems.Run.kill_all),
        ("reports/work/lifetimes/*/0.json", systems.Run.press_ctrl_c),
        ("reports/logs/figures.log", systems.Run.kill),
        ("reports/work/report.typ", systems.Run.kill_all),
    ):
        with start(folder) as run:
            run.wait_for(pattern)
            stop(run)
            assert run.status() != 0
        assert "Traceback" not in run.stderr
        assert all(
            content == expected[name] for name, content in projects.outputs(folder).items() if ".partial" not in name
        )
    finished = {path: path.stat().st_mtime_ns for path in folder.glob("reports/work/lifetimes/*/*.json")}
    command("run", cwd=folder)
    assert projects.outputs(folder) == expected
    assert len(finished) == 2
    assert all(path.stat().st_mtime_ns == moment for path, moment in finished.items())


def test_a_live_runs_lock_is_left_alone(tmp_path):
    with start(projects.create(tmp_path)) as run:
        run.wait_for(".snakemake/locks/*")
        for process in run.process.children(recursive=True):
            with contextlib.suppress(psutil.NoSuchProcess):
                process.suspend()
        assert "Another run is live" in command("run", cwd=tmp_path, status=1).stderr
        assert list(tmp_path.glob(".snakemake/locks/*"))


def test_a_full_disk_leaves_the_old_file_whole(tmp_path, monkeypatch):
    def full(_):
        raise OSError(28, "No space left on device")

    (path := tmp_path / "report.pdf").write_text("old", encoding="utf-8")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"No space.*report\.pdf"):
        files.write_atomic(path, "new")
    assert [(each.name, each.read_text(encoding="utf-8")) for each in tmp_path.iterdir()] == [("report.pdf", "old")]


def test_many_cases_get_summaries_and_do_not_depend_on_chunks(built, tmp_path):
    projects.borrow_checks(built, tmp_path)
    cases = [{"name": f"object {k}", "perigee_km": 250 + 15 * k} for k in range(40)]
    settings = {"scenarios": [{"name": "one", "atmosphere": TEXTBOOK}], "horizon_years": 10}
    projects.create(tmp_path, cases, report={"chunk_cases": 15}, **settings)
    command("run", cwd=tmp_path)
    rows = csv_rows(tmp_path / "reports/tables/lifetimes.csv")
    whole = csv_rows(command("lifetime", "--config", "config/config.yaml", "--format", "csv", cwd=tmp_path).stdout)
    assert [(row["name"], row["reentry_utc"]) for row in rows] == [(row["name"], row["reentry_utc"]) for row in whole]
    months = csv_rows(tmp_path / "reports/tables/reentries_by_month.csv")
    assert sum(int(row["reentries"]) for row in months) == sum(row["status"] == "reentered" for row in rows) < 40
    text = projects.pdf_text(tmp_path / "reports/report.pdf")
    assert "no natural decay date" in text
    assert "sample of 6 cases" in text
    assert "limit of 20" in command("run", "--", "assessment", cwd=tmp_path, status=2).stderr
