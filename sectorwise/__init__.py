"""Give every flight a route and a departure minute, so that all capacities hold.

The names in `__all__` are the public API. Every other module may change between releases.
Times are UTC. A flight's shift is the minutes by which its departure moves, plus those by which
its arrival moves. An overload is a window of time in which a place has more flights than its
capacity, and the flights too many are its excess.

The examples all start from this day and this run:

>>> import sectorwise
>>> day = sectorwise.example_day(flights=500)
>>> run = sectorwise.solve(day, search=sectorwise.Search(gap=0))
>>> run.feasible
True
"""

# ruff: noqa: E402

from importlib import import_module
from typing import TYPE_CHECKING

from sectorwise.shadowing import refuse_shadows

# First, since the imports below would run a user's flows.py or solver.py, and fail obscurely.
refuse_shadows()

from airday.importers.options import Importing
from airday.plans.rules import Rules
from airday.season.options import SeasonRules
from airday.system.errors import InputError, SectorwiseError
from airday.system.options import document_options
from flows.options.groups import Aim, Pipeline
from graphdb.options import Clustering, Linking
from sectorwise_analysis.options import Sampling
from sectorwise_analysis.study.options import Experiment
from solver.core.options import Search

if TYPE_CHECKING:
    from sectorwise.api import (
        Account,
        CapacityValue,
        Comparison,
        Day,
        Explanation,
        Fairness,
        Imported,
        ImportedSeason,
        Measures,
        Run,
        Season,
        SeasonComparison,
        SeasonRun,
        SeasonSummary,
        SeasonVerdict,
        SeriesExplanation,
        Simulation,
        Study,
        Summary,
        Verdict,
        adopt,
        change_chart,
        check,
        check_season,
        co2_curve,
        compare,
        day_from_frames,
        example_day,
        example_season,
        explain,
        export,
        fairness,
        flight_chart,
        heat_map,
        import_day,
        import_season,
        list_runs,
        load_chart,
        measures,
        network,
        open_run,
        open_season_run,
        plan,
        plan_season,
        query,
        read_day,
        read_season,
        remove_day,
        remove_old_runs,
        remove_run,
        save_day,
        sector_curve,
        simulate,
        solve,
        solve_season,
        study,
        subgraph,
        sweep,
        unit_chart,
        value_capacity,
        what_if,
    )

__all__ = [
    "Account",
    "Aim",
    "CapacityValue",
    "Clustering",
    "Comparison",
    "Day",
    "Experiment",
    "Explanation",
    "Fairness",
    "Imported",
    "ImportedSeason",
    "Importing",
    "InputError",
    "Linking",
    "Measures",
    "Pipeline",
    "Rules",
    "Run",
    "Sampling",
    "Search",
    "Season",
    "SeasonComparison",
    "SeasonRules",
    "SeasonRun",
    "SeasonSummary",
    "SeasonVerdict",
    "SectorwiseError",
    "SeriesExplanation",
    "Simulation",
    "Study",
    "Summary",
    "Verdict",
    "adopt",
    "change_chart",
    "check",
    "check_season",
    "co2_curve",
    "compare",
    "day_from_frames",
    "example_day",
    "example_season",
    "explain",
    "export",
    "fairness",
    "flight_chart",
    "heat_map",
    "import_day",
    "import_season",
    "list_runs",
    "load_chart",
    "measures",
    "network",
    "open_run",
    "open_season_run",
    "plan",
    "plan_season",
    "query",
    "read_day",
    "read_season",
    "remove_day",
    "remove_old_runs",
    "remove_run",
    "save_day",
    "sector_curve",
    "simulate",
    "solve",
    "solve_season",
    "study",
    "subgraph",
    "sweep",
    "unit_chart",
    "value_capacity",
    "what_if",
]

__version__: str

document_options(
    Aim, Clustering, Experiment, Importing, Linking, Pipeline, Rules, Sampling, Search, SeasonRules
)

if not TYPE_CHECKING:
    # pandas and numba take a second to import, which `sectorwise --help` should not wait for.
    def __getattr__(name: str) -> object:
        if name == "__version__":
            return import_module("importlib.metadata").version("sectorwise")
        if name not in __all__:
            raise AttributeError(f"module 'sectorwise' has no attribute {name!r}")
        return getattr(import_module("sectorwise.api"), name)

    def __dir__() -> list[str]:
        return __all__
