"""Every table that Sectorwise reads, with the type and range of each column."""

import re
import unicodedata
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import cached_property
from typing import Literal

ENTRY_KINDS = ("sector", "departure", "arrival", "movement")
CAPACITY_KINDS = (*ENTRY_KINDS, "occupancy")
SECTOR_KINDS = ("sector", "occupancy")
FLOW_ROLES = ("include", "exclude")
DAY_MIN = 24 * 60
MAX_FLIGHT_MIN = 2 * 24 * 60
MAX_DELAY_MIN = 24 * 60
MAX_CANCEL_COST_MIN = 100_000
# The ways to read a date such as 01/09/2017.
DateOrder = Literal["dmy", "mdy"]


@dataclass(frozen=True)
class Column:
    """A required column must be there, and filled in every row unless it `may_be_empty`.

    Where a table has several of a column's names, the first of them counts. A heading among
    `lookalikes` may mean something else, so it is not read but warned of. Where a column with
    `choices` may be empty, that means the first of them.
    """

    name: str
    type: Literal["text", "time", "whole", "number"] = "text"
    required: bool = True
    low: float = 0
    high: float = 1e9
    choices: tuple[str, ...] = ()
    aliases: tuple[str, ...] = ()
    lookalikes: tuple[str, ...] = ()
    is_often_thousands: bool = False
    may_be_empty: bool = False


@dataclass(frozen=True)
class Schema:
    """Where headings depend on each other, `choose` names the columns, given also the source."""

    name: str
    columns: tuple[Column, ...]
    required: bool = True
    choose: Callable[[Sequence[str], str], Sequence[str | None]] | None = None

    @property
    def required_names(self) -> list[str]:
        return [column.name for column in self.columns if column.required]

    def column_named(self, heading: object) -> tuple[str, int] | None:
        """The column that a heading such as `Flight ID` stands for, and which name it is."""
        return self._by_key.get(name_key(str(heading)))

    @cached_property
    def _by_key(self) -> dict[str, tuple[str, int]]:
        return {
            name_key(name): (column.name, rank)
            for column in self.columns
            for rank, name in enumerate((column.name, *column.aliases))
        }


def name_key(name: str) -> str:
    """A name without its case, spaces, punctuation and accents."""
    return re.sub(r"[\W_]+", "", unicodedata.normalize("NFKD", name).casefold())


# What a flight may do. Where one is empty, the run's options say.
FREEDOM = (
    Column("max_early_min", "whole", False, high=MAX_DELAY_MIN, lookalikes=("max_advance",)),
    Column(
        "max_late_min", "whole", False, high=MAX_DELAY_MIN, lookalikes=("max_delay", "max_wait")
    ),
    Column(
        "cancel_cost_min",
        "number",
        required=False,
        high=MAX_CANCEL_COST_MIN,
        lookalikes=("cancellation_cost", "cancel_cost_eur", "cancel_penalty"),
        is_often_thousands=True,
    ),
)
# 1 on a flight of the day before that has joined this one, and on a route that only it may fly.
CARRIED = Column("carried", "number", required=False, high=1)
FLIGHTS = Schema(
    "flights",
    (
        Column("flight_id"),
        Column("origin"),
        Column("destination"),
        Column("aircraft_type"),
        Column("departure", "time"),
        Column("route_id"),
        Column(
            "registration", required=False, lookalikes=("reg", "tail", "tail_number", "tail_num")
        ),
        Column("operator", required=False),
        Column("actual_departure", "time", required=False),
        Column("actual_route_id", required=False),
        Column("callsign", required=False),
        Column("weight", "number", required=False, low=0.01, high=1000, lookalikes=("priority",)),
        Column(
            "pinned",
            "number",
            required=False,
            high=1,
            lookalikes=("pin", "fixed", "frozen", "locked"),
        ),
        *FREEDOM,
        CARRIED,
    ),
)
ROUTES = Schema(
    "routes",
    (
        Column("route_id"),
        Column("origin"),
        Column("destination"),
        Column("aircraft_type"),
        Column("duration_min", "whole", high=MAX_FLIGHT_MIN),
        *(
            Column(name, "number", False, high=high, lookalikes=others, is_often_thousands=True)
            for name, high, others in (
                ("distance_km", 50_000, ("distance", "distancenm")),
                ("fuel_kg", 500_000, ("fuel", "fuellb", "fuelt")),
                ("charges_eur", 1e6, ("charges",)),
            )
        ),
        Column("fuel_estimated_as", required=False),
        CARRIED,
    ),
)
CROSSINGS = Schema(
    "crossings",
    (
        Column("route_id"),
        Column("sector"),
        Column("entry_min", "whole", high=MAX_FLIGHT_MIN),
        Column(
            "exit_min", "whole", False, high=MAX_FLIGHT_MIN, lookalikes=("exit_time", "duration")
        ),
    ),
)
PERIOD = (
    Column("location"),
    Column("kind", choices=CAPACITY_KINDS),
    Column("start", "time"),
    Column("end", "time"),
    Column("capacity", "whole"),
)
PER_MIN = Column(
    "per_min",
    "whole",
    required=False,
    low=1,
    high=DAY_MIN,
    lookalikes=("per", "window", "period", "duration", "interval", "length"),
)
EVERY_MIN = Column(
    "every_min", "whole", required=False, low=1, high=DAY_MIN, lookalikes=("every", "step")
)
FLOW = Column(
    "flow", required=False, lookalikes=("flows", "flow_id", "flow_name", "traffic_volume")
)
CAPACITIES = Schema(
    "capacities",
    (
        *PERIOD,
        Column("derived_share", "number", required=False),
        PER_MIN,
        EVERY_MIN,
        FLOW,
    ),
)
FLOWS = Schema(
    "flows",
    (
        Column("flow"),
        Column("role", required=False, choices=FLOW_ROLES),
        Column("origin", required=False, lookalikes=("from", "adep", "departure")),
        Column("destination", required=False, lookalikes=("to", "ades", "dest", "arrival")),
        Column("aircraft_type", required=False, lookalikes=("aircraft", "type")),
        Column("via", required=False, lookalikes=("sector", "through")),
    ),
    required=False,
)
AIRPORTS = Schema(
    "airports",
    (
        Column("airport"),
        Column("latitude", "number", low=-90, high=90),
        Column("longitude", "number", low=-180, high=180),
    ),
    required=False,
)
DELAYS = Schema(
    "delays",
    (
        Column("delay_min", "number", high=MAX_DELAY_MIN),
        Column(
            "weight", "number", required=False, lookalikes=("probability", "frequency", "count")
        ),
    ),
    required=False,
)
PARTS = Schema("parts", (Column("sector"), Column("part")), required=False)
CONFIGURATIONS = Schema(
    "configurations", (Column("unit"), Column("configuration"), Column("sector")), required=False
)
UNIT_PERIOD = (Column("unit"), Column("start", "time"), Column("end", "time"))
OPENINGS = Schema("openings", (*UNIT_PERIOD, Column("configuration")), required=False)
STAFFING = Schema("staffing", (*UNIT_PERIOD, Column("max_sectors", "whole")), required=False)
UNIT_TABLES = (PARTS, CONFIGURATIONS, OPENINGS, STAFFING)
TRACKS = Schema(
    "tracks",
    (
        Column("route_id"),
        Column("minute", "number", high=MAX_FLIGHT_MIN),
        Column("latitude", "number", low=-90, high=90, aliases=("lat",)),
        Column("longitude", "number", low=-180, high=180, aliases=("lon",)),
        Column("flight_level", "number", low=-20, high=999, aliases=("FL",)),
    ),
    required=False,
)
TRANSFERS = Schema(
    "transfers",
    (
        Column("inbound"),
        Column("outbound"),
        Column("min_connect_min", "whole", high=DAY_MIN),
        Column("passengers", "whole", required=False, high=10_000, lookalikes=("pax",)),
    ),
    required=False,
)
# With headings alone, as on a template's sheet, these say no more than a missing table.
VOID_IF_EMPTY = (*UNIT_TABLES, TRACKS, TRANSFERS, FLOWS)
DAY_TABLES = (FLIGHTS, ROUTES, CROSSINGS, CAPACITIES, AIRPORTS, DELAYS, *VOID_IF_EMPTY)

ASSIGNMENT = (
    Column("flight_id"),
    Column("departure", "time", may_be_empty=True),
    Column("route_id", may_be_empty=True),
    Column("cancelled", "number", required=False, high=1, aliases=("canceled",)),
)
PLAN = Schema("plan", (*ASSIGNMENT, Column("cluster", required=False)))
RUN_PLAN = Schema(
    "plan",
    (
        *ASSIGNMENT,
        Column("requested_departure", "time"),
        Column("requested_route_id"),
        Column("shift_min", "whole"),
        Column("cluster", "number", required=False),
        Column("earliest_departure", "time", required=False),
        Column("latest_departure", "time", required=False),
    ),
)
LOADS = Schema(
    "loads",
    (*PERIOD, Column("requested_load", "whole"), Column("planned_load", "whole"), PER_MIN, FLOW),
)
