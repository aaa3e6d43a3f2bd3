"""What a capacity entry would do, limit by limit, before it is planned."""

from typing import NamedTuple

import pandas as pd

from airday.day.day import Day
from airday.day.limit import Limit
from airday.day.units import within
from airday.what_if.capacities import matching_rows, with_capacity_entry
from airday.what_if.entries import Entry, period
from airday.what_if.flows import with_entry_flows


class CapacityChange(NamedTuple):
    """The lowest and the highest capacity in the entry's period. `now` is None for a new limit."""

    limit: Limit
    now: tuple[int, int] | None
    then: tuple[int, int]

    @property
    def is_rise(self) -> bool:
        return self.now is not None and sum(self.then) > sum(self.now)

    def __str__(self) -> str:
        now = "no limit" if self.now is None else _span(self.now)
        then = "which stays as it is" if self.then == self.now else f"then {_span(self.then)}"
        return f"{self.limit}: now {now}, {then}"


def capacity_changes(day: Day, entry: Entry) -> list[CapacityChange]:
    edited, _ = with_capacity_entry(day, entry, "")
    _, flows = with_entry_flows(edited, entry, "")
    if "limit" in entry:
        entry = {"per_min": 1 if entry["kind"] == "occupancy" else 60, **entry}
    now, then = (
        _spans(in_period(day, rows, entry))
        for rows in (day.capacities, matching_rows(edited.capacities, flows, entry, ""))
    )
    return [CapacityChange(limit, now.get(limit), span) for limit, span in then.items()]


def in_period(day: Day, rows: pd.DataFrame, entry: Entry) -> pd.DataFrame:
    """The rows' parts in the entry's period. An open end stops where the day's flights do."""
    departures, (start, end) = day.flights["departure"], period(entry, "")
    last_landing = departures.max() + pd.Timedelta(minutes=day.routes["duration_min"].max())
    return within(rows, start or departures.min(), end or last_landing).reset_index(drop=True)


def _spans(rows: pd.DataFrame) -> dict[Limit, tuple[int, int]]:
    spans: dict[Limit, tuple[int, int]] = {}
    for limit, capacity in zip(Limit.each(rows), rows["capacity"].tolist(), strict=True):
        low, high = spans.get(limit, (capacity, capacity))
        spans[limit] = min(low, capacity), max(high, capacity)
    return spans


def _span(span: tuple[int, int]) -> str:
    low, high = span
    return f"{low:,}" if low == high else f"{low:,} to {high:,}"
