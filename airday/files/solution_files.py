"""The names of an exported model's columns, and the plan that a solver's values for them mean.

A name says all about its column, so a solution can be read without the model.
"""

import math
import re
from functools import cache
from pathlib import Path
from urllib.parse import quote, unquote

import numpy as np
import pandas as pd

from airday.day.day import Day
from airday.day.plan import CANCELLED, Plan
from airday.system.arrays import Ints
from airday.system.errors import InputError, require
from airday.tables.times import utc_times

ID = r"[\w.~%-]+"
COLUMN = re.compile(
    rf"(?P<name>fly\((?P<flight>{ID}),(?P<route>{ID}),(?P<minute>\d{{8}}T\d{{4}}Z)\)"
    rf"|cancel\((?P<cancelled>{ID})(?:,\d+)?\))[\s\"',;:=]*(?P<value>[^\s,;\"]*)"
)
# Solvers hold a binary to a millionth, or to a ten-thousandth at worst.
TOLERANCE = 1e-3
SNIFFED_BYTES = 2**16


def column_names(day: Day, flight: Ints, journeys: Plan, parked: Ints) -> list[str]:
    """`parked` tells a flight's cancellations apart, by where its aircraft then is."""
    escaped = cache(lambda text: quote(text, safe=""))
    flight_ids, route_ids = day.flights["flight_id"].tolist(), day.routes["route_id"].tolist()
    minutes, minute = np.unique(journeys.departure_min, return_inverse=True)
    times = utc_times(minutes).strftime("%Y%m%dT%H%MZ").tolist()
    columns = (of.tolist() for of in (flight, journeys.route, minute, parked))
    return [
        f"cancel({escaped(flight_ids[own])}{f',{place}' if place else ''})"
        if route == CANCELLED
        else f"fly({escaped(flight_ids[own])},{escaped(route_ids[route])},{times[at]})"
        for own, route, at, place in zip(*columns, strict=True)
    ]


def is_solution(path: Path) -> bool:
    if not path.is_file():
        return False
    with path.open("rb") as file:
        start = file.read(SNIFFED_BYTES).decode(errors="replace")
    require(
        path.suffix.lower() != ".mps",
        f"{path} is a model. Solve it, and give the file that the solver writes its solution to.",
    )
    return path.suffix.lower() == ".sol" or COLUMN.search(start) is not None


def read_solution(path: Path) -> pd.DataFrame:
    """The columns that are 1, as rows of a plan under their lines' numbers.

    HiGHS, CBC and plain files all have a line for each column, with the value after the name.
    """
    rows = {}
    with path.open(encoding="utf-8-sig", errors="replace") as file:
        for number, line in enumerate(file, start=1):
            if line.startswith(("# Dual solution", "# Basis")):  # HiGHS lists the names again
                break
            if column := COLUMN.search(line):
                if _is_taken(column, f"{path}, line {number}"):
                    rows[number] = (
                        unquote(column["flight"] or column["cancelled"]),
                        re.sub(r"(....)(..)(..T..)", r"\1-\2-\3:", column["minute"] or ""),
                        unquote(column["route"] or ""),
                        "1" if column["cancelled"] else "0",
                    )
            elif number <= 2 and re.search("infeasible|no integer solution", line, re.IGNORECASE):
                raise InputError(
                    f"{path} holds no plan: the solver says {line.strip()!r}. Give it more time, "
                    "or export a run that leaves no overload."
                )
    require(
        bool(rows),
        f"{path} sets no column such as fly(FLIGHT,ROUTE,MINUTE) to 1. Give a solution of a model "
        "from `sectorwise export`, with the model's own names.",
    )
    columns = ["flight_id", "departure", "route_id", "cancelled"]
    return pd.DataFrame(list(rows.values()), index=list(rows), columns=columns, dtype="str")


def _is_taken(column: re.Match[str], place: str) -> bool:
    try:
        value = float(column["value"])
    except ValueError:
        value = math.nan
    if math.isnan(value):
        raise InputError(
            f"{place}: no value follows {column['name']}. Write each name and then its value, as "
            "HiGHS does in its default style."
        )
    if min(abs(value), abs(value - 1)) > TOLERANCE:
        raise InputError(
            f"{place}: {column['name']} is {value:g}, but a plan needs 0 or 1. Solve the integer "
            "model, and not its relaxation."
        )
    return value > 0.5
