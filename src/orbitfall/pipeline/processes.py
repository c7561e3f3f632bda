"""Make the processes of a run end together, so that no orphan of a killed run writes into the next one.

Linux and macOS let a child watch its parent. On Windows a parent puts itself and its children into a job object.
"""

import ctypes
import functools
import os
import sys
import threading
import time

from orbitfall.common import console

_PR_SET_PDEATHSIG, _SIGKILL = 1, 9  # from Linux's prctl.h and signal.h
_WATCH_INTERVAL_S = 0.2
# From Windows' winnt.h: JOBOBJECT_EXTENDED_LIMIT_INFORMATION on a 64-bit system, taken as 32-bit words.
_EXTENDED_LIMITS, _LIMIT_WORDS, _FLAGS_WORD, _KILL_ON_JOB_CLOSE = 9, 36, 4, 0x2000


def _watch(parent_id: int) -> None:
    while os.getppid() == parent_id:  # an orphan is given another parent
        time.sleep(_WATCH_INTERVAL_S)
    os._exit(console.FAILED)


def end_with_parent() -> None:
    """On a POSIX system, have this process end when its parent dies."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, _SIGKILL)
    elif sys.platform != "win32":
        threading.Thread(target=_watch, args=[os.getppid()], daemon=True).start()


@functools.cache
def take_children_along() -> None:
    """On Windows, have every process that this one starts from now on end when this one does, however it ends.

    Windows kills the members of the job object when its last handle closes, and only this process holds one. If Windows
    refuses a step, the run goes on without this protection.
    """
    if sys.platform == "win32":
        kernel = ctypes.WinDLL("kernel32")
        kernel.CreateJobObjectW.restype = kernel.GetCurrentProcess.restype = ctypes.c_void_p
        job = ctypes.c_void_p(kernel.CreateJobObjectW(None, None))
        limits = (ctypes.c_uint32 * _LIMIT_WORDS)()
        limits[_FLAGS_WORD] = _KILL_ON_JOB_CLOSE
        if kernel.SetInformationJobObject(job, _EXTENDED_LIMITS, limits, ctypes.sizeof(limits)):
            kernel.AssignProcessToJobObject(job, ctypes.c_void_p(kernel.GetCurrentProcess()))
