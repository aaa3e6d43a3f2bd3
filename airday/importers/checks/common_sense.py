"""Test imported flights against what aircraft and airlines do. A misread file seldom passes."""

import numpy as np
import pandas as pd

from airday.day.earth import distance_km
from airday.importers.records.account import Ledger
from airday.importers.records.airports import Airports
from airday.importers.schedule.great_circles import estimated_duration_s
from airday.importers.schedule.times import zone_offsets_s
from airday.system.errors import InputError

ROWS_LISTED = 3
# A little above the fastest that airliners have gone in a jet stream.
FASTEST_KMH = 1400
# No flight takes this many times its estimate, and two hours more.
SLOWEST_TIMES, SLOWEST_EXTRA_S = 2, 2 * 3600
NIGHT_HOURS = 5
# Fewer flights than this show no pattern.
FEW_FLIGHTS, FEW_FOR_A_DAY = 4, 30
# Timetables and made-up durations overlap by this much without a fault.
OVERLAP_S = 30 * 60
LONGEST_MARGIN_S = 40 * 60
OTHER_CLOCK = {"utc": "local", "local": "utc"}


def with_believable_durations(
    flights: pd.DataFrame, airports: Airports, ledger: Ledger
) -> pd.DataFrame:
    """Of a schedule. A duration that no aircraft could have is dropped, and later estimated."""
    direct_km = distance_km(*airports.ends(flights))
    estimate_s = estimated_duration_s(flights["aircraft_type"], direct_km)
    duration_s, least_s = flights["duration_s"], np.maximum(3600 * direct_km / FASTEST_KMH, 60)
    most_s = np.minimum(SLOWEST_TIMES * estimate_s + SLOWEST_EXTRA_S, 24 * 3600)
    is_odd = (duration_s < least_s) | (duration_s > most_s)
    speeds = (3600 * direct_km / duration_s.clip(lower=1)).round().map("{:,.0f} km/h".format)
    remedy = (
        "Check the clocks of departure and arrival (--times), and that durations are minutes. "
        "With --column arrival= and --column duration_min= all durations are estimated."
    )
    fault = "flights would have a ground speed that no aircraft has"
    _report(flights, is_odd, speeds, fault, remedy, ledger, is_fatal=is_odd.mean() > 0.5)
    ledger.note(flights[is_odd], "repaired", "its duration is not believable, and is estimated")
    _doubt_clock_by_durations(flights, pd.Series(estimate_s, flights.index), ledger)
    return flights.assign(duration_s=duration_s.mask(is_odd))


def _doubt_clock_by_durations(flights: pd.DataFrame, estimate_s: pd.Series, ledger: Ledger) -> None:
    """By the wrong clock, flights one way gain the hours that those the other way lose."""
    flights = flights[flights["is_timed_by_arrival"] & (flights["clock"] != "")]
    origin_s, destination_s = (
        zone_offsets_s(flights["departure_s"], flights[f"{end}_zone"])
        for end in ("origin", "destination")
    )
    apart_s = (destination_s - origin_s) * np.where(flights["clock"] == "local", 1, -1)
    expected_s = estimate_s[flights.index]
    # Timetables add taxiing and a margin.
    expected_s += np.clip((flights["duration_s"] - expected_s).mean(), 0, LONGEST_MARGIN_S)
    other_s = (flights["duration_s"] + apart_s) % (24 * 3600)
    fits_other = (other_s - expected_s).abs() + 15 * 60 < (flights["duration_s"] - expected_s).abs()
    if fits_other.sum() > 0.75 * (apart_s != 0).sum():
        other = OTHER_CLOCK[flights["clock"][fits_other].iloc[0]]
        minutes = (flights["duration_s"] // 60).map("{:,.0f} min".format)
        fault = "flights between time zones have durations that fit another clock better"
        is_fatal = fits_other.sum() >= FEW_FLIGHTS and fits_other.mean() > 0.5
        is_fatal &= not flights["is_clock_stated"].any()
        remedy = f"Try --times {other}, or confirm the clock with --times {OTHER_CLOCK[other]}."
        _report(flights, fits_other, minutes, fault, remedy, ledger, is_fatal=is_fatal)


def doubt_aircraft_in_two_places(
    flights: pd.DataFrame, ledger: Ledger, *, is_schedule: bool
) -> None:
    legs = flights[flights["registration"] != ""].sort_values(["registration", "departure_s"])
    before = legs.groupby("registration")[["arrival_s", "row"]].shift()
    is_in_the_air = legs["departure_s"] < before["arrival_s"] - OVERLAP_S
    row_before = before["row"].astype("Int64").astype("str")
    details = legs["registration"] + " has not landed from row " + row_before
    remedy = "Check the registrations and dates."
    if is_schedule:
        remedy = (
            "A few are normal, because airlines swap aircraft. If there are many, check --date and "
            "--times, or leave the column unread with --column registration=."
        )
    is_fatal = is_schedule and is_in_the_air.sum() > max(len(flights) / 2, FEW_FLIGHTS)
    fault = "flights leave while their aircraft is in the air"
    _report(legs, is_in_the_air, details, fault, remedy, ledger, is_fatal=is_fatal)
    ledger.note(legs[is_in_the_air], "doubtful", "its aircraft is still on another flight")


def doubt_night_peak(flights: pd.DataFrame, airports: Airports, ledger: Ledger) -> None:
    """Few flights leave between midnight and five local time, so a peak there is suspect."""
    origins = flights["origin"]
    zones = origins.map({code: airports.zone(code) for code in origins.unique()})
    flights, zones = flights[zones != ""], zones[zones != ""]
    if len(flights) < FEW_FOR_A_DAY:
        return
    offset_s = zone_offsets_s(flights["departure_s"], zones)
    local_s = (flights["departure_s"] + offset_s) % (24 * 3600)
    is_night = local_s < NIGHT_HOURS * 3600
    is_suspect, is_fatal = is_night.mean() > NIGHT_HOURS / 24, False
    remedy = "Unless this is night traffic, check that the files' times are what the account says."
    if "clock" in flights and (clock := flights["clock"].mode()[0]):
        other_s = (local_s + (offset_s if clock == "local" else -offset_s)) % (24 * 3600)
        if (other_s < NIGHT_HOURS * 3600).mean() < is_night.mean() / 3:
            is_suspect = is_night.mean() > NIGHT_HOURS / 48
            is_fatal = is_night.mean() > 0.5 and not flights["is_clock_stated"].any()
            remedy = f"Try --times {OTHER_CLOCK[clock]}, or confirm the clock with --times {clock}."
    if is_suspect:
        times = pd.to_datetime(local_s[is_night], unit="s").dt.strftime("%H:%M")
        fault = f"flights leave between midnight and {NIGHT_HOURS:02}:00 local time"
        _report(flights, is_night, times, fault, remedy, ledger, is_fatal=is_fatal)


def _report(
    flights: pd.DataFrame,
    is_marked: pd.Series,
    details: pd.Series,
    fault: str,
    remedy: str,
    ledger: Ledger,
    *,
    is_fatal: bool,
) -> None:
    if not is_marked.any():
        return
    lines = [f"{is_marked.sum():,} of {len(flights):,} {fault}:"]
    for label, flight in flights[is_marked].head(ROWS_LISTED).iterrows():
        place = f"{flight['source']}, row {flight['row']}"
        trip = f"{flight['origin']} to {flight['destination']}"
        lines.append(f"{place}: {trip}, {details.at[label]}.")
    message = "\n".join([*lines, remedy])
    if is_fatal:
        raise InputError(message)
    ledger.warnings.append(message)
