"""Where and when a day is overloaded, and which flights the plan moved because of it."""

import numpy as np
import pandas as pd

from airday.system.arrays import Ints, ints
from sectorwise_analysis.review.review import Review


def place_names(table: pd.DataFrame) -> pd.Series:
    """A sector's name, or an airport's with the kind of its capacity."""
    return table["location"].where(
        table["kind"] == "sector", table["location"] + " " + table["kind"] + "s"
    )


def worst_places(review: Review, count: int) -> pd.DataFrame:
    """Sectors and airports together, by their requested excess."""
    loads = review.run.loads.query("requested_load > capacity")
    return ranked_places(loads.assign(place=place_names(loads))).nlargest(count, "requested_excess")


def place_loads(review: Review, *, airports: bool) -> pd.DataFrame:
    """The rows of loads.csv for sectors or for airports, each with its `place`."""
    loads = review.run.loads
    loads = loads[(loads["kind"] != "sector") == airports]
    return loads.assign(place=place_names(loads))


def ranked_places(loads: pd.DataFrame) -> pd.DataFrame:
    """A row per place: the worst that is left first, then the worst that was requested."""
    excess = {
        f"{side}_excess": (loads[f"{side}_load"] - loads["capacity"]).clip(lower=0)
        for side in ("requested", "planned")
    }
    table = (
        loads.assign(
            **excess,
            is_over=excess["requested_excess"] > 0,
            is_still_over=excess["planned_excess"] > 0,
            share=loads["requested_load"] / loads["capacity"].clip(lower=1),
        )
        .groupby(["place", "location", "kind"], as_index=False)
        .agg(
            requested_overloads=("is_over", "sum"),
            requested_excess=("requested_excess", "sum"),
            planned_overloads=("is_still_over", "sum"),
            planned_excess=("planned_excess", "sum"),
            requested_peak_pct=("share", "max"),
        )
    )
    table["requested_peak_pct"] = (100 * table["requested_peak_pct"]).round().astype(int)
    order = ["planned_excess", "requested_excess", "requested_peak_pct"]
    return table.sort_values(order, ascending=False, kind="stable", ignore_index=True)


def clock_hours(loads: pd.DataFrame) -> tuple[list[pd.Timestamp], pd.Timestamp]:
    """Every hour from the first to the last in use, and the one with the most requested excess."""
    hour = loads["start"].dt.floor("h")
    excess = (loads["requested_load"] - loads["capacity"]).clip(lower=0)
    by_hour = pd.DataFrame({"excess": excess, "load": loads["requested_load"]}).groupby(hour).sum()
    worst = by_hour.sort_values(["excess", "load"], kind="stable").index[-1]
    return list(pd.date_range(hour.min(), hour.max(), freq="h")), worst


def fullest_in_hour(loads: pd.DataFrame, hour: pd.Timestamp, side: str) -> pd.DataFrame:
    """For each location, its row with the most load for its capacity. The fullest come last."""
    rows: pd.DataFrame = loads[loads["start"].dt.floor("h") == hour]
    share = rows[f"{side}_load"] / rows["capacity"].clip(lower=0.1)
    return rows.take(np.argsort(share.to_numpy(), kind="stable")).drop_duplicates(
        "location", keep="last"
    )


def place_hours(review: Review, location: str, kind: str) -> pd.DataFrame:
    """One place's hours from the first to the last in use, empty ones included."""
    return review.count_table(_hours_of(review, location, kind))


def moved_flights(review: Review, location: str, kind: str) -> pd.DataFrame:
    """A row for each flight that the plan moved into or out of one of the place's hours."""
    hours = _hours_of(review, location, kind)
    own = review.traffic.limits.only(hours)
    change = (own.entry_matrix(review.plan) - own.entry_matrix(own.request)).tocoo()
    shown = ["flight_id", "operator", "change", "shift_min"]
    moves = pd.DataFrame(
        {
            "start": own.table(ints(change.col))["start"],
            "moved": np.where(change.data > 0, "in", "out"),
        }
    )
    table = moves.join(review.flights[shown].iloc[change.row].reset_index(drop=True))
    return table.sort_values(["start", "moved"], ascending=[True, False], ignore_index=True)


def _hours_of(review: Review, location: str, kind: str) -> Ints:
    limits = review.traffic.limits
    is_place = (limits.strands["location"] == location) & (limits.strands["kind"] == kind)
    is_used = (limits.requested_load + review.planned_load) > 0
    used = np.flatnonzero(limits.where(is_place) & is_used)
    return np.arange(used[0], used[-1] + 1) if len(used) else used
