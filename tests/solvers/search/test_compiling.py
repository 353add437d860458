"""The cache of compiled kernels, tried on one that compiles in a moment."""

import errno
import os
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path
from types import SimpleNamespace

import numba
import numpy as np
import pytest

import recovery_cli
from recovery_cli.core.progress import listening
from recovery_cli.solvers.search import solve as search
from recovery_cli.solvers.search.compiling.cache import cache_folder
from recovery_cli.solvers.search.compiling.loading import load_kernel
from recovery_cli.solvers.search.compiling.turns import first_alone
from recovery_cli.workers.batch import run_batch

posix = pytest.mark.skipif(sys.platform == "win32", reason="has no such owners, rights or locks")


def add_up(values):
    total = 0.0
    for value in values:
        total += value
    return total


@pytest.fixture
def cache(monkeypatch, tmp_path):
    monkeypatch.setenv("RECOVERY_CACHE", str(tmp_path / "cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    return tmp_path / "cache"


def was_compiled(*sources):
    notices = []
    with listening(SimpleNamespace(announce=notices.append)):
        kernel = load_kernel(numba.njit(add_up), (np.zeros(0),), sources, "compiling")
    assert kernel(np.array([1.0, 2.0])) == 3
    assert bool(notices) == bool(kernel.stats.cache_misses)
    return bool(notices)


def test_a_kernel_is_compiled_once_for_each_state_of_its_sources(cache, tmp_path):
    source = tmp_path / "constants.py"
    source.write_text("LIMIT = 1")
    assert [was_compiled(source), was_compiled(source)] == [True, False]
    source.write_text("LIMIT = 2")
    assert was_compiled(source)


@pytest.mark.parametrize(
    "damage",
    [
        lambda whole: whole[:1000] + bytes(4096) + whole[5096:],
        lambda whole: whole[:-1] + bytes([whole[-1] ^ 1]),
        lambda whole: whole[: len(whole) // 2],
        lambda whole: b"",
    ],
    ids=["block zeroed", "one bit", "cut short", "empty"],
)
def test_a_damaged_file_is_compiled_again_and_mended(cache, damage):
    was_compiled()
    [file] = cache.glob("*.kernel")
    file.write_bytes(damage(file.read_bytes()))
    assert [was_compiled(), was_compiled()] == [True, False]


def test_a_sound_file_under_another_kernels_name_is_not_loaded(cache):
    was_compiled()
    [first] = cache.glob("*.kernel")
    was_compiled(Path(__file__))
    [second] = set(cache.glob("*.kernel")) - {first}
    second.replace(first)
    assert was_compiled()


@posix
@pytest.mark.parametrize(("what", "mode"), [("folder", 0o777), ("folder", 0o770), ("file", 0o666)])
def test_nothing_is_loaded_that_others_can_write_to(cache, what, mode):
    was_compiled()
    (cache if what == "folder" else next(cache.glob("*.kernel"))).chmod(mode)
    assert [was_compiled(), was_compiled()] == [True, False]


@posix
def test_a_folder_of_another_user_is_not_trusted(cache, monkeypatch):
    stranger = os.getuid() + 1
    monkeypatch.setattr(os, "getuid", lambda: stranger)
    assert cache_folder() is None


def test_the_cache_lies_outside_the_install():
    assert Path(recovery_cli.__file__).parent not in cache_folder().parents


def test_it_falls_back_on_the_temporary_folder_and_then_on_none(cache, monkeypatch, tmp_path):
    assert cache_folder() == cache
    (tmp_path / "file").touch()
    monkeypatch.setenv("RECOVERY_CACHE", str(tmp_path / "file" / "cache"))
    assert cache_folder().parent == tmp_path
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "file"))
    assert [was_compiled(), was_compiled()] == [True, True]


def failing(number):
    def fail(*_, **__):
        raise OSError(number, os.strerror(number))

    return fail


@posix
@pytest.mark.parametrize("number", [errno.ENOLCK, errno.ENOSYS, errno.EOPNOTSUPP])
def test_a_file_system_without_locks_keeps_the_kernel_too(cache, monkeypatch, number):
    monkeypatch.setattr("fcntl.flock", failing(number))
    assert [was_compiled(), was_compiled()] == [True, False]


def test_on_a_full_disk_the_kernel_runs_and_no_part_of_it_is_left(cache, monkeypatch):
    monkeypatch.setattr(Path, "replace", failing(errno.ENOSPC))
    assert was_compiled()
    assert [file.suffix for file in cache.iterdir()] == [".lock"]


def compile_or_read(folder, number):
    with first_alone(folder / "lock"):
        if not (folder / "cache").exists():
            (folder / f"compiled by {number}").touch()
            time.sleep(0.5)
            (folder / "cache").touch()


@posix
def test_one_worker_compiles_and_the_others_find_its_cache(tmp_path):
    assert list(run_batch(partial(compile_or_read, tmp_path), range(3), jobs=3)) == [None] * 3
    assert len(list(tmp_path.glob("compiled by *"))) == 1


def plan_a_book(**environment):
    book = Path(recovery_cli.__file__).parents[1] / "configs" / "orders.yaml"
    command = [sys.executable, "-m", "recovery_cli", "plan", book, "--time-limit", "0.2"]
    return subprocess.run(command, env=os.environ | environment, capture_output=True, text=True, check=False)


def test_a_second_process_loads_the_search_and_does_not_compile_it():
    search.prepare()
    done = plan_a_book()
    assert done.returncode == 0
    assert "compiling" not in done.stderr


def test_without_compiling_the_search_is_refused_in_one_line():
    done = plan_a_book(NUMBA_DISABLE_JIT="1")
    assert done.returncode == 2
    [line] = done.stderr.splitlines()
    assert "unset NUMBA_DISABLE_JIT" in line
