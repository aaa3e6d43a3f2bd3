"""What an import is told, besides its files."""

import datetime
import os
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, get_args
from zoneinfo import available_timezones

from airday.system.errors import InputError, require
from airday.system.options import Besides, needs, option, refuse_idle
from airday.system.wording import did_you_mean
from airday.tables.clocks import zone_named
from airday.tables.schema import DateOrder

Source = Literal["so6", "nest", "archive", "schedule"]
Kept = Literal["same-airport", "helicopters", "military", "overflights", "all"]
Occupancy = Literal["share", "faa"]
LevelUnit = Literal["fl", "ft", "m"]
Levels = Literal[LevelUnit, "none"]
File = str | os.PathLike[str]
MIN_GROUND_MIN = 30
# EUROCONTROL's means for 2022.
TAXI_OUT_MIN, TAXI_IN_MIN = 12, 6
LONGEST_TAXI_MIN = 120
TIMES_HELP = (
    "The clock of a schedule's times, where the file does not say: utc, local, or one zone for "
    "the whole table, such as America/Sao_Paulo or UTC-3."
)
UPLOADED: dict[str, Any] = {"metavar": "FILE", "not_for": ("viewer",)}
PROPERTY: dict[str, Any] = {"metavar": "NAME", "fold": "More"}
LEVELS = needs(
    "--level-unit none reads no levels. Leave out --lower-property and --upper-property.",
    level_unit=Besides("none"),
)


def column_choices(pairs: Sequence[str]) -> dict[str, str]:
    """From texts such as departure=firstseen."""
    for pair in pairs:
        require("=" in pair, f"--column is {pair!r}. Write it like departure=firstseen.")
    parts = (pair.partition("=") for pair in pairs)
    return {name.strip().lower(): heading.strip() for name, _, heading in parts}


def _clock_named(given: object) -> str:
    name = str(given).strip()
    if name.lower() in ("utc", "local"):
        return name.lower()
    try:
        zone_named(name)
    except ValueError:
        raise InputError(
            f"The times are {given!r}. Choose utc or local, or a zone such as Europe/Paris or "
            f"UTC-3.{did_you_mean(name, sorted(available_timezones()))}"
        ) from None
    return name


@dataclass(frozen=True, kw_only=True)
class Importing:
    """Where an imported day's airspace and capacities come from, and how its files are read.

    Raises:
        InputError: A value is out of range, or needs another that is not given.

    Examples:
        With `how` and `imported` from the example of `import_day`:

        >>> how.capacity_share
        0.9
        >>> imported.day.derived_capacities
        'All capacities are derived, not real: 0.9 of the busiest requested hour.'
    """

    airspace: Sequence[File] = option(
        (), "The files of the sectors: GeoJSON, .are with .sls, .gar with .gsl, or .t5.", **UPLOADED
    )
    name_property: Sequence[str] = option(
        (), "The GeoJSON property that names a sector. Several are joined with hyphens.", **PROPERTY
    )
    lower_property: str | None = option(
        None, "The GeoJSON property that holds a sector's lower level.", LEVELS, **PROPERTY
    )
    upper_property: str | None = option(
        None, "The GeoJSON property that holds a sector's upper level.", LEVELS, **PROPERTY
    )
    level_unit: Levels | None = option(
        None,
        "The unit of GeoJSON levels that are bare numbers: fl, ft or m. With none, every sector "
        "covers all levels.",
        fold="More",
    )
    capacities: File | None = option(
        None, "A table of the sectors' and airports' capacities.", **UPLOADED
    )
    flows: File | None = option(
        None,
        "A table of the flows that the capacities name.",
        default_text="their workbook's flows sheet, or a flows table beside them",
        **UPLOADED,
    )
    capacity_share: float | None = option(
        None,
        "Give each place that has no capacity this share of its busiest requested hour. 0.9 means "
        "90%.",
        label="Where no capacity is given, this share of the busiest hour",
        metavar="SHARE",
    )
    capacity_every_min: int | None = option(
        None,
        "With --capacity-share: count those capacities in rolling hours that start every so many "
        "minutes, and take the share of the busiest rolling hour.",
        needs(
            "--capacity-every is for derived capacities, so give --capacity-share too. "
            "To roll other limits, give their rows an every_min, or solve with --every.",
            capacity_share=Besides(None),
        ),
        label="Derive rolling hours that start every (min)",
        fold="More",
        name="capacity_every",
        metavar="MIN",
    )
    occupancy: Occupancy | None = option(
        None,
        "Limit how many flights are in a sector at once, where no limit is given. share takes "
        "--capacity-share of its busiest minute, and faa the FAA's 2014 alert value.",
        label="Derive occupancy",
        fold="More",
    )
    date: datetime.date | None = option(
        None,
        "The day to take, from files that hold several.",
        label="Date, if the table has several or none",
        metavar="YYYY-MM-DD",
    )
    history: Sequence[File] = option(
        (),
        "Other days' traffic, whose routes become alternatives.",
        **UPLOADED | {"metavar": "FILE..."},
    )
    actual: Sequence[File] = option((), "The trajectories that were flown.", **UPLOADED)
    airports: File | None = option(
        None,
        "Airports that are unknown or have moved, as a table with the columns airport, latitude, "
        "longitude and timezone.",
        **UPLOADED,
    )
    keep: Sequence[Kept] = option(
        (),
        "Keep flights that are otherwise left out: same-airport, helicopters, military, "
        "overflights or all.",
        fold="More",
        metavar="KIND",
    )
    times: str | None = option(
        None,
        TIMES_HELP,
        default_text="as is usual for its layout, or else utc",
        label="Its times are",
        titles={None: "As the table shows", "utc": "UTC", "local": "Local"},
        metavar="CLOCK",
    )
    taxi_out_min: int | None = option(
        None,
        "The minutes from a schedule's departure to the take-off, where it has no taxi times.",
        default_text=f"{TAXI_OUT_MIN} if its heading or layout says gate, or else 0",
        label="Taxi-out (min)",
        fold="More",
        name="taxi_out",
        metavar="MIN",
    )
    taxi_in_min: int | None = option(
        None,
        "The minutes from the landing to a schedule's arrival, where it has no taxi times.",
        default_text=f"{TAXI_IN_MIN} if its heading or layout says gate, or else 0",
        label="Taxi-in (min)",
        fold="More",
        name="taxi_in",
        metavar="MIN",
    )
    date_order: DateOrder | None = option(
        None,
        "Read 01/09/2017 with the day first (dmy) or the month first (mdy). Needed only where the "
        "tables leave that open.",
        label="Dates like 01/09/2017",
        titles={None: "As the tables show", "dmy": "Day first", "mdy": "Month first"},
        fold="More",
    )
    columns: Mapping[str, str] = option(
        {},
        "Which of a schedule's columns holds a field, such as departure=firstseen, or in Python "
        '{"departure": "firstseen"}. An empty heading leaves the field unread.',
        parse=column_choices,
        label="Columns",
        fold="More",
        name="column",
        metavar="FIELD=HEADING",
    )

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
        step_min = self.capacity_every_min
        require(
            step_min is None or (step_min in range(1, 61) and 60 % step_min == 0),
            f"The capacity step is {step_min!r}. Give minutes that divide an hour, such as 20.",
        )
        refuse_idle(self)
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
        if self.times is not None:
            object.__setattr__(self, "times", _clock_named(self.times))
        for minutes in (self.taxi_out_min, self.taxi_in_min):
            require(
                minutes is None or minutes in range(LONGEST_TAXI_MIN + 1),
                f"The taxi time is {minutes!r}. Give whole minutes from 0 to {LONGEST_TAXI_MIN}.",
            )
        require(
            self.date is None or type(self.date) is datetime.date,
            f"The date is {self.date!r}. Give a datetime.date.",
        )
