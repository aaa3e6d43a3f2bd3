"""Doubt the entries of flights into sectors that they come nowhere near."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from airday.day.earth import distance_km, unit_vectors
from airday.importers.geometry.airspace import Volume
from airday.importers.geometry.circles import Circles, arc_km, circles_round
from airday.importers.records.account import NAMES_LISTED, Ledger
from airday.importers.records.airports import Airports
from airday.importers.records.journeys import Journeys
from airday.system.arrays import Bools, ints
from airday.system.errors import require

FAR_FROM_TRACK_KM = 200
# A way round closed airspace, or to an alternate, stays within this many times the direct
# distance, and this much more.
DETOUR_FACTOR, DETOUR_KM = 2, 1500


def doubt_far_sectors(
    journeys: Journeys, volumes: Sequence[Volume], airports: Airports, ledger: Ledger
) -> None:
    """Ready crossings are held against the track. Others are held against the two airports."""
    assert journeys.visits is not None
    entered = set(journeys.visits["sector"].unique())
    volumes = [volume for volume in volumes if volume.sector in entered]
    if not volumes:
        return
    group, sectors = pd.factorize(pd.Series([volume.sector for volume in volumes], dtype="str"))
    circles = circles_round(np.array([volume.outline for volume in volumes], object), ints(group))
    visits = journeys.visits[journeys.visits["sector"].isin(sectors)]
    circle = sectors.get_indexer(pd.Index(visits["sector"]))
    of_visits = Circles(circles.centre[circle], circles.radius_km[circle])
    if len(journeys.segments) and not journeys.is_cut:
        is_far, what = _is_far_from_track(visits, of_visits, journeys.segments), "its track"
        remedy = "Give the --airspace that the crossings were made with, longitude first."
    else:
        is_far = _is_far_from_airports(visits, of_visits, journeys.flights, airports)
        what = "the way between its airports"
        remedy = (
            "Check these tracks and --airspace, or give the airports' positions with --airports."
        )
    far = visits[is_far].drop_duplicates("flight")
    if far.empty:
        return
    flights = journeys.flights.loc[far["flight"]]
    rows = [
        f"{flight.source}, row {flight.row}: flight {flight.flight_id!r} from {flight.origin} to "
        f"{flight.destination} enters {sector!r}, which is far from {what}."
        for flight, sector in zip(flights[:NAMES_LISTED].itertuples(), far["sector"], strict=False)
    ]
    if len(far) > NAMES_LISTED:
        rows.append(f"... and {len(far) - NAMES_LISTED:,} more flights.")
    report = "\n".join([*rows, remedy])
    require(2 * len(far) <= visits["flight"].nunique(), report)
    ledger.warnings.append(report)
    ledger.note(flights, "doubtful", f"it enters a sector far from {what}")


def _is_far_from_track(visits: pd.DataFrame, circles: Circles, segments: pd.DataFrame) -> Bools:
    start, end = (segments[[f"{end}_lon", f"{end}_lat"]].to_numpy() for end in ("from", "to"))
    # No point of a segment is further from its start than the segment is long.
    starts, length_km = unit_vectors(start), distance_km(start, end)
    tracks, is_far = segments.groupby("flight").indices, np.zeros(len(visits), bool)
    for flight, own in visits.groupby("flight").indices.items():
        if (track := tracks.get(flight)) is not None:
            away_km = arc_km(circles.centre[own] @ starts[track].T) - length_km[track]
            is_far[own] = away_km.min(axis=1) - circles.radius_km[own] > FAR_FROM_TRACK_KM
    return is_far


def _is_far_from_airports(
    visits: pd.DataFrame, circles: Circles, flights: pd.DataFrame, airports: Airports
) -> Bools:
    """False where an airport is not known."""
    flight = flights.index.get_indexer(pd.Index(visits["flight"]))
    origin, destination = (unit_vectors(end)[flight] for end in airports.ends(flights))
    by_sector_km = sum(
        np.maximum(arc_km((end * circles.centre).sum(axis=1)) - circles.radius_km, 0)
        for end in (origin, destination)
    )
    direct_km = arc_km((origin * destination).sum(axis=1))
    return np.asarray(by_sector_km > DETOUR_FACTOR * direct_km + DETOUR_KM)
