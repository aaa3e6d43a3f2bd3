"""An airport's season, date by date: its windows' loads, and the series that make them."""

from functools import cached_property

import numpy as np
import pandas as pd

from airday.day.day_checks import positions
from airday.files.allocation_files import steps_in
from airday.season.cells import clock_texts, date_texts, day_numbers
from airday.season.reasons import PASSENGERS
from airday.season.schema import STEP_MIN
from airday.season.timetable import ENDS
from airday.season.windows import UNLIMITED
from airday.system.arrays import Ints
from airday.tables.schema import DAY_MIN
from sectorwise_analysis.season.review import SeasonReview

SIDES = ("requested", "allocated")


class SeasonLoads:
    """If each airport allocated alone, the allocated load is that of the summary's figures."""

    def __init__(self, review: SeasonReview) -> None:
        self._timetable = timetable = review.timetable
        rows = review.run.allocation
        self._rows = rows.iloc[positions(timetable.series["series_id"], rows["series_id"])]
        self._allocated = timetable.load(steps_in(self._rows["displacement_min"]))

    @cached_property
    def airports(self) -> pd.DataFrame:
        """Those that have a limit, with their overloaded windows. The worst is first."""
        timetable = self._timetable
        over = {
            f"{side}_overloads": (load > timetable.capacity).reshape(-1, timetable.limit_cells)
            for side, load in zip(SIDES, (timetable.requested_load, self._allocated), strict=True)
        }
        rows = timetable.limits[["airport"]].assign(**{n: of.sum(1) for n, of in over.items()})
        table = rows.groupby("airport", as_index=False).sum()
        return table.sort_values("requested_overloads", ascending=False, kind="stable")

    def limits_at(self, airport: str) -> dict[str, int]:
        """Each one's number, by its name."""
        limits = self._timetable.limits
        own = limits[limits["airport"] == airport]
        return {limit_name(row): int(number) for number, row in own.iterrows()}  # type: ignore[call-overload]

    def windows(self, limit: int) -> pd.DataFrame:
        """Every window of a limit, from the first date on which it has a load to the last."""
        timetable = self._timetable
        cells = limit * timetable.limit_cells + np.arange(timetable.limit_cells)
        cells = cells[timetable.capacity[cells] < UNLIMITED]
        _, day, start_min = timetable.place_of(cells)
        rows = pd.DataFrame(
            {
                "date": date_texts(day),
                "start": clock_texts(start_min),
                "start_min": start_min,
                "requested": timetable.requested_load[cells],
                "allocated": self._allocated[cells],
                "capacity": timetable.capacity[cells],
            }
        )
        used = day[rows[list(SIDES)].any(axis=1)]
        if not len(used):
            return rows.head(0)
        return rows[pd.Series(day).between(used[0], used[-1])].reset_index(drop=True)

    def series_at(self, airport: str, date: str) -> pd.DataFrame:
        """Those that ask to leave or land there on a date, with their times at that airport."""
        timetable, [day], tables = self._timetable, day_numbers(pd.Series([date])), []
        owner: Ints = np.repeat(np.arange(len(timetable.flights)), timetable.flights)
        times_min = timetable.leaves_min, timetable.lands_min
        for (end, movement), at_min in zip(ENDS, times_min, strict=True):
            series = owner[timetable.dates.day + at_min[owner] // DAY_MIN == day]
            series = series[(timetable.series[end] == airport).to_numpy()[series]]
            rows = self._rows.iloc[series].reset_index(drop=True)
            given_min = at_min[series] + STEP_MIN * steps_in(rows["displacement_min"])
            times = {
                "movement": movement,
                "requested": clock_texts(at_min[series]),
                "allocated": clock_texts(given_min).mask(rows["status"] == "refused", "refused"),
            }
            told = ["origin", "destination", "priority", "reason"]
            tables.append(rows.assign(**times)[["series_id", *times, *told]])
        both: pd.DataFrame = pd.concat(tables)
        return both.sort_values(["requested", "series_id"], ignore_index=True)


def limit_name(row: pd.Series) -> str:
    """Without its airport, such as "departures per 15 min"."""
    kind, terminal = row["kind"], row["terminal"]
    counted = f"{kind}s" if row["unit"] == "flights" else f"{PASSENGERS[kind]}passengers"
    return f"{counted} per {row['per_min']} min" + (f", terminal {terminal}" if terminal else "")


def fullest_by_hour(windows: pd.DataFrame, side: str) -> pd.DataFrame:
    """Of the windows that start in each hour of each date, the one with the least room."""
    rows = windows.assign(hour=windows["start_min"] // 60, load=windows[side])
    rows = rows.assign(room=rows["capacity"] - rows["load"]).sort_values("room", kind="stable")
    rows = rows[rows["load"] > 0].drop_duplicates(["date", "hour"]).sort_index()
    return rows[["date", "hour", "start", "load", "capacity"]]


def worst_date(windows: pd.DataFrame) -> str:
    """The one that is asked for most above the limit, or else the busiest."""
    excess = (windows["requested"] - windows["capacity"]).clip(lower=0)
    dates = windows.assign(excess=excess).groupby("date")[["excess", "requested"]].sum()
    return str(dates.sort_values(["excess", "requested"], ascending=False, kind="stable").index[0])
