"""Put a day together from what a source has loaded."""

from dataclasses import replace

import numpy as np
import pandas as pd

from airday.day import ROUTE_GROUP, Day
from airday.day_checks import check_periods
from airday.files.day_files import day_from_frames
from airday.importers.airspace import feature_collection
from airday.importers.capacities import PLACE, derived, every_place, without_places
from airday.importers.inputs import Inputs, Loaded
from airday.importers.journeys import DAY_S
from airday.importers.routes import RouteBook
from airday.system.errors import require
from airday.tables.times import utc_times
from airday.tables.typed import typed_tables


def assemble(name: str, loaded: Loaded, inputs: Inputs) -> Day:
    book, flights = RouteBook(), loaded.requested.flights
    if "journey" in flights:
        route_id = book.add(loaded.alternatives[0])[flights["journey"]].set_axis(flights.index)
    else:
        route_id = book.add(loaded.requested)
        for journeys in loaded.alternatives:
            book.add(journeys)
    actual_s, actual_route_id = _actual(loaded, book, inputs)
    texts = ["flight_id", *ROUTE_GROUP, "registration", "operator", "callsign"]
    flight_rows = flights[texts].assign(
        departure=utc_times(flights["departure_s"] // 60),
        route_id=route_id,
        actual_departure=utc_times(actual_s // 60),
        actual_route_id=actual_route_id,
    )
    routes, crossings = book.routes(), book.crossings()
    require(
        len(crossings) > 0,
        "No flight enters any sector. Check that the airspace covers the traffic, that its points "
        "have the longitude first, and that its levels are in hundreds of feet.",
    )
    has_entries = route_id.isin(crossings["route_id"].unique())
    inputs.ledger.note(flights[~has_entries], "doubtful", "it enters none of the sectors")
    crossed = set(crossings["sector"].unique())
    volumes = [volume for volume in loaded.volumes if volume.sector in crossed]
    airports = inputs.airports.table(
        [*flights["origin"].unique(), *flights["destination"].unique()]
    )
    day = day_from_frames(
        name=name,
        flights=flight_rows.reset_index(drop=True),
        routes=routes,
        crossings=crossings,
        capacities=_capacities(every_place(flight_rows, routes, crossings), loaded, inputs),
        airports=airports if len(airports) else None,
        sectors=feature_collection(volumes) if volumes else None,
    )
    share = inputs.options.capacity_share
    return day if share is None else replace(day, capacities=derived(day, share))


def _actual(loaded: Loaded, book: RouteBook, inputs: Inputs) -> tuple[pd.Series, pd.Series]:
    """Each flight's actual take-off and route, as far as they are known."""
    flights = loaded.requested.flights
    actual_s = flights.get("actual_s", pd.Series(np.nan, flights.index))
    route_id = pd.Series("", flights.index, dtype="str")
    if loaded.actual is not None:
        flown = loaded.actual.flights.assign(
            route_id=book.add(loaded.actual, are_alternatives=False)
        )
        flown = flown.set_index("flight_id").reindex(flights["flight_id"]).set_axis(flights.index)
        actual_s, route_id = flown["departure_s"].fillna(actual_s), flown["route_id"].fillna("")
        if actual_s.isna().all():
            inputs.ledger.warnings.append(
                "No actual trajectory has the id of a flight of the day. If the second file is "
                "another day's, give it after --history."
            )
    is_far = (actual_s - flights["departure_s"]).abs() > 2 * DAY_S
    inputs.ledger.note(flights[is_far], "repaired", "its actual time is days away, and is dropped")
    return actual_s.mask(is_far), route_id.mask(is_far, "")


def _capacities(used: pd.DataFrame, loaded: Loaded, inputs: Inputs) -> pd.DataFrame:
    """The user's table first, then the source's own, then the share of what is left."""
    share, given = inputs.options.capacity_share, _given(used, inputs)
    periods = used.assign(capacity=np.nan)
    if loaded.periods is not None:
        own = loaded.periods.merge(used[PLACE])
        periods = pd.concat([own, without_places(periods[periods["kind"] != "sector"], own)])
    if given is not None:
        periods = without_places(periods, given)
    is_lacking = periods["capacity"].isna()
    if share is None:
        lacking = periods["location"][is_lacking & (periods["kind"] == "sector")].unique().tolist()
        inputs.ledger.warn_of(
            lacking, "These sectors have no capacity (--capacity-share gives them one)"
        )
        periods = periods[~is_lacking]
    else:
        periods = periods.assign(derived_share=np.where(is_lacking, share, np.nan)).fillna(
            {"capacity": 0}
        )
    table = pd.concat([periods, given], ignore_index=True)
    require(len(table) > 0, "No place has a capacity. Give --capacities, or --capacity-share 0.9.")
    return table


def _given(used: pd.DataFrame, inputs: Inputs) -> pd.DataFrame | None:
    """An airport that the table names by its IATA code is found under its ICAO code."""
    if inputs.capacities is None:
        return None
    [table] = typed_tables([inputs.capacities], inputs.options.date_order)
    rows, names = table.rows, set(used["location"])
    found = {code: inputs.airports.find(code) for code in set(rows["location"]) - names}
    icao = rows["location"].map({code: airport.code for code, airport in found.items() if airport})
    rows["location"] = rows["location"].mask(icao.isin(names) & (rows["kind"] != "sector"), icao)
    check_periods(table)
    inputs.ledger.warnings += table.warnings
    unused = without_places(rows, used)["location"].unique().tolist()
    inputs.ledger.warn_of(
        unused, f"{table.source}: no route uses these places, so check their spelling"
    )
    is_on_the_day = (rows["end"] > used["start"].min()) & (rows["start"] < used["end"].max())
    require(
        bool(is_on_the_day.any()),
        f"{table.source} has no period near the flights' date, "
        f"{used['start'].min() + pd.Timedelta(days=1):%Y-%m-%d}. Correct its dates.",
    )
    return rows
