import sys
import time
from functools import partial
from pathlib import Path

import pytest

from recovery_cli.workers.batch import run_batch
from recovery_cli.workers.compiling import first_alone


def compile_or_read(folder: Path, number):
    if not (folder / "cache").exists():
        (folder / f"compiled by {number}").touch()
        time.sleep(0.5)
        (folder / "cache").touch()


def load(folder, number):
    first_alone(partial(compile_or_read, folder, number), folder / "lock")
    return (folder / "cache").exists()


@pytest.mark.skipif(sys.platform == "win32", reason="has no such locks")
def test_one_worker_compiles_and_the_others_find_its_cache(tmp_path):
    (tmp_path / "lock").touch()

    assert list(run_batch(partial(load, tmp_path), range(3), jobs=3)) == [True] * 3
    assert len(list(tmp_path.glob("compiled by *"))) == 1
