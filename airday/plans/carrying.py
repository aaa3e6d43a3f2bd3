"""Join a day to the plan of the day before, so that the two plans together hold every limit."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from airday.day.day import Day, is_carried, with_flights
from airday.day.joining import with_earlier_limits, with_guests, without_guests
from airday.day.limit import window_lengths_min
from airday.day.plan import Plan
from airday.plans.now import ready_flights, wait_for_aircraft
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.system.arrays import Bools, Ints, ints
from airday.system.wording import counted
from airday.tables.times import utc_times


class Flown(NamedTuple):
    """A day, and the plan that it was given."""

    traffic: Traffic
    plan: Plan


class DayAfter(NamedTuple):
    """`held_back` flights wait for an aircraft that comes in late, for `held_min` in all."""

    day: Day
    carried: int
    held_back: int
    held_min: int


def day_after(day: Day, before: Flown, rules: Rules, *, is_reach_known: bool) -> DayAfter:
    """What the day has carried so far gives way to these flights.

    Unless the rules say where and when its flights can be counted, all that are still flying join.
    """
    traffic = Traffic(without_guests(day))
    last, first = _handovers(before, traffic)
    ready_min = _ready_min(before, last, traffic, first, rules)
    held_min = ready_min - traffic.request.departure_min
    own = with_flights(traffic.day, ready_flights(traffic.day.flights, ready_min, held_min > 0))

    first_min = int((ready_min + traffic.freedom(rules).earliest_min).min())
    own = with_earlier_limits(own, before.traffic.day, first_min)
    longest_min = int(window_lengths_min(own.capacities).max(initial=0))
    joins = ~before.plan.is_cancelled & (_gone_min(before) + longest_min > first_min)
    if is_reach_known and joins.any():
        joins[joins] = _shares_a_count(own, before, np.flatnonzero(joins), rules, longest_min)
    joins[last] = True
    joined = with_guests(own, before.traffic.day, _as_planned(before, np.flatnonzero(joins)))
    joined = replace(joined, warnings=(*day.warnings, *_strayed(before, last, traffic, first)))
    return DayAfter(joined, int(joins.sum()), int(np.sum(held_min > 0)), int(held_min.sum()))


def _handovers(before: Flown, traffic: Traffic) -> tuple[Ints, Ints]:
    """For each aircraft that flies on both days: its last flight before, and its first now."""
    earlier, later = (of.day.flights["registration"] for of in (before.traffic, traffic))
    last = earlier[(earlier != "") & ~before.plan.is_cancelled].drop_duplicates(keep="last")
    pairs = last.reset_index().merge(later.drop_duplicates().reset_index(), on="registration")
    return ints(pairs["index_x"]), ints(pairs["index_y"])


def _ready_min(before: Flown, last: Ints, traffic: Traffic, first: Ints, rules: Rules) -> Ints:
    ready_min, earlier = traffic.request.departure_min.copy(), before.traffic
    ground_min = ready_min[first] - earlier.arrival_min(earlier.request)[last]
    connects = _is_in_place(before, last, traffic, first) & (ground_min >= 0)
    if rules.turnaround_min:
        free_min = earlier.arrival_min(before.plan)[last] + ground_min.clip(0, rules.turnaround_min)
        ready_min[first[connects]] = np.maximum(ready_min[first], free_min)[connects]
    nobody = np.zeros(traffic.flight_count, bool)
    wait_for_aircraft(traffic, rules, Plan(ready_min, traffic.request.route), nobody, nobody)
    return ready_min


def _is_in_place(before: Flown, last: Ints, traffic: Traffic, first: Ints) -> Bools:
    lands_at = before.traffic.day.flights["destination"].to_numpy()[last]
    is_there: Bools = lands_at == traffic.day.flights["origin"].to_numpy()[first]
    return is_there


def _strayed(before: Flown, last: Ints, traffic: Traffic, first: Ints) -> list[str]:
    """A plan may cancel the end of an aircraft's day, which the next day then pays for."""
    is_cut_short = before.traffic.neighbours(1)[1][last] >= 0
    strayed = first[is_cut_short & ~_is_in_place(before, last, traffic, first)]
    if len(strayed) == 0:
        return []
    flight = traffic.day.flights.iloc[strayed.min()]
    return [
        f"The day before cancelled the last flights of {len(strayed):,} aircraft, which "
        f"{counted(len(strayed), 'flight')} of this day would need at another airport, such as "
        f"{flight['flight_id']!r} at {flight['origin']}. They are planned as if it were there: "
        "give them another registration, or cancel them."
    ]


def _gone_min(flown: Flown) -> Ints:
    """When each flight has landed, and left its last sector."""
    day = flown.traffic.day
    last_min = day.crossings["exit_min"].fillna(day.crossings["entry_min"])
    by_route = last_min.groupby(day.crossings["route_id"]).max().reindex(day.routes["route_id"])
    lasts_min = np.maximum(flown.traffic.duration_min, ints(by_route.fillna(0)))
    return flown.plan.departure_min + lasts_min[flown.traffic.flown_or_requested(flown.plan)]


def _shares_a_count(own: Day, before: Flown, guests: Ints, rules: Rules, longest_min: int) -> Bools:
    """For each guest: is it in a count that some trajectory of the day's own flights is in?"""
    rows = _as_planned(before, guests).assign(guest=np.arange(len(guests)))
    joined = with_guests(own, before.traffic.day, rows)
    traffic, guest = Traffic(joined, rules.every_min), joined.flights["guest"]
    request, freedom = traffic.request, traffic.freedom(rules)
    until_min = _gone_min(before)[guests].max() + longest_min
    is_early = ~traffic.is_carried & (request.departure_min + freedom.earliest_min < until_min)

    group = pd.DataFrame({"group": traffic.route_group[request.route]})[is_early]
    routes = pd.DataFrame({"group": traffic.route_group})
    pairs = group.reset_index(names="flight").merge(routes.reset_index(names="route"))
    flight, route = ints(pairs["flight"]), ints(pairs["route"])
    is_allowed = ~freedom.keeps_route[flight] | (route == request.route[flight])
    flight, route = flight[is_allowed], route[is_allowed]
    window_min = freedom.earliest_min[flight], freedom.latest_min[flight]
    reached = traffic.limits.footprints(Plan(request.departure_min[flight], route), window_min)

    is_reached = np.bincount(reached.count, minlength=len(traffic.limits)) > 0
    guests_plan = Plan._make(column[traffic.is_carried] for column in request)
    shares: Bools = traffic.limits.entry_matrix(guests_plan) @ is_reached.astype(int) > 0
    return shares[np.argsort(guest[is_carried(joined.flights)].to_numpy())]


def _as_planned(flown: Flown, flights: Ints) -> pd.DataFrame:
    day, plan = flown.traffic.day, flown.plan
    return day.flights.iloc[flights].assign(
        departure=utc_times(plan.departure_min[flights]),
        route_id=day.routes["route_id"].array.take(plan.route[flights]),
    )
