"""Re-plan from an earlier plan, where every change to it has a price."""

import numpy as np

from airday.day.plan import Plan
from airday.system.arrays import Bools
from solver.day.problem import Problem

# Changing one more flight is worth this much shift.
CHANGE_MIN = 30.0


def anchored(
    day: Problem,
    earlier: Plan,
    request: Plan,
    is_held: Bools | None = None,
    is_own: Bools | None = None,
) -> Problem:
    """A flight whose earlier trajectory the day no longer allows is anchored to its request.

    One that `is_held` cannot move. One that `is_own` is charged its whole shift, and no change.
    """
    anchor = day.trajectories.numbers(earlier, request)[day.flights]
    # Dropping a flight joins its aircraft's other flights anew, perhaps too tightly.
    anchor = day.mended(np.where(anchor >= 0, anchor, day.anchor))
    held, own = (
        np.zeros(len(anchor), bool) if of is None else of[day.flights] for of in (is_held, is_own)
    )
    own = own & ~held
    return day._replace(
        anchor=anchor,
        free=np.where(own, day.free, anchor),
        change_cost=np.select([held, own], [np.inf, 0], CHANGE_MIN),
    )
