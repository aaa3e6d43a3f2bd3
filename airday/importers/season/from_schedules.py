"""Find series, and the turnarounds between them, in timetables and in tables of dated flights."""

from collections import defaultdict
from itertools import permutations
from typing import Any

import pandas as pd

from airday.importers.options import Importing
from airday.importers.records.account import Ledger
from airday.importers.records.airports import Airports
from airday.importers.schedule.dates import date_order_of
from airday.importers.season.legs import TERMINALS, read_legs
from airday.importers.season.requests import Found, Request
from airday.importers.sources.from_schedule import description, schedule_sheets
from airday.season.message_lines import FLIGHT
from airday.season.periods import Days
from airday.system.archives import InputFile
from airday.tables.schema import DAY_MIN

# A flight is in one series on the dates on which all these are the same.
ALIKE = ["operator", "number", "origin", "destination", "minute", "block_min", "rank"]
DETAILS = ["seats", "aircraft_type", "service", *TERMINALS]
# A longer stay does not bind a series that moves by an hour or so.
LONGEST_GROUND_MIN = 4 * 60
REPEAT = "it repeats an earlier row"


def add_schedules(
    files: list[InputFile],
    options: Importing,
    span: range | None,
    airports: Airports,
    found: Found,
    ledger: Ledger,
) -> None:
    sheets = schedule_sheets(files, options, airports, ledger, for_season=True)
    order = date_order_of(sheets, None, options.date_order)
    periodic: list[pd.DataFrame] = []
    dated: list[pd.DataFrame] = []
    for sheet in sheets:
        if len(legs := read_legs(sheet, order, span, airports, ledger)):
            (periodic if "days" in legs else dated).append(legs)
        ledger.warnings += dict.fromkeys(sheet.table.warnings)
        ledger.assume(f"{sheet.table.source} is {sheet.layout.name}.", *description(sheet))
    if periodic:
        _add_timetable(pd.concat(periodic, ignore_index=True), found, ledger)
    if dated:
        _add_flights(pd.concat(dated, ignore_index=True), found, ledger)


def _request(leg: dict[str, Any], days: Days) -> Request:
    own = {name: leg[name] for name in (*ALIKE, *DETAILS)}
    # The number may be a whole designator, such as QQ101.
    if own["operator"] and not own["number"].isdigit():
        own["number"] = own["number"].removeprefix(own["operator"]).strip()
    elif not own["number"].isdigit() and (whole := FLIGHT.fullmatch(own["number"])):
        own |= whole.groupdict()
    own["seats"] = None if own["seats"] < 0 else own["seats"]
    return Request(**own, days=days)


def _add_timetable(legs: pd.DataFrame, found: Found, ledger: Ledger) -> None:
    """Each row is a series, or several if its times in UTC change with the clocks."""
    requests: dict[tuple[Any, ...], Request] = {}
    flown: dict[tuple[Any, ...], Days] = defaultdict(frozenset)
    is_kept = []
    for leg in legs[[*ALIKE, *DETAILS, "source", "row", "days"]].to_dict("records"):
        alike = tuple(leg[name] for name in ALIKE)
        is_kept.append(bool(days := leg["days"] - flown[alike]))
        flown[alike] |= days
        if (key := (leg["source"], leg["row"], alike)) in requests:
            requests[key].days |= days
        elif days:
            requests[key] = _request({str(name): of for name, of in leg.items()}, days)
    rows = legs.assign(is_kept=is_kept).sort_values("is_kept", ascending=False, kind="stable")
    rows = rows.drop_duplicates(["source", "row"])
    found.kept.append(ledger.without(rows, ~rows["is_kept"], REPEAT))
    found.requests += requests.values()
    _add_stops(list(requests.values()), found)


def _add_stops(requests: list[Request], found: Found) -> None:
    """One aircraft is taken to fly the legs of one flight number."""
    by_flight = defaultdict(list)
    for request in requests:
        if request.number:
            by_flight[request.flight].append(request)
    for legs in by_flight.values():
        for inbound, outbound in permutations(legs, 2):
            ground_min = (outbound.minute - inbound.minute - inbound.block_min) % DAY_MIN
            is_stop = inbound.destination == outbound.origin and ground_min <= LONGEST_GROUND_MIN
            if is_stop and inbound.meets(outbound, ground_min):
                found.turnarounds[inbound, outbound] = ground_min, False


def _add_flights(flights: pd.DataFrame, found: Found, ledger: Ledger) -> None:
    flights = ledger.without(flights, flights.duplicated([*ALIKE, "day"]), REPEAT)
    flights = flights.assign(series=flights.groupby(ALIKE, sort=False).ngroup())
    days = flights.groupby("series")["day"].agg(list)
    firsts = flights.drop_duplicates("series")[[*ALIKE, *DETAILS]].to_dict("records")
    requests = [
        _request({str(name): of for name, of in leg.items()}, frozenset(map(int, own)))
        for leg, own in zip(firsts, days, strict=True)
    ]
    found.requests += requests
    found.kept.append(flights)
    how = ["A series is a flight's dates with the same airports, time in UTC and block time."]
    if (flights["registration"] != "").any():
        _add_rotations(flights[flights["registration"] != ""], requests, found)
        how.append(
            "Two series have a turnaround if one aircraft flew them in a row, within "
            f"{LONGEST_GROUND_MIN // 60} hours, at least twice and on most dates of the shorter."
        )
    ledger.assume("Series are found in the dated flights.", *how)


def _add_rotations(flights: pd.DataFrame, requests: list[Request], found: Found) -> None:
    legs = flights.assign(leaves_min=flights["day"] * DAY_MIN + flights["minute"])
    legs = legs.sort_values(["registration", "leaves_min"])
    onward = legs.groupby("registration")[["series", "origin", "leaves_min"]].shift(-1)
    ground_min = onward["leaves_min"] - legs["leaves_min"] - legs["block_min"]
    meet = (onward["origin"] == legs["destination"]) & ground_min.between(0, LONGEST_GROUND_MIN)
    pairs = pd.DataFrame({"a": legs["series"], "b": onward["series"], "ground_min": ground_min})
    counts = pairs[meet].astype("int64").value_counts().sort_index().reset_index()
    for first, second, stay_min, count in counts.to_numpy().tolist():
        inbound, outbound = requests[first], requests[second]
        if (
            first != second
            and count >= 2
            and 2 * count > min(len(inbound.days), len(outbound.days))
        ):
            found.turnarounds[inbound, outbound] = stay_min, False
