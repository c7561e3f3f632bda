"""What the tests do in one way on Windows and in another elsewhere: stop a run, hold a file open, change Python."""

import contextlib
import ctypes
import os
import signal
import subprocess
import sys
import time

import psutil
import pytest

IS_WINDOWS = sys.platform == "win32"
needs_pythonpath = pytest.mark.skipif(sys.flags.isolated, reason="an embedded Python ignores PYTHONPATH")
_PATIENCE_S = 400
_GENERIC_READ, _FILE_SHARE_READ, _OPEN_EXISTING = 0x80000000, 1, 3
# Ctrl-C can only be sent from within a console, and reaches every process there.
_PRESS_CTRL_C = """
import ctypes, sys
kernel = ctypes.WinDLL("kernel32")
kernel.FreeConsole()
assert kernel.AttachConsole(int(sys.argv[1]))
kernel.SetConsoleCtrlHandler(None, True)
assert kernel.GenerateConsoleCtrlEvent(0, 0)
"""
# For a sitecustomize.py. It takes away what Windows lacks. platformdirs has other code for other systems.
WITHOUT_POSIX = """
import os, signal, subprocess, sys
import platformdirs
os.environ.setdefault("USERNAME", "someone")  # as on Windows
sys.modules["fcntl"] = None
for module, names in (
    (os, "getuid geteuid getpgid killpg setsid sched_getaffinity"),
    (signal, "SIGKILL SIGHUP SIGUSR1 SIGALRM SIGSTOP"),
):
    for name in names.split():
        if hasattr(module, name):
            delattr(module, name)
start = subprocess.Popen.__init__
def without_preexec(self, *arguments, **options):
    assert not options.get("preexec_fn")
    start(self, *arguments, **options)
subprocess.Popen.__init__ = without_preexec
"""
# For a sitecustomize.py. It refuses what Windows refuses, for a file that `held_open` has marked.
REFUSE_HELD_FILES = """
import os, sys
def refuse(event, arguments):
    is_writing = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR)
    for path in arguments[: {"os.rename": 2, "os.remove": 1}.get(event, bool(is_writing))]:
        if not isinstance(path, int) and os.path.exists(f"{os.fsdecode(path)}.held"):
            raise PermissionError(13, "Access is denied", os.fsdecode(path))
sys.addaudithook(refuse)
"""


def search_path(folder):
    """Return the variables that make a Python process import from this folder first."""
    return {"PYTHONPATH": os.pathsep.join([str(folder), *filter(None, [os.environ.get("PYTHONPATH")])])}


@contextlib.contextmanager
def held_open(path):
    """Hold a file as Excel does. Except on Windows, only a process that has run `REFUSE_HELD_FILES` notices."""
    if IS_WINDOWS:
        kernel = ctypes.WinDLL("kernel32")
        handle = kernel.CreateFileW(str(path), _GENERIC_READ, _FILE_SHARE_READ, None, _OPEN_EXISTING, 0, None)
        assert handle != -1
        try:
            yield
        finally:
            kernel.CloseHandle(handle)
    else:
        (marker := path.with_name(f"{path.name}.held")).touch()
        try:
            yield
        finally:
            marker.unlink()


class Run:
    """An orbitfall command in the background, in a terminal of its own. Leaving its block kills what is left of it."""

    def __init__(self, folder, *arguments, **variables):
        self.folder, self._log = folder, folder / "stderr.txt"
        if IS_WINDOWS:
            ctypes.WinDLL("kernel32").SetConsoleCtrlHandler(None, False)  # a child would inherit an ignored Ctrl-C
        apart = {"creationflags": subprocess.CREATE_NO_WINDOW} if IS_WINDOWS else {"start_new_session": True}
        with self._log.open("wb") as log:
            command = [sys.executable, "-m", "orbitfall", *arguments]
            self.process = psutil.Popen(command, cwd=folder, env=os.environ | variables, stderr=log, **apart)

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.kill_all()

    @property
    def stderr(self):
        return self._log.read_text(encoding="utf-8")

    def wait_for(self, pattern):
        deadline_s = time.monotonic() + _PATIENCE_S
        while not list(self.folder.glob(pattern)):
            assert self.process.poll() is None, self.stderr
            assert time.monotonic() < deadline_s, self.stderr
            time.sleep(0.02)

    def status(self):
        return self.process.wait(_PATIENCE_S)

    def press_ctrl_c(self):
        if IS_WINDOWS:
            subprocess.run([sys.executable, "-c", _PRESS_CTRL_C, str(self.process.pid)], check=True)
        else:
            os.killpg(self.process.pid, signal.SIGINT)

    def kill(self):
        """Kill only the process that the user started, as the Task Manager or `kill -9` does."""
        self.process.kill()

    def kill_all(self):
        """Kill every process of the run at once, as a power cut does."""
        with contextlib.suppress(psutil.NoSuchProcess, ProcessLookupError):
            if IS_WINDOWS:
                for process in [self.process, *self.process.children(recursive=True)]:
                    with contextlib.suppress(psutil.Error):
                        process.kill()
            elif self.process.poll() is None:
                os.killpg(self.process.pid, signal.SIGKILL)
        self.status()
