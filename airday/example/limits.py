"""Give an example day limits that its request overloads, but a hidden plan keeps."""

from dataclasses import replace

import numpy as np
import pandas as pd

from airday.day.day import SORT_KEYS, Day
from airday.day.limit import Limit
from airday.day.plan import Plan
from airday.day.steps import USUAL_STEP_MIN
from airday.plans.traffic import Traffic
from airday.system.arrays import Ints, ints
from airday.system.errors import InputError

QUARTER_MIN = 15
# Nobody declares a quiet place to be as small as its traffic. By kind and window length.
LOWEST_CAPACITY = {
    ("sector", 60): 12,
    ("occupancy", 1): 5,
    ("departure", 60): 8,
    ("arrival", 60): 8,
    ("movement", 60): 12,
    ("departure", QUARTER_MIN): 4,
    ("arrival", QUARTER_MIN): 4,
}
LOWEST_HOURLY_CAPACITY = 2
MOST_TRIES = 200


def hidden_plan(traffic: Traffic, random: np.random.Generator) -> Plan:
    """The default rules allow it: each aircraft's flights move together, and keep turnarounds."""
    aircraft = pd.factorize(traffic.day.flights["registration"])[0]
    delay_min = random.integers(-30, 31, aircraft.max() + 1)[aircraft]
    return Plan(traffic.request.departure_min + delay_min, traffic.request.route)


def with_real_limits(day: Day, random: np.random.Generator) -> tuple[Day, Plan]:
    """`day` has exits, and an hourly row a place. Each limit is its peak in the plan returned."""
    day = replace(day, capacities=_rows(day.capacities))
    rows, traffic = day.capacities, Traffic(day)
    limits = traffic.limits
    series = Limit.table(rows).assign(row=rows.index)
    row = ints(limits.strands.merge(series, on=Limit.columns())["row"])[limits.counts.strand]

    def peaks(load: Ints) -> Ints:
        peak = np.zeros(len(rows), np.int64)
        np.maximum.at(peak, row, load)
        return peak

    requested = series.assign(peak=peaks(limits.requested_load)).groupby(["kind", "per_min"])
    usual = [LOWEST_CAPACITY[key] for key in zip(series["kind"], series["per_min"], strict=True)]
    # On a small day those would be out of reach, and nothing would be overloaded.
    lowest = np.clip(ints(requested["peak"].transform("max")) // 2, 1, usual)
    for _ in range(MOST_TRIES):
        hidden = hidden_plan(traffic, random)
        capacity = np.maximum(peaks(limits.load(hidden)), lowest)
        overloaded = requested.ngroup()[peaks(limits.requested_load) > capacity]
        if overloaded.nunique() == requested.ngroups:
            return replace(day, capacities=rows.assign(capacity=capacity)), hidden
    raise InputError(
        "This day is too quiet to overload each kind of limit. Give more flights, or another seed."
    )


def _rows(hourly: pd.DataFrame) -> pd.DataFrame:
    parts = [
        hourly.assign(every_min=USUAL_STEP_MIN),
        hourly[hourly["kind"].isin(["departure", "arrival"])].assign(per_min=QUARTER_MIN),
        hourly[hourly["kind"] == "sector"].assign(kind="occupancy"),
    ]
    rows = pd.concat(part.astype(hourly.dtypes) for part in parts)
    return rows.sort_values(SORT_KEYS["capacities"], ignore_index=True)


def with_hourly_limits(day: Day, random: np.random.Generator) -> tuple[Day, Plan]:
    """Each place gets its busiest hour under a hidden plan, which is returned too."""
    traffic = Traffic(day)
    place = traffic.hours.counts.strand
    while True:
        capacity = np.full(len(traffic.hours.strands), LOWEST_HOURLY_CAPACITY)
        hidden = hidden_plan(traffic, random)
        np.maximum.at(capacity, place, traffic.hours.load(hidden))
        if np.any(traffic.hours.requested_load > capacity[place]):
            return replace(day, capacities=day.capacities.assign(capacity=capacity)), hidden
