"""What an import is told, besides its files."""

import datetime
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from typing import Literal, get_args

from airday.system.errors import require
from airday.tables.schema import DateOrder

Source = Literal["so6", "nest", "archive", "schedule"]
Kept = Literal["same-airport", "helicopters", "military", "overflights", "all"]
Clock = Literal["utc", "local"]
Occupancy = Literal["share", "faa"]
LevelUnit = Literal["fl", "ft", "m"]
Levels = Literal[LevelUnit, "none"]
File = str | os.PathLike[str]


@dataclass(frozen=True, kw_only=True)
class Importing:
    """Where an imported day's airspace and capacities come from, and how its files are read.

    Args:
        airspace: Files with the sectors' outlines, or with the flights' crossings of them.
        name_property: The GeoJSON property that names a sector. Several are joined with hyphens.
        lower_property: The GeoJSON property that holds a sector's lower level.
        upper_property: The GeoJSON property that holds a sector's upper level.
        level_unit: The unit of GeoJSON levels that are bare numbers: "fl", "ft" or "m". With
            "none", every sector covers all levels.
        capacities: A file with a capacities table.
        capacity_share: Give each place that has no capacity this share of its busiest requested
            hour. 0.9 means 90%.
        capacity_every_min: Count those derived capacities in rolling hours that start this often,
            and take the share of the busiest rolling hour. With None they count by the clock hour.
        occupancy: Give an occupancy limit to each sector that has none. "share" takes
            `capacity_share` of its busiest minute, and "faa" the FAA's 2014 alert value.
        date: The day to take, from files that hold several.
        history: Files with other days' traffic, whose routes become alternatives.
        actual: Files with the trajectories that were flown.
        airports: A file with the positions and time zones of airports that are unknown or have
            moved.
        keep: Kinds of flight to keep that are otherwise left out: "same-airport", "helicopters",
            "military", "overflights" or "all".
        times: Whether a schedule's times are "utc" or "local", where the file does not say. By
            default its layout decides, or else they are UTC.
        date_order: "dmy" or "mdy": whether 01/09/2017 has the day or the month first, where
            the files do not settle it.
        columns: Which of a schedule's columns holds a field, such as {"departure": "firstseen"}.
            An empty heading leaves the field unread.

    Raises:
        InputError: A value is out of range, or needs another that is not given.

    Examples:
        With `how` and `imported` from the example of `import_day`:

        >>> how.capacity_share
        0.9
        >>> imported.day.derived_capacities
        'All capacities are derived, not real: 0.9 of the busiest requested hour.'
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
