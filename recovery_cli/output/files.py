"""Output files: written whole or not at all, and never over an input."""

import contextlib
import os
import shutil
import threading
from collections.abc import Collection, Iterable, Iterator
from pathlib import Path

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.reading.files.text import STANDARD_INPUT

WRITING = threading.Lock()
"""Held while a temporary file exists. Whoever ends the process early takes it first."""


def check_outputs(
    paths: Iterable[Path], suffixes: Collection[str], inputs: Iterable[str | Path] = ()
) -> None:
    """Raises an InputError with every path that cannot be written. Call it before the solve.

    `suffixes` are the kinds of file that the command can write, such as `.json`.
    """
    paths = list(paths)
    protected = {_identity(Path(name)) for name in inputs} - {None} if paths else set()
    faults = []
    for path in paths:
        if path.suffix.lower() not in suffixes:
            cause: str | None = f"the name of this output must end in one of {', '.join(suffixes)}"
        elif _identity(path) in protected:
            cause = "is an input of this command and will not be overwritten; choose another name"
        else:
            cause = _obstacle(path)
        if cause:
            faults.append(Diagnostic(cause, file=str(path)))
    if faults:
        raise InputError(faults)


def write_file(path: Path, content: bytes) -> None:
    """Replaces the file in one step, keeping its permissions. A symbolic link is followed."""
    try:
        target = Path(os.path.realpath(path))
        with _draft_beside(target) as draft:
            with draft.open("wb") as stream:
                stream.write(content)
                stream.flush()
                os.fsync(stream.fileno())
            if target.exists():
                shutil.copymode(target, draft)
            draft.replace(target)
    except OSError as error:
        raise InputError(Diagnostic(_cannot_write(error), file=str(path))) from error


def _identity(path: Path) -> tuple[int, int] | None:
    """The same for every name of a file: links, `..`, and letter case where the disk ignores it."""
    try:
        status = os.fstat(0) if str(path) == STANDARD_INPUT else path.stat()
    except (OSError, ValueError):
        return None
    return status.st_dev, status.st_ino


def _obstacle(path: Path) -> str | None:
    try:
        target = Path(os.path.realpath(path))
        if not target.parent.is_dir():
            return f"cannot be written: there is no folder {target.parent}"
        if target.exists():
            if not target.is_file():
                return f"cannot be written: it is {'a folder' if target.is_dir() else 'not a regular file'}"
            # Opening it also finds a workbook that a spreadsheet program has locked.
            target.open("r+b").close()
        with _draft_beside(target):
            return None
    except OSError as error:
        return _cannot_write(error)


def _cannot_write(error: OSError) -> str:
    return f"cannot be written: {(error.strerror or str(error)).lower()}"


@contextlib.contextmanager
def _draft_beside(target: Path) -> Iterator[Path]:
    draft = target.with_name(f".recovery-{os.urandom(6).hex()}.tmp")
    with WRITING:
        draft.touch(exist_ok=False)
        try:
            yield draft
        finally:
            draft.unlink(missing_ok=True)
