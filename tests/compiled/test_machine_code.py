"""A kernel gives the same answer whatever has become of numba's private names, and never runs stale code."""

import contextlib
import errno
import importlib.util
import logging
import os
import sys
from types import SimpleNamespace

import numba
import numpy as np
import pytest
from numba.core import caching, cpu, dispatcher, runtime

from orbitfall.common import cache, sources
from orbitfall.compiled import internals, jit, lanes, machine_code

KERNEL = """
from orbitfall.compiled import lanes
from orbitfall.compiled.jit import entry, inner

@inner
def scaled_roots(values):
    return {factor} * lanes.sqrt(lanes.load(values, 0))

@entry
def total(values):
    return lanes.total(scaled_roots(values))
"""
SQUARES = np.arange(lanes.WIDTH, dtype=np.float32) ** 2
SUM_OF_ROOTS = lanes.WIDTH * (lanes.WIDTH - 1) / 2


@pytest.fixture
def run(tmp_path, monkeypatch, caplog):
    """Call the kernel as a new process would. Return its answer, and whether it was loaded, stored or neither."""
    monkeypatch.setattr(cache, "root", lambda: tmp_path / "cache")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(logging.getLogger("orbitfall"), "propagate", True)
    kernels, compile_kernel = [], jit._compiled
    monkeypatch.setattr(jit, "_compiled", lambda *given: kernels.append(compile_kernel(*given)) or kernels[-1])

    def run(factor=2, folder="here"):
        path = tmp_path / folder / "tiny.py"
        path.parent.mkdir(exist_ok=True)
        path.write_text(KERNEL.format(factor=factor), encoding="utf-8")
        spec = importlib.util.spec_from_file_location("tiny", path)
        monkeypatch.setitem(sys.modules, "tiny", module := importlib.util.module_from_spec(spec))
        spec.loader.exec_module(module)
        caplog.clear()
        answer = module.total(SQUARES)
        if "cannot be kept in the cache" in caplog.text:
            return answer, "not cached"
        return answer, "loaded" if kernels[-1].stats.cache_hits else "stored"

    yield run
    sources._used_by.cache_clear()


STORED, LOADED, NOT_CACHED = ((2 * SUM_OF_ROOTS, way) for way in ("stored", "loaded", "not cached"))


def test_copies_of_a_kernel_share_their_code_and_an_edited_helper_is_compiled_again(run):
    users_settings = numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES
    assert [run(), run(folder="there"), run(factor=3)] == [STORED, LOADED, (3 * SUM_OF_ROOTS, "stored")]
    assert users_settings == (numba.config.CACHE_DIR, numba.config.CACHE_LOCATOR_CLASSES)


@pytest.mark.skipif(not internals.is_checked_version(), reason="this numba is newer than the shortcut was checked for")
def test_the_short_way_to_load_is_taken_inside_numbas_guard_for_windows(run, monkeypatch):
    run()
    calls = []
    monkeypatch.setattr(caching.Cache, "load_overload", lambda *_: calls.append("the long way"))
    assert run() == LOADED

    def in_use(*_):
        raise OSError(errno.EACCES, "Another process has the file open")

    monkeypatch.setattr(caching, "os", SimpleNamespace(**vars(os) | {"name": "nt"}))
    monkeypatch.setattr(caching.Cache, "_load_overload", in_use)
    assert run() == STORED
    assert not calls


def renamed(name):
    """Change numba as a new release might: a private method of its cache goes, and the public ones work on."""

    def change(monkeypatch):
        load, save = caching.Cache._load_overload, caching.Cache._save_overload
        monkeypatch.setattr(caching.Cache, "load_overload", load)
        monkeypatch.setattr(caching.Cache, "save_overload", save)
        monkeypatch.delattr(caching.Cache, name)

    return change


def with_other_arguments(monkeypatch):
    monkeypatch.setattr(caching.Cache, "load_overload", caching.Cache._load_overload)
    monkeypatch.setattr(caching.Cache, "_load_overload", lambda self, signature, context, another: None)


CHANGES = {
    "no _load_overload": renamed("_load_overload"),
    "no guard": renamed("_guard_against_spurious_io_errors"),
    "other arguments": with_other_arguments,
    "no rtsys": lambda monkeypatch: monkeypatch.delattr(runtime, "rtsys"),
    "a newer version": lambda monkeypatch: monkeypatch.setattr(internals, "CHECKED_UP_TO", (0, 1)),
}


@pytest.mark.parametrize("change", CHANGES)
def test_the_public_cache_takes_over_when_a_private_name_changes(run, monkeypatch, change):
    assert run() == STORED
    CHANGES[change](monkeypatch)
    public, calls = caching.Cache.load_overload, []
    monkeypatch.setattr(caching.Cache, "load_overload", lambda *given: calls.append(1) or public(*given))
    assert run() == LOADED
    assert calls


def test_a_dispatcher_without_its_private_cache_is_left_alone():
    internals.shorten_loading(bare := SimpleNamespace())
    assert not vars(bare)


@pytest.mark.parametrize(
    ("owner", "name"), [(caching.Cache, "_load_overload"), (dispatcher._DispatcherBase, "disable_compile")]
)
def test_a_kernel_is_compiled_for_one_run_when_no_cache_works(run, monkeypatch, tmp_path, owner, name):
    monkeypatch.delattr(owner, name)
    assert run() == NOT_CACHED
    assert not list((tmp_path / "cache").rglob("*.nbc"))


def test_a_cache_folder_of_numbas_own_choice_is_not_used(run, monkeypatch, tmp_path):
    """There an edit to another file would go unnoticed."""
    monkeypatch.setattr(machine_code, "_caching_in", lambda folder: contextlib.nullcontext())
    assert run() == NOT_CACHED
    assert not list(tmp_path.rglob("*.nbc"))


def test_options_that_numba_has_dropped_are_left_out(run, monkeypatch):
    private = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    monkeypatch.setattr(internals, "_knows_option", internals._knows_option.__wrapped__)
    if internals.is_checked_version():
        assert internals.known_options(**private, no_such_option=True) == private
    monkeypatch.setattr(cpu, "CPUTargetOptions", object)
    assert internals.known_options(**private) == {}
    monkeypatch.delattr(cpu, "CPUTargetOptions")
    assert internals.known_options(**private) == {}
    for options in ("_INNER_OPTIONS", "_ENTRY_OPTIONS"):
        monkeypatch.setattr(jit, options, jit._OPTIONS)
    assert [run(), run()] == [STORED, LOADED]
