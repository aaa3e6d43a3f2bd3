"""What options load, and what they cost when each row has a price. Compiled: the inner loop."""

from typing import NamedTuple

import numpy as np

from airday.season.windows import REFUSED, Movements
from airday.system.arrays import Floats, Ints
from airday.system.compiling import compiled, inlined
from solver.core.model import TIE_BREAK
from solver.season.options import REFUSAL_STEPS, chooser_of, option_of, step_of, steps_charged
from solver.season.rows import Choosers, TieSpans


class Layout(NamedTuple):
    """The windows that start before cell c are the first `rows_before[c]` rows."""

    movements: Movements
    choosers: Choosers
    rows_before: np.ndarray
    ties: TieSpans


@compiled
def changes_of(
    layout: Layout, old: Ints, new: Ints, start: Ints, rows: int
) -> tuple[Ints, np.ndarray, np.ndarray]:
    """Each line's size, and the rows and changes of all. An old option of -1 is none."""
    movements, most = layout.movements, 1
    for move in range(start[0], start[-1]):
        chooser = chooser_of(new[move])
        series, away = layout.choosers.series[chooser], abs(new[move] - old[move])
        most += layout.ties.start[chooser + 1] - layout.ties.start[chooser]
        for use in range(movements.use_start[series], movements.use_start[series + 1]):
            reach = movements.width[use] if old[move] < 0 else 2 * min(away, movements.width[use])
            most += reach * layout.choosers.flights[chooser]
    row, change = np.empty(most, np.int32), np.empty(most, np.int32)
    sizes, tally, size = np.zeros(len(start) - 1, np.int64), np.zeros(rows, np.int32), 0
    for line in range(len(sizes)):
        end = size
        for move in range(start[line], start[line + 1]):
            was = REFUSED + 1 if old[move] < 0 else step_of(old[move])
            end = _tally(layout, chooser_of(new[move]), was, step_of(new[move]), tally, row, end)
        first = size
        for entry in range(first, end):
            net = tally[row[entry]]
            if net != 0:
                tally[row[entry]] = 0
                row[size], change[size] = row[entry], net
                size += 1
        sizes[line] = size - first
    return sizes, row[:size].copy(), change[:size].copy()


@compiled
def _tally(
    layout: Layout,
    chooser: int,
    was: int,
    now: int,
    tally: np.ndarray,
    touched: np.ndarray,
    end: int,
) -> int:
    movements, before, ties = layout.movements, layout.rows_before, layout.ties
    series = layout.choosers.series[chooser]
    for use in range(movements.use_start[series], movements.use_start[series + 1] * (was != now)):
        width = movements.width[use]
        for step, other, size in (
            (now, was, movements.size[use]),
            (was, now, -movements.size[use]),
        ):
            # The windows that it is in at this step, and not at the other.
            first, last = step - width + 1, step
            if other < REFUSED:
                first, last = (
                    (max(first, other + 1), last)
                    if other < step
                    else (first, min(last, other - width))
                )
            for date in range(
                movements.date_start[series], movements.date_start[series + 1] * (step < REFUSED)
            ):
                cell = movements.date_cell[date] + movements.use_cell[use]
                for row in range(before[cell + first], before[cell + last + 1]):
                    tally[row] += size
                    touched[end] = row
                    end += 1
    for span in range(ties.start[chooser], ties.start[chooser + 1]):
        first, last = ties.first[span], ties.last[span]
        tally[ties.row[span]] += int(first <= now <= last) - int(first <= was <= last)
        touched[end] = ties.row[span]
        end += 1
    return end


@compiled
def cell_prices(windows: Ints, width: Ints, price: Floats, cells: int) -> Floats:
    """Each window's price is spread over its cells, so that pricing never lists the windows."""
    spread = np.zeros(cells)
    for row in range(len(windows)):
        if price[row] > 0:
            for cell in range(windows[row], min(windows[row] + width[row], cells)):
                spread[cell] += price[row]
    return spread


@compiled
def cheapest(
    layout: Layout, spread: Floats, price: Floats, budget: Floats, plan: Ints, first: int, end: int
) -> Floats:
    """The least cost of the choosers from `first` to `end`. Their options go into the plan."""
    least, cost = np.zeros(end - first), np.empty(2 * REFUSED + 2)
    for chooser in range(first, end):
        if budget[chooser] > 0:
            low, count = _cost_steps(layout, spread, price, chooser, budget[chooser], cost)
            pick = np.argmin(cost[: count + 1])
            least[chooser - first] = cost[pick]
            plan[chooser] = option_of(chooser, low + pick if pick < count else REFUSED)
    return least


@compiled
def affordable(
    layout: Layout, spread: Floats, price: Floats, budget: Floats, most: int, first: int, end: int
) -> Ints:
    """The options within each chooser's budget. It stops at one more than `most`."""
    found, size, cost = np.empty(most + 1, np.int64), 0, np.empty(2 * REFUSED + 2)
    for chooser in range(first, end):
        low, count = _cost_steps(layout, spread, price, chooser, budget[chooser], cost)
        for pick in range(count + 1):
            if cost[pick] <= budget[chooser] and size <= most:
                found[size] = option_of(chooser, low + pick if pick < count else REFUSED)
                size += 1
    return found[:size].copy()


@inlined
def _cost_steps(
    layout: Layout, spread: Floats, price: Floats, chooser: int, budget: float, cost: Floats
) -> tuple[int, int]:
    """Cost the steps that the budget could pay for, and after them refusing.

    Returns the first step and their number.
    """
    movements, choosers, ties = layout.movements, layout.choosers, layout.ties
    series, flights = choosers.series[chooser], choosers.flights[chooser]
    reach = int(min((budget + 1e-3) / flights, REFUSED))
    low = max(choosers.low[chooser], -reach)
    count = max(min(choosers.high[chooser], reach) + 1 - low, 0)
    for n in range(count):
        cost[n] = flights * steps_charged(low + n) + TIE_BREAK * (low + n != 0)
    cost[count] = flights * REFUSAL_STEPS + TIE_BREAK if choosers.may_refuse[chooser] else np.inf
    for use in range(movements.use_start[series], movements.use_start[series + 1]):
        size = movements.size[use]
        for date in range(movements.date_start[series], movements.date_start[series + 1]):
            cell = movements.date_cell[date] + movements.use_cell[use] + low
            for n in range(count):
                cost[n] += size * spread[np.uint64(cell + n)]
    for span in range(ties.start[chooser], ties.start[chooser + 1]):
        paid = price[ties.row[span]]
        if paid > 0:
            for n in range(max(ties.first[span] - low, 0), min(ties.last[span] + 1 - low, count)):
                cost[n] += paid
            cost[count] += paid * (ties.last[span] == REFUSED)
    return low, count
