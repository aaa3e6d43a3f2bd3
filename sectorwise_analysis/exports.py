"""Write a run in the formats that other tools read."""

import json
import re
from dataclasses import asdict
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
import shapely

from airday.system.errors import InputError, require
from airday.tables.times import time_text
from sectorwise_analysis.geography import flight_ends, sector_outlines
from sectorwise_analysis.openings import opening_table
from sectorwise_analysis.review.fairness import by_operator
from sectorwise_analysis.review.overload_tables import hotspot_table, sector_table
from sectorwise_analysis.review.review import Review

if TYPE_CHECKING:
    import networkx as nx

EXCEL_ROWS = 1_048_575
NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


def write_parquet(review: Review, path: Path) -> None:
    flights = review.flights.copy()
    flights.attrs = {
        name: getattr(review.summary, name) for name in ("run_id", "derived_capacities")
    }
    flights.to_parquet(path, index=False)


def write_workbook(review: Review, path: Path) -> None:
    from openpyxl import Workbook
    from openpyxl.cell import WriteOnlyCell

    figures = pd.json_normalize(asdict(review.summary)).iloc[0]
    tables = {
        "summary": pd.DataFrame({"figure": figures.index, "value": figures.to_numpy()}),
        "flights": review.flights,
        "loads": review.run.loads,
        "operators": by_operator(review),
        "hotspots": hotspot_table(review.run),
    }
    if review.run.day.configurations is not None:
        tables["openings"] = opening_table(review.run.day)
    workbook = Workbook(write_only=True)

    def cell(sheet: Any, value: Any) -> Any:
        if isinstance(value, str):
            text = WriteOnlyCell(sheet, _xml_text(value))
            text.data_type = "s"  # or openpyxl would make a formula of =1+1
            return text
        if isinstance(value, pd.Timestamp):
            return value.tz_localize(None)
        return None if pd.isna(value) else value

    for name, table in tables.items():
        require(len(table) <= EXCEL_ROWS, f"Excel cannot hold {len(table):,} {name}. Use Parquet.")
        sheet = workbook.create_sheet(name)
        sheet.freeze_panes = "A2"
        for letter in "ABCDEFGHIJKLMNOPQRST"[: table.shape[1]]:
            sheet.column_dimensions[letter].width = 22
        is_time = [isinstance(kind, pd.DatetimeTZDtype) for kind in table.dtypes]
        sheet.append([f"{c} (UTC)" if time else c for c, time in zip(table, is_time, strict=True)])
        for row in table.itertuples(index=False):
            sheet.append([cell(sheet, value) for value in row])
    workbook.save(path)


def write_geojson(review: Review, path: Path) -> None:
    """Each flight as a line between its airports, and each sector with its overloads and hotspots.

    One with no position has no geometry.
    """
    ends, outlines = flight_ends(review.run.day), sector_outlines(review.run.day)
    if ends is None and not outlines:
        raise InputError("The day has no airport positions or sector outlines. Use another format.")
    features = []
    for number, flight in enumerate(review.flights.to_dict("records")):
        line = None
        if ends is not None and not np.isnan(ends[number]).any():
            line = {
                "type": "LineString",
                "coordinates": np.unwrap(ends[number], period=360, axis=0).tolist(),
            }
        features.append((line, {"kind": "flight"} | flight))
    for sector in sector_table(review.run).to_dict("records"):
        area = outlines.get(sector["location"])
        outline = (
            None if area is None else json.loads(shapely.to_geojson(shapely.orient_polygons(area)))
        )
        features.append((outline, sector))
    collection = {
        "type": "FeatureCollection",
        "run_id": review.summary.run_id,
        "derived_capacities": review.summary.derived_capacities,
        "features": [{"type": "Feature", "geometry": g, "properties": p} for g, p in features],
    }
    path.write_text(json.dumps(collection, default=time_text), encoding="utf-8")


def write_graphml(network: "nx.Graph[str]", path: Path) -> None:
    """It changes the network's attributes to those that GraphML can hold."""
    import networkx as nx

    for _, attributes in network.nodes(data=True):
        for name, value in attributes.items():
            if isinstance(value, pd.Timestamp | str):
                attributes[name] = _xml_text(value) if isinstance(value, str) else time_text(value)
    renamed = {node: _xml_text(node) for node in network if NOT_IN_XML.search(node)}
    nx.write_graphml(nx.relabel_nodes(network, renamed, copy=False), path)


def _xml_text(text: str) -> str:
    return NOT_IN_XML.sub(lambda found: repr(found[0])[1:-1], text)
