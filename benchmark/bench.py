"""What every group of the benchmark is given."""

import io
import re
import subprocess
import sys
import zipfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

ROOT = Path(__file__).parents[1]
RELEASE = "f8310bf"
"""The commit of the last release."""


@dataclass(frozen=True)
class Bench:
    folder: Path
    """For scratch files."""
    problems: int
    """How many of each size."""
    time_limit: float
    seeds: int = 3
    jobs: int = 1
    """Processes, where gaps are measured and not ratios of time."""
    data: Path | None = None
    """The folder of the public order books."""
    shops: Path | None = None
    """And that of the public shops."""
    only: str = ""
    """A regular expression."""

    def wants(self, name: str) -> bool:
        """Whether this case or public shop is to be run."""
        return re.search(self.only, name) is not None

    def file(self, name: str, text: str) -> Path:
        path = self.folder / name
        path.write_text(text, encoding="utf-8")
        return path

    @cached_property
    def release(self) -> Path:
        """The folder that holds the released package, taken from git history."""
        archive = subprocess.run(
            ["git", "archive", "--format=zip", RELEASE, "recovery_cli", "configs"],
            cwd=ROOT,
            capture_output=True,
            check=False,
        )
        if archive.returncode:
            sys.exit(f"this group needs a git clone that has the commit {RELEASE}: {archive.stderr.decode()}")
        with zipfile.ZipFile(io.BytesIO(archive.stdout)) as files:
            files.extractall(self.folder / "release")
        return self.folder / "release"
