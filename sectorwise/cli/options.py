"""The arguments and options that several commands share, declared once."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from airday.rules import ShiftMeasure
from airday.tables.date_order import DateOrder
from graphdb.options import Algorithm
from solver.options import Search

GAP_WITH_TIME_LIMIT = 0.001

DayArgument = Annotated[
    Path, Argument(metavar="DAY", help="A folder of tables, or a workbook.", show_default=False)
]
RunArgument = Annotated[str, Argument(metavar="RUN", help="A run's id or folder.")]
NewestRun = Annotated[
    str | None, Argument(metavar="[RUN]", help="A run's id or folder.  [default: the newest]")
]
Out = Annotated[
    Path | None,
    Option(metavar="DIR", help="The run's folder: new, empty or an earlier run's."),
]
Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
Dates = Annotated[
    DateOrder | None,
    Option(help="Whether 01/09/2017 has the day or the month first, if the tables do not show."),
]

Window = Annotated[int, Option(metavar="MIN", help="How far a departure may move, either way.")]
Turnaround = Annotated[
    int, Option(metavar="MIN", help="Ground time kept between an aircraft's flights; 0 for none.")
]
Shift = Annotated[
    ShiftMeasure,
    Option(help="Count any change of times, or only earlier departure and later arrival."),
]

DelayOnly = Annotated[bool, Option("--delay-only", help="No flight leaves early.")]
Reroute = Annotated[bool, Option(help="Without it, every flight keeps its requested route.")]

WhatIf = Annotated[
    Path | None,
    Option(metavar="FILE", help="Change the day's capacities or flights first, by a TOML file."),
]
Earlier = Annotated[
    str | None,
    Option("--from", metavar="RUN", help="Change as few of this run's flights as is reasonable."),
]
Robust = Annotated[bool, Option("--robust", help="Spend shift on margins against tactical delay.")]
RobustShare = Annotated[
    float,
    Option(metavar="SHARE", help="With --robust: stop at this share of the expected overloads."),
]

Gap = Annotated[
    float | None,
    Option(
        metavar="SHARE",
        help="Stop when the shift is proven this close to the least.  "
        "[default: 0.01; with a time limit, 0.001]",
    ),
]
TimeLimit = Annotated[
    float | None, Option(metavar="SECONDS", help="Stop solving then, with the best plan so far.")
]
Seed = Annotated[int, Option(metavar="N", help="The same seed gives the same result.")]

Criterion = Annotated[
    int,
    Option(
        metavar="1-4",
        help="Link flights that share: 1 a requested sector-hour, 2 a congested one, "
        "3 a possible one, 4 as 3 with weights.",
    ),
]
Congestion = Annotated[
    float, Option(metavar="SHARE", help="For criterion 2: congested above this share of capacity.")
]
ExpectedLoad = Annotated[
    bool, Option("--expected-load", help="For criterion 2: judge congestion by the expected load.")
]
MinShared = Annotated[int, Option(metavar="N", help="How many hours make a link.")]
AirportLinks = Annotated[
    bool,
    Option(
        "--airport-links", help="Also link by airport-hours, and an aircraft's flights in a row."
    ),
]
ClusteringAlgorithm = Annotated[Algorithm, Option(help="How to find the communities.")]
MinCluster = Annotated[
    int, Option(metavar="FLIGHTS", help="Smaller clusters join the unlinked flights in a last one.")
]
Workers = Annotated[
    int | None, Option(metavar="N", help="Solves at once.  [default: one per core]")
]

Dask = Annotated[
    str | None, Option(metavar="ADDRESS", help="Solve on this Dask scheduler's workers.")
]

Draws = Annotated[int, Option(metavar="N", help="How many days of random delays to average over.")]
DelaysFile = Annotated[
    Path | None, Option(metavar="FILE", help="A sample of delays, in place of the day's own.")
]
Reactionary = Annotated[
    bool, Option("--reactionary", help="Pass delays on to each aircraft's next flights.")
]


def search_of(gap: float | None, time_limit: float | None, seed: int) -> Search:
    """Someone who names a time and no gap wants the time put to use."""
    usual = Search.gap if time_limit is None else GAP_WITH_TIME_LIMIT
    return Search(gap=usual if gap is None else gap, time_limit_s=time_limit, seed=seed)
