"""Values for the named queries' parameters that find something in a run."""

import numpy as np

from airday.tables.times import time_text
from sectorwise_analysis.review.hotspots import with_ids
from sectorwise_analysis.review.regulations import regulations_of
from sectorwise_analysis.review.review import Review


def example_values(review: Review) -> dict[str, str]:
    """A parameter is left out if the day has nothing of its kind."""
    shifted = review.flights.nlargest(20, "shift_min")
    values = {
        "flight_id": shifted["flight_id"].iloc[0],
        "other_id": shifted["flight_id"].iloc[-1],
        "operator": shifted["operator"].iloc[0],
    }
    hours = review.traffic.hours
    if len(used := np.flatnonzero(hours.is_sector & (hours.requested_load > 0))):
        worst = hours.table(used[[np.argmax((hours.requested_load - hours.capacity)[used])]])
        values |= {"sector": worst["location"][0], "hour": time_text(worst["start"][0])}
    if len(hotspots := with_ids(review.run.requested_hotspots)):
        values["hotspot_id"] = hotspots["hotspot_id"][0]
    if len(regulations := regulations_of(review).table):
        values["regulation"] = regulations["regulation"].iloc[0]
    if (openings := review.run.day.openings) is not None and len(openings):
        values["unit"] = openings["unit"].iloc[0]
    return values
