"""Keep arrays on disk that are slow to work out, and depend on nothing of the user's."""

import hashlib
import os
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path

import numpy as np
import platformdirs

from airday.system.arrays import Floats
from airday.system.folders import whole_file


def remembered(name: str, stamp: bytes, work_out: Callable[[], Floats]) -> Floats:
    """A row of numbers. It is worked out again if `stamp` differs, or its file is damaged."""
    file = _folder() / f"{name}.floats"
    with suppress(OSError):
        digest, _, content = file.read_bytes().partition(b"\n")
        if digest == _digest(stamp, content):
            return np.frombuffer(content, "<f8").copy()
    values = work_out()
    content = values.astype("<f8").tobytes()
    # A full disk need not stop this run.
    with suppress(OSError):
        file.parent.mkdir(parents=True, exist_ok=True)
        with whole_file(file) as draft:
            draft.write_bytes(_digest(stamp, content) + b"\n" + content)
    return values


def forget() -> None:
    for file in _folder().glob("*.floats"):
        file.unlink(missing_ok=True)


def _folder() -> Path:
    """As for compiled code: beside the source, unless the installation is read-only."""
    own = Path(__file__).parent
    return (
        own / "__pycache__"
        if os.access(own, os.W_OK)
        else platformdirs.user_cache_path("sectorwise")
    )


def _digest(stamp: bytes, content: bytes) -> bytes:
    return hashlib.sha256(stamp + content).hexdigest().encode()
