"""Turn a kernel into an object file. numba translates the Python to LLVM's language, and LLVM does the rest."""

import contextlib
import contextvars
import functools
import gc
from collections.abc import Collection, Iterator
from typing import Any, cast

import llvmlite.binding as llvm
import numba
from numba import types
from numba.core import event

from orbitfall.common.threads import Progress
from orbitfall.compiled import internals, loader, wrapper
from orbitfall.compiled import lane_instructions as lane_instructions  # importing it teaches numba the type
from orbitfall.compiled.loader import Kernel, ObjectCode

TypingError = numba.TypingError
# Reordering sums lets loops vectorise. Infinities and NaN keep their meaning.
_OPTIONS = {"fastmath": {"reassoc", "contract", "arcp", "nsz"}, "error_model": "numpy", "nogil": True}
# Whether `object_code` is at work. If not, a helper is wanted by code that numba compiles in its ordinary way.
_is_for_object_code = contextvars.ContextVar("is_for_object_code", default=False)


@functools.cache
def _dispatcher(function: Kernel, is_for_object_code: bool) -> Any:
    # Counting references (_nrt) and calls that are not inlined cost run time. Wrappers cost compile time.
    private = internals.known_options(_nrt=False, forceinline=True, no_cpython_wrapper=True, no_cfunc_wrapper=True)
    pipeline = internals.short_pipeline() if is_for_object_code else {}
    return internals.ignoring_constants(numba.njit(**_OPTIONS, **private, **pipeline)(function))


def type_of_helper(function: Kernel) -> Any:
    """Return the type by which compiled code knows a function that it calls."""
    return numba.typeof(_dispatcher(function, _is_for_object_code.get()))


def for_this_run(function: Kernel) -> Kernel:
    """Return a kernel that numba compiles and calls in its ordinary way, which leaves nothing for the cache."""
    return cast(Kernel, numba.njit(**_OPTIONS)(function))


def _with_zeros(kind: Any) -> Any:
    if not isinstance(kind, types.BaseTuple):
        return 0
    parts = map(_with_zeros, kind)
    return kind.instance_class._make(parts) if isinstance(kind, types.BaseNamedTuple) else tuple(parts)


def _has_names(kind: Any) -> bool:
    return isinstance(kind, types.BaseNamedTuple) or (isinstance(kind, types.BaseTuple) and any(map(_has_names, kind)))


def _optimise(module: Any, symbol: str, machine: Any) -> None:
    for value in (*module.functions, *module.global_variables):
        if not value.is_declaration and value.name != symbol:
            value.linkage = "internal"  # so that a helper is dropped once it has been inlined
    tuning = llvm.create_pipeline_tuning_options(speed_level=3)
    tuning.loop_vectorization, tuning.slp_vectorization = True, False  # as in numba
    passes = llvm.create_pass_builder(machine, tuning)
    passes.getModulePassManager().run(module, passes)


def object_code(function: Kernel, arguments: tuple[Any, ...]) -> ObjectCode:
    """Compile a kernel for the types of these arguments."""
    dispatcher, kinds = _dispatcher(function, True), tuple(map(numba.typeof, arguments))
    before = _is_for_object_code.set(True)
    try:
        dispatcher.compile(kinds)
    finally:
        _is_for_object_code.reset(before)
    compiled, symbol = dispatcher.overloads[kinds], f"{function.__module__}.{function.__name__}"
    module, machine = llvm.parse_assembly(dispatcher.inspect_llvm(kinds)), loader.target_machine()
    module.link_in(llvm.parse_assembly(wrapper.around(compiled, symbol)))
    module.verify()
    _optimise(module, symbol, machine)
    declared = [value.name for value in (*module.functions, *module.global_variables) if value.is_declaration]
    imports, result = [name for name in declared if not name.startswith("llvm.")], compiled.signature.return_type
    return ObjectCode(symbol, machine.emit_object(module), imports, _with_zeros(result) if _has_names(result) else None)


class _Counter(event.Listener):
    """Reports each of some functions when numba has compiled it."""

    def __init__(self, functions: Collection[Kernel], progress: Progress) -> None:
        self._total, self._waiting, self._progress = len(functions), set(functions), progress

    def on_start(self, _: Any) -> None:
        pass

    def on_end(self, ended: Any) -> None:
        self._waiting.discard(ended.data["dispatcher"].py_func)
        self._progress(min(self._total - len(self._waiting), self._total - 1), self._total)


@contextlib.contextmanager
def _without_collecting() -> Iterator[None]:
    """Pause the garbage collector. The compiler makes millions of objects, and keeps most of them."""
    was_enabled = gc.isenabled()
    gc.disable()
    try:
        yield
    finally:
        if not gc.get_freeze_count():
            gc.freeze()  # this pair counts them as old, or else the next collection would search them all at once
            gc.unfreeze()
        if was_enabled:
            gc.enable()


@contextlib.contextmanager
def at_work(functions: Collection[Kernel], progress: Progress | None) -> Iterator[None]:
    """Frame a long run of the compiler, and report how many of `functions` it has compiled."""
    with contextlib.ExitStack() as frame:
        if progress:
            frame.enter_context(event.install_listener("numba:compile", _Counter(functions, progress)))
        frame.enter_context(internals.remembering_overloads())
        frame.enter_context(_without_collecting())
        yield
    if progress:
        progress(len(functions), len(functions))
