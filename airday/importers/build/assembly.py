"""Put a day together from what a source has loaded."""

import numpy as np
import pandas as pd

from airday.day.day import ROUTE_GROUP, Day
from airday.day.limit import is_occupancy
from airday.day.units import collapsed_crossings
from airday.files.day_files import day_from_frames
from airday.importers.build.capacities import capacities_and_flows
from airday.importers.build.derived_capacities import doubt_alert_values, with_shares_of_peaks
from airday.importers.build.part_routes import PartRouteBook
from airday.importers.build.route_costs import count_stand_ins, with_costs
from airday.importers.build.routes import RouteBook
from airday.importers.build.tracks import route_points, track_rows
from airday.importers.geometry.airspace import feature_collection
from airday.importers.records.journeys import DAY_S
from airday.importers.sources.inputs import Inputs, Loaded
from airday.system.errors import require
from airday.tables.schema import SECTOR_KINDS
from airday.tables.times import utc_times


def assemble(name: str, loaded: Loaded, inputs: Inputs) -> Day:
    book = RouteBook() if loaded.open_parts is None else PartRouteBook(loaded.open_parts)
    flights, ledger = loaded.requested.flights, inputs.ledger
    added = [] if "journey" in flights else [(loaded.requested, book.add(loaded.requested, ledger))]
    added += [(journeys, book.add(journeys)) for journeys in loaded.alternatives]
    route_id = added[0][1]
    filed = [journeys.flights.assign(route_id=ids) for journeys, ids in added]
    if "journey" in flights:
        route_id = route_id[flights["journey"]].set_axis(flights.index)
        filed = [flights.assign(route_id=route_id)]
    flown = None
    if loaded.actual is not None:
        added.append((loaded.actual, book.add(loaded.actual, are_alternatives=False)))
        flown = loaded.actual.flights.assign(route_id=added[-1][1])
    actual_s, actual_route_id = _actual(flights, flown, inputs)
    texts = ["flight_id", *ROUTE_GROUP, "registration", "operator", "callsign"]
    flight_rows = flights[texts].assign(
        departure=utc_times(flights["departure_s"] // 60),
        route_id=route_id,
        actual_departure=utc_times(actual_s // 60),
        actual_route_id=actual_route_id,
    )
    routes, crossings = book.routes(), book.crossings()
    if len(crossings) > 0:
        has_entries = route_id.isin(crossings["route_id"].unique())
        ledger.note(flights[~has_entries], "doubtful", "it enters none of the sectors")
    else:
        _check_is_of_airports_alone(loaded, inputs)
    counted, lacking_exits = crossings, book.lacking_exits()
    if (parts := loaded.units.get("parts")) is not None:
        # A part needs an exit. With one at its entry, the next part is a new entry.
        filled = crossings["exit_min"].fillna(crossings["entry_min"])
        is_part = crossings["sector"].isin(parts["part"].unique())
        crossings = crossings.assign(exit_min=crossings["exit_min"].mask(is_part, filled))
        counted = pd.concat([crossings, collapsed_crossings(crossings, parts)], ignore_index=True)
    crossed = set(counted["sector"].unique())
    volumes = [volume for volume in loaded.volumes if volume.sector in crossed]
    airports = inputs.airports.served_by(flights)
    points = route_points(added, routes)
    routes = with_costs(routes, points, filed, inputs.airports, ledger)
    count_stand_ins(route_id, routes, ledger)
    capacities, flows = capacities_and_flows(
        flight_rows, routes, counted, lacking_exits, loaded, inputs
    )
    day = day_from_frames(
        name=name,
        flights=flight_rows.reset_index(drop=True),
        routes=routes,
        crossings=crossings,
        capacities=capacities,
        flows=flows,
        airports=airports if len(airports) else None,
        parts=parts,
        configurations=loaded.units.get("configurations"),
        openings=loaded.units.get("openings"),
        staffing=loaded.units.get("staffing"),
        tracks=track_rows(points, routes) if len(points) else None,
        sectors=feature_collection(volumes) if volumes else None,
    )
    if "journey" in flights and is_occupancy(day.capacities).any():
        ledger.warnings.append(
            "A schedule has no tracks, so occupancy is counted from the exits of made-up routes."
        )
    if inputs.options.occupancy == "faa":
        doubt_alert_values(day, ledger)
    return day if inputs.options.capacity_share is None else with_shares_of_peaks(day)


def _check_is_of_airports_alone(loaded: Loaded, inputs: Inputs) -> None:
    require(
        not loaded.volumes,
        "No flight enters any sector. Check that the airspace covers the traffic, that its points "
        "have the longitude first, and that its levels are in hundreds of feet.",
    )
    given = inputs.capacities
    limits_sectors = given is not None and given.rows["kind"].str.lower().isin(SECTOR_KINDS).any()
    options = inputs.options
    require(
        not (limits_sectors or options.occupancy or options.airspace or loaded.periods is not None),
        "There are no sectors to fly through. Give --airspace: GeoJSON, .are with .sls, "
        "or .gar with .gsl.",
    )
    inputs.ledger.assume("There is no airspace, so only airports are limited.")
    if given is None:
        inputs.ledger.warnings.append("Only airports are limited. For sectors, give --airspace.")


def _actual(
    flights: pd.DataFrame, flown: pd.DataFrame | None, inputs: Inputs
) -> tuple[pd.Series, pd.Series]:
    """Each flight's actual take-off and route, as far as they are known."""
    actual_s = flights.get("actual_s", pd.Series(np.nan, flights.index))
    route_id = pd.Series("", flights.index, dtype="str")
    if flown is not None:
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
