"""The public functions for experiments: a plan from elsewhere, and many plans of one day."""

from collections.abc import Iterable, Mapping
from functools import partial
from typing import Any

import pandas as pd

from airday.day.day import Day
from airday.files.runs import Run
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.system.errors import require
from airday.system.progress import Progress
from flows.options.groups import Aim
from flows.options.run_options import RunOptions
from flows.planning.adopting import adopt_plan
from flows.planning.sweeping import points_of, sweep_table, sweep_warnings
from sectorwise.api.arguments import PathLike, as_day, as_destination, as_plan, warn_of
from sectorwise.api.days import what_if
from solver.core.options import Search

Changes = PathLike | Mapping[str, Any] | None


def adopt(
    day: Day | PathLike,
    plan: pd.DataFrame | PathLike,
    *,
    rules: Rules = Rules(),
    out: PathLike | None = None,
    name: str | None = None,
) -> Run:
    """Check a plan that was made elsewhere, and save it as a run that claims no gap.

    It can then be explained, compared, viewed, and repaired with the `earlier` of an `Aim`.

    Args:
        day: A `Day`, or its folder or workbook.
        plan: A table with the columns flight_id, departure and route_id, or its file. Or else a
            solver's solution file for a model that `export` wrote.
        rules: The `Rules` that the plan was made under.
        out: The folder to save the run in, as for `solve`.
        name: What to call the run, wherever runs are listed.

    Returns:
        The saved `Run`. If the plan leaves an overload, breaks a turnaround or a transfer, or
        strands an aircraft, its `feasible` is False and its summary says so.

    Raises:
        InputError: The day cannot be read, the plan is not one for this day, it changes a flight
            in a way that the rules forbid, or `out` holds other files.

    Examples:
        >>> own = sectorwise.adopt(day, run.plan, name="my method")
        >>> own.feasible, own.summary.total_shift_min, own.summary.gap
        (True, 132, None)
    """
    folder, progress = as_destination(out), Progress()
    traffic = Traffic(as_day(day, RunOptions(rules=rules), "check"), rules.every_min)
    return adopt_plan(traffic, as_plan(plan, traffic, rules), rules, folder, name, progress)


def sweep(
    day: Day | PathLike,
    grid: Mapping[str, Iterable[Any]] | None = None,
    *,
    what_ifs: Mapping[Any, Changes] | None = None,
    rules: Rules = Rules(),
    search: Search = Search(),
    aim: Aim = Aim(),
    workers: int | None = None,
    keep: bool = False,
) -> pd.DataFrame:
    """Solve a day for every combination of some options' values and some what-ifs.

    Args:
        day: A `Day`, or its folder or workbook.
        grid: The values to try, for any keywords of `Rules`, `Search` and `Aim`.
        what_ifs: The changes to try, as `what_if` takes them, each under a label such as a name or
            a number. None stands for the day as it is.
        rules: The `Rules` of every plan, apart from those in the grid.
        search: The `Search` of every plan, likewise.
        aim: The `Aim` of every plan, likewise.
        workers: How many plans to make at once, by default one for each core.
        keep: Save each plan as a run. Otherwise nothing is saved.

    Returns:
        A row for each combination, in the order given. It has the label under what_if, a column
        for each key of the grid, feasible, these figures of a `Summary`: requested_overloads,
        overloads, excess, changed, cancelled, total_shift_min, cost_eur, objective_value,
        lower_bound and gap, then seconds, and the run_id if runs are kept. If the grid has a gap,
        the figure is called proven_gap.

    Raises:
        InputError: A key is unknown, a value is out of range, a what-if cannot be applied, or there
            are over 10,000 combinations.

    Examples:
        >>> table = sectorwise.sweep(day, {"window_min": [0, 30]}, search=sectorwise.Search(gap=0))
        >>> table[["window_min", "feasible"]]
           window_min  feasible
        0           0     False
        1          30      True
    """
    for keyword, given in (("grid", grid), ("what_ifs", what_ifs)):
        require(
            isinstance(given, Mapping | None),
            f"{keyword} is a {type(given).__name__}. Give a dictionary that names each entry.",
        )
    loaded, options = as_day(day), RunOptions(rules=rules, search=search, aim=aim)
    edits = {
        label: partial(_edited, loaded, changes) for label, changes in (what_ifs or {}).items()
    }
    points = points_of(loaded, grid or {}, edits, options)
    warn_of(sweep_warnings(loaded, points, in_python=True), depth=1)
    return sweep_table(points, workers, Progress(), keep=keep)


def _edited(day: Day, changes: Changes, seed: int) -> Day:
    return day if changes is None else what_if(day, changes, seed=seed)
