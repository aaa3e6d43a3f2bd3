"""ALL_FT+: a line per flight, with its filed and its flown points and airspaces."""

from typing import NamedTuple

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from airday.importers.formats.fields import Lines, read_lines
from airday.importers.records.account import Ledger
from airday.importers.records.journeys import Journeys, flight_table, joined_points
from airday.system.archives import InputFile
from airday.system.arrays import Floats

TIME = "%Y%m%d%H%M%S"
POSITION = r"^\d{6}[NS]\d{7}[EW]$"
# From version 3. That they are in kg and euros is inferred from real flights' values.
FILED_COSTS = {"fuel_kg": 83, "charges_eur": 84}


class Version(NamedTuple):
    """A profile's airspaces are two fields after its points."""

    fields: int
    filed_points: int
    flown_points: int


VERSIONS = {
    "2": Version(151, 84, 108),
    "3": Version(172, 86, 114),
    "4": Version(181, 86, 114),
    "5": Version(181, 86, 114),
    "6": Version(189, 86, 114),
    "8": Version(214, 86, 118),
}


class AllFt:
    """`flights` is keyed by IFPS id, and has each flight's off_block_s, state and FILED_COSTS."""

    def __init__(self, file: InputFile, ledger: Ledger) -> None:
        lines = read_lines(file, ";", ledger)
        if lines.widths[0] > 1 or (name := lines.text(1)[0]) not in VERSIONS:
            lines.fail(0, f"an ALL_FT+ file begins with its version, one of {', '.join(VERSIONS)}")
        self.label, self._version = file.label, VERSIONS[name]
        self._lines = lines = lines.where(np.arange(len(lines)) > 0)
        # Some writers end a line with a separator.
        width = self._version.fields
        lines.expect_fields(width, width + 1, f"a line of version {name}")
        fields = {"origin": 1, "destination": 2, "callsign": 3, "operator": 4, "aircraft_type": 5}
        fields |= {"state": 20, "registration": 58, "flight_type": 59}
        self.flights = flight_table(
            file.label,
            pd.Index(lines.number),
            flight_id=lines.text(7).where(lines.text(7) != "", lines.text(23)),
            off_block_s=lines.dates_s(18, TIME, "YYYYMMDDHHMMSS"),
            **{column: lines.text(field) for column, field in fields.items()},
            **{
                column: np.nan if name == "2" else _amounts(lines, field)
                for column, field in FILED_COSTS.items()
            },
        )

    def journeys(self, ledger: Ledger, *, flown: bool) -> Journeys:
        """With the file's own crossings. A profile runs from its first point to its last."""
        field = self._version.flown_points if flown else self._version.filed_points
        points, flight = self._items(field, 9, "a point")
        passed_s = points.dates_s(1, TIME, "YYYYMMDDHHMMSS")
        times_s = pd.Series(passed_s).groupby(flight)
        flights = self.flights.assign(departure_s=times_s.min(), arrival_s=times_s.max())
        flights = flights.drop(columns=list(FILED_COSTS)) if flown else flights
        segments = joined_points(_placed(points).assign(flight=flight, s=passed_s).dropna())
        flights = ledger.without(flights, flights["state"] == "CA", "it was cancelled")
        flights = ledger.without(flights, flights["departure_s"].isna(), "it has no profile")
        flights = ledger.without(flights, flights["flight_id"] == "", "it has no id")
        flights = ledger.without(flights, flights["flight_id"].duplicated(), "its id is repeated")

        items, flight = self._items(field + 2, 10, "an airspace")
        entry_s, exit_s = (items.dates_s(part, TIME, "YYYYMMDDHHMMSS") for part in (1, 3))
        visits = {"flight": flight, "sector": items.name(2), "entry_s": entry_s, "exit_s": exit_s}
        elementary = pd.DataFrame(visits)[items.text(4) == "ES"]
        return Journeys(flights, segments, elementary).only(flights)

    def _items(self, field: int, parts: int, what: str) -> tuple[Lines, np.ndarray]:
        """A profile's items, with their parts as fields, and each one's flight."""
        texts = pc.utf8_trim_whitespace(pc.list_element(self._lines.fields, field - 1))
        profiles = pc.utf8_split_whitespace(texts)
        flight = np.array(pc.list_parent_indices(profiles), np.int64)
        label = f"{self._lines.label}, field {field}"
        items = Lines(label, self._lines.number[flight], pc.split_pattern(profiles.values, ":"))
        is_filled = np.array(pc.not_equal(profiles.values, ""))
        items = items.where(is_filled)
        items.expect_fields(parts, np.inf, what)
        return items, flight[is_filled]


def _amounts(lines: Lines, field: int) -> Floats:
    """NaN where the field is empty."""
    is_given = (lines.text(field) != "").to_numpy()
    values = np.full(len(lines), np.nan)
    values[is_given] = lines.where(is_given).numbers(field, "an amount", 0, 500_000)
    return values


def _placed(points: Lines) -> pd.DataFrame:
    """Each point's lon, lat and fl. They are NaN where other text stands for them."""
    texts, levels = points.text(7), points.text(4)
    texts = texts.where(texts.str.match(POSITION))

    def degrees(first: int, letter: int, most: float) -> pd.Series:
        digits = _as_numbers(texts.str[first:letter])
        size = digits // 10_000 + digits // 100 % 100 / 60 + digits % 100 / 3600
        return size.where(size <= most) * np.where(texts.str[letter].isin(["S", "W"]), -1, 1)

    level_fl = _as_numbers(levels.where(levels.str.fullmatch(r"-?\d{1,3}")))
    return pd.DataFrame({"lon": degrees(7, 14, 180), "lat": degrees(0, 6, 90), "fl": level_fl})


def _as_numbers(digits: pd.Series) -> pd.Series:
    return pd.Series(np.array(pc.cast(pa.array(digits), pa.float64())))
