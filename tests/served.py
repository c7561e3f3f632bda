"""A server of the page on loopback, and the check of its figures against the command that it offers."""

import contextlib
import http.client
import json
import os
import shlex
import signal
import subprocess
import sys
import time
from urllib.parse import quote, urlsplit

import pytest
from typer.testing import CliRunner

from orbitfall.cli.main import app
from orbitfall.page.fields import EXAMPLE

QUICK = EXAMPLE | {"samples": "12"}
PATIENCE_S = 400  # a first answer may have to compile
SHOWN_SHARE = 1.1e-3  # four digits are shown, and a remedy is rounded up
_PLAIN = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻−", "0123456789--", ",")


class Server:
    """`orbitfall serve` in a process of its own, with its temporary files in `folder`."""

    def __init__(self, folder, program=(sys.executable, "-m", "orbitfall"), **variables):
        self.folder = folder
        self.process = subprocess.Popen(
            [*program, "serve", "--port", "0", "--no-browser"],
            cwd=folder,
            env=os.environ | {"TMPDIR": str(folder)} | variables,
            stdout=subprocess.PIPE,
            stderr=subprocess.PIPE,
            encoding="utf-8",
            creationflags=getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
            # A shell starts its background jobs deaf to Ctrl-C, and their children too.
            preexec_fn=None if sys.platform == "win32" else lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
        )
        self.link = self.process.stdout.readline().strip()
        assert self.link, self.process.stderr.read()
        self.address = urlsplit(self.link)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        if sys.platform == "win32":  # where Ctrl-C needs a console
            self.process.kill()
            self.process.wait()
        elif self.process.poll() is None:
            self.interrupt()

    def interrupt(self):
        """Press Ctrl-C, and return the exit status. There is to be no traceback."""
        try:
            self.process.send_signal(getattr(signal, "CTRL_BREAK_EVENT", signal.SIGINT))
        except (OSError, SystemError):
            if sys.platform == "win32":
                pytest.skip("there is no console to press Ctrl-C in")
            raise
        try:
            _, messages = self.process.communicate(timeout=60)
        finally:
            self.process.kill()
        assert messages == "The page is at that link. Press Ctrl-C to stop.\n"
        return self.process.returncode

    @contextlib.contextmanager
    def response(self, path, body=None, headers=None, method=None):
        """A path that starts with a slash goes as it is, and any other goes after the token."""
        connection = http.client.HTTPConnection(self.address.netloc, timeout=PATIENCE_S)
        with contextlib.closing(connection):
            whole = path if path.startswith("/") else self.address.path + path
            content = json.dumps(body).encode() if isinstance(body, dict) else body
            connection.request(method or ("GET" if body is None else "POST"), whole, content, headers or {})
            with connection.getresponse() as response:
                yield response

    def ask(self, *arguments, **keywords):
        with self.response(*arguments, **keywords) as response:
            return response.status, response.read().decode()

    def json(self, *arguments, **keywords):
        return json.loads(self.ask(*arguments, **keywords)[1])

    def upload(self, name, content):
        return self.json(f"uploads?name={quote(name)}", content.encode() if isinstance(content, str) else content)

    def stage(self, name, values, **files):
        """Return one stage of an answer, or its last if there is no such stage. The rest is dropped."""
        with self.response("answer", {"values": values, **files}) as response:
            for stage in map(json.loads, response):
                if stage["stage"] == name:
                    break
        return stage

    def stored(self):
        return sorted(path.name for path in self.folder.glob("orbitfall-page-*/uploads/*/*"))


def until(condition, patience_s=PATIENCE_S):
    deadline_s = time.monotonic() + patience_s
    while not (found := condition()):
        assert time.monotonic() < deadline_s
        time.sleep(0.05)
    return found


def rows_of(command, folder):
    """Run an offered command in a folder. It runs in this process, which has loaded the air already."""
    program, *words = shlex.split(command)
    assert program == "orbitfall"
    with contextlib.chdir(folder):
        done = CliRunner().invoke(app, [*words, "--format=json"], catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return json.loads(done.stdout)


def assert_same_figures(table, rows):
    """Check the page's table of all figures, a line for each column, against the command's rows."""
    shown = {column: cells for column, *cells in table}
    given = {column for row in rows for column, value in row.items() if value is not None}
    assert set(shown) == given - {"name", "scenario", "warning", "notes", "collision_source"}
    for column, cells in shown.items():
        for cell, value in zip(cells, (row[column] for row in rows), strict=True):
            if isinstance(value, float):
                assert float(cell.replace("×10", "e").translate(_PLAIN)) == pytest.approx(value, rel=SHOWN_SHARE), (
                    column
                )
            else:
                assert cell.lower() == ("–" if value is None else str(value).lower()), column
