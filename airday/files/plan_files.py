"""A plan as a table: made from the solver's arrays, or read from a user's file."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from airday.day.day_checks import check_near, check_routes_fit, positions
from airday.day.plan import Plan
from airday.plans.plan_checks import plan_delays_min
from airday.plans.rules import Rules
from airday.plans.shift import shift_min
from airday.plans.slack import free_departures
from airday.plans.traffic import Traffic
from airday.system.arrays import Ints, ints
from airday.system.errors import InputError
from airday.tables.schema import PLAN, DateOrder
from airday.tables.sources import frame_table, open_table
from airday.tables.table import Table
from airday.tables.times import epoch_minutes, time_text, utc_times
from airday.tables.typed import typed_tables
from airday.tables.writing import restore_texts


class GivenPlan(NamedTuple):
    """`cluster` is None unless every flight names one."""

    plan: Plan
    cluster: Ints | None
    warnings: list[str]


def plan_table(traffic: Traffic, plan: Plan, rules: Rules, cluster: Ints | None) -> pd.DataFrame:
    flights = traffic.day.flights
    earliest_min, latest_min = free_departures(traffic, plan, rules)
    return pd.DataFrame(
        {
            "flight_id": flights["flight_id"],
            "departure": utc_times(plan.departure_min),
            "route_id": traffic.day.routes["route_id"].array.take(plan.route),
            "requested_departure": flights["departure"],
            "requested_route_id": flights["route_id"],
            "shift_min": shift_min(*plan_delays_min(traffic, plan), rules.shift == "early-late"),
            "cluster": pd.Series(cluster, index=flights.index, dtype="Int64"),
            "earliest_departure": utc_times(earliest_min),
            "latest_departure": utc_times(latest_min),
        }
    )


def read_plan(
    source: Path | pd.DataFrame,
    traffic: Traffic,
    window_min: int | None,
    date_order: DateOrder | None = None,
) -> GivenPlan:
    """A plan for this day. With no window, a flight may move any distance."""
    flights, routes = traffic.day.flights, traffic.day.routes
    if isinstance(source, pd.DataFrame):
        texts = frame_table(source, PLAN, "the plan DataFrame")
    else:
        texts = open_table(source, PLAN)
        for column, known in (("flight_id", flights), ("route_id", routes)):
            ids = texts.rows[column]
            restored = restore_texts(ids)
            texts.rows[column] = restored.where(restored.isin(known[column]), ids)
    [table] = typed_tables([texts], date_order)

    table = _in_flight_order(table, flights)
    check_routes_fit(table, flights, routes)
    check_near(table, "departure", flights["departure"])
    plan = Plan(
        epoch_minutes(table.rows["departure"]), traffic.route_numbers(table.rows["route_id"])
    )
    if window_min is not None:
        table.refuse(
            np.abs(plan.departure_min - traffic.request.departure_min) > window_min,
            lambda row: (
                f"flight {row['flight_id']!r} leaves at {time_text(row['departure'])}, "
                f"over {window_min} minutes from its request"
            ),
            "Correct the time, or give the --window that the plan was made with.",
        )
        table.refuse(
            traffic.is_pinned & (np.array(plan) != np.array(traffic.request)).any(axis=0),
            lambda row: f"flight {row['flight_id']!r} is pinned, but the plan changes it",
            "Put it back, or empty its `pinned` in the day.",
        )
    names = table.rows["cluster"]
    cluster = ints(pd.factorize(names)[0]) if (names != "").all() else None
    return GivenPlan(plan, cluster, table.warnings)


def _in_flight_order(table: Table, flights: pd.DataFrame) -> Table:
    table.refuse_repeats("flight_id")
    flight = positions(table.rows["flight_id"], flights["flight_id"])
    table.refuse(
        flight < 0,
        lambda row: f"the day has no flight {row['flight_id']!r}",
        "Check that the plan was made for this day.",
    )
    missing = flights["flight_id"][~flights.index.isin(flight)]
    if len(missing):
        raise InputError(
            f"{table.source} leaves out {len(missing):,} of the day's flights, "
            f"such as {missing.iloc[0]!r}. Give every flight a row, changed or not."
        )
    return replace(table, rows=table.rows.iloc[np.argsort(flight)])
