import shutil

import pytest

from .support import DATA, RELEASES


@pytest.fixture
def release():
    """The latest, for a test that does not go through them all."""
    return RELEASES[-1]


@pytest.fixture
def in_copy(release, tmp_path, monkeypatch):
    """The recorded commands use relative paths, and some of them write files."""
    for folder in ("problems", "plans"):
        shutil.copytree(DATA / release / folder, tmp_path / folder)
    monkeypatch.chdir(tmp_path)
