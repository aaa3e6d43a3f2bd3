"""One date of an allocated season, as a schedule from which a day can be imported."""

import datetime

import numpy as np
import pandas as pd

from airday.day.earth import distance_km
from airday.importers.options import TAXI_IN_MIN, TAXI_OUT_MIN
from airday.importers.records.airports import Airports
from airday.importers.schedule.great_circles import estimated_duration_s
from airday.season.periods import date_of_day, day_number
from airday.system.errors import require
from airday.system.wording import counted
from airday.tables.schema import DAY_MIN
from airday.tables.times import utc_times
from sectorwise_analysis.season.review import SeasonReview


def schedule_on(
    review: SeasonReview, date: datetime.date, operator: str | None
) -> tuple[pd.DataFrame, list[str]]:
    """The flights that leave on this date in UTC, as allocated, and what its user should know."""
    timetable, allocation = review.timetable, review.allocation_of(operator)
    series = timetable.series
    moved_min = series["series_id"].map(allocation.set_index("series_id")["displacement_min"])
    trips = pd.DataFrame(
        {
            "flight_id": series["series_id"],
            "operator": series["operator"],
            "origin": series["origin"].mask(series["origin"] == "", series["other_airport"]),
            "destination": series["destination"].mask(
                series["destination"] == "", series["other_airport"]
            ),
            "aircraft_type": series["aircraft_type"],
        }
    )
    is_one_end = (series["origin"] == "") | (series["destination"] == "")
    block_min = series["block_min"].astype(float).mask(is_one_end, _estimated_min(trips))
    leaves_min = moved_min.astype(float) + timetable.leaves_min
    leaves_min -= block_min.fillna(0).where(series["origin"] == "", 0)

    own = np.repeat(np.arange(len(series)), timetable.flights)
    at_min = timetable.dates.day * DAY_MIN + leaves_min.to_numpy()[own]
    is_today = at_min // DAY_MIN == day_number(date)
    own, at_min = own[is_today], at_min[is_today]
    first, last = (date_of_day(int(of(timetable.dates.day))) for of in (np.min, np.max))
    require(
        len(own) > 0,
        f"No allocated flight leaves on {date}. Choose another date from {first} to {last}.",
    )
    is_whole = block_min.notna().to_numpy()[own]
    require(
        bool(is_whole.any()),
        f"No flight of {date} has two known airports, so none has a route. Give the series their "
        "origin and destination, or their other_airport.",
    )
    notes = []
    if lacking := int((~is_whole).sum()):
        notes.append(f"Left out: {counted(lacking, 'flight')} whose other airport is unknown.")
    own, at_min = own[is_whole], at_min[is_whole]
    if estimated := int(is_one_end.to_numpy()[own].sum()):
        notes.append(
            f"The time at the other end is estimated for {counted(estimated, 'flight')} with a "
            "slot at one airport alone."
        )
    flights = trips.iloc[own].assign(
        gate_departure=utc_times(at_min),
        gate_arrival=utc_times(at_min + block_min.to_numpy()[own]),
        # Or else two series with the same airports, times and type would be taken for one flight.
        codeshare="no",
    )
    return flights.sort_values(["gate_departure", "flight_id"]), notes


def _estimated_min(trips: pd.DataFrame) -> pd.Series:
    """From gate to gate. NaN where an airport is unknown."""
    direct_km = distance_km(*Airports().ends(trips))
    seconds = estimated_duration_s(trips["aircraft_type"], np.nan_to_num(direct_km))
    block_min = np.round(seconds / 60) + TAXI_OUT_MIN + TAXI_IN_MIN
    return pd.Series(block_min, trips.index).mask(np.isnan(direct_km))
