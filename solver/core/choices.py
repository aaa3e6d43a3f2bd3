"""The few options that a good plan can use, as changes to a plan."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array

from airday.system.arrays import Bools, Floats, Ints, ints, run_starts, union
from airday.system.compiling import compiled
from airday.system.crew import Crew
from solver.core.model import Ends, Model


@dataclass(frozen=True, eq=False)
class Choices:
    """The decisions left open around a plan, each candidate stated as a change to that plan.

    Open chooser n is `choosers[n]` of the model, and has the candidates from `start[n]` to
    `start[n + 1]`, of which `current[n]` is the plan's. It is `tied` if its tie with the next could
    break. `rows` are those that could overload, and the first `soft_rows` of them may.
    """

    plan: Ints
    choosers: Ints
    start: Ints
    current: Ints
    tied: Bools
    option: Ints
    ends: Ends
    cost_change: Floats
    load_change: csr_array
    rows: Ints
    soft_rows: int
    room: Ints

    def plan_with(self, picked: Ints) -> Ints:
        """The plan in which each open chooser takes its picked candidate."""
        plan = self.plan.copy()
        plan[self.choosers] = self.option[picked]
        return plan


def choices_around(model: Model, plan: Ints, candidates: Ints, crew: Crew) -> Choices:
    option = union(plan, candidates)
    option = option[np.argsort(model.chooser_of(option), kind="stable")]
    chooser, ends = model.chooser_of(option), model.ends(option)

    start = run_starts(chooser)
    least, most = (of.reduceat(np.array(ends), start[:-1], 1) for of in (np.minimum, np.maximum))
    tied = (most[1] > np.roll(least[0], -1)) | (least[2] < np.roll(most[0], -1))
    is_open = (np.diff(start) > 1) | tied | np.roll(tied, 1)
    kept = is_open[chooser]
    option, chooser = option[kept], chooser[kept]
    start = run_starts(chooser)

    room = model.capacity - model.load(plan)
    change = model.load_changes(plan[chooser], option, np.arange(len(chooser) + 1), crew)
    entry_start = ints(change.indptr[start])
    rows = np.flatnonzero(_could_overload(entry_start, change.indices, change.data, room))
    return Choices(
        plan=plan,
        choosers=np.flatnonzero(is_open),
        start=start,
        current=np.flatnonzero(option == plan[chooser]),
        tied=tied[is_open],
        option=option,
        ends=Ends._make(column[kept] for column in ends),
        cost_change=model.cost(option) - model.cost(plan)[chooser],
        load_change=change[:, rows],
        rows=rows,
        soft_rows=int(np.searchsorted(rows, model.soft_rows)),
        room=room[rows],
    )


@compiled
def _could_overload(entry_start: Ints, row: np.ndarray, change: np.ndarray, room: Ints) -> Bools:
    """Of the rows that some chooser can change. Chooser n's entries begin at `entry_start[n]`."""
    most, own, last_chooser = np.zeros_like(room), np.zeros_like(room), np.full(len(room), -1)
    for chooser in range(len(entry_start) - 1):
        for entry in range(entry_start[chooser], entry_start[chooser + 1]):
            at = row[entry]
            if last_chooser[at] != chooser:
                last_chooser[at], own[at] = chooser, 0
            most[at] += max(change[entry] - own[at], 0)
            own[at] = max(own[at], change[entry])
    could: Bools = (last_chooser >= 0) & (most > room)
    return could
