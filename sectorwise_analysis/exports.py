"""Write a run in the formats that other tools read."""

import json
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any, BinaryIO

import numpy as np
import pandas as pd
import shapely

from airday.day.plan import CANCELLED
from airday.system.errors import InputError
from airday.tables.times import time_text
from sectorwise_analysis.geography import Tracks, cut_at_date_line, flight_ends, sector_outlines
from sectorwise_analysis.openings import opening_table
from sectorwise_analysis.review.cancellations import cancellation_table
from sectorwise_analysis.review.fairness import by_operator
from sectorwise_analysis.review.hotspots import hotspot_table, sector_table
from sectorwise_analysis.review.measures import actions, flights_of, measures_of, reasons
from sectorwise_analysis.review.regulations import regulations_of
from sectorwise_analysis.review.review import Review, extras_table, rounded
from sectorwise_analysis.workbook import NOT_IN_XML, workbook_bytes, xml_text

if TYPE_CHECKING:
    import networkx as nx

METRES_PER_FLIGHT_LEVEL = 30.48


def write_parquet(review: Review, path: Path, operator: str | None = None) -> None:
    flights = _flights(review, operator)
    flights.attrs = _labels(review, operator)
    flights.to_parquet(path, index=False)


def write_workbook(review: Review, path: Path | BinaryIO, operator: str | None = None) -> None:
    tables = _run_sheets(review) if operator is None else _operator_sheets(review, operator)
    content = workbook_bytes(tables)
    path.write_bytes(content) if isinstance(path, Path) else path.write(content)


def write_geojson(review: Review, path: Path, operator: str | None = None) -> None:
    """Each flight on its assigned track, and each sector with its overloads and hotspots.

    The requested track of a rerouted or cancelled flight is a feature of its own. A flight with no
    track is a line between its airports. One that is cancelled or has no position has no geometry.
    """
    day = review.run.day
    tracks, outlines = Tracks(day), sector_outlines(day)
    if flight_ends(day) is None and not outlines and not tracks.has_track.any():
        raise InputError(
            "The day has no airport positions or sector outlines, and no tracks. "
            "Use another format."
        )
    features: list[tuple[Any, dict[Any, Any]]] = []
    flights = _flights(review, operator)
    routes = np.column_stack([review.traffic.request.route, review.plan.route])[flights.index]
    for flight, (requested, assigned) in zip(flights.to_dict("records"), routes, strict=True):
        line = None if assigned == CANCELLED else _line(tracks, assigned)
        filled = {name: None if value is pd.NaT else value for name, value in flight.items()}
        features.append((line, {"kind": "flight"} | filled))
        if requested != assigned and tracks.has_track[requested]:
            # Programs may take every LineString for a flight, as release 0.1 had no others.
            names = {"flight_id": flight["flight_id"], "route_id": flight["requested_route_id"]}
            features.append(
                (_line(tracks, requested, is_multiple=True), {"kind": "requested_track"} | names)
            )
    for sector in sector_table(review.run).to_dict("records"):
        area = outlines.get(sector["location"])
        outline = (
            None if area is None else json.loads(shapely.to_geojson(shapely.orient_polygons(area)))
        )
        features.append((outline, sector))
    collection = {
        "type": "FeatureCollection",
        **_labels(review, operator),
        "features": [{"type": "Feature", "geometry": g, "properties": p} for g, p in features],
    }
    path.write_text(json.dumps(collection, default=time_text), encoding="utf-8")


def write_graphml(network: "nx.Graph[str]", path: Path) -> None:
    """It changes the network's attributes to those that GraphML can hold."""
    import networkx as nx

    for _, attributes in network.nodes(data=True):
        for name, value in attributes.items():
            if isinstance(value, pd.Timestamp | str):
                attributes[name] = xml_text(value) if isinstance(value, str) else time_text(value)
    renamed = {node: xml_text(node) for node in network if NOT_IN_XML.search(node)}
    nx.write_graphml(nx.relabel_nodes(network, renamed, copy=False), path)


def _run_sheets(review: Review) -> dict[str, pd.DataFrame]:
    sentences = {
        name: "\n".join(getattr(review.summary, name)) for name in ("remedies", "warnings")
    }
    record = asdict(review.summary) | sentences
    lists = {"edits": record.pop("edits"), "margins": record["robustness"]}
    figures = pd.json_normalize(record).iloc[0]
    tables = {
        "summary": pd.DataFrame({"figure": figures.index, "value": figures.to_numpy()}),
        "flights": _flights(review),
        "loads": review.run.loads,
        "operators": by_operator(review),
        "hotspots": hotspot_table(review.run),
    }
    if review.run.day.configurations is not None:
        tables["openings"] = opening_table(review.run.day)
    if review.summary.cancelled:
        tables["cancellations"] = cancellation_table(review)
    found = measures_of(review)
    tables |= {"regulations": found.regulations, "changes": found.flights}
    return tables | {name: pd.DataFrame(rows) for name, rows in lists.items() if rows}


def _operator_sheets(review: Review, operator: str) -> dict[str, pd.DataFrame]:
    """The run's summary is left out, since its edits, warnings and options may name any flight."""
    found = measures_of(review, operator)
    totals = by_operator(review).set_index("operator", drop=False).loc[operator].to_dict()
    figures = (
        totals
        | {"day": review.summary.day_name, "costs": found.cost_note}
        | _labels(review, operator)
    )
    return {
        "changes": found.flights.sort_values("requested_departure", kind="stable"),
        "regulations": found.regulations,
        "flights": _flights(review, operator),
        "summary": pd.DataFrame(list(figures.items()), columns=["figure", "value"]),
    }


def _flights(review: Review, operator: str | None = None) -> pd.DataFrame:
    """With what the plan adds to each, as far as the day's routes tell."""
    flights = pd.concat([review.flights, rounded(extras_table(review.extras))], axis=1)
    if review.extras.extra_fuel_kg is not None:
        is_estimated = (review.run.day.routes["fuel_estimated_as"] != "").to_numpy(dtype=bool)
        requested = review.traffic.request.route
        assigned = review.traffic.flown_or_requested(review.plan)
        flights["fuel_is_estimated"] = is_estimated[requested] | is_estimated[assigned]
    is_own, (table, row, _) = flights_of(review, operator), regulations_of(review)
    if review.summary.cancelled:
        cancelled = np.flatnonzero(review.plan.is_cancelled)
        # The fuller reason may name another operator's flight.
        why = (
            cancellation_table(review)["reason"]
            if operator is None
            else pd.Series(reasons(review, cancelled, is_own), cancelled, dtype="str")
        )
        flights["cancelled_because"] = why.reindex(flights.index, fill_value="")
    regulation = table["regulation"].reindex(row, fill_value="").array
    return flights.assign(action=actions(review), regulation=regulation)[is_own]


def _labels(review: Review, operator: str | None) -> dict[Any, str | None]:
    """What the reader of any export should know. A run's name may tell of others' flights."""
    names = ["run_id", "date", "derived_capacities", "estimated_fuel"]
    names += ["name"] if operator is None else []
    return {name: getattr(review.summary, name) for name in names}


def _line(tracks: Tracks, route: int, *, is_multiple: bool = False) -> dict[str, Any] | None:
    """A track is cut at 180 degrees, as RFC 7946 asks, and has heights in metres."""
    if (line := tracks.line(route)) is None:
        return None
    if not tracks.has_track[route]:
        return {"type": "LineString", "coordinates": np.unwrap(line, period=360, axis=0).tolist()}
    points = tracks.points(route) * [1, 1, METRES_PER_FLIGHT_LEVEL]
    pieces = [piece.round(5).tolist() for piece in cut_at_date_line(points)]
    if len(pieces) == 1 and not is_multiple:
        return {"type": "LineString", "coordinates": pieces[0]}
    return {"type": "MultiLineString", "coordinates": pieces}
