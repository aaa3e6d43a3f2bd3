"""The day as it stands at some moment: what has left stays as it flew, and the rest is to plan."""

from typing import NamedTuple

import numpy as np
import pandas as pd

from airday.day.day import Day, with_flights
from airday.day.plan import CANCELLED, Plan
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.system.arrays import Bools, Ints, ints
from airday.system.errors import require
from airday.tables.times import epoch_minutes, time_text, utc_times

# A flight that is this overdue is taken not to fly.
LONGEST_OVERDUE_MIN = 180


class DayAtNow(NamedTuple):
    day: Day
    departed: int
    dropped: int


def day_at(traffic: Traffic, rules: Rules, now_min: int, standing: Plan) -> DayAtNow:
    """`standing` is the plan that holds so far, or else the request."""
    flights, request = traffic.given_day.flights, traffic.request
    is_recorded = flights["actual_departure"].notna().to_numpy()
    if is_recorded.any():
        left_min = epoch_minutes(flights["actual_departure"])
        has_left = is_recorded & (left_min <= now_min)
    else:
        left_min = standing.departure_min
        has_left = (left_min < now_min) & ~standing.is_cancelled
    # The day before has settled these, whether they have left or not.
    has_left |= traffic.is_carried
    left_min = np.where(traffic.is_carried, request.departure_min, left_min)
    route = traffic.route_numbers(flights["actual_route_id"])
    route = np.where(is_recorded & (route >= 0), route, traffic.flown_or_requested(standing))
    route = np.where(has_left, route, request.route)

    is_dropped = ~has_left & _is_given_up(traffic, rules, now_min, standing, has_left)
    require(
        not is_dropped.all(),
        f"At {time_text(utc_times([now_min])[0])} no flight has left, and all are long overdue. "
        "Check the date of --now.",
    )
    departure_min = np.where(has_left, left_min, np.maximum(request.departure_min, now_min))
    wait_for_aircraft(traffic, rules, Plan(departure_min, route), has_left, is_dropped)

    # Only where it binds, so that the rules' own window still applies to the rest.
    most_early_min = departure_min - now_min
    binds = ~has_left & (most_early_min < -traffic.freedom(rules).earliest_min)
    flights = flights.assign(
        max_early_min=flights["max_early_min"].mask(binds, pd.Series(most_early_min))
    )
    is_moved = ~has_left & (departure_min > request.departure_min)
    edited = ready_flights(flights, departure_min, is_moved).assign(
        route_id=traffic.day.routes["route_id"].array.take(route),
        pinned=flights["pinned"].mask(has_left, 1),
        actual_departure=flights["actual_departure"].where(has_left),
        actual_route_id=flights["actual_route_id"].where(has_left, ""),
    )
    day = with_flights(traffic.given_day, edited[~is_dropped])
    return DayAtNow(day, int(np.sum(has_left & ~traffic.is_carried)), int(is_dropped.sum()))


def ready_flights(flights: pd.DataFrame, departure_min: Ints, is_moved: Bools) -> pd.DataFrame:
    """With these requests. A flight never leaves before a ready time that was moved."""
    return flights.assign(
        departure=utc_times(departure_min), max_early_min=flights["max_early_min"].mask(is_moved, 0)
    )


def _is_given_up(
    traffic: Traffic, rules: Rules, now_min: int, standing: Plan, has_left: Bools
) -> Bools:
    """Long overdue, skipped by its aircraft, or in a cancelled run that has begun."""
    registration = traffic.day.flights["registration"]
    number = pd.Series(np.arange(len(has_left)))
    last_left = ints(number.where(has_left, -1).groupby(registration).transform("max"))
    is_skipped = (registration != "").to_numpy() & (number.to_numpy() < last_left)

    is_gone = standing.is_cancelled & (standing.departure_min < now_min) & ~has_left
    inbound, outbound, _ = traffic.turnaround_ties(rules.turnaround_min)
    while (
        follows := is_gone[inbound] & standing.is_cancelled[outbound] & ~is_gone[outbound]
    ).any():
        is_gone[outbound[follows]] = True
    is_given_up: Bools = standing.departure_min < now_min - LONGEST_OVERDUE_MIN
    return is_given_up | is_skipped | is_gone


def wait_for_aircraft(
    traffic: Traffic, rules: Rules, plan: Plan, has_left: Bools, is_dropped: Bools
) -> None:
    """Move the departures that are still to come to when their aircraft is ready."""
    flying = Plan(plan.departure_min, np.where(is_dropped, CANCELLED, plan.route))
    inbound, outbound, ground_min = traffic.connections_in(flying)
    needed_min = traffic.duration_min[plan.route[inbound]] + np.minimum(
        ground_min, rules.turnaround_min
    )
    waits, departure_min = ~has_left[outbound] & (rules.turnaround_min > 0), plan.departure_min
    while (late := waits & (departure_min[outbound] < departure_min[inbound] + needed_min)).any():
        departure_min[outbound[late]] = (departure_min[inbound] + needed_min)[late]
