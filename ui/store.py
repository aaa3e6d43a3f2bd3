"""What all visitors share: opened runs and studies, and what has been worked out from them."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import lru_cache
from typing import Any, NamedTuple, TypeVar
from weakref import WeakKeyDictionary

import pandas as pd

from airday.files.runs import Run, open_run
from airday.files.season_runs import list_any_runs, open_season_run
from airday.files.summary import Summary
from airday.system.errors import SectorwiseError
from sectorwise_analysis.figures.atlas import Atlas
from sectorwise_analysis.review.flights import Journey, journey_of
from sectorwise_analysis.review.hotspots import ranked_locations
from sectorwise_analysis.review.loads import SIDES, Loads, minute_loads, own_loads, rolling_loads
from sectorwise_analysis.review.overview import full_summary
from sectorwise_analysis.review.place import Curve, place_curves
from sectorwise_analysis.review.review import Review
from sectorwise_analysis.season.calendar import SeasonLoads
from sectorwise_analysis.season.review import SeasonReview
from sectorwise_analysis.study.results import FinishedStudy, Results, open_study

Value = TypeVar("Value")
MOST_CACHED = 200

_cached: WeakKeyDictionary[Any, dict[Hashable, Any]] = WeakKeyDictionary()


class Countings(NamedTuple):
    own: Loads
    rolling: Loads


@lru_cache(maxsize=4)
def review_of(run_id: str) -> Review:
    return Review(open_run(run_id))


@lru_cache(maxsize=3)
def season_review_of(run_id: str) -> SeasonReview:
    return SeasonReview(open_season_run(run_id))


@lru_cache(maxsize=2)
def results_of(study: FinishedStudy) -> Results:
    return open_study(study.folder)


def cached(
    owner: Review | SeasonReview | Results, key: Hashable, make: Callable[[], Value]
) -> Value:
    """Made once for as long as its run or study is open. It is shared, so do not change it."""
    values = _cached.setdefault(owner, {})
    if (value := values.get(key)) is None:
        if len(values) >= MOST_CACHED:
            values.clear()
        value = values[key] = make()
    return value


def summary_of(review: Review) -> Summary:
    return cached(review, "summary", lambda: full_summary(review))


def loads_of(review: Review) -> Countings:
    def count() -> Countings:
        own = own_loads(review)
        return Countings(own, rolling_loads(review, own))

    return cached(review, "loads", count)


def season_loads_of(review: SeasonReview) -> SeasonLoads:
    return cached(review, "loads", lambda: SeasonLoads(review))


def locations_of(review: Review, loads: Loads) -> list[str]:
    """The places where a flight meets a limit, the worst first."""
    return cached(review, ("locations", loads), lambda: ranked_locations(loads))


def fullest_of(review: Review, loads: Loads, *, airports: bool) -> dict[str, pd.DataFrame]:
    """Each side's `Loads.fullest_by_hour`."""
    return cached(
        review,
        ("fullest", loads, airports),
        lambda: {side: loads.fullest_by_hour(side, airports=airports) for side in SIDES},
    )


def atlas_of(review: Review) -> Atlas:
    return cached(review, "atlas", lambda: Atlas(review.run.day))


def journey_in(review: Review, flight: int) -> Journey:
    return cached(review, ("journey", flight), lambda: journey_of(review, flight))


def curves_of(review: Review, location: str, *, is_by_minute: bool) -> list[Curve]:
    def count() -> list[Curve]:
        finest = [minute_loads(review, location)] if is_by_minute else []
        return place_curves(location, *loads_of(review), *finest)

    return cached(review, ("curves", location, is_by_minute), count)


def load_newest_run() -> None:
    """Before the first visitor comes. If the run is damaged, its page says so."""
    with suppress(SectorwiseError, OSError):
        for run in list_any_runs()[:1]:
            if isinstance(run, Run):
                review = review_of(run.summary.run_id)
                _ = loads_of(review).own.hotspots, review.run.loads
            else:
                season_loads_of(season_review_of(run.summary.run_id))
