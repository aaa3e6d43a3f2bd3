"""How far each flight's departure could move on its assigned route, while the others stay put."""

import numpy as np

from airday.day.plan import Plan
from airday.plans.plan_checks import plan_delays_min
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.system.arrays import Ints, ints


def free_departures(traffic: Traffic, plan: Plan, rules: Rules) -> tuple[Ints, Ints]:
    """The earliest and the latest. No minute between them adds excess or breaks a rule."""
    requested_min = traffic.request.departure_min
    leaves_min, lands_min = plan_delays_min(traffic, plan)
    earliest_min, latest_min, *_ = traffic.freedom(rules)

    limits = traffic.limits
    full = limits.only(np.flatnonzero(limits.load(plan) >= limits.capacity))
    spans = full.footprints(Plan(requested_min, plan.route), (earliest_min, latest_min))
    flight = np.repeat(np.arange(traffic.flight_count), np.diff(spans.start))
    first_min, last_min = ints(spans.first), ints(spans.last)
    # A flight can stay in a full count, by whichever of its entries.
    visit = flight * len(full) + spans.count
    is_new = ~np.isin(
        visit, visit[(first_min <= leaves_min[flight]) & (leaves_min[flight] <= last_min)]
    )
    before, after = (
        is_new & (last_min < leaves_min[flight]),
        is_new & (first_min > leaves_min[flight]),
    )
    np.maximum.at(earliest_min, flight[before], last_min[before] + 1)
    np.minimum.at(latest_min, flight[after], first_min[after] - 1)

    ties = traffic.ties(rules, plan)
    # One that an adopted plan breaks may get no worse.
    spare_min = np.maximum(ties.spare_min(leaves_min, lands_min), 0)
    np.maximum.at(earliest_min, ties.outbound, leaves_min[ties.outbound] - spare_min)
    np.minimum.at(latest_min, ties.inbound, leaves_min[ties.inbound] + spare_min)
    return requested_min + earliest_min, requested_min + latest_min
