"""An imported season's limits: the user's table, and those derived from the requests."""

import math
from collections import Counter, defaultdict
from dataclasses import replace

import pandas as pd

from airday.importers.records.account import Ledger
from airday.importers.records.airports import Airports
from airday.importers.season.requests import Request
from airday.season.schema import LIMITS
from airday.tables.schema import DAY_MIN
from airday.tables.sources import frame_table
from airday.tables.table import Table


def respell_airports(
    requests: list[Request], limits: Table | None, airports: Airports, ledger: Ledger
) -> None:
    """An airport that has both its codes in the files gets the one of its limits, or the first."""
    named = [] if limits is None else list(limits.rows["airport"].unique())
    named += [code for of in requests for code in (of.origin, of.destination) if code]
    first: dict[str, str] = {}
    spelling = {}
    for code in dict.fromkeys(named):
        airport = airports.find(code)
        spelling[code] = first.setdefault(airport.code if airport else code, code)
    for request in requests:
        request.origin = spelling.get(request.origin, "")
        request.destination = spelling.get(request.destination, "")
    if limits is not None:
        limits.rows["airport"] = limits.rows["airport"].map(spelling)
    if pairs := [f"{code} is {used}" for code, used in spelling.items() if code != used]:
        ledger.assume("Some airports go by two codes.", f"{', '.join(pairs)}.")


def with_derived_limits(given: Table | None, requests: list[Request], share: float) -> Table:
    """Each airport that has none gets this share of its busiest clock hour, rounded up."""
    loads: dict[str, Counter[int]] = defaultdict(Counter)
    for request in requests:
        lands_min = request.minute + request.block_min
        for airport, at_min in ((request.origin, request.minute), (request.destination, lands_min)):
            loads[airport].update((day * DAY_MIN + at_min) // 60 for day in request.days)
    limited = set() if given is None else set(given.rows["airport"])
    rows = [
        (airport, "movement", 60, max(math.ceil(share * max(load.values()) - 1e-9), 1), share)
        for airport, load in loads.items()
        if airport and airport not in limited
    ]
    frame = pd.DataFrame(rows, columns=["airport", "kind", "per_min", "capacity", "derived_share"])
    derived = frame_table(frame, LIMITS, "the derived limits")
    if given is None or given.rows.empty:
        return derived
    added = derived.rows.set_axis(derived.rows.index + given.rows.index.max())
    return replace(given, rows=pd.concat([given.rows, added]).fillna("").astype("str"))
