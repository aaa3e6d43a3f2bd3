"""Whether clusters are times of day, regions, or neither."""

import numpy as np
import pandas as pd

from airday.day.day import Day
from airday.day.earth import unit_vectors
from airday.system.arrays import Ints
from sectorwise_analysis.geography import flight_ends


def time_separation(day: Day, cluster: Ints) -> float:
    departures = day.flights["departure"]
    return explained_share((departures - departures.min()).dt.total_seconds().to_frame(), cluster)


def region_separation(day: Day, cluster: Ints) -> float | None:
    """Judged by each flight's midpoint, as a point in space."""
    if (ends := flight_ends(day)) is None:
        return None
    return explained_share(pd.DataFrame(unit_vectors(ends).mean(axis=1)), cluster)


def explained_share(values: pd.DataFrame, cluster: Ints) -> float:
    """The share of the variance that lies between the clusters: 0 for none, 1 for all."""
    total = float(np.nansum((values - values.mean()) ** 2))
    within = float(np.nansum((values - values.groupby(cluster).transform("mean")) ** 2))
    return 1 - within / total if total > 1e-12 else 0.0
