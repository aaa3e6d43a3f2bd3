"""One class of series as a problem for the core, around the classes that were served before it.

A chooser is a series, and an option a displacement or a refusal. Costs are in steps of one flight.
"""

from functools import partial
from typing import Any, Self

import numpy as np
from scipy.sparse import csr_array

from airday.season.timetable import Turnarounds
from airday.season.windows import REFUSED, Movements, window_loads
from airday.system.arrays import Floats, Ints, ints, offsets
from airday.system.crew import Crew
from solver.core.choices import Choices
from solver.core.model import Ends
from solver.core.scope import Annealed
from solver.season import pricing
from solver.season.options import REFUSAL_STEPS, chooser_of, option_of, step_of, steps_charged
from solver.season.rows import Choosers, contested_windows, tie_spans
from solver.season.settling import partners_of, settle
from solver.season.walking import walk


class Problem:
    """It is its own scope: rows are cheap here, so all that could overload are in sight.

    `room` is that of every window, of which each limit has `limit_cells`. `ties` number choosers.
    """

    is_complete = has_overlapping_rows = True
    cost_unit = 1.0

    def __init__(
        self,
        movements: Movements,
        choosers: Choosers,
        ties: Turnarounds,
        room: Ints,
        limit_cells: int,
        crew: Crew,
    ) -> None:
        self.choosers, self.crew, self._room = choosers, crew, room
        self.windows = contested_windows(movements, choosers, room, limit_cells)
        spans, tie_rows = tie_spans(ties, choosers, len(self.windows))
        rows_before = offsets(np.bincount(self.windows, minlength=len(room))).astype(np.int32)
        self._layout = pricing.Layout(movements, choosers, rows_before, spans)
        self._partners = partners_of(ties, len(choosers.series))
        self.capacity = np.append(room[self.windows], np.ones(tie_rows, np.int64))
        self.soft_rows, self.rows = len(self.capacity), np.arange(len(self.capacity))

        use_limit, limit = movements.use_cell // limit_cells, self.windows // limit_cells
        width = np.zeros(len(room) // limit_cells, np.int64)
        width[use_limit] = movements.width
        self._width = width[limit]
        usual_size = np.bincount(use_limit, movements.size) / np.bincount(use_limit).clip(1)
        self.load_unit: Floats = np.append(np.rint(usual_size[limit]), np.ones(tie_rows))

        low, high = choosers.low, choosers.high
        self.chain_start = np.arange(len(low) + 1)
        nearest = np.where(low <= high, np.clip(0, low, high), REFUSED)
        self.anchor: Ints = option_of(self.chain_start[:-1], nearest)
        # More than refusing a few of the largest series, so that excess comes first.
        self.penalty = float(8 * REFUSAL_STEPS * choosers.flights.max())
        # The margin then lets any series go half a step further, and a small one several.
        self.leeway: Floats = 2 + choosers.flights / 4

    @property
    def model(self) -> Self:
        return self

    def watching(self, _rows: Ints) -> Self:
        return self

    def strained_rows(self, *_: Any) -> Ints:
        return ints([])

    breakable_rows = strained_rows

    def mended(self, plan: Ints) -> Ints:
        return plan

    def chooser_of(self, options: Ints) -> Ints:
        chooser: Ints = chooser_of(options)
        return chooser

    def cost(self, options: Ints) -> Floats:
        flights = self.choosers.flights[chooser_of(options)]
        return np.asarray(flights * steps_charged(step_of(options)), float)

    def ends(self, options: Ints) -> Ends:
        """Turnarounds join series in any pattern, so they are rows and tie no neighbours."""
        return Ends(*np.zeros((3, len(options)), np.int64))

    def entries(self, options: Ints) -> csr_array:
        start = np.arange(len(options) + 1)
        return self.load_changes(np.full(len(options), -1), options, start, self.crew)

    def load_changes(self, old: Ints, new: Ints, start: Ints, crew: Crew) -> csr_array:
        def block(first: int, end: int) -> tuple[Ints, np.ndarray, np.ndarray]:
            return pricing.changes_of(
                self._layout, old, new, start[first : end + 1], len(self.rows)
            )

        sizes, row, change = map(
            np.concatenate, zip(*crew.each_block(block, len(start) - 1), strict=True)
        )
        line_start = offsets(sizes).astype(np.int32)
        return csr_array((change, row, line_start), shape=(len(sizes), len(self.rows)))

    def load(self, plan: Ints) -> Ints:
        ties, step = self._layout.ties, step_of(plan)
        own = np.repeat(step, np.diff(ties.start))
        load = np.bincount(ties.row[(ties.first <= own) & (own <= ties.last)], None, len(self.rows))
        load[: len(self.windows)] = self._window_loads(step)[self.windows]
        return load

    def cheapest(self, price: Floats, budget: Floats) -> tuple[Floats, Ints]:
        plan = self.anchor.copy()
        block = partial(pricing.cheapest, self._layout, self._spread(price), price, budget, plan)
        return np.concatenate(self.crew.each_block(block, len(plan))), plan

    def affordable(self, price: Floats, budget: Floats, most: int) -> Ints | None:
        block = partial(pricing.affordable, self._layout, self._spread(price), price, budget, most)
        found = np.concatenate(self.crew.each_block(block, len(budget)))
        return found if len(found) <= most else None

    def annealed(self, choices: Choices, price: Floats, **effort: Any) -> Annealed:
        flights, rows = self.choosers.flights[choices.choosers], choices.rows
        return walk(choices, flights, price[rows], self.load_unit[rows], self.crew, **effort)

    def settled(self, plan: Ints) -> tuple[Self, Ints]:
        step = step_of(plan)
        room = self._room - self._window_loads(step)
        settle(self._layout.movements, self.choosers, self._partners, room, step)
        return self, option_of(self.chain_start[:-1], step)

    def _spread(self, price: Floats) -> Floats:
        return pricing.cell_prices(self.windows, self._width, price, len(self._room))

    def _window_loads(self, step: Ints) -> Ints:
        series, flown = self.choosers.series[step != REFUSED], step[step != REFUSED]
        return window_loads(self._layout.movements, series, flown, flown, len(self._room))
