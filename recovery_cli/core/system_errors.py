"""Tells trouble with the machine, such as a full disk, from a fault in the program."""

import errno
import os

_OF_THE_MACHINE = ("ENOSPC", "EDQUOT", "EFBIG", "EIO", "EROFS", "EMFILE", "ENFILE", "ENOMEM")


def system_trouble(error: BaseException | None) -> str | None:
    """The cause in the system's words, such as "no space left on device". None for any other error.

    Libraries wrap these errors in their own, so what led to the error counts too.
    """
    seen = set()
    while error is not None and id(error) not in seen:
        seen.add(id(error))
        if isinstance(error, MemoryError):
            return "not enough memory"
        if isinstance(error, OSError) and "No usable temporary directory" in str(error):
            return "no folder for temporary files can be written to"
        for name in _OF_THE_MACHINE:
            if (number := getattr(errno, name, None)) and getattr(error, "errno", None) == number:
                return os.strerror(number).lower()
        error = error.__cause__ or error.__context__
    return None
