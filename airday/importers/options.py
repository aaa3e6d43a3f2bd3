"""What an import is told, besides its files."""

import datetime
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from airday.system.errors import require
from airday.tables.date_order import DateOrder

Source = Literal["so6", "nest", "archive", "schedule"]
Kept = Literal["same-airport", "helicopters", "military", "overflights", "all"]
Clock = Literal["utc", "local"]
Occupancy = Literal["share", "faa"]
LevelUnit = Literal["fl", "ft", "m"]
Levels = Literal[LevelUnit, "none"]
File = str | os.PathLike[str]


@dataclass(frozen=True, kw_only=True)
class Importing:
    """How to make a day.

    airspace: sector outlines or ready crossings.
    name_property: the GeoJSON property that names the sectors. Several are joined with hyphens.
    lower_property, upper_property: the GeoJSON properties that hold the levels.
    level_unit: of GeoJSON levels that are bare numbers. With "none", sectors hold all levels.
    capacities: a capacities table.
    capacity_share: give each place that has no capacity this share of its busiest requested hour.
    capacity_every_min: those hourly limits roll with this step, and take their share of the
        busiest rolling hour. With None they count by the clock hour.
    occupancy: give each sector that has no occupancy limit one. "share" is capacity_share of its
        peak requested minute. "faa" is the FAA's 2014 alert value, as a starting value.
    date: the day to take from files that hold several.
    history: other days' traffic, whose routes become alternatives.
    actual: the trajectories that were flown.
    airports: positions and time zones, for airports that are not known or have moved.
    keep: kinds of flight to keep, which are otherwise left out.
    times: how to read a schedule's times where neither they nor their heading name a clock. By
        default as the table's layout has it, or else UTC.
    columns: a schedule's heading for each of some fields, such as {"departure": "firstseen"}.
        An empty heading leaves the field unread.
    """

    airspace: Sequence[File] = ()
    name_property: Sequence[str] = ()
    lower_property: str | None = None
    upper_property: str | None = None
    level_unit: Levels | None = None
    capacities: File | None = None
    capacity_share: float | None = None
    capacity_every_min: int | None = None
    occupancy: Occupancy | None = None
    date: datetime.date | None = None
    history: Sequence[File] = ()
    actual: Sequence[File] = ()
    airports: File | None = None
    keep: Sequence[Kept] = ()
    times: Clock | None = None
    date_order: DateOrder | None = None
    columns: Mapping[str, str] = field(default_factory=dict, hash=False)

    def __post_init__(self) -> None:
        for name in ("airspace", "name_property", "history", "actual", "keep"):
            if isinstance(one := getattr(self, name), str | os.PathLike):
                object.__setattr__(self, name, (one,))
        require(
            self.capacity_share is None or 0 < self.capacity_share <= 10,
            f"The capacity share is {self.capacity_share}. Give a share above 0: 0.9 means 90%.",
        )
        require(
            isinstance(self.columns, Mapping)
            and all(isinstance(of, str) for of in self.columns.values()),
            f"The columns are {self.columns!r}. Give them like {{'departure': 'firstseen'}}.",
        )
        require(
            self.level_unit in (None, *get_args(Levels)),
            f"The level unit is {self.level_unit!r}. Choose fl, ft, m or none.",
        )
        require(
            self.level_unit != "none" or not (self.lower_property or self.upper_property),
            "--level-unit none reads no levels. Leave out --lower-property and --upper-property.",
        )
        step_min = self.capacity_every_min
        require(
            step_min is None or (step_min in range(1, 61) and 60 % step_min == 0),
            f"The capacity step is {step_min!r}. Give minutes that divide an hour, such as 20.",
        )
        require(
            step_min is None or self.capacity_share is not None,
            "--capacity-every is for derived capacities, so give --capacity-share too. "
            "To roll other limits, give their rows an every_min, or solve with --every.",
        )
        require(
            self.occupancy in (None, *get_args(Occupancy)),
            f"The occupancy is {self.occupancy!r}. Choose share or faa.",
        )
        require(
            self.occupancy != "share" or self.capacity_share is not None,
            "--occupancy share needs the share. Give --capacity-share 0.9 too.",
        )
        require(
            set(self.keep) <= set(get_args(Kept)),
            f"Cannot keep {', '.join(self.keep)}. Choose from {', '.join(get_args(Kept))}.",
        )
        require(
            self.times in (None, *get_args(Clock)),
            f"The times are {self.times!r}. Choose utc or local.",
        )
        require(
            self.date is None or type(self.date) is datetime.date,
            f"The date is {self.date!r}. Give a datetime.date.",
        )


def column_choices(pairs: Sequence[str]) -> dict[str, str]:
    """From texts such as departure=firstseen."""
    for pair in pairs:
        require("=" in pair, f"--column is {pair!r}. Write it like departure=firstseen.")
    parts = (pair.partition("=") for pair in pairs)
    return {name.strip().lower(): heading.strip() for name, _, heading in parts}
