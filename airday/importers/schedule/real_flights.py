"""Leave out the rows of a schedule that are no flight, or repeat another's."""

import pandas as pd

from airday.importers.records.account import Ledger
from airday.importers.schedule.layouts import MARKS, NO, SHARED, YES
from airday.importers.schedule.sheets import Sheet

# IATA's codes for lorries, coaches, cars, boats and trains, and its two kinds of surface service.
SURFACE_TYPES = ("RFS", "BUS", "LMO", "LCH", "HOV", "TRN", "TRS", "TGV", "ICE", "THS", "THT", "TSL")
SURFACE_SERVICES = ("U", "V")
SAME_TAKE_OFF = ["origin", "destination", "departure_s"]


def without_marked_rows(flights: pd.DataFrame, sheet: Sheet, ledger: Ledger) -> pd.DataFrame:
    rows = sheet.table.rows.loc[flights.index]
    is_codeshare = rows["operating"].str.fullmatch(NO, case=False)
    is_codeshare |= rows["codeshare"].str.fullmatch(f"{YES}|{SHARED}", case=False)
    reasons = {
        "it is a codeshare of another airline's flight": is_codeshare,
        "it goes by road, rail or water": rows["aircraft_type"].str.upper().isin(SURFACE_TYPES)
        | rows["service"].str.upper().isin(SURFACE_SERVICES),
        "it stops on the way, so it is not one leg": rows["stops"].str.match("0*[1-9]"),
        "it has no origin": rows["origin"] == "",
        "it has no destination": rows["destination"] == "",
    }
    for reason, is_marked in reasons.items():
        flights = ledger.without(flights, is_marked[flights.index], reason)
    marks = (rows[name].str.fullmatch(MARKS[name], case=False) for name in filter(sheet.has, MARKS))
    return flights.assign(marks_codeshares=any(is_known.all() for is_known in marks))


def without_untimed_rows(flights: pd.DataFrame, sheet: Sheet, ledger: Ledger) -> pd.DataFrame:
    is_untimed = sheet.table.rows["departure"][flights.index] == ""
    is_trip = (flights["origin"] != "") & (flights["destination"] != "")
    return ledger.without(flights, is_untimed & is_trip, "it has no departure time")


def without_repeats(flights: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """One aircraft takes off once, under however many numbers the table lists it."""
    is_repeat = flights.duplicated(["flight_id", *SAME_TAKE_OFF, "registration"])
    flights = ledger.without(flights, is_repeat, "it repeats an earlier row")
    has_tail = flights["registration"] != ""
    is_same = has_tail & flights.duplicated([*SAME_TAKE_OFF, "registration"])
    # Rivals do leave together for one place, but seldom with the same type and arrival as well.
    tails_first = flights.loc[has_tail.sort_values(ascending=False, kind="stable").index]
    is_twin = tails_first.duplicated([*SAME_TAKE_OFF, "aircraft_type", "duration_s"])[flights.index]
    is_twin &= ~has_tail & ~flights["marks_codeshares"] & flights["duration_s"].notna()
    is_same |= is_twin & (flights["aircraft_type"] != "ZZZZ")
    doubt = "it has another row's airports and times, like a codeshare"
    ledger.note(flights[is_twin & ~is_same], "doubtful", doubt)
    return ledger.without(flights, is_same, "it is another row's flight under a second number")


def with_unique_ids(flights: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    is_shared = flights["flight_id"].duplicated(keep=False)
    repair = "its id is shared, so its origin and time are added"
    ledger.note(flights[is_shared], "repaired", repair)
    ids = flights["flight_id"].mask(is_shared, flights["flight_id"] + "-" + flights["leg"])
    copy = ids.groupby(ids).cumcount()
    return flights.assign(flight_id=ids.mask(copy > 0, ids + "-" + (copy + 1).astype("str")))
