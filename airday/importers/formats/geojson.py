"""Airspace as GeoJSON, with a feature for each volume."""

import json
import math
from typing import Any

from shapely.errors import ShapelyError
from shapely.geometry import shape

from airday.importers.account import Ledger
from airday.importers.airspace import UNLIMITED_FL, Volume, valid_area
from airday.system.archives import InputFile
from airday.system.errors import InputError, require
from airday.tables.delimited import read_text
from airday.tables.schema import name_key

# The first of these that the features have gives the sectors' names.
NAME_PROPERTIES = ("sector", "code", "designator", "name", "id")


def read_geojson(file: InputFile, ledger: Ledger) -> list[Volume]:
    try:
        collection = json.loads(read_text(file.path, file.label, ledger.warnings))
    except json.JSONDecodeError as error:
        raise InputError(
            f"{file.label}, line {error.lineno}: this is not JSON ({error.msg}). Save it again."
        ) from error
    except (RecursionError, ValueError) as error:
        raise InputError(f"{file.label} is not GeoJSON. Save it again.") from error
    features = collection.get("features") if isinstance(collection, dict) else None
    if not isinstance(features, list) or not features:
        raise InputError(f"{file.label} is not a GeoJSON FeatureCollection. Save it as one.")
    ledger.rows_read[file.label] = len(features)
    properties = [_properties(feature) for feature in features]
    name = max(NAME_PROPERTIES, key=lambda name: any(name in found for found in properties))
    volumes = [
        _volume(feature, found, name, f"{file.label}, feature {number}")
        for number, (feature, found) in enumerate(zip(features, properties, strict=True), start=1)
    ]
    if not any({"minfl", "maxfl"} & set(found) for found in properties):
        ledger.warnings.append(f"{file.label} has no min_fl or max_fl, so sectors hold all levels.")
    return volumes


def _properties(feature: object) -> dict[str, Any]:
    given = feature.get("properties") if isinstance(feature, dict) else None
    items = given.items() if isinstance(given, dict) else ()
    return {name_key(key): value for key, value in items if value not in (None, "")}


def _volume(feature: Any, properties: dict[str, Any], name: str, place: str) -> Volume:
    require(name in properties, f"{place}: no property `{name}`. Give it its sector's name.")
    try:
        outline = shape(feature["geometry"])
    except (ShapelyError, ValueError, TypeError, AttributeError, LookupError) as error:
        raise InputError(f"{place}: its geometry is missing or damaged. Save it again.") from error
    require(
        outline.geom_type in ("Polygon", "MultiPolygon") and not outline.is_empty,
        f"{place}: its geometry is not a polygon. Give it one, or delete the feature.",
    )
    west, south, east, north = outline.bounds
    require(
        -360 <= west <= east <= 360 and -90 <= south <= north <= 90 and math.isfinite(outline.area),
        f"{place}: its points are not longitudes and latitudes. Save it in WGS 84.",
    )
    try:
        low, high = float(properties.get("minfl", 0)), float(properties.get("maxfl", UNLIMITED_FL))
    except (TypeError, ValueError):
        low = high = math.nan
    require(
        -999 <= low < high <= 9999,
        f"{place}: min_fl and max_fl are not two flight levels. Give hundreds of feet.",
    )
    return Volume(str(properties[name]).strip(), valid_area(outline), low, high)
