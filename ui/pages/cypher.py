"""Ask the graph anything, read-only."""

from collections.abc import Callable, Mapping
from typing import Any

import streamlit as st

from airday.files.runs import Run
from airday.files.season_runs import SeasonRun
from airday.system.errors import InputError
from airday.system.progress import Progress
from flows.admin.upkeep import restore_runs
from graphdb.query.named_queries import NAMED_QUERIES, parameter_names
from graphdb.query.of_seasons import RUN_IDS
from graphdb.query.questions import checked_values, day_of_run, typed_value
from graphdb.query.read_only import flat_rows, read_only_query
from graphdb.server.connection import Graph
from sectorwise_analysis.review.query_examples import example_values
from ui import address
from ui.display import notice, table
from ui.graph_link import graph_or_advice
from ui.navigation import run_heading, season_heading
from ui.store import cached

ROW_LIMITS, TIME_LIMITS_S = ("100", "1000", "10000"), ("5", "20", "60")
KINDS = {
    str: "text",
    int: "a number",
    float: "a number",
    bool: "true or false",
    list: "a list",
    dict: "a map",
}
ABOUT = (
    "Queries are read-only. `${}` and `$run_id` are those of the chosen run, and any other "
    "parameter gets a box. In your own query 5 is a number, [1, 2] is a list, and 007 and "
    '"5" are text.'
)
AWAITS_CLICK = "cypher-awaits-click"


def show() -> None:
    review = run_heading("Cypher", ABOUT.format("day_id"))
    ids = {"day_id": review.summary.day_id, "run_id": review.summary.run_id}
    _ask(review.run, ids, lambda: cached(review, "examples", lambda: example_values(review)))


def show_season() -> None:
    review = season_heading("Cypher", ABOUT.format("season_id"))
    ids = {"season_id": review.summary.season_id, "run_id": review.summary.run_id}
    rows = review.run.allocation
    kept_out = rows["reason"].str.contains(" is full on ").argmax()
    _ask(review.run, ids, lambda: {"series_id": rows["series_id"].iloc[kept_out]})


def _ask(
    run: Run | SeasonRun, ids: Mapping[str, str], examples: Callable[[], Mapping[str, str]]
) -> None:
    is_season = isinstance(run, SeasonRun)
    offered = [
        name
        for name, query in NAMED_QUERIES.items()
        if query.is_of_season == is_season and not query.counts_meetings
    ]
    if address.part("example") in NAMED_QUERIES.keys() - offered:
        address.drop("example", "cypher")  # it was chosen for the other kind of run
    example_box, rows_box, seconds_box = st.columns([4, 1, 1])
    with example_box:
        example = address.choice(
            st.selectbox,
            "Example",
            "example",
            offered,
            resets=["cypher"],
            format_func=lambda name: NAMED_QUERIES[name].about,
        )
    with rows_box:
        limit = int(address.choice(st.selectbox, "Row limit", "limit", ROW_LIMITS, default="1000"))
    with seconds_box:
        seconds = address.choice(
            st.selectbox, "Time limit (s)", "seconds", TIME_LIMITS_S, default="20"
        )
    # Anyone can write a link. Its query waits, through any other change, until it is asked for.
    if address.is_from_link("cypher"):
        st.session_state[AWAITS_CLICK] = True
    cypher = address.words(
        st.text_area, "Query", "cypher", default=NAMED_QUERIES[example].cypher, height=190
    )
    values: dict[str, Any] = dict(ids)
    with st.container(horizontal=True, vertical_alignment="center"):
        for name in parameter_names(cypher):
            if name not in values:
                default = examples().get(name, "")
                with st.container(width=240, gap=None):
                    text = address.words(
                        st.text_input, f"`${name}`", f"with_{name}", default=default
                    )
                    value = values[name] = typed_value(cypher, name, text)
                    kind = KINDS.get(type(value), "null") if text else "empty text"
                    st.caption(f"Sent as {kind}")
        # Pressing it leaves the box, which is what sends the query.
        if st.button("Run query", type="primary") or "cypher" not in st.query_params:
            st.session_state[AWAITS_CLICK] = False
    if st.session_state.get(AWAITS_CLICK):
        st.info("This query came with the link, and has not run. Read it, then press Run query.")
        return
    if (graph := graph_or_advice()) is None:
        return
    is_held = _is_held(graph, run) or _offer_to_add(run)
    if not is_held and set(ids) & set(parameter_names(cypher)):
        return
    try:
        values = checked_values(graph, cypher, values)
        rows = read_only_query(graph, cypher, values, float(seconds), limit + 1)
    except InputError as error:
        notice(st.error, "The query did not run.", str(error))
        return
    if len(rows) > limit:
        st.warning(f"There are more rows than these {limit:,}. `sectorwise query --csv` gives all.")
    st.caption(f"Rows: {min(len(rows), limit):,}")
    table(flat_rows(rows.head(limit)).infer_objects(), "query", visible_rows=15, titled=False)


def _is_held(graph: Graph, run: Run | SeasonRun) -> bool:
    if isinstance(run, SeasonRun):
        return run.summary.run_id in graph.value(RUN_IDS)
    return day_of_run(graph, run.summary.run_id) is not None


def _offer_to_add(run: Run | SeasonRun) -> bool:
    """Returns whether the run has just been put in the graph."""
    offer = st.empty()
    with offer.container():
        st.warning("This run is not in the graph, so queries about it would find nothing.")
        if not st.button("Put it in the graph", type="primary"):
            return False
    with offer, st.spinner("Putting the run in the graph"):
        restore_runs([run], Progress())
    offer.empty()
    return True
