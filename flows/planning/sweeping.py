"""Solve one day at every point of a grid of options and what-ifs, and list the outcomes."""

import time
from collections.abc import Callable, Iterable, Mapping
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace
from itertools import product
from typing import Any, NamedTuple

import pandas as pd

from airday.day.day import Day
from airday.system.builtin_values import as_builtin
from airday.system.errors import InputError, require
from airday.system.options import Option
from airday.system.progress import Progress
from airday.system.wording import did_you_mean
from flows.options.groups import worker_count
from flows.options.run_options import RunOptions, command_options
from flows.planning.solving import search_day

MOST_POINTS = 10_000
OUTCOME = (
    *("requested_overloads", "overloads", "excess", "changed", "cancelled", "total_shift_min"),
    *("cost_eur", "objective_value", "lower_bound", "gap"),
)
# From the seed to the edited day, since the seed decides which flights a growth copies.
WhatIf = Callable[[int], Day]


class Point(NamedTuple):
    """`labels` are its first columns in the table."""

    labels: dict[str, Any]
    day: Day
    options: RunOptions


def swept_option(key: str) -> Option:
    """By its field, its name in a record, or its flag."""
    options = [option for _, option in command_options("solve") if option.flag.shapes_plan]
    known = {name: o for o in options for name in (o.name, o.spelling[2:], o.field)}
    if key not in known:
        raise InputError(f"There is no option {key!r} to sweep.{did_you_mean(str(key), known)}")
    return known[key]


def points_of(
    day: Day, grid: Mapping[str, Any], what_ifs: Mapping[Any, WhatIf], options: RunOptions
) -> list[Point]:
    """All are made before any is solved, so that a mistake in the last one costs no time."""
    names = [swept_option(key).name for key in grid]
    require(len(set(names)) == len(names), "The grid has an option twice. Keep one of its names.")
    require(bool(grid or what_ifs), "There is nothing to sweep. Give some options or what-ifs.")
    axes, size = [_values(key, values) for key, values in grid.items()], len(what_ifs) or 1
    for values in axes:
        size *= len(values)
    require(size <= MOST_POINTS, f"The grid has {size:,} points. Give {MOST_POINTS:,} at most.")

    points, days = [], dict[tuple[Any, int], Day]()
    for label, *values in product(what_ifs or [None], *axes):
        labels = {"what_if": as_builtin(label)} if what_ifs else {}
        labels |= dict(zip(grid, values, strict=True))
        own = options.with_values(**dict(zip(names, values, strict=True)))
        if (key := (label, own.search.seed)) not in days:
            days[key] = what_ifs[label](own.search.seed) if what_ifs else day
        points.append(Point(labels, days[key], own))
    return points


def sweep_warnings(day: Day, points: list[Point], *, in_python: bool) -> list[str]:
    """Of idle options and of what-ifs, each once."""
    found = []
    for labels, own, options in points:
        found += [warning for warning in own.warnings if warning not in day.warnings]
        found += options.warnings("solve", own, labels.get("what_if"), in_python=in_python)
    return list(dict.fromkeys(found))


def sweep_table(
    points: list[Point], workers: int | None, progress: Progress, *, keep: bool
) -> pd.DataFrame:
    """Threads will do, as they do for clusters: the compiled loops and CBC run side by side."""
    cores = worker_count(workers)
    each = max(cores // len(points), 1)

    def outcome(point: Point) -> dict[str, Any]:
        started_s, name = time.perf_counter(), _name(point)
        options = replace(point.options.with_values(workers=each), name=name)
        try:
            planning, chosen, proof = search_day(point.day, options, Progress())
        except InputError as error:
            raise InputError(f"With {name}: {error}") from error
        if keep:
            summary = planning.finish(planning.save(chosen, proof, None)).summary
        else:
            summary, _ = planning.concluded(chosen, proof)
        row = point.labels | {"feasible": summary.overloads == 0}
        # A swept option keeps its column. Only the gap is both an option and a figure.
        row |= {f"proven_{of}" if of in row else of: getattr(summary, of) for of in OUTCOME}
        row["seconds"] = round(time.perf_counter() - started_s, 3)
        return row | {"run_id": summary.run_id} if keep else row

    rows = []
    with progress.stage("sweep"), ThreadPoolExecutor(cores, "sweep") as pool:
        try:
            for row in pool.map(outcome, points):
                rows.append(row)
                progress.advanced("sweep", f"{len(rows)} of {len(points)}", len(rows) / len(points))
        finally:
            pool.shutdown(cancel_futures=True)
    table = pd.DataFrame(rows)
    lacking = [name for name in table if name not in points[0].labels and table[name].isna().all()]
    return table.astype(dict.fromkeys(lacking, float))


def _values(key: str, values: object) -> list[Any]:
    if isinstance(values, str) or not isinstance(values, Iterable):
        raise InputError(f"The grid has {values!r} for {key}. Give a list, such as [{values!r}].")
    listed: list[Any] = as_builtin(list(values))
    require(bool(listed), f"The grid has no values for {key}. Give at least one.")
    return listed


def _name(point: Point) -> str:
    return ", ".join(f"{key}={value}" for key, value in point.labels.items())
