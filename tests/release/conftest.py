import shutil

import pytest

from .support import DATA


@pytest.fixture
def in_copy(tmp_path, monkeypatch):
    """The recorded commands use relative paths, and some of them write files."""
    for folder in ("problems", "plans"):
        shutil.copytree(DATA / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
