"""Where a day's sectors and airports are, as far as the day says."""

from collections import defaultdict
from contextlib import suppress

import numpy as np
import pandas as pd
import shapely
from shapely.errors import ShapelyError
from shapely.geometry import shape
from shapely.geometry.base import BaseGeometry

from airday.day import Day
from airday.importers.date_line import valid_area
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


def sector_outlines(day: Day) -> dict[str, BaseGeometry]:
    """Each sector's volumes seen from above. One with no usable polygon is left out.

    A collapsed sector with no outline of its own gets that of its parts, if they all have one.
    """
    volumes = defaultdict(list)
    for feature in (day.sectors or {}).get("features", ()):
        with suppress(ShapelyError, ValueError, TypeError, AttributeError, IndexError):
            area = valid_area(shape(feature["geometry"]))
            if area.area > 0:
                volumes[str(feature["properties"]["sector"])].append(area)
    outlines = {sector: shapely.union_all(areas) for sector, areas in volumes.items()}
    for sector, parts in parts_of(day).items():
        if sector not in outlines and all(part in outlines for part in parts):
            outlines[sector] = shapely.union_all([outlines[part] for part in parts])
    return outlines
