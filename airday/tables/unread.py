"""Warn of a column that is not read, but looks as if it should count.

A quarter hour's capacity would otherwise be taken for an hour's, or one airport's arrivals for all
of a sector's traffic, without a word.
"""

import re
from collections.abc import Sequence
from difflib import get_close_matches

from airday.tables.schema import DAY_TABLES, FLOWS, Schema, name_key

UNIT = re.compile(r"min(ute)?s?$")
# As near as one slip in a word of seven letters.
LEAST_LIKENESS = 0.85

ENDS = "origin destination adep ades from to aircraft_type type via"
AIRLINES = "operator airline carrier callsign flight_id"
LEVELS = "min_fl max_fl flight_level fl level lower upper floor ceiling"
TIMES = "start end start_time end_time valid_from valid_to date days"
SWITCHES = "active enabled disabled"
EXEMPT = "exempt exempted exemption exemptions is_exempt"
WINDOWS = "max_early max_late max_delay cancel_cost"

EVERY_ROW = "Every row counts. Delete those that should not."
IN_FLIGHTS = "Give max_early_min, max_late_min or cancel_cost_min in the flights table."
BY_LEVEL = "Make each band of levels a sector of its own."
IN_CAPACITIES = "Limits belong in the capacities table."
# For each table, headings that ask for something that is said in another way, and that way.
ELSEWHERE = {
    "flights": {
        EXEMPT: "To exempt a flight from delay, give it 0 for max_early_min and max_late_min.",
        "window max_shift": "Give max_early_min and max_late_min.",
        "earliest latest earliest_departure latest_departure": (
            "Give max_early_min and max_late_min, in minutes from the request."
        ),
        "cancellable cancelable can_cancel may_cancel": (
            "To let a flight be cancelled, give it a cancel_cost_min."
        ),
        f"cancel cancelled canceled {SWITCHES}": EVERY_ROW,
        "reroute no_reroute can_reroute": (
            "A flight may take any route of its airports and aircraft type, unless it is pinned "
            "or you give --no-reroute."
        ),
        "turnaround min_turnaround": "--turnaround sets it for all flights.",
        "flow": "The flows table says which routes are in a flow.",
    },
    "routes": {
        f"{SWITCHES} closed available": EVERY_ROW,
        f"{TIMES} {AIRLINES}": "A route is open all day, to all flights of its airports and type.",
        "flow": "The flows table says which routes are in a flow.",
        "capacity": IN_CAPACITIES,
        WINDOWS: IN_FLIGHTS,
    },
    "crossings": {"capacity": IN_CAPACITIES},
    "capacities": {
        f"{ENDS} role include exclude except only": (
            "To limit a part of the traffic, describe it in a flows table and name it under flow."
        ),
        EXEMPT: (
            "To leave flights out of a limit, give its flow an exclude row. To exempt them from "
            "delay, give them 0 for max_early_min and max_late_min."
        ),
        AIRLINES: "A limit can count a flow of routes alone, but no single operator or flight.",
        LEVELS: BY_LEVEL,
        SWITCHES: EVERY_ROW,
        "closed": "To close a place, give it a capacity of 0.",
        "spread": "Add a row with a shorter per_min, or give spread_min in a what-if.",
        "scale": "Change the capacity itself, or give scale in a what-if.",
        "occupancy peak sustained": "Add a row of the kind occupancy.",
        "configuration": "A sector's rows hold whenever it is open.",
        WINDOWS: IN_FLIGHTS,
    },
    "flows": {
        AIRLINES: "A flow is made of routes, so it cannot pick an operator or a flight.",
        LEVELS: BY_LEVEL,
        f"{TIMES} location kind capacity rate": f"{IN_CAPACITIES} Name the flow there.",
        f"{EXEMPT} include exclude except": "Give such a row the role include or exclude.",
    },
    "airports": {"capacity rate curfew closed": IN_CAPACITIES},
    "delays": {
        f"{ENDS} {AIRLINES} airport": "Every flight draws from all of the delays.",
    },
    "parts": {"capacity": IN_CAPACITIES, TIMES: "The openings table says when a sector is open."},
    "configurations": {
        "capacity": IN_CAPACITIES,
        f"{TIMES} {SWITCHES}": "The openings table says when a configuration is open.",
    },
    "openings": {"capacity": IN_CAPACITIES, "max_sectors": "It belongs in the staffing table."},
    "staffing": {
        "min_sectors": "Only the most sectors can be given.",
        "min_open": "--min-open sets it for all units.",
        "configuration": "It belongs in the openings table.",
    },
    "series": {
        f"{SWITCHES} cancelled": EVERY_ROW,
        "arrival arrival_time": "Give block_min, the minutes from the departure to the arrival.",
        "timezone time_zone utc_offset": "A season's times are in UTC.",
    },
    "limits": {
        SWITCHES: EVERY_ROW,
        f"runway stand {AIRLINES} {ENDS}": "A limit counts all series at its airport and terminal.",
        "timezone time_zone utc_offset": "A season's times are in UTC.",
    },
    "turnarounds": {f"{SWITCHES} {TIMES}": "Every row holds, on all dates of its two series."},
    "transfers": {
        "max_connect": "Only the least time can be given.",
        "weight priority optional protected": "All are kept. Delete those that may break.",
    },
}
# Any other column of flows is likely to be a condition, without which the flow is too wide.
REMARKS = re.compile(r"name|description|comment|note|remark|reason|source|^id$|^$")


def unread_warnings(
    headings: Sequence[str], names: Sequence[str | None], schema: Schema, source: str
) -> list[str]:
    """`names` has the column that each heading is read as, or None."""
    return [
        f"{source}: the column {heading!r} is not read. {remedy}"
        for heading, name in zip(headings, names, strict=True)
        if name is None and (remedy := _remedy(_stem(heading), names, schema))
    ]


def _remedy(stem: str, names: Sequence[str | None], schema: Schema) -> str | None:
    absent = [column for column in schema.columns if column.name not in names]
    meant = [column.name for column in absent if stem in map(_stem, column.lookalikes)]
    if not meant and (schema in DAY_TABLES or schema.name in ELSEWHERE):
        for headings, remedy in ELSEWHERE.get(schema.name, {}).items():
            if stem in map(_stem, headings.split()):
                return remedy
        stems = {_stem(column.name): column.name for column in absent}
        meant = [stems[near] for near in get_close_matches(stem, stems, 1, LEAST_LIKENESS)]
    if meant:
        return f"If it holds {meant[0]}, give it that name."
    if schema is FLOWS and not REMARKS.search(stem):
        return "A flow picks routes by origin, destination, aircraft_type and via alone."
    return None


def _stem(heading: str) -> str:
    return UNIT.sub("", name_key(heading))
