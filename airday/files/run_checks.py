"""What is wrong with a day's run, a clause for each fault.

A run of an earlier release has no fingerprints, so its tables are held against its summary.
"""

from collections.abc import Collection
from pathlib import Path

import pandas as pd

from airday.day.day import Day
from airday.files.day_files import DAY_ENTRIES
from airday.files.summary import Summary
from airday.plans.shift import shift_min
from airday.tables.times import epoch_minutes


def missing_entries(folder: Path) -> list[str]:
    names = ("plan.csv", "loads.csv", "day")
    return [f"{name} is missing" for name in names if not (folder / name).exists()]


def added_tables(folder: Path, recorded: Collection[str]) -> list[str]:
    """Only those that would be read as part of the day."""
    names = [f"day/{f.name}" for f in sorted(folder.glob("day/*")) if f.name.lower() in DAY_ENTRIES]
    return [f"{name} has been added" for name in names if name not in recorded]


def day_faults(day: Day, summary: Summary) -> list[str]:
    return ["day/ has been edited since it was planned"] * (day.day_id != summary.day_id)


def loads_faults(loads: pd.DataFrame, summary: Summary) -> list[str]:
    figures: dict[str, int] = {}
    for prefix, load in (("requested_", "requested_load"), ("", "planned_load")):
        excess = (loads[load] - loads["capacity"]).clip(lower=0)
        figures |= {f"{prefix}overloads": (excess > 0).sum(), f"{prefix}excess": excess.sum()}
    return _contradictions("loads.csv", figures, summary)


def plan_faults(plan: pd.DataFrame, day: Day, summary: Summary) -> list[str]:
    if sorted(plan["flight_id"]) != sorted(day.flights["flight_id"]):
        return ["plan.csv no longer has one row for each of the day's flights"]
    flown = plan[plan["cancelled"] == 0].merge(day.flights, on="flight_id", suffixes=("", "_asked"))
    duration_min = day.routes.set_index("route_id")["duration_min"]
    longer_min = flown["route_id"].map(duration_min) - flown["route_id_asked"].map(duration_min)
    delay_min = epoch_minutes(flown["departure"]) - epoch_minutes(flown["departure_asked"])
    is_early_late = summary.options.get("shift") == "early-late"
    is_unlike = flown["shift_min"] != shift_min(delay_min, delay_min + longer_min, is_early_late)
    if is_unlike.any():
        flight_id = flown["flight_id"][is_unlike].iloc[0]
        return [f"in plan.csv, the departure and route of {flight_id!r} do not give its shift_min"]
    figures = {"total_shift_min": plan["shift_min"].sum(), "cancelled": len(plan) - len(flown)}
    return _contradictions("plan.csv", figures, summary)


def _contradictions(file: str, figures: dict[str, int], summary: Summary) -> list[str]:
    """The first says enough."""
    return [
        f"{file} gives {name} {found:,}, but the summary has {getattr(summary, name):,}"
        for name, found in figures.items()
        if found != getattr(summary, name)
    ][:1]
