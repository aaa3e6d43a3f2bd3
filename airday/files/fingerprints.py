"""Notice that a folder's files have changed since they were written.

A fingerprint is of a file's content, so it outlasts what git, a zip or another system does to a
copy. It is meant for accidents, and does not stand up to a forger.
"""

import codecs
import hashlib
import json
import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

# By the file's path inside the folder, with forward slashes.
Fingerprints = dict[str, str]
GZIP_TRAILER_BYTES = 8


def fingerprints_of(folder: Path) -> Fingerprints:
    files = sorted(path for path in folder.rglob("*") if path.is_file())
    return {path.relative_to(folder).as_posix(): _of_file(path) for path in files}


def changes_in(folder: Path, recorded: Mapping[str, str]) -> list[str]:
    """A clause for each recorded file that is no longer as it was."""
    changes = []
    for name, fingerprint in recorded.items():
        if not (folder / name).is_file():
            changes.append(f"{name} is missing")
        elif _of_file(folder / name) != fingerprint:
            changes.append(f"{name} has been changed or cut short")
    return changes


def record_fingerprint(record: Mapping[str, Any]) -> str:
    """The same however its JSON is laid out, and whether that has 1 or 1.0."""
    plain = json.loads(json.dumps(record), parse_int=float)
    return _digest(json.dumps(plain, sort_keys=True).encode())


def _of_file(path: Path) -> str:
    if path.suffix == ".gz":
        # It ends in its content's checksum and length, which whoever unpacks it then verifies.
        with path.open("rb") as file:
            file.seek(max(file.seek(0, os.SEEK_END) - GZIP_TRAILER_BYTES, 0))
            return file.read().hex()
    lines = path.read_bytes().removeprefix(codecs.BOM_UTF8).rstrip(b"\r\n").splitlines()
    if path.suffix == ".csv":  # the order of a table's rows means nothing
        lines[1:] = sorted(lines[1:])
    return _digest(b"\n".join(lines))


def _digest(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()[:16]
