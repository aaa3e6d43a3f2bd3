"""The arguments that several commands share, other than the options of a run."""

from pathlib import Path
from typing import Annotated

from typer import Argument, Option

from airday.tables.date_order import DateOrder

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

WhatIf = Annotated[
    Path | None,
    Option(metavar="FILE", help="Change the day's capacities or flights first, by a TOML file."),
]
DelaysFile = Annotated[
    Path | None, Option(metavar="FILE", help="A sample of delays, in place of the day's own.")
]
