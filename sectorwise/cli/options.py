"""The arguments that several commands share, other than the options of a run."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from airday.tables.schema import DateOrder

DayArgument = Annotated[
    Path, Argument(metavar="DAY", help="The day's folder or workbook.", show_default=False)
]
RunArgument = Annotated[str, Argument(metavar="RUN", help="A run's id or folder.")]
NewestRun = Annotated[
    str | None, Argument(metavar="[RUN]", help="A run's id or folder.  [default: the newest]")
]
Out = Annotated[
    Path | None,
    Option(
        metavar="DIR",
        help="Save the run in this folder, which must be new, empty or an earlier run's.  "
        "[default: in Sectorwise's home folder]",
    ),
]
Json = Annotated[bool, Option("--json", help="Print one JSON object and nothing else.")]
Operator = Annotated[
    str | None,
    Option(metavar="CODE", help="Take only this operator's flights, and name no other flight."),
]
Dates = Annotated[
    DateOrder | None,
    Option(
        help="Read 01/09/2017 with the day first (dmy) or the month first (mdy). Needed only "
        "where the tables leave that open."
    ),
]

WhatIf = Annotated[
    Path | None,
    Option(
        metavar="FILE",
        help="A TOML file of changes to capacities, staffing or flights, to make first.",
    ),
]
DelaysFile = Annotated[
    Path | None,
    Option(metavar="FILE", help="A table of delays to draw from, instead of the day's own."),
]
Name = Annotated[
    str | None, Option(metavar="TEXT", help="What to call the run, wherever runs are listed.")
]
