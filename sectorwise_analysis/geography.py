"""Where a day's sectors and airports are, as far as the day says."""

import math
from collections import defaultdict
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

import numpy as np
import pandas as pd
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from airday.day.day import Day
from airday.importers.geometry.airspace import Volume
from airday.importers.geometry.date_line import valid_area
from airday.system.arrays import Floats
from sectorwise_analysis.openings import parts_of


def airport_positions(day: Day, airports: pd.Series) -> Floats:
    """Longitude and latitude of each; NaN where an airport is not listed."""
    if day.airports is None:
        return np.full((len(airports), 2), np.nan)
    known = day.airports.set_index("airport")[["longitude", "latitude"]]
    return known.reindex(airports).to_numpy(dtype=float)


def flight_ends(day: Day) -> Floats | None:
    """[flight, origin or destination, longitude or latitude]. None if no flight has both ends."""
    sides = [airport_positions(day, day.flights[side]) for side in ("origin", "destination")]
    ends = np.stack(sides, axis=1)
    return None if np.isnan(ends).any(axis=(1, 2)).all() else ends


def sector_volumes(day: Day) -> dict[str, list[Volume]]:
    """One with no usable polygon is left out, and one with no levels has them all.

    A collapsed sector with no volume of its own gets those of its parts, if they all have one.
    """
    volumes = defaultdict(list)
    for feature in (day.sectors or {}).get("features", ()):
        with suppress(ShapelyError, ValueError, TypeError, AttributeError, IndexError):
            area, told = valid_area(shape(feature["geometry"])), feature["properties"]
            if area.area > 0:
                levels = _level(told.get("min_fl"), -math.inf), _level(told.get("max_fl"), math.inf)
                volumes[str(told["sector"])].append(Volume(str(told["sector"]), area, *levels))
    for sector, parts in parts_of(day).items():
        if sector not in volumes and all(part in volumes for part in parts):
            volumes[sector] = [volume for part in parts for volume in volumes[part]]
    return dict(volumes)


def seen_from_above(volumes: Iterable[Volume]) -> BaseGeometry:
    return shapely.union_all([volume.outline for volume in volumes])


def sector_outlines(day: Day) -> dict[str, BaseGeometry]:
    return {sector: seen_from_above(own) for sector, own in sector_volumes(day).items()}


def _level(given: Any, unknown: float) -> float:
    with suppress(TypeError, ValueError):
        if math.isfinite(level := float(given)):
            return level
    return unknown
