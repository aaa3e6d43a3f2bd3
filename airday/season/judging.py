"""Judge an allocation by the rules, from the season and the allocation alone."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from airday.season.cells import clock_texts, date_texts
from airday.season.schema import CLASSES, LIMIT_KEY
from airday.season.timetable import Timetable
from airday.season.windows import REFUSED
from airday.system.arrays import Bools, Ints, ints


@dataclass(frozen=True, kw_only=True)
class SeasonVerdict:
    """What `check_season` found.

    Attributes:
        series: The number of series.
        flights: The flights that they ask for.
        requested_overloads: The windows that are over their limit if all fly as requested.
        overloads: The windows that the allocation leaves over their limit.
        historic_overloads: Those besides them that only keep a load which the first two classes
            had at their historic times.
        displaced_series: The series that are moved.
        total_displacement_min: The minutes by which their flights are moved, added up.
        refused_flights: The flights of the series that are refused.
        broken_turnarounds: The turnarounds that do not hold.
        cost: For each class, its displacement plus 1,440 minutes for each refused flight.

    Examples:
        >>> verdict = sectorwise.check_season(sectorwise.example_season(series=200))
        >>> verdict.series, verdict.feasible
        (200, False)
    """

    series: int
    flights: int
    requested_overloads: int
    overloads: int
    historic_overloads: int
    displaced_series: int
    total_displacement_min: int
    refused_flights: int
    broken_turnarounds: int
    cost: dict[str, int]

    @property
    def feasible(self) -> bool:
        """Whether every limit and every turnaround holds."""
        return not (self.overloads or self.broken_turnarounds)


def judge_allocation(timetable: Timetable, step: Ints) -> SeasonVerdict:
    over, is_inherited = overloaded(timetable, step, timetable.load(step))
    cost_min, is_refused = timetable.cost_min(step), step == REFUSED
    return SeasonVerdict(
        series=len(step),
        flights=int(timetable.flights.sum()),
        requested_overloads=int(np.sum(timetable.requested_load > timetable.capacity)),
        overloads=len(over) - int(is_inherited.sum()),
        historic_overloads=int(is_inherited.sum()),
        displaced_series=int(np.sum((step != 0) & ~is_refused)),
        total_displacement_min=int(cost_min[~is_refused].sum()),
        refused_flights=int(timetable.flights[is_refused].sum()),
        broken_turnarounds=int(timetable.turnarounds.broken_by(step).sum()),
        cost={name: int(cost_min[timetable.rank == n].sum()) for n, name in enumerate(CLASSES)},
    )


def overloaded(timetable: Timetable, step: Ints, load: Ints) -> tuple[Ints, Bools]:
    """The windows that are over their limit, and which of them historic rights allow."""
    over = np.flatnonzero(load > timetable.capacity)
    is_held = load[over] == timetable.load(step, timetable.is_held)[over]
    return over, is_held & (load[over] <= timetable.historic_load[over])


def peak_table(timetable: Timetable, step: Ints) -> pd.DataFrame:
    """A row for each limit and time of day that is overloaded, on most dates first."""
    load = timetable.load(step)
    over, is_inherited = overloaded(timetable, step, load)
    over = over[~is_inherited]
    limit, day, start_min = timetable.place_of(over)
    windows = pd.DataFrame({"limit": limit, "start_min": start_min, "day": day, "load": load[over]})
    windows = windows.assign(capacity=timetable.capacity[over])
    worst = windows.iloc[np.argsort(windows["capacity"] - windows["load"], kind="stable")]
    peaks = worst.groupby(["limit", "start_min"], as_index=False).agg(
        dates=("day", "size"), **{name: (name, "first") for name in ("day", "load", "capacity")}
    )
    peaks = peaks.sort_values("dates", ascending=False, kind="stable", ignore_index=True)
    limits = timetable.limits[list(LIMIT_KEY)].iloc[peaks["limit"]].reset_index(drop=True)
    return limits.assign(
        start=clock_texts(ints(peaks["start_min"])),
        dates=peaks["dates"],
        worst_date=date_texts(ints(peaks["day"])),
        load=peaks["load"],
        capacity=peaks["capacity"],
    )
