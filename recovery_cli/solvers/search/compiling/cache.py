"""Where compiled code is kept. It will be run, so it must be the user's own, and just as it was written."""

import hashlib
import os
import stat
import sys
import tempfile
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

import platformdirs

_CHECKSUM_BYTES = hashlib.sha256().digest_size


@dataclass(frozen=True, slots=True)
class CacheEntry:
    """One file: a checksum of the name and the content, and then the content."""

    folder: Path
    name: str

    @property
    def path(self) -> Path:
        return self.folder / f"{self.name}.kernel"

    @property
    def lock(self) -> Path:
        return self.path.with_suffix(".lock")

    def read(self) -> bytes | None:
        """None if it is missing or damaged, or another user could have written it."""
        try:
            with self.path.open("rb") as file:
                if not _is_private(os.fstat(file.fileno())):
                    return None
                checksum, content = file.read(_CHECKSUM_BYTES), file.read()
        except OSError:
            return None
        return content if checksum == self._checksum(content) else None

    def write(self, content: bytes) -> None:
        """Whole or, as on a full disk, not at all."""
        with suppress(OSError):
            handle, draft = tempfile.mkstemp(dir=self.folder, suffix=".part")
            try:
                with os.fdopen(handle, "wb") as file:
                    file.write(self._checksum(content) + content)
                Path(draft).replace(self.path)
            finally:
                Path(draft).unlink(missing_ok=True)

    def _checksum(self, content: bytes) -> bytes:
        return hashlib.sha256(self.name.encode() + content).digest()


def cache_folder() -> Path | None:
    """Outside the install, which may be read-only. None if there is none that only this user can write to."""
    user = "" if sys.platform == "win32" else f"-{os.getuid()}"
    candidates: list[Callable[[], str | Path]] = [
        lambda: os.environ.get("RECOVERY_CACHE") or platformdirs.user_cache_dir("recovery"),
        lambda: Path(tempfile.gettempdir(), f"recovery{user}"),
    ]
    for candidate in candidates:
        with suppress(OSError):
            folder = Path(candidate())
            folder.mkdir(mode=0o700, parents=True, exist_ok=True)
            if _is_private(folder.stat()):
                tempfile.TemporaryFile(dir=folder).close()
                return folder
    return None


def _is_private(status: os.stat_result) -> bool:
    """Windows keeps its rights elsewhere, and gives each user a cache and a temporary folder of their own."""
    return sys.platform == "win32" or (
        status.st_uid == os.getuid() and not status.st_mode & (stat.S_IWGRP | stat.S_IWOTH)
    )
