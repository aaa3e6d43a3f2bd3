"""Read a what-if, or any other TOML file."""

import tomllib
from pathlib import Path
from typing import Any

from airday.system.errors import InputError, require
from airday.tables.delimited import read_text


def read_what_if(path: Path) -> dict[str, Any]:
    return read_toml(path, "the what-if")


def read_toml(path: Path, what: str) -> dict[str, Any]:
    require(path.is_file(), f"There is no file {path}. Check the name of {what}.")
    try:
        return tomllib.loads(read_text(path, str(path), []))
    except tomllib.TOMLDecodeError as error:
        raise InputError(f"{path} is not TOML: {error}. Correct that line.") from error
