"""Word a failure for the user: with a library's own reason, or a full disk's remedy."""

import errno
import tempfile
from contextlib import suppress
from pathlib import Path

from airday.system.errors import InputError, SectorwiseError
from airday.system.folders import cache_folder, home_folder
from airday.system.machine import free_bytes

NO_ROOM = (errno.ENOSPC, errno.EDQUOT, errno.EFBIG)
NEARLY_FULL_MB = 50


def explained(error: SectorwiseError | OSError) -> str:
    """A full disk shows in many ways, so it is looked for after any failure."""
    if isinstance(error, InputError):
        return str(error)
    if isinstance(error, OSError) and error.errno in NO_ROOM:
        return (
            f"There is no room left to write ({error}). Free some in --out, {home_folder()} or "
            f"{tempfile.tempdir or 'the temporary folder'}, and run the command again."
        )
    for folder in (home_folder(), cache_folder(), Path(tempfile.tempdir or home_folder())):
        with suppress(OSError):
            if (free_mb := free_bytes(folder) >> 20) < NEARLY_FULL_MB:
                return f"{error}\nThe disk of {folder} has {free_mb} MB left. Make room first."
    return str(error)


def root_cause(error: BaseException) -> BaseException:
    """Libraries often wrap it in vaguer errors. Of a group, the first error is followed."""
    seen = {id(error)}
    while True:
        inner = error.exceptions[0] if isinstance(error, BaseExceptionGroup) else error.__cause__
        if inner is None or id(inner) in seen:
            return error
        seen.add(id(inner))
        error = inner


def root_reason(error: BaseException) -> str:
    """On one line, and with no full stop, to go inside a message."""
    root = root_cause(error)
    return " ".join(str(root).split()).rstrip(".") or type(root).__name__
