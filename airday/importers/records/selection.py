"""Choose the flights that belong in the day. Every other goes into the account."""

import datetime
from collections.abc import Sequence

import pandas as pd
import shapely

from airday.importers.geometry.airspace import Volume
from airday.importers.options import Kept
from airday.importers.records.account import Ledger
from airday.importers.records.airports import Airports
from airday.importers.records.journeys import DAY_S
from airday.system.errors import InputError
from airday.tables.schema import MAX_FLIGHT_MIN

# Without --date, no departure may lie further than this from the middle one.
FURTHEST_S = 36 * 3600
# No ICAO code, and a plan filed in the air.
NO_AIRPORT = ("ZZZZ", "AFIL")
# How the ICAO codes of Europe's airports begin, with the Canaries, Ukraine and the Caucasus.
EUROPE = ("E", "L", "BI", "BK", "GC", "GE", "UB", "UD", "UG", "UK")
# ICAO type designators.
HELICOPTERS = """
A109 A119 A129 A139 A149 A169 A189 ALO2 ALO3 AS32 AS3B AS50 AS55 AS65 B06 B105 B212 B214 B222 B230
B407 B412 B427 B429 B430 B505 BK17 EC20 EC25 EC30 EC35 EC45 EC55 EC75 EH10 EN28 EN48 EXPL G2CA GAZL
H160 H269 H47 H500 H53 H60 H64 KA32 LYNX MD52 MD60 MI17 MI2 MI24 MI26 MI8 NH90 PUMA R22 R44 R66 S61
S76 S92 TIGR UH1 W3
"""
MILITARY = """
A10 A400 AJET B52 C130 C135 C160 C17 C27J C30J C5M E3CF E3TF EUFI F15 F16 F18H F18S F35 F4 HAWK K35R
M346 MG29 MIR2 P3 P8 R135 RFAL SB39 SU27 TOR V22
"""


def of_the_date(flights: pd.DataFrame, date: datetime.date | None, ledger: Ledger) -> pd.DataFrame:
    """Those that are in the air at some time of the date (UTC)."""
    departure_s = flights["departure_s"]
    if date is not None:
        midnight_s = midnight_of(date)
        is_other = (departure_s >= midnight_s + DAY_S) | (flights["arrival_s"] < midnight_s)
        return ledger.without(flights, is_other, f"it does not fly on {date}")
    middle_s = departure_s.quantile(0.5, interpolation="lower")
    if (away_s := (departure_s - middle_s).abs()).max() > FURTHEST_S:
        far = flights.iloc[int(away_s.argmax())]
        raise InputError(
            f"{far['source']}, row {far['row']}: flight {far['flight_id']!r} leaves on "
            f"{date_of(far['departure_s'])}, but the middle flight on {date_of(middle_s)}. "
            "Correct the date, or choose one day with --date."
        )
    return flights


def plannable(flights: pd.DataFrame, ledger: Ledger) -> pd.DataFrame:
    """With the names that a day needs, and a length that it allows."""
    is_long = flights["arrival_s"] - flights["departure_s"] >= 60 * MAX_FLIGHT_MIN
    flights = ledger.without(flights, is_long, f"it lasts over {MAX_FLIGHT_MIN // 60} hours")
    for end in ("origin", "destination"):
        is_unknown = flights[end].isin([*NO_AIRPORT, ""])
        reason = f"its {end} has no code, so it shares no route"
        ledger.note(flights[is_unknown], "repaired", reason)
        made_up = "ZZZZ-" + flights["flight_id"] + f"-{end}"
        flights = flights.assign(**{end: flights[end].mask(is_unknown, made_up)})
    has_no_type = flights["aircraft_type"] == ""
    ledger.note(flights[has_no_type], "repaired", "it has no aircraft type, and gets ZZZZ")
    return flights.assign(aircraft_type=flights["aircraft_type"].mask(has_no_type, "ZZZZ"))


def scheduled_kinds(
    flights: pd.DataFrame,
    keep: Sequence[Kept],
    airports: Airports,
    volumes: Sequence[Volume],
    ledger: Ledger,
) -> pd.DataFrame:
    """Without the kinds of flight that the paper leaves out, unless they are to be kept."""
    types = flights["aircraft_type"].str.upper()
    is_military = types.isin(MILITARY.split()) | (flights["flight_type"] == "M")
    kinds = {
        "same-airport": ("it lands where it took off", flights["origin"] == flights["destination"]),
        "helicopters": ("it is a helicopter", types.isin(HELICOPTERS.split())),
        "military": ("it is military", is_military),
        "overflights": ("it is an overflight", _is_overflight(flights, airports, volumes)),
    }
    for kind, (reason, is_of_kind) in kinds.items():
        if not {kind, "all"} & set(keep):
            why = f"{reason} (--keep {kind})"
            flights = ledger.without(flights, is_of_kind[flights.index], why)
    return flights


def midnight_of(date: datetime.date) -> int:
    return (date - datetime.date(1970, 1, 1)).days * DAY_S


def date_of(epoch_s: float) -> datetime.date:
    return datetime.date(1970, 1, 1) + datetime.timedelta(days=epoch_s // DAY_S)


def _is_overflight(
    flights: pd.DataFrame, airports: Airports, volumes: Sequence[Volume]
) -> pd.Series:
    """In European traffic, a flight with neither airport in Europe or under the airspace given.

    The airspace alone would not do: one centre's sectors serve mostly flights from elsewhere.
    """
    codes = pd.concat([flights["origin"], flights["destination"]]).drop_duplicates()
    european = set(codes[codes.str.startswith(EUROPE) & (codes.str.len() == 4)])

    def touches(inside: set[str]) -> pd.Series:
        return flights["origin"].isin(inside) | flights["destination"].isin(inside)

    if not touches(european).mean() > 0.5:
        return pd.Series(False, flights.index)
    known = airports.served_by(flights)
    points = shapely.points(known[["longitude", "latitude"]].to_numpy())
    under, _ = shapely.STRtree([volume.outline for volume in volumes]).query(points, "intersects")
    unknown = codes[codes.str.startswith("ZZZZ-")]
    return ~touches({*european, *known["airport"].iloc[under], *unknown})


def assume_date(flights: pd.DataFrame, date: datetime.date | None, ledger: Ledger) -> None:
    if date is not None:
        ledger.assume("The date", f"{date} (--date): the flights in the air on it, by UTC")
    elif len(flights):
        first, last = (date_of(s) for s in flights["departure_s"].agg(["min", "max"]))
        dates = f"on {first}" if first == last else f"from {first} to {last}"
        ledger.assume("The date", f"no --date, so every flight; they leave {dates}, by UTC")
