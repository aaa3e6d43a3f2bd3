"""Re-plan from an earlier plan, where every change to it has a price."""

import numpy as np

from airday.day.plan import Plan
from airday.system.arrays import Ints
from solver.day.problem import Problem

# Changing one more flight is worth this much shift.
CHANGE_MIN = 30.0


def anchored(day: Problem, earlier: Plan, request: Plan) -> Problem:
    """A flight whose earlier trajectory the day no longer allows is anchored to its request.

    `earlier` has the route -1 for a flight that it lacks.
    """
    all_ = day.trajectories
    option = np.full(len(request.route), -1)
    is_earlier = all_.route == earlier.route[all_.flight]
    option[all_.flight[is_earlier]] = np.flatnonzero(is_earlier)
    option, delay_min = (
        option[day.flights],
        (earlier.departure_min - request.departure_min)[day.flights],
    )
    is_allowed = (
        (option >= 0)
        & (np.abs(delay_min) <= all_.window_min)
        & (delay_min >= day.earliest_min)
        & (delay_min + all_.extra_min[option] <= day.latest_min)
    )
    anchor: Ints = np.where(
        is_allowed, option * all_.slot_count + all_.window_min + delay_min, day.anchor
    )
    # Cancelling a flight joins its aircraft's other flights anew, perhaps too tightly.
    return day._replace(anchor=day.mended(anchor), change_cost=CHANGE_MIN)
