"""Change part of a capacity row, so that cutting an hour in pieces adds no flight to it.

Each piece of an hour gets its share of the capacity, rounded up. Three pieces of 1.2, 6.9 and 1.2
flights would take 11, where the hour took 10 before it was cut. So pieces give back what the
rounding added, those that gained most by it first.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from airday.day.limit import is_occupancy, steps_min, window_lengths_min
from airday.tables.times import epoch_minutes, utc_times


class Period(NamedTuple):
    start_min: int
    end_min: int
    capacity: int
    step_min: int
    is_changed: bool

    @property
    def minutes(self) -> int:
        return self.end_min - self.start_min


def with_changed_periods(rows: pd.DataFrame, changed: pd.DataFrame) -> pd.DataFrame:
    """`changed` has the labels of some `rows`, each with a part of its period and new values."""
    olds = rows.loc[changed.index]
    both = pd.concat([olds, changed], ignore_index=True)
    # Occupancy windows have their row's whole capacity, so nothing is rounded.
    per_min = np.where(is_occupancy(olds), 1, window_lengths_min(olds)).tolist()
    edits = zip(_periods(olds, False), _periods(changed, True), per_min, strict=True)
    pieces = [
        (number + len(olds) if piece.is_changed else number, *piece[:3])
        for number, edit in enumerate(edits)
        for piece in _pieces(*edit)
    ]
    source, start_min, end_min, capacity = map(list, zip(*pieces, strict=True))
    parts = both.iloc[source].assign(
        start=utc_times(start_min), end=utc_times(end_min), capacity=capacity
    )
    return pd.concat([rows.drop(changed.index), parts], ignore_index=True)


def _periods(rows: pd.DataFrame, is_changed: bool) -> Iterator[Period]:
    columns = (
        epoch_minutes(rows["start"]),
        epoch_minutes(rows["end"]),
        rows["capacity"],
        steps_min(rows),
    )
    for start_min, end_min, capacity, step_min in zip(
        *(column.tolist() for column in columns), strict=True
    ):
        yield Period(start_min, end_min, capacity, step_min, is_changed)


def _pieces(old: Period, new: Period, per_min: int) -> list[Period]:
    if (new.capacity, new.step_min) == (old.capacity, old.step_min) and new.minutes < old.minutes:
        return [old]
    tops = {edge // per_min * per_min for edge in (new.start_min, new.end_min)}
    edges = {
        old.start_min,
        old.end_min,
        new.start_min,
        new.end_min,
        *tops,
        *(top + per_min for top in tops),
    }
    pieces = [
        (new if new.start_min <= start < new.end_min else old)._replace(
            start_min=start, end_min=end
        )
        for start, end in pairwise(sorted(e for e in edges if old.start_min <= e <= old.end_min))
    ]
    for top in tops:
        _give_back(
            pieces, [n for n, p in enumerate(pieces) if top <= p.start_min < top + per_min], per_min
        )
    joined = pieces[:1]
    for piece in pieces[1:]:
        if piece[2:] == joined[-1][2:]:
            piece = piece._replace(start_min=joined.pop().start_min)
        joined.append(piece)
    return joined


def _give_back(pieces: list[Period], cut: list[int], per_min: int) -> None:
    """Lower these pieces of one window until they take its exact share, rounded up once."""
    gained = {n: -pieces[n].capacity * pieces[n].minutes % per_min for n in cut}
    # On a tie the changed period gives back, and what the user left alone stays as it was.
    order = sorted(cut, key=lambda n: (gained[n], pieces[n].is_changed), reverse=True)
    for n in order[: sum(gained.values()) // per_min]:
        flights = pieces[n].capacity * pieces[n].minutes // per_min
        pieces[n] = pieces[n]._replace(capacity=flights * per_min // pieces[n].minutes)
