"""The communities that the day was split into."""

import streamlit as st

from airday.files.summary import Summary
from airday.system.wording import counted
from sectorwise_analysis.figures.clusters import (
    MOST_PANELS,
    ROUTES_DRAWN,
    cluster_panels,
    routes_drawn_as,
    ties_chart,
)
from sectorwise_analysis.review.clusters import cluster_table, cluster_ties
from ui.display import download, draw, specification, table
from ui.navigation import run_heading
from ui.store import cached


def show() -> None:
    review = run_heading(
        "Clusters",
        "Flights that compete for the same sector-hours are clustered, and each cluster is first "
        "solved alone.",
    )
    cluster, summary, day = review.cluster, review.summary, review.run.day
    if cluster is None:
        st.info(
            "This run solved the day in one piece, so it has no clusters. For those, plan the day "
            "through the graph: on New run, or with `sectorwise plan`."
        )
        return
    ties = cached(review, "ties", lambda: cluster_ties(review, cluster))
    left, right = st.columns([5, 6], gap="large")
    with left:
        st.subheader("Sizes", anchor=False)
        st.caption(_account(summary))
        for name in ("links", "clusters"):
            if source := summary.options.get(name):
                st.text(f"Your own {name}: {source}")
        table(cluster_table(review), "clusters", visible_rows=14)
    with right:
        st.subheader("How strongly they are linked", anchor=False)
        st.caption(
            "Two flights meet when they request the same sector-hour. Each row adds up to 100%."
        )
        draw(ties_chart(ties))
        download(ties, "cluster-links")
    st.subheader("Where and when they fly", anchor=False)
    drawn_as = cached(review, "drawn as", lambda: routes_drawn_as(day))
    st.caption(
        f"Up to {ROUTES_DRAWN} of each cluster's flights, {drawn_as}."
        if drawn_as
        else "There are no maps, because this day has no tracks or airport positions."
    )
    if cluster.max() >= MOST_PANELS:
        st.caption(f"The charts show the largest {MOST_PANELS} clusters.")
    panels = cached(
        review, "panels", lambda: specification(cluster_panels(day, cluster, columns=5))
    )
    draw(panels, width="content")


def _account(summary: Summary) -> str:
    left = (
        f"Solved alone, they left {counted(summary.overloads_before_reconcile or 0, 'overload')}."
    )
    if summary.links is None:
        return (
            f"{summary.clusters:,} clusters. {left} Flights that were not listed form a last one."
        )
    return (
        f"{summary.clusters:,} clusters, from {summary.links:,} links. {left} Unlinked flights, "
        f"and communities under {summary.options['min_cluster']:,}, form a last cluster."
    )
