"""Decorators for compiled code.

numba notices an edit to a cached function's own file but not to the files it calls, so the machine code
goes to a folder named after all the kernels' sources. `propagation.kernels` fills and checks that folder.
"""

import functools
import sys
from collections.abc import Callable
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba

from orbitfall import cache, sources
from orbitfall.files import PACKAGE, digest

F = TypeVar("F", bound=Callable[..., Any])

# Reordering sums lets loops vectorise. Infinities and NaN keep their meaning.
_OPTIONS = {"fastmath": {"reassoc", "contract", "arcp", "nsz"}, "error_model": "numpy", "nogil": True}


@functools.cache
def cache_names() -> tuple[str, str]:
    """A name for this installation on this processor, and one for the state of its sources."""
    compiled = sources.reached_from(PACKAGE / "propagation" / "kernels.py")
    processor = llvmlite.binding.get_host_cpu_name() + llvmlite.binding.get_host_cpu_features().flatten()
    state = [(path.name, path.stat().st_mtime_ns, path.stat().st_size) for path in sorted(compiled)]
    installation = f"{PACKAGE} {sys.prefix} {processor}"
    versions = f"{state} {numba.__version__} {sys.version}"
    return f"kernels-{digest(installation.encode())[:12]}", digest(versions.encode())[:12]


def inner(function: F) -> F:
    """Compile for calls from compiled code. It may neither allocate nor return an array: it counts no references."""
    return cast(
        F,
        numba.njit(_nrt=False, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function),
    )


def entry(function: F) -> F:
    """Compile for calls from Python, and keep the machine code on disk."""
    users_folder = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(cache.root() / "-".join(cache_names()))
    try:
        return cast(F, numba.njit(cache=True, no_cfunc_wrapper=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_DIR = users_folder


def exposed(function: F) -> F:
    """An `entry` for an `inner` function.

    One entry must not call another: which copy of the callee it got, and so the last bits of a result,
    would depend on whether the process compiled the code or loaded it.
    """
    return cast(F, entry(getattr(function, "py_func", function)))  # plain already under NUMBA_DISABLE_JIT
