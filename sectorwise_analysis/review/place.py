"""One sector or airport: each limit's load over time, and the flights behind it."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import pandas as pd

from airday.day.limit import Limit, distinct_steps_min
from airday.day.plan import Plan
from airday.limits.hotspots import hotspot_sentence, hotspots_in
from airday.system.arrays import Ints, ints
from airday.tables.schema import CAPACITY_KINDS, SECTOR_KINDS
from airday.tables.times import epoch_minutes, utc_times
from sectorwise_analysis.openings import is_open
from sectorwise_analysis.review.loads import SIDES, Loads
from sectorwise_analysis.review.review import CANCELLED, UNCHANGED, Review

MINUTE = pd.Timedelta(minutes=1)
ZOOM_MARGIN = 60 * MINUTE


class Period(NamedTuple):
    start: pd.Timestamp
    end: pd.Timestamp

    def overlapping(self, rows: pd.DataFrame) -> pd.DataFrame:
        return rows[(rows["end"] > self.start) & (rows["start"] < self.end)]

    def with_margins(self) -> "Period":
        """Flights move to just before and after a hotspot, so a chart shows those times too."""
        return Period(self.start - ZOOM_MARGIN, self.end + ZOOM_MARGIN)


@dataclass(frozen=True, eq=False)
class Curve:
    """One limit's windows, by their start."""

    limit: str
    windows: pd.DataFrame
    steps_min: set[int]
    is_planned_to: bool

    @property
    def counting(self) -> str:
        """Such as: entries in the next 60 min, counted every 20 min."""
        limit = Limit.of(self.windows.iloc[0])
        kind, per_min = limit.kind, limit.per_min
        what = {"sector": "entries", "occupancy": "flights inside"}.get(kind, f"{kind}s")
        shortest, longest = min(self.steps_min), max(self.steps_min)
        if shortest == longest == per_min > 1:
            return f"{what} in each " + ("clock hour" if per_min == 60 else f"{per_min} min")
        step = f"{shortest} min" if shortest == longest else f"{shortest} to {longest} min"
        span = "" if per_min == 1 else f" in the next {per_min} min"
        return f"{what}{span}, counted every {'minute' if longest == 1 else step}"

    def hotspots(self, side: str) -> pd.DataFrame:
        return hotspots_in(self.windows, f"{side}_load")

    def steps(self, shown: Period) -> pd.DataFrame:
        """The windows to draw, each from its start `until` the next one's.

        A part window at a row's edge can start with a rolling one. The one with less room is drawn.
        """
        rows = self.windows
        room = rows["capacity"] - rows[["requested_load", "planned_load"]].max(axis=1)
        rows = rows.iloc[np.lexsort((room, rows["start"].array))].drop_duplicates("start")
        following = rows["start"].shift(-1)
        rows = rows.assign(until=following.where(following < rows["end"], rows["end"]))
        return rows[(rows["until"] > shown.start) & (rows["start"] < shown.end)]


def place_curves(location: str, own: Loads, *finer: Loads) -> list[Curve]:
    """Each limit as the run counted it, and then in each of `finer` that adds windows to it."""
    countings = [_curves(loads, location, is_planned_to=loads is own) for loads in (own, *finer)]
    curves = []
    for limit, curve in countings[0].items():
        curves.append(curve)
        for counting in countings[1:]:
            if limit in counting and len(counting[limit].windows) > len(curves[-1].windows):
                curves.append(counting[limit])
    return curves


def curve_table(curves: list[Curve]) -> pd.DataFrame:
    return pd.concat(
        [curve.windows.assign(counting=curve.counting) for curve in curves], ignore_index=True
    )


def whole_day(curves: list[Curve]) -> Period:
    """From the hour of the place's first flight to that of its last."""
    windows = curve_table(curves)
    used = windows[windows["requested_load"] + windows["planned_load"] > 0]
    return Period(used["start"].min().floor("h"), used["end"].max().ceil("h"))


def period_sentences(loads: Loads, location: str, limit: str, period: Period) -> list[str]:
    """What the request and the plan make of the limit in the period. Hotspots are told whole."""
    curve = _curves(loads, location, is_planned_to=True)[limit]
    windows = period.overlapping(curve.windows)
    if windows.empty:
        return [f"{limit} has no limit in this period."]
    sentences = []
    for side in SIDES:
        found = period.overlapping(curve.hotspots(side)).sort_values("start").to_dict("records")
        load = f"{side}_load"
        fullest = windows.iloc[int((windows[load] - windows["capacity"]).argmax())]
        holds = (
            f"there is no overload of {limit} (peak {fullest[load]}, limit {fullest['capacity']})"
        )
        sentences.append(f"As {side}, {'; '.join(map(hotspot_sentence, found)) or holds}.")
    return sentences


def window_sentences(loads: Loads, window: pd.DataFrame, side: str, now: Period) -> list[str]:
    """Both loads of one row of `Loads.fullest_between`, and the side's hotspots there now."""
    row, count = window.iloc[0], ints(window["count"])
    both = loads.table(count).iloc[0]
    sentences = [
        f"{Limit.of(row)}, {row['start']:%H:%M} to {row['end']:%H:%M}: {both['requested_load']} "
        f"requested and {both['planned_load']} planned, against {row['capacity']}."
    ]
    found = now.overlapping(loads.hotspots[side])
    return sentences + [
        f"Hotspot as {side}: {Limit.of(hotspot)}, {hotspot['start']:%H:%M} to "
        f"{hotspot['end']:%H:%M}."
        for hotspot in found[found["location"] == row["location"]].to_dict("records")
    ]


def period_flights(review: Review, curves: list[Curve], period: Period) -> pd.DataFrame:
    """The flights that these limits count in the period, as requested or as planned.

    The entries are at this place, which for an airport is the take-off or the landing. Those that
    the plan changed come first.
    """
    series = pd.concat([curve.windows[Limit.columns()].head(1) for curve in curves])
    strands = review.traffic.limits.strands.reset_index(names="strand").drop_duplicates("series")
    chosen = ints(strands.merge(series)["strand"])
    asked, given = (
        _nearest_stays(review, plan, chosen, period)
        for plan in (review.traffic.request, review.plan)
    )
    numbers = asked.index[asked["is_inside"]].union(given.index[given["is_inside"]])
    asked, given, flights = (
        asked.reindex(numbers),
        given.reindex(numbers),
        review.flights.loc[numbers],
    )
    was_inside, is_inside = asked["is_inside"].eq(True), given["is_inside"].eq(True)
    outcomes = {
        CANCELLED: flights["change"] == CANCELLED,
        "rerouted away": given["entry"].isna(),
        "moved in": ~was_inside,
        "moved out, earlier": ~is_inside & (given["entry"] < asked["entry"]),
        "moved out, later": ~is_inside,
        "earlier, still in": given["entry"] < asked["entry"],
        "later, still in": given["entry"] > asked["entry"],
        "changed elsewhere": flights["change"] != UNCHANGED,
    }
    table = flights[["flight_id", "operator", "origin", "destination"]].assign(
        requested_entry=asked["entry"],
        planned_entry=given["entry"],
        outcome=np.select(list(outcomes.values()), list(outcomes), UNCHANGED),
        change=flights["change"],
        shift_min=flights["shift_min"],
    )
    entry = table["requested_entry"].fillna(table["planned_entry"])
    return table.iloc[np.lexsort((entry.array, table["outcome"] == UNCHANGED))]


def _curves(loads: Loads, location: str, *, is_planned_to: bool) -> dict[str, Curve]:
    """By limit: entries before occupancy, and long windows before short ones."""
    steps = distinct_steps_min(loads.capacities[loads.capacities["location"] == location])
    windows = loads.at(location).sort_values("start", kind="stable")
    groups = {Limit.of(rows.iloc[0]): rows for _, rows in windows.groupby(Limit.columns())}
    return {
        str(limit): Curve(str(limit), groups[limit], steps[limit], is_planned_to)
        for limit in sorted(groups, key=lambda of: (CAPACITY_KINDS.index(of.kind), -of.per_min))
    }


def _nearest_stays(review: Review, plan: Plan, strands: Ints, period: Period) -> pd.DataFrame:
    """By flight, its first stay in the period, or else the one nearest to it.

    A stay in a closed sector is in no period.
    """
    stays = review.traffic.limits.stays
    stay = np.flatnonzero(np.isin(stays.strand, strands))
    routes = pd.DataFrame({"stay": stay, "route": np.searchsorted(stays.start, stay, "right") - 1})
    flown = pd.DataFrame({"route": plan.route}).reset_index(names="flight").merge(routes)
    flight, stay = ints(flown["flight"]), ints(flown["stay"])
    entry_min, exit_min = (
        plan.departure_min[flight] + times[stay] for times in (stays.entry_min, stays.exit_min)
    )
    entry, last = utc_times(entry_min), utc_times(exit_min - 1)
    away_min = np.maximum((period.start - last) // MINUTE, (entry - period.end) // MINUTE + 1)
    places = review.traffic.limits.strands.iloc[stays.strand[stay]]
    start_min, end_min = epoch_minutes(pd.Series(period))
    is_counted = ~places["kind"].isin(SECTOR_KINDS).to_numpy() | is_open(
        review.run.day,
        places["location"],
        np.maximum(entry_min, start_min),
        np.minimum(exit_min, end_min),
    )
    is_inside = (away_min <= 0) & is_counted
    table = pd.DataFrame({"entry": entry, "is_inside": is_inside}, index=flight)
    table = table.iloc[np.lexsort((entry, np.maximum(away_min, 0), ~is_inside))]
    return table[~table.index.duplicated()]
