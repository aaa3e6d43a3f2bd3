"""Routes through elementary sectors, for traffic that is counted in collapsed ones."""

from dataclasses import replace

import numpy as np
import pandas as pd

from airday.importers.build.routes import RouteBook, clock_min
from airday.importers.geometry.cutting import SAME_VISIT_S, merged_visits
from airday.importers.records.account import Ledger
from airday.importers.records.journeys import Journeys


class PartRouteBook(RouteBook):
    """Journeys that are one route through the open sectors keep that route's times in them.

    They become several routes only where they pass through different parts, which changes no count
    under the source's own openings.
    """

    def __init__(self, open_parts: pd.DataFrame) -> None:
        """`open_parts` has each sector that is ever open with each part, which may be itself."""
        super().__init__()
        self._open_parts, self._open = open_parts, RouteBook()

    def add(
        self, journeys: Journeys, ledger: Ledger | None = None, *, are_alternatives: bool = True
    ) -> pd.Series:
        assert journeys.visits is not None
        of_parts = journeys.visits[journeys.visits["sector"].isin(self._open_parts["part"])]
        in_open = of_parts.rename(columns={"sector": "part"}).merge(self._open_parts)
        of_open = merged_visits(in_open.drop(columns="part"))
        through_open = replace(journeys, visits=of_open)
        route_id = self._open.add(through_open, ledger, are_alternatives=are_alternatives)
        departure_min = journeys.flights["departure_s"] // 60
        duration_min = route_id.map(self._open.routes().set_index("route_id")["duration_min"])
        arrival_s = 60 * (departure_min + duration_min.astype(float))
        flights = journeys.flights.assign(arrival_s=arrival_s, family=route_id)
        visits = merged_visits(of_parts)
        if len(visits):
            visits = _retimed(visits, self._with_route_times(of_open, route_id, departure_min))
        return super().add(Journeys(flights, visits=visits), are_alternatives=are_alternatives)

    def lacking_exits(self) -> set[str]:
        return super().lacking_exits() | self._open.lacking_exits()

    def _with_route_times(
        self, visits: pd.DataFrame, route_id: pd.Series, departure_min: pd.Series
    ) -> pd.DataFrame:
        """Each visit with the entry_min and exit_min that its route gives it, by the clock."""
        visits = visits.sort_values(["flight", "entry_s", "sector"])
        crossings = self._open.crossings()
        both = visits.assign(
            route_id=visits["flight"].map(route_id), position=visits.groupby("flight").cumcount()
        ).merge(crossings.assign(position=crossings.groupby("route_id").cumcount()))
        take_off_min = both["flight"].map(departure_min)
        return both.assign(
            entry_min=take_off_min + both["entry_min"].astype(float),
            exit_min=take_off_min + both["exit_min"].astype(float),
        )


def _retimed(visits: pd.DataFrame, of_open: pd.DataFrame) -> pd.DataFrame:
    """An open sector's edges get its route's minutes, and other edges stay between those."""
    entries, exits = (
        _edges(rows, rows[f"{end}_s"], rows[f"{end}_min"])
        for end, rows in (("entry", of_open), ("exit", of_open.query("exit_s >= entry_s")))
    )
    every = pd.concat([entries, exits]).sort_values("time_s", kind="stable")

    def minutes(times_s: pd.Series, exact: pd.DataFrame) -> pd.Series:
        asked = _edges(visits, times_s, clock_min(times_s))
        earliest, latest = (_nearest(asked, every, is_later=is_later) for is_later in (False, True))
        own = clock_min(times_s).clip(earliest, latest)
        return _nearest(asked, exact, is_later=True, within_s=0).fillna(own)

    visits = visits.reset_index(drop=True)
    entry_min, exit_min = minutes(visits["entry_s"], entries), minutes(visits["exit_s"], exits)
    # A fraction of a second between two parts must not become a minute, and so a new entry.
    left = _edges(visits, visits["exit_s"], exit_min)
    entered = _edges(visits, visits["entry_s"], entry_min)
    next_min = _nearest(left, entered, is_later=True, within_s=SAME_VISIT_S)
    leaves, enters = (visits.set_index(["flight", end]).index for end in ("exit_s", "entry_s"))
    is_gap = ~leaves.isin(enters)
    exit_min = exit_min.clip(lower=next_min.where(is_gap)).clip(lower=entry_min)
    is_reversed = visits["exit_s"] < visits["entry_s"]
    exit_s = np.where(is_reversed, 60 * entry_min - 1, 60 * exit_min)
    return visits.assign(entry_s=60 * entry_min, exit_s=exit_s)


def _edges(visits: pd.DataFrame, times_s: pd.Series, minutes: pd.Series) -> pd.DataFrame:
    """In order of time, and labelled as the visits are."""
    table = visits[["flight"]].assign(time_s=times_s.astype(float), minute=minutes)
    return table.dropna().sort_values("time_s", kind="stable")


def _nearest(
    asked: pd.DataFrame, edges: pd.DataFrame, *, is_later: bool, within_s: float = np.inf
) -> pd.Series:
    """For each moment asked, the minute of its flight's next or last edge, or NaN."""
    found = pd.merge_asof(
        asked[["flight", "time_s"]],
        edges.assign(edge_s=edges["time_s"]),
        on="time_s",
        by="flight",
        direction="forward" if is_later else "backward",
    )
    is_near = (found["edge_s"] - found["time_s"]).abs() <= within_s
    return found["minute"].where(is_near).set_axis(asked.index).sort_index()
