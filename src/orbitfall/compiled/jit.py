"""The two decorators for compiled code: `entry` for a kernel that Python calls, and `inner` for its helpers.

Neither imports numba, which is slow to load. Only the one process that compiles the kernels needs it.
"""

import functools
import os
from collections.abc import Callable
from typing import Any, TypeVar, cast

from orbitfall.compiled import machine_code

F = TypeVar("F", bound=Callable[..., Any])
_AS_PLAIN_PYTHON = os.environ.get("NUMBA_DISABLE_JIT", "0") not in ("", "0")


class _Inner:
    """Stands for a function until numba meets it in code that is being compiled."""

    def __init__(self, function: Callable[..., Any]) -> None:
        self.py_func = function  # the name that numba's own wrappers use
        machine_code.store.functions.add(function)

    @property
    def _numba_type_(self) -> Any:
        """numba asks for this attribute of any object whose class it does not know."""
        from orbitfall.compiled import compiler

        return compiler.type_of_helper(self.py_func)


def inner(function: F) -> F:
    """Compile a function for calls from compiled code.

    The function counts no references to arrays, so it may neither allocate an array nor return one.
    """
    return function if _AS_PLAIN_PYTHON else cast(F, _Inner(function))


def entry(function: F) -> F:
    """Compile a function for calls from Python. It may be an `inner` function, and the same limits hold for it.

    It takes numbers, contiguous arrays, records and tuples of those, and returns numbers, tuples or nothing. Every call
    must pass the same types. The function `rehearse` of a module in `machine_code.KERNEL_MODULES` must call it, or else
    it is compiled again in every process. Compiled code cannot call the result.
    """
    if _AS_PLAIN_PYTHON:
        return function
    plain, kernel = getattr(function, "py_func", function), None
    machine_code.store.functions.add(plain)

    @functools.wraps(plain)
    def call(*arguments: Any) -> Any:
        nonlocal kernel
        kernel = kernel or machine_code.store.kernel(plain, arguments)
        return kernel(*arguments)

    return cast(F, call)


def needs_compiling() -> bool:
    """Tell whether the next call of a kernel would have to wait for the compiler."""
    return not _AS_PLAIN_PYTHON and not machine_code.store.is_ready()


def ensure_compiled(progress: Callable[[int, int], None] | None = None) -> None:
    """Compile all kernels now, unless they are in the cache. Any thread may call this.

    `progress(done, total)` counts compiled functions. It is not called while another process does the compiling.
    """
    if not _AS_PLAIN_PYTHON:
        machine_code.store.fill(progress)
