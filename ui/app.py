"""The viewer's pages, and what happens when one fails."""

import logging

import streamlit as st

from airday.files.season_summary import SeasonSummary
from airday.system.errors import SectorwiseError
from ui import address
from ui.display import notice
from ui.navigation import listed_runs, shown_run
from ui.pages import (
    capacity,
    clusters,
    compare,
    cypher,
    days,
    flights,
    heat_map,
    hotspots,
    map_page,
    measures,
    new_run,
    overview,
    study,
    units,
    what_if,
)
from ui.pages.season import calendar, coupling, displacement, new_season, series
from ui.pages.season import compare as season_compare
from ui.pages.season import overview as season_overview

# By the user's job, each page's path, title and function. The first group needs no opening.
MENU = {
    "": {"overview": ("Overview", overview.show)},
    "See the load": {
        "hotspots": ("Hotspots", hotspots.show),
        "map": ("Map", map_page.show),
        "heat-map": ("Heat map", heat_map.show),
        "units": ("Units", units.show),
        "calendar": ("Calendar", calendar.show),
        "coupling": ("Coupling", coupling.show),
        "days": ("Over days", days.show),
    },
    "Explain the plan": {
        "flights": ("Flights", flights.show),
        "measures": ("Measures", measures.show),
        "capacity": ("Capacity", capacity.show),
        "clusters": ("Clusters", clusters.show),
        "series": ("Series", series.show),
        "displacement": ("Displacement", displacement.show),
    },
    "Plan and compare": {
        "new-run": ("New run", new_run.show),
        "new-season": ("New season", new_season.show),
        "what-if": ("What if", what_if.show),
        "compare": ("Compare", compare.show),
    },
    "Research": {
        "study": ("Study", study.show),
        "cypher": ("Cypher", cypher.show),
    },
}
PAGES = {path: page for group in MENU.values() for path, page in group.items()}
# The pages of one kind of run, each with the page that takes its place for the other kind.
OF_A_DAY = {
    "hotspots": "calendar",
    "map": "coupling",
    "heat-map": "calendar",
    "units": "overview",
    "flights": "series",
    "measures": "overview",
    "capacity": "overview",
    "clusters": "overview",
    "what-if": "overview",
}
OF_A_SEASON = {
    "calendar": "heat-map",
    "coupling": "map",
    "series": "flights",
    "displacement": "overview",
}
DAY_PAGES = {path: page for path, page in PAGES.items() if path not in OF_A_SEASON}
SEASON_FORMS = {
    "overview": season_overview.show,
    "compare": season_compare.show,
    "cypher": cypher.show_season,
}
STYLE = """<style>
[data-testid="stMainBlockContainer"] { padding: 3.8rem 3rem 4rem; }
[data-testid="stMetricValue"] { font-size: 1.7rem; }
[data-testid="stAlert"] code { white-space: pre-wrap !important; }
h3 { font-size: 1.25rem !important; padding-bottom: 0.6rem !important; }
.text-table { width: 100%; border-collapse: collapse; font-size: 0.85rem; }
.text-table :is(th, td) { border: 1px solid #8883; padding: 0.25rem 0.5rem; text-align: left; }
.text-table th { font-weight: normal; opacity: 0.7; }
.text-table td { vertical-align: top; white-space: nowrap; }
.text-table td.wrapped { white-space: normal; overflow-wrap: anywhere; min-width: 12rem; }
textarea { font-family: "Source Code Pro", monospace !important; font-size: 0.85rem !important; }
</style>"""


def show_app() -> None:
    st.set_page_config(page_title="Sectorwise", layout="wide")
    try:
        is_season = isinstance(shown_run(), SeasonSummary)
    except (SectorwiseError, OSError) as error:
        notice(st.error, "The runs cannot be listed.", str(error))
        return
    unfit, forms = (OF_A_DAY, SEASON_FORMS) if is_season else (OF_A_SEASON, {})
    pages = {
        path: st.Page(
            forms.get(path, show),
            title=title,
            url_path=path,
            default=path == "overview",
            visibility="hidden" if path in unfit else "visible",
        )
        for path, (title, show) in PAGES.items()
    }
    menu = {job: [pages[path] for path in group] for job, group in MENU.items()}
    page = st.navigation(menu, position="top")
    if destination := st.session_state.pop("destination", None):
        st.switch_page(pages[destination[0]], query_params=destination[1])
    if page.url_path in unfit:
        _lead_away(unfit[page.url_path], is_season=is_season)
    st.html(STYLE)
    try:
        page.run()
    except (SectorwiseError, OSError) as error:
        notice(st.error, "The rest of this page cannot be shown.", str(error))
    except Exception:
        logging.getLogger(__name__).exception("The page %s failed.", page.title)
        st.error("A fault in Sectorwise stopped this page. The viewer's terminal has the details.")


def _lead_away(instead: str, *, is_season: bool) -> None:
    """From a page that does not fit the run. If the address names none, the page has its way."""
    runs = listed_runs()
    fitting = [run for run, of in runs.items() if isinstance(of, SeasonSummary) != is_season]
    if (named := address.part("run")) in runs:
        address.go_to(instead, run=str(named))
    elif fitting:
        st.session_state["run"] = fitting[0]
    else:
        address.go_to("new-run" if is_season else "new-season")
    st.rerun()
