"""What all visitors share: opened runs and studies, and what has been worked out from them."""

from collections.abc import Callable, Hashable
from contextlib import suppress
from functools import lru_cache
from typing import Any, TypeVar
from weakref import WeakKeyDictionary

from airday.files.runs import list_runs, open_run
from airday.system.errors import SectorwiseError
from sectorwise_analysis.review.review import Review
from sectorwise_analysis.study.finished import FinishedStudy, open_study
from sectorwise_analysis.study.results import Results

Value = TypeVar("Value")
MOST_CACHED = 200

_cached: WeakKeyDictionary[Any, dict[Hashable, Any]] = WeakKeyDictionary()


@lru_cache(maxsize=4)
def review_of(run_id: str) -> Review:
    return Review(open_run(run_id))


@lru_cache(maxsize=2)
def results_of(study: FinishedStudy) -> Results:
    return open_study(study.folder)


def cached(owner: Review | Results, key: Hashable, make: Callable[[], Value]) -> Value:
    """Made once for as long as its run or study is open. It is shared, so do not change it."""
    values = _cached.setdefault(owner, {})
    if (value := values.get(key)) is None:
        if len(values) >= MOST_CACHED:
            values.clear()
        value = values[key] = make()
    return value


def load_newest_run() -> None:
    """Before the first visitor comes. If the run is damaged, its page says so."""
    with suppress(SectorwiseError, OSError):
        for run in list_runs()[:1]:
            review = review_of(run.summary.run_id)
            _ = review.planned_load, review.run.loads
