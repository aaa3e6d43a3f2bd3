"""A run at a glance: when the day is busy and overloaded, and who bears the changes."""

import pandas as pd

from sectorwise_analysis.review.review import CHANGES, Review


def by_hour(review: Review) -> pd.DataFrame:
    """A row per clock hour. Overloads are those of sectors and airports together."""
    plan, loads = review.run.plan, review.run.loads
    starts = loads["start"].dt.floor("h")
    hours = {
        "requested_departures": plan["requested_departure"].dt.floor("h"),
        "planned_departures": plan["departure"].dt.floor("h"),
        "requested_overloads": starts[loads["requested_load"] > loads["capacity"]],
        "planned_overloads": starts[loads["planned_load"] > loads["capacity"]],
    }
    every = pd.concat(hours.values())
    span = pd.date_range(every.min(), every.max(), freq="h", name="hour")
    counts = {name: of.value_counts().reindex(span, fill_value=0) for name, of in hours.items()}
    return pd.DataFrame(counts).reset_index()


def by_change(review: Review) -> pd.DataFrame:
    table = review.flights.groupby("change")["shift_min"].agg(flights="size", shift_min="sum")
    return table.reindex(CHANGES[1:], fill_value=0).reset_index()


def stage_seconds(review: Review) -> pd.DataFrame:
    seconds = {stage: s for stage, s in review.summary.seconds.items() if stage != "total"}
    return pd.DataFrame({"stage": list(seconds), "seconds": list(seconds.values())})


def option_table(review: Review) -> pd.DataFrame:
    """Under the names that the command line gives them."""
    words = {True: "yes", False: "no", None: "none"}
    rows = [
        (name.replace("_", "-"), words[value] if isinstance(value, bool | None) else str(value))
        for name, value in review.summary.options.items()
    ]
    return pd.DataFrame(rows, columns=["option", "value"])
