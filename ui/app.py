"""The viewer's pages, and what happens when one fails."""

import logging

import streamlit as st
from streamlit.runtime.scriptrunner import get_script_run_ctx

from airday.system.errors import SectorwiseError
from ui.display import notice
from ui.pages import (
    capacity,
    clusters,
    compare,
    cypher,
    flights,
    heat_map,
    hotspots,
    map_page,
    new_run,
    overview,
    study,
    units,
    what_if,
)

PAGES = {
    "overview": ("Overview", overview.show),
    "hotspots": ("Hotspots", hotspots.show),
    "map": ("Map", map_page.show),
    "heat-map": ("Heat map", heat_map.show),
    "units": ("Units", units.show),
    "clusters": ("Clusters", clusters.show),
    "flights": ("Flights", flights.show),
    "capacity": ("Capacity", capacity.show),
    "what-if": ("What if", what_if.show),
    "compare": ("Compare", compare.show),
    "study": ("Study", study.show),
    "cypher": ("Cypher", cypher.show),
    "new-run": ("New run", new_run.show),
}
STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 3.8rem 3rem 4rem; }
[data-testid="stMetricValue"] { font-size: 1.7rem; }
[data-testid="stAlert"] code { white-space: pre-wrap !important; }
h3 { font-size: 1.25rem !important; padding-bottom: 0.6rem !important; }
textarea { font-family: "Source Code Pro", monospace !important; font-size: 0.85rem !important; }
</style>"""


def show_app() -> None:
    st.set_page_config(page_title="Sectorwise", layout="wide")
    pages = {
        path: st.Page(show, title=title, url_path=path, default=path == "overview")
        for path, (title, show) in PAGES.items()
    }
    page = st.navigation(list(pages.values()), position="top")
    if destination := st.session_state.pop("destination", None):
        _forget_fragments()
        st.switch_page(pages[destination[0]], query_params=destination[1])
    st.html(STYLE)
    try:
        page.run()
    except (SectorwiseError, OSError) as error:
        notice(st.error, "The rest of this page cannot be shown.", str(error))
    except Exception:
        logging.getLogger(__name__).exception("The page %s failed.", page.title)
        st.error("A fault in Sectorwise stopped this page. The viewer's terminal has the details.")


def _forget_fragments() -> None:
    """On a slow line a timer of the last page can still ask for one, and blank the next page."""
    if (context := get_script_run_ctx()) is not None:
        context.fragment_storage.clear()
