"""The store of machine code, on tiny kernels: one wait, never stale code, and no wrong answer if numba changes."""

import importlib
import logging
import os
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest
from numba.core import base, cpu

from orbitfall.common import cache, sources
from orbitfall.compiled import compiler, internals, jit, lanes, machine_code, trial

KERNELS = """
import numpy as np
from orbitfall.compiled import lanes
from orbitfall.compiled.jit import entry, inner

@inner
def scaled_roots(values):
    return {factor} * lanes.sqrt(lanes.load(values, 0))

@entry
def total(values):
    return lanes.total(scaled_roots(values))

@entry
def twice(number):
    return 2 * number

def rehearse():
    total(np.zeros(lanes.WIDTH, np.float32))
    twice(1.0)
"""
SQUARES = np.arange(lanes.WIDTH, dtype=np.float32) ** 2
SUM_OF_ROOTS = lanes.WIDTH * (lanes.WIDTH - 1) / 2
COMPILED, LOADED, NOT_KEPT = ((2 * SUM_OF_ROOTS, way) for way in ("compiled", "loaded", "not kept"))


@pytest.fixture
def start(tmp_path, monkeypatch, caplog):
    """Import the tiny kernels as a new process would, with a store of their own."""
    monkeypatch.setattr(cache, "root", lambda: tmp_path / "cache")
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(logging.getLogger("orbitfall"), "propagate", True)
    caplog.set_level(logging.INFO, "orbitfall")

    def start(factor=2, folder="here"):
        path = tmp_path / folder / "tiny.py"
        path.parent.mkdir(exist_ok=True)
        path.write_text(KERNELS.format(factor=factor), encoding="utf-8")
        monkeypatch.syspath_prepend(path.parent)
        sys.modules.pop("tiny", None)
        monkeypatch.setattr(machine_code, "store", machine_code.Store(["tiny"]))
        caplog.clear()
        return importlib.import_module("tiny")

    yield start
    sys.modules.pop("tiny", None)
    sources._used_by.cache_clear()


@pytest.fixture
def run(start, caplog):
    """Call a kernel in a new process. Return its answer, and where its machine code came from."""

    def run(**changes):
        answer = start(**changes).total(SQUARES)
        if "cannot be kept in the cache" in caplog.text:
            return answer, "not kept"
        return answer, "compiled" if "Compiling" in caplog.text else "loaded"

    return run


def test_copies_of_a_kernel_share_their_code_and_an_edited_helper_is_compiled_again(run):
    assert [run(), run(folder="there"), run(factor=3)] == [COMPILED, LOADED, (3 * SUM_OF_ROOTS, "compiled")]


def test_a_process_whose_sources_changed_under_it_keeps_its_old_code_out_of_the_cache(start, run, caplog):
    old = start(factor=3)
    Path(old.__file__).write_text(KERNELS.format(factor=2), encoding="utf-8")
    os.utime(old.__file__, (time.time(),) * 2)  # a disk's own clock may lag by some milliseconds
    assert old.total(SQUARES) == 3 * SUM_OF_ROOTS
    assert "changed on disk" in caplog.text
    assert run(factor=2) == COMPILED


def test_the_first_call_of_one_kernel_compiles_them_all(start, monkeypatch, caplog):
    assert start().twice(3) == 6
    monkeypatch.setattr(compiler, "object_code", pytest.fail)
    assert start().total(SQUARES) == 2 * SUM_OF_ROOTS
    assert not caplog.messages


def test_threads_that_start_together_are_told_once_and_see_the_progress(start, caplog):
    tiny, steps = start(), []
    assert jit.needs_compiling()
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(jit.ensure_compiled, [lambda *step: steps.append(step)] * 3))
    assert len(caplog.messages) == 1
    assert steps == sorted(steps)
    assert {(1, 3), (2, 3)} <= set(steps)
    assert steps[-1] == (3, 3)
    assert tiny.twice(4.0) == 8
    start()
    assert not jit.needs_compiling()


def test_damaged_machine_code_is_compiled_again_once(run, tmp_path):
    run()
    (path,) = (tmp_path / "cache").glob("machine-code-*/*.pickle")
    path.write_bytes(path.read_bytes()[:-2000] + bytes(2000))
    assert [run(), run()] == [COMPILED, LOADED]


def test_a_compile_that_was_interrupted_is_finished_by_the_next_call(start, run, monkeypatch):
    def interrupt(done, _):
        if done == 2:
            raise KeyboardInterrupt

    tiny = start()
    with pytest.raises(KeyboardInterrupt):
        jit.ensure_compiled(interrupt)
    assert jit.needs_compiling()
    assert tiny.twice(1) == 2
    monkeypatch.setattr(compiler, "object_code", pytest.fail)
    assert run() == LOADED


def test_a_full_disk_costs_only_a_warning(run, monkeypatch):
    def full(*_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", full)
    assert run() == NOT_KEPT


def test_a_numba_newer_than_the_shortcuts_compiles_in_its_own_way_and_is_kept(run, monkeypatch):
    monkeypatch.setattr(internals, "CHECKED_UP_TO", (0, 1))
    assert internals.short_pipeline() == {}
    assert [run(), run()] == [COMPILED, LOADED]


def test_options_that_numba_has_dropped_are_left_out(run, monkeypatch):
    private = {"_nrt": False, "forceinline": True, "no_cpython_wrapper": True, "no_cfunc_wrapper": True}
    monkeypatch.setattr(internals, "_knows_option", internals._knows_option.__wrapped__)
    if internals.is_checked_version():
        assert internals.known_options(**private, no_such_option=True) == private
    monkeypatch.setattr(cpu, "CPUTargetOptions", object)
    assert internals.known_options(**private) == {}
    monkeypatch.delattr(cpu, "CPUTargetOptions")
    assert internals.known_options(**private) == {}
    assert [run(), run()] == [COMPILED, LOADED]


def test_a_kernel_is_compiled_for_one_run_when_numba_cannot_give_an_object_file(run, monkeypatch, tmp_path):
    monkeypatch.delattr(base.BaseContext, "call_internal_no_propagate")
    assert run() == NOT_KEPT
    assert not list((tmp_path / "cache").rglob("*.pickle"))


def test_an_untested_system_keeps_code_that_passes_a_trial_and_survives_code_that_crashes(run, monkeypatch):
    monkeypatch.setattr(trial, "TESTED_SYSTEMS", set())
    assert [run(factor=3)[1], run(factor=3)[1]] == ["compiled", "loaded"]
    compile_well = compiler.object_code

    def for_another_linker(*arguments):
        code = compile_well(*arguments)
        return code._replace(object_file=code.object_file.replace(b"Py_BuildValue", b"Py_NoSuchName"))

    monkeypatch.setattr(compiler, "object_code", for_another_linker)
    assert run() == NOT_KEPT
