"""The folder that generated problems go to."""

import os
from collections.abc import Iterable
from pathlib import Path

from recovery_cli.core.errors import Diagnostic, InputError
from recovery_cli.output.files import check_outputs


def claim_files(folder: Path, count: int, *, force: bool, inputs: Iterable[str]) -> list[Path]:
    """Makes the folder and names the files. If any of them may not be written, none is."""
    digits = max(3, len(str(count)))
    paths = [folder / f"problem-{index:0{digits}}.yaml" for index in range(1, count + 1)]
    taken = [path for path in paths if os.path.lexists(path)]
    if taken and not force:
        others = f", and so do {len(taken) - 1:,} more" if len(taken) > 1 else ""
        cause = f"exists already{others}; choose another folder, or add --force to overwrite"
        raise InputError(Diagnostic(cause, str(taken[0])))
    try:
        folder.mkdir(parents=True, exist_ok=True)
    except FileExistsError:
        raise InputError(Diagnostic("is a file; name a folder to write to", str(folder))) from None
    except OSError as error:
        raise InputError(Diagnostic(f"cannot make this folder: {error.strerror}", str(folder))) from None
    check_outputs(taken or paths[:1], [".yaml"], inputs)
    return paths
