"""Airspace as GeoJSON, with a feature for each volume."""

import json
import math
from collections import Counter
from typing import Any

from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from airday.importers.formats.levels import read_levels
from airday.importers.formats.properties import NAME_PROPERTIES, Properties
from airday.importers.geometry.airspace import Volume
from airday.importers.geometry.circles import FAR_APART_KM, scattered_sectors
from airday.importers.geometry.date_line import has_doubtful_edge, is_wrapped, valid_area
from airday.importers.geometry.rings import enclosed_by
from airday.importers.options import Importing
from airday.importers.records.account import Ledger
from airday.importers.records.placeholders import PLACEHOLDER
from airday.system.archives import InputFile
from airday.system.errors import InputError, require
from airday.tables.delimited import read_text
from airday.tables.schema import name_key
from airday.tables.spelling import composed


def read_geojson(file: InputFile, ledger: Ledger, options: Importing | None = None) -> list[Volume]:
    options = options or Importing()
    features = _features(file, ledger)
    ledger.rows_read[file.label] = len(features)
    found = Properties(file.label, features)
    keys = _name_keys(found, options)
    names = [_name(found, position, keys) for position in range(len(features))]
    outlines = [_outline(feature, found.place(n)) for n, feature in enumerate(features)]
    levels, of_levels = read_levels(found, options, ledger)
    volumes = [
        Volume(name, valid_area(outline), *pair)
        for name, outline, pair in zip(names, outlines, levels, strict=True)
    ]
    _doubt_scattered(volumes, found, bool(options.name_property), ledger)
    ledger.warn_of(
        [f"feature {n + 1}" for n, outline in enumerate(outlines) if has_doubtful_edge(outline)],
        f"{file.label}: an edge of over 180° is taken the short way, across the date line. "
        "If it goes the long way, add a point in its middle",
    )
    publishers = " and ".join(publisher.title for publisher in found.publishers)
    wrapped = sum(map(is_wrapped, outlines))
    ledger.assume(
        file.label,
        f"GeoJSON, in the layout of {publishers}" if publishers else "GeoJSON",
        f"names: {' and '.join(f'`{found.spelt[key]}`' for key in keys)}, which makes "
        f"{len(set(names)):,} sectors of {len(names):,} features",
        *of_levels,
        *([f"outlines that cross 180° or go round a pole: {wrapped:,}"] if wrapped else []),
    )
    return volumes


def _features(file: InputFile, ledger: Ledger) -> list[Any]:
    try:
        collection = json.loads(read_text(file.path, file.label, ledger.warnings))
    except json.JSONDecodeError as error:
        raise InputError(
            f"{file.label}, line {error.lineno}: this is not JSON ({error.msg}). Save it again."
        ) from error
    except (RecursionError, ValueError) as error:
        raise InputError(f"{file.label} is not GeoJSON. Save it again.") from error
    match collection:
        case {"features": [_, *_] as features}:
            return list(features)
        case {"type": "Feature"}:
            return [collection]
    raise InputError(f"{file.label} is not a GeoJSON FeatureCollection. Save it as one.")


def _name_keys(found: Properties, options: Importing) -> list[str]:
    if options.name_property:
        return [found.chosen(name, "--name-property") for name in options.name_property]
    if found.publishers:
        return [name_key(name) for name in found.publishers[0].name]
    usual = [key for key in map(name_key, NAME_PROPERTIES) if key in found.filled]
    if not usual:
        found.refuse(0, "no property is known to name its sector", "Give --name-property")
    return usual[:1]


def _name(found: Properties, position: int, keys: list[str]) -> str:
    row = found.rows[position]
    for key in keys:
        if not isinstance(row.get(key), str | int | float):
            remedy = "Give it its sector's name, or choose another with --name-property"
            found.refuse(position, f"no property `{found.spelt[key]}` with a name", remedy)
    return composed("-".join(str(row[key]) for key in keys))


def _outline(feature: Any, place: str) -> BaseGeometry:
    try:
        outline = shape(feature["geometry"])
    except (ShapelyError, ValueError, TypeError, AttributeError, LookupError) as error:
        raise InputError(f"{place}: its geometry is missing or damaged. Save it again.") from error
    if outline.geom_type not in ("Polygon", "MultiPolygon"):
        outline = enclosed_by(outline)
    require(
        not outline.is_empty,
        f"{place}: its geometry is not a polygon, nor a line that ends where it starts. "
        "Give it one, or delete the feature.",
    )
    west, south, east, north = outline.bounds
    require(
        -360 <= west <= east <= 360 and -90 <= south <= north <= 90 and math.isfinite(outline.area),
        f"{place}: its points are not longitudes and latitudes. Save it in WGS 84.",
    )
    return outline


def _doubt_scattered(
    volumes: list[Volume], found: Properties, is_chosen: bool, ledger: Ledger
) -> None:
    """A sector's number is often unique only within its centre."""
    scattered = [name for name in scattered_sectors(volumes) if not PLACEHOLDER.fullmatch(name)]
    names = [volume.sector for volume in volumes]
    features = Counter(names)
    # The parts of one feature were put together on purpose.
    shared = [name for name in scattered if features[name] > 1]
    if not is_chosen and 2 * sum(features[name] for name in shared) > len(names):
        found.refuse(
            names.index(shared[0]),
            f"its name {shared[0]!r} is given to areas over {FAR_APART_KM} km apart, "
            "as are those of most features",
            "Give --name-property, twice to join a centre and a number",
        )
    ledger.warn_of(
        scattered,
        f"{found.label}: each of these names covers areas over {FAR_APART_KM} km apart, which "
        "share one capacity (--name-property chooses other names)",
    )
