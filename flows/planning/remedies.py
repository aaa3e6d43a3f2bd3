"""What would clear the overloads that a plan leaves. Each remedy is tried, and not guessed."""

import numpy as np

from airday.day.plan import Plan
from airday.limits.limits import Limits
from airday.plans.plan_checks import committed_load, plan_delays_min
from airday.plans.rules import MAX_WINDOW_MIN, Rules
from airday.plans.traffic import Freedom, Traffic
from airday.plans.trajectories import untraced
from airday.system.arrays import Bools, Ints, ints
from airday.system.wording import counted
from solver.day.scope import Scope
from solver.day.whole_day import whole_day

# A trial gives each flight in an overload a whole day to wait, which is slow for more than these.
MOST_FLIGHTS = 3000
# Suggested as --cancel-cost: three hours of delay.
USUAL_CANCEL_COST_MIN = 360


def remedies(traffic: Traffic, rules: Rules, plan: Plan) -> list[str]:
    """A sentence each, with the option to use."""
    limits, allowed = traffic.limits, traffic.freedom(rules)
    attainable = np.maximum(limits.capacity, committed_load(traffic))
    load = limits.load(plan)
    overloaded = limits.only(np.flatnonzero(load > attainable))
    least = int(np.sum(attainable - limits.capacity))
    capacity = "More capacity: `sectorwise explain RUN` lists what is lacking, for a --what-if."
    is_loose = _with_their_aircraft(traffic, rules, overloaded, plan)
    if is_loose.sum() > MOST_FLIGHTS:
        return ["Too many to try: give a longer --max-late, or a --cancel-cost.", capacity]

    def excess_of(load: Ints) -> int:
        return int(np.maximum(load - limits.capacity, 0).sum())

    excess, found = excess_of(load), []

    def outcome(tried: Plan) -> str | None:
        left = excess_of(limits.load(tried))
        if left >= excess:
            return None
        if left > least:
            return f"leaves an excess of {left:,} at most"
        return "clears all that can be cleared" if least else "clears them all"

    # The other flights stay between their request and their plan.
    delay_min = plan_delays_min(traffic, plan)[0]
    held = allowed._replace(
        earliest_min=np.where(is_loose, allowed.earliest_min, np.minimum(delay_min, 0)),
        latest_min=np.where(is_loose, allowed.latest_min, np.maximum(delay_min, 0)),
    )
    longest_min = traffic.freedom(Rules(max_late_min=MAX_WINDOW_MIN)).latest_min
    waiting = held._replace(latest_min=np.where(is_loose, longest_min, held.latest_min))
    tried = _tried(traffic, rules, waiting, plan)
    if result := outcome(tried):
        waits_min = plan_delays_min(traffic, tried)[0]
        most_min = waits_min.max(where=waits_min > allowed.latest_min, initial=0)
        option = (
            f"longer wait: --max-late {most_min}" if most_min else "longer search: --time-limit"
        )
        found.append(f"A {option} {result}.")

    if rules.cancel_cost_min is None:
        cost_min = traffic.freedom(Rules(cancel_cost_min=USUAL_CANCEL_COST_MIN)).cancel_cost_min
        cost_min = np.where(is_loose, cost_min, held.cancel_cost_min)
        tried = _tried(traffic, rules, held._replace(cancel_cost_min=cost_min), plan)
        if (result := outcome(tried)) and (count := int(tried.is_cancelled.sum())):
            option = f"--cancel-cost {USUAL_CANCEL_COST_MIN}"
            found.append(f"Cancelling {counted(count, 'flight')}: {option} {result}.")
    return [*found, capacity]


def _with_their_aircraft(traffic: Traffic, rules: Rules, overloaded: Limits, plan: Plan) -> Bools:
    """The flights in these counts, and those that the same aircraft fly before and after."""
    is_in: Bools = np.diff(overloaded.footprints(plan).start) > 0
    inbound, outbound, _ = traffic.turnaround_ties(rules.turnaround_min)
    while (spreads := is_in[inbound] != is_in[outbound]).any():
        is_in[inbound[spreads]] = is_in[outbound[spreads]] = True
    return is_in


def _tried(traffic: Traffic, rules: Rules, freedom: Freedom, plan: Plan) -> Plan:
    all_ = untraced(traffic, freedom, rules.turnaround_min)
    problem = whole_day(traffic, all_, rules, freedom, ints([]))
    scope = Scope(problem, traffic.limits, ints([]))
    _, chosen = scope.settled(
        all_.numbers(plan, traffic.request)[problem.flights], by_rotation=True
    )
    return scope.journeys(problem.by_flight(chosen))
