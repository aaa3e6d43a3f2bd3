"""What comes back from day to day, from each date's current run in the graph."""

from collections.abc import Callable

import pandas as pd
import streamlit as st

from airday.system.errors import InputError
from graphdb.query.meetings import Meetings
from graphdb.query.over_days import MEETING_PLACES, checked_filters, sources
from graphdb.query.questions import answer, answer_and_subject, checked_values
from graphdb.server.connection import Graph
from sectorwise_analysis.figures.over_days import recurrence_map
from ui import address
from ui.display import download, draw, notice, table
from ui.graph_link import graph_or_advice
from ui.navigation import heading

MOST_LIMITS_DRAWN = 20
Filters = dict[str, str]


def show() -> None:
    beside = heading(
        "Over days",
        "Each date counts once, by its newest run in the graph that is no what-if.",
    )
    if (graph := graph_or_advice()) is None:
        return
    try:
        answer(graph, "days", {})
    except InputError as error:
        notice(st.info, "There are no days to show yet.", str(error))
        return
    with beside:
        source = address.menu(
            "Source",
            "source",
            ["", *sources(graph)],
            resets=["dates"],
            format_func=lambda name: name or "Any source",
        )
    filters = checked_filters(graph, {"source": source} | _date_range(graph, source))
    days, subject = answer_and_subject(graph, "days", filters)
    for warning in subject.warnings:
        notice(st.warning, "This page leaves out a run.", warning)
    view = address.segments("View", "view", list(VIEWS))
    if len(days) == 1 and VIEWS[view] is not _moved:
        st.info("There is only one date here. Plan another to see what comes back.")
    else:
        try:
            VIEWS[view](graph, filters)
        except InputError as error:
            notice(st.warning, "This cannot be shown yet.", str(error))
    st.subheader("The dates", anchor=False)
    table(
        days.assign(date=days["date"].map(str)).infer_objects(),
        "days",
        on_pick=lambda row: address.go_to("overview", run=row["run_id"]),
    )


def _date_range(graph: Graph, source: str) -> Filters:
    # The address joins the two ends with a hyphen, so they have none of their own.
    dates = {f"{date:%Y%m%d}": date for date in answer(graph, "days", {"source": source})["date"]}
    if len(dates) == 1:
        return {}
    ends = address.span(
        "Dates", "dates", list(dates), format_func=lambda key: f"{dates[key]:%a %d %b %Y}"
    )
    return {"first_date": str(dates[ends[0]]), "last_date": str(dates[ends[1]])}


def _rows(graph: Graph, name: str, filters: Filters) -> pd.DataFrame:
    return answer(graph, name, filters).infer_objects()


def _table_or(rows: pd.DataFrame, name: str, otherwise: str) -> None:
    if rows.empty:
        st.info(otherwise)
    else:
        table(rows.infer_objects(), name)


def _hotspots(graph: Graph, filters: Filters) -> None:
    st.subheader("Hotspots that keep coming back", anchor=False)
    recurring = _rows(graph, "recurring-hotspots", filters)
    if not recurring.empty:
        hours = _rows(graph, "hotspot-hours", filters)
        names = recurring["name"].head(MOST_LIMITS_DRAWN).tolist()
        st.caption(
            f"On how many dates the request overloads the first {len(names)} limits of the table, "
            "in each hour."
        )
        draw(recurrence_map(hours, names))
        download(hours, "hotspot-hours")
    recurring["last_seen"] = recurring["last_seen"].map(str)
    _table_or(recurring, "recurring-hotspots", "No limit is overloaded on more than one date.")


def _moved(graph: Graph, filters: Filters) -> None:
    for title, name in (("Operators", "moved-operators"), ("City pairs", "moved-city-pairs")):
        st.subheader(f"{title} that are moved most", anchor=False)
        _table_or(_rows(graph, name, filters), name, "These runs move no flight.")
    st.caption("Dates are those on which one of its flights is changed or cancelled.")


def _meetings(graph: Graph, filters: Filters) -> None:
    st.subheader("Flights that meet day after day", anchor=False)
    st.caption(
        "Two flights meet if they request the same congested sector-hour or hotspot. A flight is "
        "known by its callsign and airports, or else by its operator, airports and hour of leaving."
    )
    pairs = _rows(graph, "recurring-meetings", filters)
    _table_or(pairs, "recurring-meetings", "No two flights meet on more than one date.")


def _communities(graph: Graph, filters: Filters) -> None:
    st.subheader("Communities that last", anchor=False)
    st.caption(
        "Louvain's communities of the flights that meet on at least half of the dates. The inside "
        "share is the part of their meetings that are with each other, and the lowest is that of "
        "their worst date."
    )
    checked_values(graph, MEETING_PLACES, filters)
    meetings = Meetings(graph, filters)
    communities = meetings.communities()
    _table_or(communities, "lasting-communities", "No flights meet on half of these dates.")
    if not communities.empty:
        st.subheader("Their flights", anchor=False)
        table(meetings.members().infer_objects(), "community-flights")


VIEWS: dict[str, Callable[[Graph, Filters], None]] = {
    "Hotspots": _hotspots,
    "Moved most": _moved,
    "Meetings": _meetings,
    "Communities": _communities,
}
