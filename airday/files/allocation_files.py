"""An allocation as a table: made from the solver's steps, or read from a user's file."""

from pathlib import Path

import numpy as np
import pandas as pd

from airday.day.day_checks import positions
from airday.season.by_airport import Ends
from airday.season.cells import clock_texts
from airday.season.reasons import Reasons
from airday.season.schema import ALLOCATION, CLASSES, STEP_MIN
from airday.season.timetable import Timetable
from airday.season.windows import REFUSED
from airday.system.arrays import Ints, ints
from airday.system.errors import InputError
from airday.tables.sources import frame_table, open_table
from airday.tables.typed import typed_tables
from airday.tables.writing import restore_texts

# What each airport answered alone, where the method is by-airport.
ANSWERS = ("departure_answer_min", "arrival_answer_min")


def allocation_table(timetable: Timetable, step: Ints) -> pd.DataFrame:
    return _table(timetable, step, Reasons(timetable, step).sentences())


def answers_table(timetable: Timetable, ends: Ends, end_step: Ints) -> pd.DataFrame:
    """With each airport's own answer, which is empty if it refuses the series or has no limit."""
    sentences = np.array([*Reasons(ends.timetable, end_step).sentences(), ""], object)
    sides = zip(sentences[ends.departure], sentences[ends.arrival], strict=True)
    reasons = [
        ". ".join([f"Its departure is {out}"] * bool(out) + [f"Its arrival is {in_}"] * bool(in_))
        for out, in_ in sides
    ]
    answer = np.append(end_step, REFUSED)
    answers = zip(ANSWERS, (answer[ends.departure], answer[ends.arrival]), strict=True)
    table = _table(timetable, ends.joined(end_step), reasons)
    return table.assign(**{name: _minutes(step) for name, step in answers})


def steps_in(displacement_min: pd.Series) -> Ints:
    """Of a column that is empty where a series is refused."""
    return np.where(displacement_min.isna(), REFUSED, ints(displacement_min.fillna(0)) // STEP_MIN)


def read_allocation(source: Path | pd.DataFrame, timetable: Timetable) -> tuple[Ints, list[str]]:
    """With any warnings. What the rules deny a series whatever the others do is refused."""
    ids = timetable.series["series_id"]
    if isinstance(source, pd.DataFrame):
        texts = frame_table(source, ALLOCATION, "the allocation DataFrame")
    else:
        texts = open_table(source, ALLOCATION)
        restored = restore_texts(texts.rows["series_id"])
        texts.rows["series_id"] = restored.where(restored.isin(ids), texts.rows["series_id"])
    [table] = typed_tables([texts], None)
    table.refuse_repeats("series_id")
    rows, series = table.rows, positions(table.rows["series_id"], ids)
    table.refuse(
        series < 0,
        lambda row: f"the season has no series {row['series_id']!r}",
        "Check that the allocation was made for this season.",
    )
    if len(missing := ids[~ids.index.isin(series)]):
        raise InputError(
            f"{table.source} leaves out {len(missing):,} of the season's series, such as "
            f"{missing.iloc[0]!r}. Give every series a row, moved or not."
        )
    is_refused, moved = (rows["status"] == "refused").to_numpy(), rows["displacement_min"].fillna(0)
    table.refuse(
        is_refused & timetable.is_held[series],
        lambda row: f"series {row['series_id']!r} has historic rights, but is refused",
        "Allocate it, or give --no-priorities if the allocation was made so.",
    )
    low_min, high_min = STEP_MIN * timetable.low[series], STEP_MIN * timetable.high[series]
    table.refuse(
        ~is_refused & ((moved % STEP_MIN != 0) | (moved < low_min) | (moved > high_min)),
        lambda row: (
            f"series {row['series_id']!r} is moved by {row['displacement_min']:g} minutes, but may "
            f"move from {low_min[(at := rows.index.get_loc(row['row']))]} to {high_min[at]}, in "
            f"steps of {STEP_MIN}"
        ),
        "Correct it, or give the --window or --no-priorities that the allocation was made with.",
    )
    return steps_in(moved.mask(is_refused))[np.argsort(series)], table.warnings


def _table(timetable: Timetable, step: Ints, reasons: list[str]) -> pd.DataFrame:
    series, is_flown = timetable.series, step != REFUSED

    def times(requested_min: Ints) -> pd.Series:
        return clock_texts(requested_min + STEP_MIN * step).where(is_flown, "")

    return pd.DataFrame(
        {
            "series_id": series["series_id"],
            "status": np.where(is_flown, "allocated", "refused"),
            "displacement_min": _minutes(step),
            "departure": times(timetable.leaves_min),
            "arrival": times(timetable.lands_min),
            "reason": reasons,
            "requested_departure": series["departure"],
            **series[["operator", "origin", "destination"]],
            "priority": np.array(CLASSES)[timetable.rank],
            "flights": timetable.flights,
        }
    )


def _minutes(step: Ints) -> pd.Series:
    return pd.Series(STEP_MIN * step, dtype="Int64").mask(step == REFUSED)
