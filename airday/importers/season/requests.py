"""The series that an import has found, and the season's tables that they make."""

from collections import Counter
from dataclasses import dataclass, field
from typing import Any

import pandas as pd

from airday.season.cells import clock_text
from airday.season.periods import Days, date_of_day, later, periods_of
from airday.season.schema import CHANGED, CLASSES, OTHER
from airday.tables.schema import DAY_MIN


@dataclass(eq=False, kw_only=True)
class Request:
    """One series. `days` and `minute` are of its departure, in UTC.

    historic_min: how far from the request its historic time is, if it is changed.
    other_airport: where a request at one airport alone comes from or goes to.
    """

    operator: str
    number: str
    origin: str
    destination: str
    minute: int
    block_min: int
    days: Days
    rank: int = OTHER
    historic_min: int = 0
    seats: int | None = None
    aircraft_type: str = ""
    service: str = ""
    origin_terminal: str = ""
    destination_terminal: str = ""
    other_airport: str = ""

    @property
    def flight(self) -> str:
        """A number that begins with a letter is a call sign, and names its airline already."""
        return self.number if self.number[:1].isalpha() else self.operator + self.number

    def meets(self, outbound: "Request", ground_min: int) -> bool:
        """Whether, on any date, that one leaves so long after this one lands."""
        nights = (self.minute + self.block_min + ground_min) // DAY_MIN
        return not later(self.days, nights).isdisjoint(outbound.days)


@dataclass
class Found:
    """`turnarounds` has the ground time of each inbound and outbound, and whether both must fly.

    `kept` has the source and the row of each leg that is in a series.
    """

    requests: list[Request] = field(default_factory=list)
    turnarounds: dict[tuple[Request, Request], tuple[int, bool]] = field(default_factory=dict)
    kept: list[pd.DataFrame] = field(default_factory=list)


def series_ids(requests: list[Request]) -> dict[Request, str]:
    """The flight's number, and where several series share that, their place by date and time."""
    names = {of: of.flight or f"{of.origin}-{of.destination}" for of in requests}
    sharing, so_far, ids = Counter(names.values()), Counter[str](), {}
    for request in sorted(requests, key=lambda r: (min(r.days), r.minute, r.origin, r.destination)):
        so_far[name := names[request]] += 1
        ids[request] = name if sharing[name] == 1 else f"{name}-{so_far[name]}"
    return ids


def series_table(ids: dict[Request, str]) -> pd.DataFrame:
    rows: list[dict[str, Any]] = []
    for request, series_id in ids.items():
        held = clock_text((request.minute + request.historic_min) % DAY_MIN)
        own = {
            "series_id": series_id,
            "operator": request.operator,
            "flight_number": request.number,
            "origin": request.origin,
            "destination": request.destination,
            "departure": clock_text(request.minute),
            "block_min": request.block_min,
            "passengers": "" if request.seats is None else str(request.seats),
            "origin_terminal": request.origin_terminal,
            "destination_terminal": request.destination_terminal,
            "priority": CLASSES[request.rank],
            "historic_departure": held if request.rank == CHANGED else "",
            "aircraft_type": request.aircraft_type,
            "service_type": request.service,
            "other_airport": request.other_airport,
        }
        rows += [
            own
            | {
                "first_date": date_of_day(period.first).isoformat(),
                "last_date": date_of_day(period.last).isoformat(),
                "days": period.pattern,
                "every_weeks": str(period.every_weeks) if period.every_weeks > 1 else "",
            }
            for period in periods_of(request.days)
        ]
    return pd.DataFrame(rows)


def turnaround_table(
    found: Found, ids: dict[Request, str], min_ground_min: int, warnings: list[str]
) -> pd.DataFrame:
    """A ground time that historic rights give is never too short."""
    rows = []
    for (inbound, outbound), (ground_min, together) in found.turnarounds.items():
        least_min = min_ground_min
        if max(inbound.rank, outbound.rank) <= CHANGED:
            least_min = min(least_min, ground_min + outbound.historic_min - inbound.historic_min)
        if least_min < 0:
            warnings.append(
                f"At their historic times {ids[outbound]} leaves before {ids[inbound]} lands, so "
                "their turnaround is not kept. Check their C lines."
            )
        else:
            rows.append((ids[inbound], ids[outbound], ground_min, least_min, int(together)))
    columns = ["inbound", "outbound", "ground_min", "min_ground_min", "together"]
    return pd.DataFrame(rows, columns=columns)
