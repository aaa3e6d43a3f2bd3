"""A study's findings and figures."""

from datetime import UTC, datetime

import pandas as pd
import streamlit as st

from sectorwise_analysis.figures.study import study_figures
from sectorwise_analysis.study.findings import METHOD, conclusion, findings
from sectorwise_analysis.study.results import Results, finished_studies, scenario_title
from ui import address
from ui.display import Specification, download, draw, specification, table
from ui.navigation import heading
from ui.store import cached, results_of


def show() -> None:
    beside = heading(
        "Study",
        "A study tries each way of linking and clustering flights with many seeds, as Zaoli, "
        "Scaini and Castelli (2021) did. Point at a mark to see its values.",
    )
    studies = {study.study_id: study for study in finished_studies()}
    if not studies:
        st.info("There is no study yet. Make one with `sectorwise study DAY --runs 3`.")
        return

    def title(study_id: str) -> str:
        finished = datetime.fromtimestamp(studies[study_id].finished_s, UTC)
        return f"{studies[study_id].day_name}  ·  {finished:%d %b %Y %H:%M} UTC  ·  {study_id[:4]}"

    with beside:
        study_id = address.menu(
            "Study", "study", list(studies), resets=["figure", "algorithm"], format_func=title
        )
    address.change({"study": study_id})
    results = results_of(studies[study_id])
    if note := results.day.derived_capacities:
        st.caption(f":orange[{note}]")
    st.text(conclusion(results))
    _figure(results)
    st.subheader("Against the paper", anchor=False)
    found = pd.DataFrame(findings(results))
    st.table(found.rename(columns=str.capitalize), hide_index=True)
    st.caption(METHOD)
    download(found, "findings")
    st.subheader("Every run", anchor=False)
    table(results.runs, "runs", titled=False)
    download(results.similarity, "similarity")


def _figure(results: Results) -> None:
    left, right = st.columns(2, vertical_alignment="bottom")
    groups = {"All scenarios": list(results.clusters)}
    for scenario in results.clusters:
        groups.setdefault(scenario_title(scenario).split()[0], []).append(scenario)
    with right:
        group = address.segments("Scenarios", "algorithm", list(groups), resets=["figure"])
    figures = cached(
        results, group, lambda: {f.name: f for f in study_figures(results.only(groups[group]))}
    )
    with left:
        name = address.choice(
            st.selectbox,
            "Figure",
            "figure",
            list(figures),
            default="figure-5-trade-off",
            format_func=lambda name: figures[name].title,
        )
    chart: Specification = cached(
        results, (group, name), lambda: specification(figures[name].chart())
    )
    draw(chart, width="content")
    st.caption(f"{figures[name].caption} {figures[name].subtitle}")
