"""Where a limit at one airport moves flights at another, from a run's folder alone."""

import datetime

import numpy as np
import pandas as pd

from airday.importers.records.airports import Airports
from airday.season.schema import STEP_MIN
from airday.season.windows import REFUSED
from sectorwise_analysis.season.review import SeasonReview


def knock_on(review: SeasonReview) -> pd.DataFrame:
    """Each series that a full window keeps from its request counts at its other end.

    If each airport allocated alone, it counts with the answer of each airport that moved it.
    """
    reasons, series = review.reasons, review.timetable.series
    whole = np.arange(len(reasons.step))
    if (ends := review.ends) is not None:
        for end in (ends.departure, ends.arrival):
            whole[end[end >= 0]] = np.flatnonzero(end >= 0)
    kept_out = np.flatnonzero(reasons.obstacles.full_dates)
    timetable, step = reasons.timetable, reasons.step[kept_out]
    limit = timetable.place_of(reasons.obstacles.window[kept_out])[0]
    full = timetable.limits["airport"].to_numpy()[limit]
    origin, destination = series[["origin", "destination"]].to_numpy()[whole[kept_out]].T
    flights, is_refused = timetable.flights[kept_out], step == REFUSED
    rows = pd.DataFrame(
        {
            "limit_at": pd.Series(full, dtype="str"),
            "moves_flights_at": pd.Series(
                np.where(full == origin, destination, origin), dtype="str"
            ),
            "series": 1,
            "flights": flights,
            "displacement_min": flights * STEP_MIN * np.abs(step) * ~is_refused,
            "refused_flights": flights * is_refused,
            "cost_min": timetable.cost_min(reasons.step)[kept_out],
        }
    )
    other = rows["moves_flights_at"]
    rows = rows[(other != "") & (other != rows["limit_at"])]
    table = rows.groupby(["limit_at", "moves_flights_at"], as_index=False).sum()
    table.insert(2, "has_limits", table["moves_flights_at"].isin(timetable.limits["airport"]))
    return table.sort_values("cost_min", ascending=False, kind="stable", ignore_index=True)


def airport_positions(review: SeasonReview) -> tuple[pd.DataFrame, list[str]]:
    """By their IATA or ICAO codes, as these were when the season began. Then the unknown codes."""
    series, airports = review.run.season.series, Airports()
    airports.recall(datetime.date.fromisoformat(series["first_date"].min()))
    known = airports.served_by(series)
    codes = {*series["origin"].unique(), *series["destination"].unique()}
    return known, sorted(codes - {"", *known["airport"]})
