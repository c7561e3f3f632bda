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
from numba.core import caching

from orbitfall import cache, sources
from orbitfall.files import PACKAGE, digest, digest_files

F = TypeVar("F", bound=Callable[..., Any])
CACHE_PREFIX = "machine-code-"

# Reordering sums lets loops vectorise. Infinities and NaN keep their meaning.
_OPTIONS = {"fastmath": {"reassoc", "contract", "arcp", "nsz"}, "error_model": "numpy", "nogil": True}


@functools.cache
def cache_name() -> str:
    """Named after all that the machine code depends on, so that installations of the same sources share it."""
    compiled = digest_files(sources.reached_from(PACKAGE / "propagation" / "kernels.py"))
    processor = llvmlite.binding.get_host_cpu_name() + llvmlite.binding.get_host_cpu_features().flatten()
    return f"{CACHE_PREFIX}{digest(f'{compiled} {processor} {numba.__version__} {sys.version}'.encode())[:16]}"


class Locator(caching.UserProvidedCacheLocator):
    """numba's own would tell copies of a file apart by their folder and time."""

    def get_cache_path(self) -> str:
        return str(cache.root() / cache_name())

    def get_source_stamp(self) -> str:
        return cache_name()

    @classmethod
    def from_function(cls, function: Callable[..., Any], path: str) -> "Locator":
        return cls(function, path)


def inner(function: F) -> F:
    """Compile for calls from compiled code. It may neither allocate nor return an array: it counts no references."""
    return cast(
        F,
        numba.njit(_nrt=False, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True, **_OPTIONS)(function),
    )


def entry(function: F) -> F:
    """Compile for calls from Python, and keep the machine code on disk."""
    users_locators = numba.config.CACHE_LOCATOR_CLASSES
    numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{Locator.__name__}"
    try:
        return cast(F, numba.njit(cache=True, no_cfunc_wrapper=True, **_OPTIONS)(function))
    finally:
        numba.config.CACHE_LOCATOR_CLASSES = users_locators


def exposed(function: F) -> F:
    """An `entry` for an `inner` function.

    One entry must not call another: which copy of the callee it got, and so the last bits of a result,
    would depend on whether the process compiled the code or loaded it.
    """
    return cast(F, entry(getattr(function, "py_func", function)))  # plain already under NUMBA_DISABLE_JIT
