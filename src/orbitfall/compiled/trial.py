"""Try new machine code in a process of its own, on a system where the loader has never been tested.

When LLVM cannot link or run an object file, it ends the process and raises nothing. After a failed trial there is still
a process left to compile the kernel in numba's ordinary way.
"""

import pickle
import platform
import subprocess
import sys
from typing import Any

from orbitfall.compiled import loader

TESTED_SYSTEMS = {("linux", "x86_64"), ("win32", "AMD64")}


def require_working(code: loader.ObjectCode, arguments: tuple[Any, ...]) -> None:
    """Raise `ImportError` unless a new process can load the code and call it with these arguments."""
    if (sys.platform, platform.machine()) in TESTED_SYSTEMS:
        return
    done = subprocess.run(
        [sys.executable, "-P", "-m", __name__], input=pickle.dumps((code, arguments)), capture_output=True
    )
    if done.returncode:
        last_words = done.stderr.decode(errors="replace").strip().rpartition("\n")[2]
        raise ImportError(f"a trial of {code.symbol} ended with status {done.returncode}. {last_words}".strip())


if __name__ == "__main__":
    new_code, its_arguments = pickle.load(sys.stdin.buffer)
    loader.loaded(new_code)(*its_arguments)
