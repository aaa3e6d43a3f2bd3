"""Re-plan from an earlier plan, where every change to it has a price."""

import numpy as np

from airday.day.plan import Plan
from solver.day.problem import Problem

# Changing one more flight is worth this much shift.
CHANGE_MIN = 30.0


def anchored(day: Problem, earlier: Plan, request: Plan) -> Problem:
    """A flight whose earlier trajectory the day no longer allows is anchored to its request.

    `earlier` has a departure far outside the window for a flight that it lacks.
    """
    anchor = day.trajectories.numbers(earlier, request)[day.flights]
    anchor = np.where(anchor >= 0, anchor, day.anchor)
    # Cancelling a flight joins its aircraft's other flights anew, perhaps too tightly.
    return day._replace(anchor=day.mended(anchor), change_cost=CHANGE_MIN)
