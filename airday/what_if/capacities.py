"""A what-if's capacity entries: scale a limit, set it, or impose one as a regulation does."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np
import pandas as pd

from airday.day.day import SORT_KEYS, Day
from airday.day.day_checks import places_in_use
from airday.day.limit import Limit, is_occupancy, steps_min, window_lengths_min
from airday.day.units import within
from airday.system.errors import InputError, require
from airday.system.wording import did_you_mean
from airday.tables.schema import CAPACITY_KINDS, DAY_MIN
from airday.tables.times import time_text
from airday.what_if.entries import (
    Entry,
    check_keys,
    matched_periods,
    matching_names,
    number,
    period,
    signed,
    whole,
)
from airday.what_if.flows import passed_places, with_entry_flows
from airday.what_if.periods import with_changed_periods

ACTIONS = ("scale", "set", "change", "limit")
MOST_CAPACITY = 10**9
FLOWS_NAMED = 5
# A new limit with no start or end runs this far past the departures.
OPEN_ENDED = pd.Timedelta(days=3)


def with_capacity_entry(day: Day, entry: Entry, place: str) -> tuple[Day, list[str]]:
    """With the names of the limits that it matched."""
    _check_entry(entry, place)
    day, flows = with_entry_flows(day, entry, place)
    rows = day.capacities
    if "limit" in entry:
        changed = _new_rows(day, flows, entry, place)
        rows = _with_limit(rows, changed)
    else:
        changed = _changed_rows(matching_rows(rows, flows, entry, place), entry, place)
        rows = with_changed_periods(rows, changed).astype(rows.dtypes)
    if (spread_min := whole(entry, "spread_min", place, 1, DAY_MIN)) is not None:
        rows = _with_spread(rows, changed, spread_min, place)
    rows = rows.sort_values(SORT_KEYS["capacities"], ignore_index=True)
    return replace(day, capacities=rows), sorted(set(Limit.names(changed)))


def _check_entry(entry: Entry, place: str) -> None:
    check_keys(
        entry, (*Limit.columns(), "every_min", "spread_min", "start", "end", *ACTIONS), place
    )
    actions = [action for action in ACTIONS if action in entry]
    require(
        len(actions) == 1 or (not actions and ("every_min" in entry or "spread_min" in entry)),
        f"{place}: give one of scale, set and change, or limit for a new one.",
    )
    require(
        isinstance(entry.get("location"), str),
        f'{place}: give a name or a glob in quotes, such as location = "ZNY*".',
    )
    if "kind" in entry:
        kind = str(entry["kind"])
        require(
            kind in CAPACITY_KINDS,
            f"{place}: there is no kind {kind!r}.{did_you_mean(kind, CAPACITY_KINDS)}",
        )


def _changed_rows(rows: pd.DataFrame, entry: Entry, place: str) -> pd.DataFrame:
    """The parts of the rows that lie in the entry's period, with their new values."""
    changed = matched_periods(rows, entry, place, "Its capacities run")
    if (capacity := whole(entry, "set", place, 0, MOST_CAPACITY)) is not None:
        units = set(zip(is_occupancy(changed), window_lengths_min(changed), strict=True))
        require(
            capacity == 0 or len(units) == 1,
            f"{place}: {capacity} cannot stand for limits of different lengths, or for entries and "
            f"occupancy alike. Choose one by its kind and length: {_limits_in(changed)}.",
        )
        changed = changed.assign(capacity=capacity, derived_share=np.nan)
    elif "scale" in entry:
        scaled = number(entry["scale"], f"{place}: scale", 1000) * changed["capacity"]
        changed["capacity"] = np.floor(scaled + 1e-9).clip(upper=MOST_CAPACITY).astype(np.int64)
    elif "change" in entry:
        more = signed(entry, "change", place, "flights", MOST_CAPACITY)
        changed["capacity"] = (changed["capacity"] + more).clip(0, MOST_CAPACITY)
    if (step_min := _step_min(entry, changed, place)) is not None:
        changed["every_min"] = step_min
    return changed


def _with_spread(
    rows: pd.DataFrame, rates: pd.DataFrame, spread_min: int, place: str
) -> pd.DataFrame:
    """Limit each `spread_min` of the rates' periods to its share of them, rounded up."""
    require(
        DAY_MIN % spread_min == 0,
        f"{place}: spread_min {spread_min} does not divide a day. Give one such as 5 or 10.",
    )
    longer = rates[~is_occupancy(rates) & (window_lengths_min(rates) > spread_min)]
    require(
        len(longer) > 0,
        f"{place}: spread_min {spread_min} spreads entries over a longer window, but the entry has "
        f"only {_limits_in(rates)}. Give a shorter spread_min, or leave it out.",
    )
    for _, of_length in longer.groupby(window_lengths_min(longer)):
        share = -(-of_length["capacity"] * spread_min // window_lengths_min(of_length))
        new = of_length.assign(
            capacity=share, per_min=spread_min, every_min=None, derived_share=np.nan
        ).astype(rows.dtypes)
        # Most are the first of their length at their place, and those can be added at once.
        is_second = Limit.among(new, rows)
        rows = pd.concat([rows, new[~is_second]], ignore_index=True)
        for _, alike in new[is_second].groupby(["capacity", "start", "end"]):
            rows = _with_limit(rows, alike)
    return rows


def _with_limit(rows: pd.DataFrame, new: pd.DataFrame) -> pd.DataFrame:
    """Where a place has such a limit already, the lower one holds, in the windows of both.

    The new rows have one capacity, period and step.
    """
    capacity, start, end = new[["capacity", "start", "end"]].iloc[0]
    existing = within(rows[Limit.among(rows, new)], start, end)
    if len(existing):
        changed = existing.assign(
            capacity=existing["capacity"].clip(upper=capacity),
            derived_share=existing["derived_share"].where(existing["capacity"] <= capacity),
        )
        if new["every_min"].notna().any():
            changed["every_min"] = np.gcd(steps_min(existing), steps_min(new)[0])
        rows = with_changed_periods(rows, changed).astype(rows.dtypes)
    taken = dict(iter(existing.sort_values("start").groupby(["location", "kind", "flow"])))
    gaps = [
        row | {"start": first, "end": last}
        for row in new.to_dict("records")
        for first, last in _gaps(
            taken.get((row["location"], row["kind"], row["flow"]), existing.head(0)), start, end
        )
    ]
    return pd.concat(
        [rows, pd.DataFrame(gaps, columns=rows.columns).astype(rows.dtypes)], ignore_index=True
    )


def _new_rows(day: Day, flows: list[str], entry: Entry, place: str) -> pd.DataFrame:
    require("kind" in entry, f"{place}: a new limit needs a kind: {', '.join(CAPACITY_KINDS)}.")
    kind, departures = entry["kind"], day.flights["departure"]
    names = sorted(places_in_use(day.routes, day.crossings, day.parts)[kind])
    locations = matching_names(
        names,
        entry["location"],
        f"{place}: no route uses, for a limit of kind {kind}, the location",
    )
    if kind == "occupancy":
        lacking = day.crossings["sector"][day.crossings["exit_min"].isna()]
        if len(lacking := lacking[lacking.isin(locations)]):
            raise InputError(
                f"{place}: some crossings of {lacking.iloc[0]!r} have no exit_min, so its "
                "occupancy is unknown. Add the exits to the day, or limit its entries."
            )
    first, last = (
        (departures.min() - OPEN_ENDED).floor("D"),
        (departures.max() + OPEN_ENDED).ceil("D"),
    )
    start, end = period(entry, place)
    start, end = start or first, end or last
    require(
        start < last and end > first,
        f"{place}: its period is days from every flight. They leave from "
        f"{time_text(departures.min())} to {time_text(departures.max())}.",
    )
    per_min = whole(entry, "per_min", place, 1, DAY_MIN)
    require(
        per_min is None or kind == "occupancy" or DAY_MIN % per_min == 0,
        f"{place}: per_min {per_min} does not divide a day. Give a length such as 15, 20 or 60.",
    )
    new = pd.DataFrame(product(locations, flows), columns=["location", "flow"]).assign(
        kind=kind,
        start=start,
        end=end,
        capacity=whole(entry, "limit", place, 0, MOST_CAPACITY),
        per_min=pd.array([per_min] * len(locations) * len(flows), dtype="Int64"),
        derived_share=np.nan,
    )
    new = passed_places(day, new, place)
    return new.assign(every_min=pd.array([_step_min(entry, new, place)] * len(new), dtype="Int64"))


def _gaps(
    periods: pd.DataFrame, start: pd.Timestamp, end: pd.Timestamp
) -> Iterator[tuple[pd.Timestamp, pd.Timestamp]]:
    for first, last in zip([start, *periods["end"]], [*periods["start"], end], strict=True):
        if first < last:
            yield first, last


def _step_min(entry: Entry, rows: pd.DataFrame, place: str) -> int | None:
    step_min = whole(entry, "every_min", place, 1, DAY_MIN)
    if step_min is not None:
        for length_min in np.unique(
            np.where(is_occupancy(rows), DAY_MIN, window_lengths_min(rows))
        ):
            require(
                length_min % step_min == 0,
                f"{place}: every_min {step_min} does not divide {length_min:,} minutes. "
                "Give a step that does, or choose the limits by kind and per_min.",
            )
    return step_min


def matching_rows(rows: pd.DataFrame, flows: list[str], entry: Entry, place: str) -> pd.DataFrame:
    names = rows["location"].unique().tolist()
    locations = matching_names(names, entry["location"], f"{place}: no capacity has the location")
    rows = rows[rows["location"].isin(locations)]
    limited = sorted(set(rows["flow"]))
    require(
        not set(flows).isdisjoint(limited),
        f"{place}: {entry['location']!r} has no limit on {_traffic_in(flows)}, only on "
        f"{_traffic_in(limited)}. Choose by flow, or use limit to add one.",
    )
    rows = rows[rows["flow"].isin(flows)]
    of_flow = "" if limited == [""] else f" on {_traffic_in(flows)}"
    if "kind" in entry:
        kind, kinds = entry["kind"], sorted(set(rows["kind"]))
        require(
            kind in kinds,
            f"{place}: {entry['location']!r} has no {kind} capacity{of_flow}, only "
            f"{', '.join(kinds)}. Use limit to add one.",
        )
        rows = rows[rows["kind"] == kind]
    if (per_min := whole(entry, "per_min", place, 1, DAY_MIN)) is not None:
        require(
            per_min in window_lengths_min(rows),
            f"{place}: {entry['location']!r} has no limit per {per_min} min{of_flow}, only "
            f"{_limits_in(rows)}. Use limit to add one.",
        )
        rows = rows[window_lengths_min(rows) == per_min]
    return rows


def _traffic_in(flows: list[str]) -> str:
    named = [f"the flow {flow!r}" if flow else "all traffic" for flow in flows[:FLOWS_NAMED]]
    return ", ".join(named) + (" and others" if len(flows) > FLOWS_NAMED else "")


def _limits_in(rows: pd.DataFrame) -> str:
    found = sorted(set(zip(rows["kind"], window_lengths_min(rows).tolist(), strict=True)))
    return ", ".join(f"{kind} per {per_min} min" for kind, per_min in found)
