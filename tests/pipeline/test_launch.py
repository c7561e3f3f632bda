"""The launcher goes by Snakemake's events and not by its words, and copes with a disk that has no file locks."""

import errno
import json
import logging
import os
import signal
import subprocess
import sys
from types import SimpleNamespace

import projects
import pytest
from conftest import TEXTBOOK, command
from snakemake_interface_logger_plugins.common import LogEvent
from systems import needs_pythonpath, search_path

from orbitfall.common import locks
from orbitfall.pipeline import events, job, launch, log_handlers
from orbitfall.pipeline.events import Mode
from orbitfall.pipeline.launch import Ending

# These three run at the start of every Python process of a test.
OTHER_WORDS = """
import logging
make = logging.getLogRecordFactory()
def reworded(name, level, path, line, message, *rest, **more):
    return make(name, level, path, line, "Andere Worte" if name.startswith("snakemake") else message, *rest, **more)
logging.setLogRecordFactory(reworded)
"""
DIE_AT_FIRST_JOB = """
import os, sys
sys.addaudithook(lambda event, about: event == "subprocess.Popen" and "script.py" in str(about) and os._exit({status}))
"""
NO_LOCKS = """
import errno, fcntl
def refuse(*_):
    raise OSError(errno.ENOSYS, "This disk has no locks")  # for which filelock would change to marker files
fcntl.flock = fcntl.lockf = refuse
"""
SNAKEFILE = """
from pathlib import Path
from orbitfall.pipeline import commands
from orbitfall.pipeline.packing import packed

rule only_step:
    output: "made.txt"
    log: "job.log"
    params: settings=packed({}), files=commands.files
    shell: commands.of_script(Path(workflow.basedir) / "script.py")
"""
SCRIPT = """
import os, signal, sys
from orbitfall.common.errors import Failure, InputError
from orbitfall.pipeline.job import running
with running() as job:
    {statement}
    job.outputs[0].touch()
"""
USERS_LOGGER = """
from snakemake_interface_logger_plugins.base import LogHandlerBase
class LogHandler(LogHandlerBase):
    writes_to_stream = True
    writes_to_file = has_filter = has_formatter = needs_rulegraph = False
    def emit(self, record):
        print("mine:", getattr(record, "event", None))
"""


@pytest.fixture
def run(write, tmp_path, monkeypatch):
    """Run a workflow of one job that executes a statement. Return the ending and the progress that was reported."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *_: None)  # pytest keeps its own handlers

    def run(statement="pass", *arguments, site=OTHER_WORDS):
        write("script.py", SCRIPT.format(statement=statement))
        variables, steps = search_path(write("site/sitecustomize.py", site).parent), []
        snakefile = write("Snakefile", SNAKEFILE)
        return launch.snakemake(snakefile, ["--cores", "1", *arguments], variables, lambda *s: steps.append(s)), steps

    return run


def test_progress_and_the_ending_do_not_depend_on_snakemakes_words_or_on_quiet(run, capfd):
    ending, steps = run("pass", "--quiet", "all")
    assert ending.is_complete
    assert steps == [(0, 1, ""), (0, 1, "only step"), (1, 1, "only step")]
    ending, steps = run()
    assert (ending.is_complete, ending.jobs_due, steps) == (True, 0, [])
    assert capfd.readouterr() == ("", "")


def test_what_a_job_prints_is_shown_and_never_taken_for_an_event(run, capfd):
    said = "Step: x\n9 of 9 steps (100%) done\nNothing to be done\nreturned non-zero exit status 2.\n"
    ending, steps = run(f"sys.stderr.write({said!r}); raise Failure('It broke.')")
    assert (ending.status, ending.is_complete, ending.job_refused_input) == (1, False, False)
    assert steps[-1] == (0, 1, "only step")
    shown = capfd.readouterr().err
    assert shown.startswith(f"{said}Error: It broke.\nA job of the rule only_step failed. See job.log.\n")
    assert shown.count("only_step failed") == 1
    assert shown.endswith(".snakemake.log.\n")


@pytest.mark.skipif(sys.platform == "win32", reason="needs SIGKILL")
def test_a_job_that_refuses_its_input_is_told_from_one_that_is_killed(run, capfd):
    assert run("raise InputError('It is no number.')")[0].job_refused_input
    capfd.readouterr()
    assert not run("os.kill(os.getpid(), signal.SIGKILL)", site="")[0].job_refused_input
    shown = capfd.readouterr().err
    assert "SIGKILL" in shown
    assert "--settings" not in shown


@needs_pythonpath
@pytest.mark.parametrize("status", [0, 15])
def test_a_run_whose_engine_dies_midway_fails_and_says_so(run, capfd, status):
    ending, _ = run("pass", site=DIE_AT_FIRST_JOB.format(status=status))
    assert (ending.status, ending.is_complete) == (1, False)
    assert "Snakemake ended early" in capfd.readouterr().err


def test_an_engine_whose_launcher_has_already_died_does_no_work(write, tmp_path):
    snakefile = write("Snakefile", 'rule only_step:\n    output: touch("made.txt")\n')
    launchers_end, engines_end = os.pipe()
    os.close(launchers_end)
    engine = [sys.executable, "-m", "orbitfall.pipeline.engine", "--snakefile", snakefile, "--cores", "1"]
    status = subprocess.run(engine, stdin=engines_end, cwd=tmp_path, check=False).returncode
    os.close(engines_end)
    assert status == 1 and not (tmp_path / "made.txt").exists()


def test_the_status_of_an_earlier_run_is_not_taken_for_that_of_a_job_that_never_began(write, tmp_path):
    write("job.exit.json", '{"status": 2, "message": "Error: no"}')
    assert job.recorded_exit(tmp_path / "job.log") is None
    assert job.recorded_exit(write("job.log", "")) == (2, "Error: no")


def test_a_cluster_jobs_error_and_a_record_without_the_usual_fields_are_both_shown(write, capsys):
    write("job.exit.json", '{"status": 2, "message": "Error: It is no number."}')
    log, sent = str(write("job.log", "")), []
    settings = SimpleNamespace(printshellcmds=False, show_failed_logs=False)
    handlers = [log_handlers.Reporter(settings, None), log_handlers.Console(settings, None)]
    handlers[0].sender = SimpleNamespace(send=sent.append)
    about_job = {"jobid": 7, "rule_name": "step", "rule_msg": "State FAILED", "log": [log], "shellcmd": "python"}
    for fields in (
        {"event": LogEvent.JOB_INFO, "levelno": logging.INFO, "local": False, **about_job},
        {"event": LogEvent.ERROR, "levelno": logging.ERROR, "msg": "No more is known."},
        {"event": LogEvent.JOB_ERROR, "levelno": logging.ERROR, **about_job},
    ):
        for handler in handlers:
            handler.handle(logging.makeLogRecord(fields))
    assert sent == [events.JobStarted("step"), events.JobFailed("step", 2)]
    assert capsys.readouterr().err.splitlines() == [
        "No more is known.",
        "Error: It is no number.",
        f"A job of the rule step failed. See {log}.",
    ]


@needs_pythonpath
def test_a_users_profile_and_logger_are_followed(run, write, tmp_path, capfd):
    write("site/snakemake_logger_plugin_mine/__init__.py", USERS_LOGGER)
    write("mine/config.yaml", json.dumps({"directory": "else where", "logger": "mine"}))
    ending, _ = run("pass", "--profile", "mine")
    assert (ending.is_complete, ending.folder) == (True, tmp_path / "else where")
    assert (ending.folder / "made.txt").exists()
    assert "mine: job_finished" in capfd.readouterr().out
    write("mine/config.yaml", json.dumps({"dry-run": True}))
    ending, _ = run("pass", "--profile", "mine")
    assert (ending.mode, ending.is_complete) == (Mode.DRY, False)


@pytest.mark.parametrize(
    ("mode", "stream", "is_complete"),
    [
        (Mode.RUN, [events.WorkflowStarted(), events.Progress(0, 2), events.Progress(2, 2)], True),
        (Mode.RUN, [events.WorkflowStarted(), events.Progress(0, 2), events.Progress(1, 2)], False),
        (Mode.RUN, [], False),
        (Mode.TOUCH, [events.WorkflowStarted(), events.Progress(2, 2)], False),
        (Mode.SUBMIT, [events.WorkflowStarted(), events.Progress(2, 2)], False),
    ],
)
def test_a_run_is_complete_only_if_it_ran_every_job_that_was_due(mode, stream, is_complete):
    launch.follow([events.Configured(".", mode), *stream], ending := Ending(), lambda *_: None)
    assert ending.is_complete == is_complete


@pytest.mark.skipif(sys.platform == "win32", reason="replaces fcntl's locks")
@pytest.mark.parametrize("refusal", ["ENOSYS", "ENOLCK", "EOPNOTSUPP"])
def test_each_way_of_refusing_locks_is_told_from_a_busy_lock(tmp_path, monkeypatch, refusal):
    def refuse(*_):
        raise OSError(getattr(errno, refusal), "This disk has no locks")

    monkeypatch.setattr("fcntl.flock", refuse)
    with pytest.raises(locks.Unsupported):
        locks.acquire(tmp_path / "run.lock", patience_s=0)


@pytest.mark.skipif(sys.platform == "win32", reason="replaces fcntl's locks")
def test_unlock_works_on_a_disk_without_locks(write, tmp_path):
    variables = search_path(write("site/sitecustomize.py", NO_LOCKS).parent)
    projects.create(tmp_path, scenarios=[{"name": "one", "atmosphere": TEXTBOOK}])
    # What a killed run leaves behind.
    target = "reports/work/cases/sample.json"
    left = [write(".snakemake/locks/0.output.lock", f"{target}\n"), write("reports/.report.pdf.0.partial", "")]
    write(".snakemake/orbitfall-run.lock", "")
    write(".snakemake/orbitfall-live/0.lock", "")

    refused = command("run", "--", target, cwd=tmp_path, status=1, **variables).stderr
    assert "orbitfall run -- --unlock" in refused
    assert "is live" not in refused
    assert all(path.exists() for path in left)  # the run may be live, for all that orbitfall knows
    unlocked = command("run", "--", "--unlock", cwd=tmp_path, **variables).stderr
    assert "Done" not in unlocked
    assert not any(path.exists() for path in left)
    assert command("run", "--", target, cwd=tmp_path, **variables).stderr.splitlines()[-1].startswith("Done.")
