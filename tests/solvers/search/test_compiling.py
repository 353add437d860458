"""Where the compiled kernel is kept."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import recovery_cli
from recovery_cli.solvers.search import solve as search
from recovery_cli.solvers.search.kernel.compiling import cache_folder

find_folder = cache_folder.__wrapped__


def test_the_cache_lies_outside_the_install_where_the_user_says(monkeypatch, tmp_path):
    assert Path(recovery_cli.__file__).parent not in find_folder().parents
    monkeypatch.setenv("RECOVERY_CACHE", str(tmp_path / "mine"))
    assert find_folder().parent == tmp_path / "mine"


def test_it_falls_back_on_the_temporary_folder_and_then_on_none(monkeypatch, tmp_path):
    (tmp_path / "file").touch()
    monkeypatch.setenv("RECOVERY_CACHE", str(tmp_path / "file" / "cache"))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    assert find_folder().parents[1] == tmp_path
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path / "file"))
    assert find_folder() is None


@pytest.mark.skipif(not hasattr(os, "getuid"), reason="folders have no owner's number here")
def test_a_folder_of_another_user_is_not_trusted(monkeypatch, tmp_path):
    monkeypatch.setenv("RECOVERY_CACHE", str(tmp_path))
    monkeypatch.setattr(tempfile, "tempdir", str(tmp_path))
    stranger = os.getuid() + 1
    monkeypatch.setattr(os, "getuid", lambda: stranger)
    assert find_folder() is None


def test_a_second_process_loads_the_kernel_and_does_not_compile_it():
    search.prepare()
    code = (
        "from recovery_cli.solvers.search import solve; solve.prepare(); stats = solve.run_kernel.stats;"
        "print(len(stats.cache_hits), len(stats.cache_misses))"
    )
    assert subprocess.check_output([sys.executable, "-c", code], text=True).split() == ["1", "0"]
