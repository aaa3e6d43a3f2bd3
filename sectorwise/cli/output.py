"""Results go to standard output; progress, warnings and errors to standard error."""

import json
import math
import os
import shlex
import subprocess
import sys
from collections.abc import Iterable, Iterator, Sequence
from datetime import date, time
from pathlib import Path
from typing import TYPE_CHECKING, Any

from airday.system.wording import printable

if TYPE_CHECKING:
    import pandas as pd

EXIT_OVERLOADED = 3


def say(text: str = "") -> None:
    print(printable(text, sys.stdout.encoding))


def tell(text: str) -> None:
    print(printable(text, sys.stderr.encoding), file=sys.stderr, flush=True)


def complain(message: str) -> None:
    tell(f"Error: {message}")


def warn(warnings: Iterable[str]) -> None:
    for warning in warnings:
        tell(f"Warning: {warning}")


def say_json(result: dict[str, Any]) -> None:
    print(json.dumps(_jsonable(result), indent=2))


def say_table(table: "pd.DataFrame", indent: str = "") -> None:
    for line in table_lines(table):
        say(indent + line)


def table_lines(table: "pd.DataFrame") -> Iterator[str]:
    """Aligned columns that are never cut short, so that ids can be copied."""
    rows: list[Sequence[Any]] = [list(table.columns), *table.to_dict("split")["data"]]
    cells = [[_cell(value) for value in row] for row in rows]
    widths = [max(map(len, column)) for column in zip(*cells, strict=True)]
    is_number = [
        any(isinstance(value, int | float) for value in column[1:])
        for column in zip(*rows, strict=True)
    ]
    for row in cells:
        padded = [
            cell.rjust(width) if right else cell.ljust(width)
            for cell, width, right in zip(row, widths, is_number, strict=True)
        ]
        yield "  ".join(padded).rstrip()


def shown_path(path: Path) -> str:
    """Relative, if it lies in the working folder."""
    return str(path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path)


def shell_word(text: str) -> str:
    return subprocess.list2cmdline([text]) if os.name == "nt" else shlex.quote(text)


def _cell(value: Any) -> str:
    plain = _jsonable(value)
    if isinstance(plain, str):
        return plain.replace("\n", "\\n")
    return "" if plain is None else json.dumps(plain, ensure_ascii=False)


def _jsonable(value: Any) -> Any:
    # pandas is loaded by now if any value is its own.
    if pandas := sys.modules.get("pandas"):
        if value is pandas.NA or value is pandas.NaT:
            return None
        if isinstance(value, pandas.DataFrame):
            return _jsonable(value.to_dict("records"))
    match value:
        case dict():
            return {key: _jsonable(item) for key, item in value.items()}
        case list() | tuple():
            return [_jsonable(item) for item in value]
        case date() | time():
            return value.isoformat().replace("+00:00", "Z")
        case float() if not math.isfinite(value):
            return None
        case None | bool() | int() | float() | str():
            return value
    return str(value)
