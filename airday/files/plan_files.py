"""A plan as a table: made from the solver's arrays, or read from a user's file."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pandas as pd

from airday.day.day_checks import check_near, check_routes_fit, positions
from airday.day.plan import CANCELLED, Plan
from airday.files.solution_files import is_solution, read_solution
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

    def times(minutes: Ints) -> pd.DatetimeIndex:
        return utc_times(np.where(plan.is_cancelled, np.nan, minutes))

    return pd.DataFrame(
        {
            "flight_id": flights["flight_id"],
            "departure": times(plan.departure_min),
            "route_id": traffic.day.routes["route_id"].array.take(
                plan.route, allow_fill=True, fill_value=""
            ),
            "requested_departure": flights["departure"],
            "requested_route_id": flights["route_id"],
            "shift_min": shift_min(*plan_delays_min(traffic, plan), rules.shift == "early-late"),
            "cluster": pd.Series(cluster, index=flights.index, dtype="Int64"),
            "earliest_departure": times(earliest_min),
            "latest_departure": times(latest_min),
            "cancelled": ints(plan.is_cancelled),
        }
    )


def plan_in(rows: pd.DataFrame, traffic: Traffic) -> Plan:
    """From a table with a row for each of the day's flights, in its order."""
    is_cancelled = (rows["cancelled"] > 0).to_numpy(dtype=bool)
    return Plan(
        np.where(is_cancelled, traffic.request.departure_min, epoch_minutes(rows["departure"])),
        np.where(is_cancelled, CANCELLED, traffic.route_numbers(rows["route_id"])),
    )


def read_plan(
    source: Path | pd.DataFrame,
    traffic: Traffic,
    rules: Rules | None,
    date_order: DateOrder | None = None,
) -> GivenPlan:
    """A plan for this day, from a table or from a solver's solution of its model.

    With no rules, any flight may be cancelled, or move any distance.
    """
    flights, routes = traffic.day.flights, traffic.day.routes
    if isinstance(source, pd.DataFrame):
        texts = frame_table(source, PLAN, "the plan DataFrame")
    elif is_solution(source):
        taken = read_solution(source)
        texts = frame_table(taken, PLAN, str(source))
        texts = replace(texts, rows=texts.rows.set_axis(taken.index))
    else:
        texts = open_table(source, PLAN)
        for column, known in (("flight_id", flights), ("route_id", routes)):
            ids = texts.rows[column]
            restored = restore_texts(ids)
            texts.rows[column] = restored.where(restored.isin(known[column]), ids)
    [table] = typed_tables([texts], date_order)

    table = _in_flight_order(table, flights)
    is_flown = ~(table.rows["cancelled"] > 0).to_numpy(dtype=bool)
    flown = replace(table, rows=table.rows[is_flown])
    remedy = "Fill it in, or give the flight a 1 under `cancelled`."
    flown.refuse(flown.rows["departure"].isna(), lambda _: "departure is empty", remedy)
    flown.refuse(flown.rows["route_id"] == "", lambda _: "route_id is empty", remedy)
    check_routes_fit(flown, flights[is_flown], routes)
    check_near(flown, "departure", flights["departure"])
    plan = plan_in(table.rows, traffic)
    if rules is not None:
        _check_freedom(table, traffic, plan, rules)
    names = table.rows["cluster"]
    cluster = ints(pd.factorize(names)[0]) if (names != "").all() else None
    return GivenPlan(plan, cluster, table.warnings)


def _check_freedom(table: Table, traffic: Traffic, plan: Plan, rules: Rules) -> None:
    """What --delay-only and --no-reroute forbid is counted by the verdict instead."""
    table.refuse(
        traffic.is_pinned & plan.differs_from(traffic.request),
        lambda row: f"flight {row['flight_id']!r} is pinned, but the plan changes it",
        "Put it back, or empty its `pinned` in the day.",
    )
    freedom = traffic.freedom(replace(rules, delay_only=False))
    delay_min = plan.departure_min - traffic.request.departure_min
    most_min = np.where(delay_min < 0, -freedom.earliest_min, freedom.latest_min)
    table.refuse(
        np.abs(delay_min) > most_min,
        lambda row: (
            f"flight {row['flight_id']!r} leaves at {time_text(row['departure'])}, over "
            f"{most_min[table.rows.index == row['row']][0]} minutes from its request"
        ),
        "Correct the time, or give the --window, --max-early or --max-late that the plan was made "
        "with.",
    )
    table.refuse(
        plan.is_cancelled & ~freedom.may_cancel,
        lambda row: f"flight {row['flight_id']!r} is cancelled, but must fly",
        "Give the --cancel-cost that the plan was made with.",
    )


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
