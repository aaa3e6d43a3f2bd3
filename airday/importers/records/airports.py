"""Airports' positions and time zones: from airportsdata, the source's files, and the user's own."""

import datetime
import re
from functools import cache
from typing import NamedTuple
from zoneinfo import available_timezones

import airportsdata
import numpy as np
import pandas as pd

from airday.day.earth import airport_points, distance_km
from airday.importers.records.airport_history import american_code_on, use_on
from airday.importers.records.airport_positions import POSITIONS
from airday.system.arrays import Floats
from airday.tables.schema import AIRPORTS, Column, Schema
from airday.tables.table import Table
from airday.tables.typed import typed_tables

GIVEN_AIRPORTS = Schema(
    "airports", (*AIRPORTS.columns, Column("timezone", required=False, aliases=("tz",)))
)
SAME_AIRPORT_KM = 5


class Airport(NamedTuple):
    code: str
    latitude: float
    longitude: float
    zone: str


class Airports:
    """`recalled` lists the codes that meant another airport on the day, or are out of use."""

    def __init__(self) -> None:
        self._by_code = dict(_known_airports())
        self._corrected: dict[str, Airport] = {}
        self._date: datetime.date | None = None
        self.recalled: dict[str, str] = {}

    def recall(self, date: datetime.date) -> None:
        """From now on, read codes as they were on this date."""
        self._date = date

    def find(self, code: str) -> Airport | None:
        """By its ICAO or its IATA code."""
        code = code.upper()
        today = self._by_code.get(code)
        if code in self._corrected or self._date is None:
            return self._corrected.get(code, today)
        then = self._as_it_was(code, self._date)
        if then is not None and then.code not in (code, today and today.code):
            self.recalled[code] = then.code
        return then and self._corrected.get(then.code, then)

    def zone(self, code: str) -> str:
        return airport.zone if (airport := self.find(code)) else ""

    def ends(self, trips: pd.DataFrame) -> tuple[Floats, Floats]:
        """The longitude and latitude of each origin, and of each destination. NaN if unknown."""
        known = self.served_by(trips)
        return airport_points(known, trips["origin"]), airport_points(known, trips["destination"])

    def _as_it_was(self, code: str, date: datetime.date) -> Airport | None:
        airport, use = self._by_code.get(code), use_on(code, date)
        if airport is None and use is None and re.fullmatch("K[A-Z]{3}", code):
            airport = self._as_it_was(code[1:], date)
            return airport if airport and airport.code.startswith("K") else None
        # airportsdata gives the second code of an airport a made-up ICAO code, such as _MLH.
        is_missing = airport is None or (airport.code.startswith("_") and bool(use and use.icao))
        has_moved = use and code == use.iata and use.last and not use.days_from(date)
        if use is not None and (is_missing or has_moved):
            own = Airport(use.icao or use.iata, use.latitude, use.longitude, use.zone)
            same = self._by_code.get(use.icao) or airport
            airport = same if same and (_is_near(same, own) or same.code == own.code) else own
        return airport and airport._replace(code=american_code_on(airport.code, date))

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
            self._corrected[code.upper()] = self._corrected[old.code.upper()] = new

    def as_named_in(self, codes: pd.Series, names: set[str]) -> pd.Series:
        """An airport that is given by its IATA code is found under its ICAO code."""
        found = {code: self.find(code) for code in set(codes) - names}
        icao = codes.map({code: airport.code for code, airport in found.items() if airport})
        return codes.mask(icao.isin(names), icao)

    def served_by(self, trips: pd.DataFrame) -> pd.DataFrame:
        """Those of the origins and destinations that are known, as a day's airports table."""
        codes = sorted({*trips["origin"].unique(), *trips["destination"].unique()})
        rows = [(code, *found[1:3]) for code in codes if (found := self.find(code))]
        table = pd.DataFrame(rows, columns=["airport", "latitude", "longitude"])
        return table.astype({"latitude": float, "longitude": float})


def iata_code(icao: str) -> str:
    """Empty if the airport is unknown, or has none."""
    return _iata_codes().get(icao, "")


@cache
def _iata_codes() -> dict[str, str]:
    return {of.code: code for code, of in _known_airports().items() if code != of.code}


def _is_near(one: Airport, other: Airport) -> bool:
    ends = (np.array([airport.longitude, airport.latitude]) for airport in (one, other))
    return bool(distance_km(*ends) < SAME_AIRPORT_KM)


@cache
def _known_airports() -> dict[str, Airport]:
    known = airportsdata.load()
    by_icao = {code: Airport(code, of["lat"], of["lon"], of["tz"]) for code, of in known.items()}
    for code, (latitude, longitude) in POSITIONS.items():
        if code in by_icao:
            by_icao[code] = by_icao[code]._replace(latitude=latitude, longitude=longitude)
    return by_icao | {of["iata"]: by_icao[code] for code, of in known.items() if of["iata"]}
