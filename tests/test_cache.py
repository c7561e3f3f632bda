"""The cache of compiled code and fitted tables."""

import errno
import logging
import os
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import filelock
import pytest

from orbitfall.common import cache, locks


@pytest.fixture
def own_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("ORBITFALL_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(cache, "root", cache.root.__wrapped__)
    return tmp_path / "cache"


def test_racing_jobs_build_once_and_damage_is_rebuilt(own_cache):
    builds = []

    def build(folder):
        builds.append(folder)
        (folder / "table").write_text("sound", encoding="utf-8")

    with ThreadPoolExecutor(4) as pool:
        list(pool.map(lambda _: cache.ensure("thing", build, "building"), range(4)))
    assert len(builds) == 1
    (own_cache / "thing" / "table").write_text("soun", encoding="utf-8")
    assert (cache.ensure("thing", build, "building") / "table").read_text(encoding="utf-8") == "sound"


def test_an_unwritable_cache_falls_back_with_a_warning(own_cache, tmp_path, monkeypatch, caplog):
    own_cache.write_text("a file is in the way", encoding="utf-8")
    monkeypatch.setattr("tempfile.tempdir", str(tmp_path))
    with caplog.at_level(logging.WARNING):
        assert cache.ensure("thing", lambda folder: None, "building").is_dir()
    assert "not writable" in caplog.text


def write_table(folder):
    (folder / "table").write_text("sound", encoding="utf-8")


@pytest.mark.parametrize("refusal", ["ENOSYS", "ENOLCK", "EOPNOTSUPP", "EAGAIN"])
def test_racing_jobs_get_one_whole_folder_on_a_disk_without_locks(own_cache, monkeypatch, refusal):
    def refuse(*_):
        raise OSError(getattr(errno, refusal), refusal)

    monkeypatch.setattr(pytest.importorskip("fcntl"), "flock", refuse)
    (own_cache / "thing").mkdir(parents=True)  # unfinished, and its lock file left behind, as after a kill
    (own_cache / "thing" / "table").write_text("sou", encoding="utf-8")
    (own_cache / "thing.lock").touch()
    all_building = threading.Barrier(4, timeout=60)

    def build(folder):
        (folder / "table").write_text("sou", encoding="utf-8")
        all_building.wait()
        write_table(folder)

    with ThreadPoolExecutor(4) as pool:
        folders = list(pool.map(lambda _: cache.ensure("thing", build, "building"), range(4)))
    assert [(folder / "table").read_text(encoding="utf-8") for folder in folders] == ["sound"] * 4
    assert cache.ensure("thing", pytest.fail, "building") == own_cache / "thing"


def test_a_lock_that_is_never_released_is_not_waited_for_without_end(own_cache, monkeypatch):
    monkeypatch.setattr(cache, "_LONGEST_WAIT_S", 0.05)
    own_cache.mkdir()
    with filelock.FileLock(own_cache / "thing.lock"), ThreadPoolExecutor(1) as other:
        assert isinstance(other.submit(locks.acquire, own_cache / "thing.lock", 0).exception(), locks.Busy)
        folder = other.submit(cache.ensure, "thing", write_table, "building").result()
        assert (folder / "table").read_text(encoding="utf-8") == "sound"


def test_failed_and_abandoned_builds_leave_nothing_behind(own_cache):
    for name in (".abandoned.partial", ".at-work.partial"):
        (own_cache / name).mkdir(parents=True)
    os.utime(own_cache / ".abandoned.partial", (0, 0))
    with pytest.raises(ZeroDivisionError):
        cache.ensure("thing", lambda folder: write_table(folder) or 1 / 0, "building")
    assert [path.name for path in own_cache.iterdir() if path.is_dir()] == [".at-work.partial"]


def test_a_folder_that_cannot_be_renamed_is_used_where_it_is(own_cache, monkeypatch):
    def in_use(*_):
        raise PermissionError(errno.EACCES, "A file in the folder is open")

    monkeypatch.setattr(Path, "rename", in_use)
    assert (cache.ensure("thing", write_table, "building") / "table").read_text(encoding="utf-8") == "sound"
