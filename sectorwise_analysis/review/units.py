"""A run's control units: what each has open, against its staff and its sectors' loads."""

import numpy as np
import pandas as pd

from airday.day.day import Day
from airday.system.arrays import ranges
from airday.tables.schema import SECTOR_KINDS
from airday.tables.times import epoch_minutes, utc_times
from sectorwise_analysis.openings import parts_of, sector_openings
from sectorwise_analysis.review.loads import Loads
from sectorwise_analysis.review.place import Period
from sectorwise_analysis.review.review import Review
from sectorwise_analysis.review.situation import time_steps


def flying_hours(review: Review) -> Period:
    """From the hour of the first take-off to that of the last landing, requested or planned."""
    steps = time_steps(review)
    return Period(*utc_times([steps[0], steps[-1]]))


def unit_ranking(
    configurations: pd.DataFrame, openings: pd.DataFrame, loads: Loads
) -> pd.DataFrame:
    """A row per unit: most hotspots left first, then most requested. Of `opening_table`.

    Hours are counted over the staffed periods, as in the run's summary.
    """
    table = pd.DataFrame(index=pd.Index(configurations["unit"].unique(), name="unit"))
    units = configurations.drop_duplicates("sector").set_index("sector")["unit"]
    for side, found in loads.hotspots.items():
        of_unit = found["location"][found["kind"].isin(SECTOR_KINDS)].map(units)
        table[f"{side}_hotspots"] = of_unit.value_counts().reindex(table.index, fill_value=0)
    staffed = openings.dropna(subset="max_sectors")
    minutes = epoch_minutes(staffed["end"]) - epoch_minutes(staffed["start"])
    hours, most = pd.Series(minutes / 60, staffed.index), staffed["max_sectors"].astype(int)
    before = openings.groupby("unit")["configuration"].shift()
    sums = {
        "open_sector_hours": hours * staffed["sectors"],
        "staffed_sector_hours": hours * most,
        "hours_with_no_staff_spare": hours * (staffed["sectors"] >= most),
        "changes": before.notna() & (before != openings["configuration"]),
    }
    for name, values in sums.items():
        table[name] = values.groupby(openings["unit"]).sum().reindex(table.index, fill_value=0)
    order = ["planned_hotspots", "requested_hotspots", "open_sector_hours"]
    return table.round(2).sort_values(order, ascending=False, kind="stable").reset_index()


def with_sector_names(configurations: pd.DataFrame, openings: pd.DataFrame) -> pd.DataFrame:
    names = configurations.groupby(["unit", "configuration"])["sector"].agg(", ".join)
    return openings.merge(names.rename("open").reset_index())


def unit_staffing(day: Day, unit: str) -> pd.DataFrame | None:
    return None if day.staffing is None else day.staffing[day.staffing["unit"] == unit]


def open_hours(day: Day, unit: str, fullest: pd.DataFrame, shown: Period) -> pd.DataFrame:
    """Each open sector of the unit in each clock hour, from when it `opens` until it `closes`.

    The other columns are of `Loads.fullest_by_hour`, and missing where no limit counts a flight.
    The largest sectors come first, so that a split reads downwards.
    """
    periods = sector_openings(day)
    periods = periods[periods["unit"] == unit]
    first_min, last_min = epoch_minutes(pd.Series(shown))
    opens_min = np.maximum(epoch_minutes(periods["start"]), first_min)
    closes_min = np.minimum(epoch_minutes(periods["end"]), last_min)
    sizes = np.where(opens_min < closes_min, (closes_min - 1) // 60 - opens_min // 60 + 1, 0)
    period, hour_min = np.repeat(np.arange(len(sizes)), sizes), 60 * ranges(opens_min // 60, sizes)
    cells = pd.DataFrame(
        {
            "location": periods["sector"].iloc[period].array,
            "hour": utc_times(hour_min),
            "opens": utc_times(np.maximum(opens_min[period], hour_min)),
            "closes": utc_times(np.minimum(closes_min[period], hour_min + 60)),
        }
    )
    parts = parts_of(day)
    held = [parts.get(sector, [sector]) for sector in cells["location"]]
    cells = cells.assign(parts=list(map(", ".join, held)), size=[-len(own) for own in held])
    cells = cells.sort_values(["size", "location", "opens"]).drop(columns="size")
    return cells.merge(fullest, "left", on=["location", "hour"]).astype(
        {"load": "Int64", "capacity": "Int64", "per_min": "Int64"}
    )


def moments(cells: pd.DataFrame) -> tuple[list[pd.Timestamp], pd.Timestamp]:
    """Each time at which an hour or an opening begins, and one when the unit is at its fullest."""
    fullest = cells.sort_values(["share", "load"], ascending=False, kind="stable").iloc[0]
    return sorted(set(cells["opens"])), fullest["opens"]


def open_at(cells: pd.DataFrame, moment: pd.Timestamp) -> pd.DataFrame:
    return cells[(cells["opens"] <= moment) & (moment < cells["closes"])]


def neighbours_at(day: Day, unit: str, moment: pd.Timestamp) -> list[str]:
    """The sectors that the other units have open."""
    periods = sector_openings(day)
    is_now = (periods["start"] <= moment) & (moment < periods["end"])
    return periods["sector"][is_now & (periods["unit"] != unit)].tolist()


def load_table(requested: pd.DataFrame, planned: pd.DataFrame) -> pd.DataFrame:
    """Of both sides' `open_hours`. Their fullest windows can be of different limits."""
    table = planned[["location", "opens", "closes"]].set_axis(["sector", "start", "end"], axis=1)
    for side, cells in (("requested", requested), ("planned", planned)):
        table[side] = load_texts(cells, " of ")
    return table.assign(parts=planned["parts"])


def load_texts(cells: pd.DataFrame, between: str) -> list[str]:
    pairs = zip(cells["load"], cells["capacity"], strict=True)
    return ["" if pd.isna(load) else f"{load}{between}{capacity}" for load, capacity in pairs]
