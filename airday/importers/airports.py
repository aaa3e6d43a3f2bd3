"""Airports' positions and time zones: from airportsdata, the source's files, and the user's own."""

from collections.abc import Iterable
from functools import cache
from typing import NamedTuple
from zoneinfo import available_timezones

import airportsdata
import pandas as pd

from airday.tables.schema import AIRPORTS, Column, Schema
from airday.tables.table import Table
from airday.tables.typed import typed_tables

GIVEN_AIRPORTS = Schema(
    "airports", (*AIRPORTS.columns, Column("timezone", required=False, aliases=("tz",)))
)


class Airport(NamedTuple):
    code: str
    latitude: float
    longitude: float
    zone: str


class Airports:
    def __init__(self) -> None:
        self._by_code = dict(_known_airports())

    def find(self, code: str) -> Airport | None:
        """By its ICAO or its IATA code."""
        return self._by_code.get(code.upper())

    def add_missing(self, positions: pd.DataFrame) -> None:
        """From a table of airport, latitude and longitude."""
        for code, latitude, longitude in positions.dropna().itertuples(index=False):
            self._by_code.setdefault(code.upper(), Airport(code, latitude, longitude, ""))

    def correct(self, texts: Table) -> None:
        [table] = typed_tables([texts], None)
        table.refuse_repeats("airport")
        table.refuse(
            ~table.rows["timezone"].isin(["", *available_timezones()]),
            lambda row: f"timezone {row['timezone']!r} is unknown",
            "Name it as the tz database does, such as America/Chicago.",
        )
        for code, latitude, longitude, zone in table.rows.itertuples(index=False):
            old = self.find(code) or Airport(code, 0, 0, "")
            new = Airport(old.code, latitude, longitude, zone or old.zone)
            self._by_code[code.upper()] = self._by_code[old.code.upper()] = new

    def table(self, codes: Iterable[str]) -> pd.DataFrame:
        """Those of the codes that are known, as a day's airports table."""
        rows = [(code, *found[1:3]) for code in sorted(set(codes)) if (found := self.find(code))]
        table = pd.DataFrame(rows, columns=["airport", "latitude", "longitude"])
        return table.astype({"latitude": float, "longitude": float})


@cache
def _known_airports() -> dict[str, Airport]:
    known = airportsdata.load()
    by_icao = {code: Airport(code, of["lat"], of["lon"], of["tz"]) for code, of in known.items()}
    return by_icao | {of["iata"]: by_icao[code] for code, of in known.items() if of["iata"]}
