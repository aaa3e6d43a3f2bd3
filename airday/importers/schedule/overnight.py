"""In one airport's movements, a flight that lands early in the day left on the day before."""

import pandas as pd

from airday.importers.records.account import Ledger
from airday.importers.records.journeys import DAY_S
from airday.importers.schedule.dates import is_timetable
from airday.importers.schedule.sheets import Sheet
from airday.importers.schedule.times import clock_zones, timed, written_times, zone_offsets_s
from airday.tables.schema import DateOrder

FEWEST_MOVEMENTS = 3
LEAST_SHARE = 0.9


def with_overnight_arrivals(
    flights: pd.DataFrame, sheet: Sheet, order: DateOrder | None, ledger: Ledger
) -> pd.DataFrame:
    """The order of the rows shows whether the day is the arrival's. If it does not, warn."""
    airport = _shared_airport(flights)
    if airport is None or not sheet.has("arrival") or is_timetable(sheet):
        return flights
    written = written_times(sheet, "arrival", order)
    is_open = (flights["destination"] == airport) & flights["is_clock"] & written["is_clock"]
    is_open &= written[["days_later", "day"]].isna().all(axis=1) & flights["day"].isna()
    lands_s = timed(flights, sheet, order, ledger.aside())["lands_s"]
    lands_s += zone_offsets_s(lands_s, clock_zones(flights, sheet, "arrival", "destination"))
    is_overnight = is_open & (lands_s + written["offset_s"].fillna(0) >= flights["date_s"] + DAY_S)
    by_arrival = _is_in_order(written["wall_s"][is_open]) and not (
        flights["wall_s"][is_open].is_monotonic_increasing
    )
    is_undated = not sheet.has("date") and sheet.table.rows["day"].isna().all()
    if by_arrival and is_undated:
        repair = f"it lands at {airport} on the date, so it left on the day before"
        ledger.note(flights[is_overnight], "repaired", repair)
        return flights.assign(date_s=flights["date_s"] - DAY_S * is_overnight)
    sheet.table.warn(
        is_overnight & bool(by_arrival or is_undated),
        lambda _: f"it is taken to leave on the date, and to land at {airport} on the next day",
        f"If these are the movements at {airport} on that date, such flights left on the day "
        "before. Then write each departure with its date.",
    )
    return flights


def _shared_airport(flights: pd.DataFrame) -> str | None:
    if len(flights) < FEWEST_MOVEMENTS:
        return None
    counts = pd.concat([flights["destination"], flights["origin"]]).value_counts()
    return str(counts.index[0]) if counts.iloc[0] >= LEAST_SHARE * len(flights) else None


def _is_in_order(times_s: pd.Series) -> bool:
    """With the earliest first, which a list by departures that wraps at midnight has not."""
    steps = times_s.diff().dropna()
    return len(steps) > 0 and (steps >= 0).mean() >= LEAST_SHARE and steps.min() > -DAY_S / 8
