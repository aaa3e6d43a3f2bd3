"""Today's practice: each airport with limits allocates its own ends of the series, alone."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np
import pandas as pd

from airday.day.day_checks import positions
from airday.season.timetable import Timetable
from airday.season.windows import REFUSED
from airday.system.arrays import Bools, Ints
from airday.system.errors import require

DEPARTS, ARRIVES = " (departure)", " (arrival)"


class Ends(NamedTuple):
    """A timetable in which each end is a series of its own, and every airport so stands alone.

    `departure` and `arrival` give each whole series' ends there, or -1 at an airport with no limit.
    """

    timetable: Timetable
    departure: Ints
    arrival: Ints

    def is_mismatched(self, step: Ints) -> Bools:
        has_both = (self.departure >= 0) & (self.arrival >= 0)
        differs: Bools = has_both & (step[self.departure] != step[self.arrival])
        return differs

    def joined(self, step: Ints) -> Ints:
        """One answer for each series: that of its origin, unless either airport refuses it."""
        answer = np.append(step, 0)
        departs, arrives = answer[self.departure], answer[self.arrival]
        return np.where((self.departure < 0) | (arrives == REFUSED), arrives, departs)


def ends_of(timetable: Timetable) -> Ends:
    season = timetable.season
    rows, limited = season.series, season.limits["airport"]
    departures = rows.assign(series_id=rows["series_id"] + DEPARTS, destination="")
    arrivals = rows.assign(series_id=rows["series_id"] + ARRIVES, origin="")
    series = pd.concat(
        [departures[rows["origin"].isin(limited)], arrivals[rows["destination"].isin(limited)]],
        ignore_index=True,
    )
    require(len(series) > 0, f"No series of {season.name} uses an airport that has a limit.")
    if (ties := season.turnarounds) is not None:
        ties = ties.assign(inbound=ties["inbound"] + ARRIVES, outbound=ties["outbound"] + DEPARTS)
        ties = ties[ties["inbound"].isin(series["series_id"])]
    split = Timetable(replace(season, series=series, turnarounds=ties), timetable.rules)
    ids, ends = timetable.series["series_id"], split.series["series_id"]
    return Ends(split, positions(ids + DEPARTS, ends), positions(ids + ARRIVES, ends))
