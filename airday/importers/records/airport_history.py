"""Which airport a code stood for on a date, by OpenTravelData's list of codes and their periods."""

import datetime
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

from neobase import NeoBase


class Use(NamedTuple):
    """An IATA code's time at one airport. The dates are ISO texts, and empty where open."""

    iata: str
    icao: str
    latitude: float
    longitude: float
    zone: str
    first: str
    last: str

    def days_from(self, date: datetime.date) -> int:
        """0 if the code was in use then."""
        first = datetime.date.fromisoformat(self.first) if self.first else date
        last = datetime.date.fromisoformat(self.last) if self.last else date
        return max((first - date).days, (date - last).days, 0)


class _EveryAirport(NeoBase):
    FIELDS = tuple(zip(Use._fields, (0, 1, 8, 9, 31, 13, 14), [None] * 7, strict=True))

    @staticmethod
    def skip(row: Sequence[str], date: str) -> bool:
        """Cities and stations have codes too."""
        return not ({"A", "H"} & set(row[41]) and row[8] and row[9])


def use_on(code: str, date: datetime.date) -> Use | None:
    """Of an IATA or ICAO code: that in force on the date, or else the nearest in time."""
    uses = _uses().get(code, ())
    return min(uses, key=lambda use: (use.days_from(date), not use.last), default=None)


def american_code_on(icao: str, date: datetime.date) -> str:
    """In the US an ICAO code is K and the IATA code, and changes with it."""
    uses = _uses().get(icao, ())
    is_later = any(f"K{use.iata}" == icao and use.first > date.isoformat() for use in uses)
    then = [use for use in uses if use.days_from(date) == 0]
    return f"K{then[0].iata}" if is_later and then else icao


@cache
def _uses() -> dict[str, list[Use]]:
    base, uses = _EveryAirport(duplicates=True), defaultdict(list)
    for key in base:
        iata, icao, latitude, longitude, *rest = (str(base.get(key, name)) for name in Use._fields)
        use = Use(iata, icao, float(latitude), float(longitude), *rest)
        for code in filter(None, (iata, icao)):
            uses[code].append(use)
    return uses
