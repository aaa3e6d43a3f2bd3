"""Give every flight a route and a departure minute so that all hourly capacities hold.

    import sectorwise

    run = sectorwise.solve(sectorwise.example_day())
    print(run)
    run.plan  # a DataFrame

The names in `__all__` are the public API. Every other module may change between releases.
"""

# ruff: noqa: E402

from importlib import import_module
from typing import TYPE_CHECKING

from sectorwise.shadowing import refuse_shadows

# First, since the imports below would run a user's flows.py or solver.py, and fail obscurely.
refuse_shadows()

from airday.importers.options import Importing
from airday.rules import Rules
from airday.system.errors import InputError, SectorwiseError
from flows.planning.options import Aim, Pipeline
from graphdb.options import Clustering, Linking
from sectorwise_analysis.options import Sampling
from sectorwise_analysis.study.options import Experiment
from solver.options import Search

if TYPE_CHECKING:
    from sectorwise.api import (
        Account,
        CapacityValue,
        Comparison,
        Day,
        Explanation,
        Fairness,
        Imported,
        Run,
        Simulation,
        Study,
        Summary,
        Verdict,
        check,
        co2_curve,
        compare,
        day_from_frames,
        example_day,
        explain,
        export,
        fairness,
        import_day,
        list_runs,
        network,
        open_run,
        plan,
        query,
        read_day,
        remove_day,
        remove_run,
        sector_curve,
        simulate,
        solve,
        study,
        subgraph,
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
    "Importing",
    "InputError",
    "Linking",
    "Pipeline",
    "Rules",
    "Run",
    "Sampling",
    "Search",
    "SectorwiseError",
    "Simulation",
    "Study",
    "Summary",
    "Verdict",
    "check",
    "co2_curve",
    "compare",
    "day_from_frames",
    "example_day",
    "explain",
    "export",
    "fairness",
    "import_day",
    "list_runs",
    "network",
    "open_run",
    "plan",
    "query",
    "read_day",
    "remove_day",
    "remove_run",
    "sector_curve",
    "simulate",
    "solve",
    "study",
    "subgraph",
    "value_capacity",
    "what_if",
]

if not TYPE_CHECKING:
    # pandas and numba take a second to import, which `sectorwise --help` should not wait for.
    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module 'sectorwise' has no attribute {name!r}")
        return getattr(import_module("sectorwise.api"), name)

    def __dir__() -> list[str]:
        return __all__
