"""The area inside outlines that are drawn as lines."""

import shapely
from shapely.geometry.base import BaseGeometry


def enclosed_by(drawing: BaseGeometry) -> BaseGeometry:
    """Empty unless all lines close, alone or end to end. A ring inside another is a hole."""
    parts = shapely.get_parts(shapely.get_parts(drawing))
    lines = [part for part in parts if part.geom_type == "LineString"]
    pieces = shapely.MultiLineString([line for line in lines if not line.is_closed and line.length])
    rings = [
        *(line for line in lines if line.is_closed),
        *shapely.get_parts(shapely.line_merge(pieces)),
    ]
    if not all(ring.is_closed and len(ring.coords) > 3 for ring in rings):
        return shapely.MultiPolygon()
    areas: list[shapely.Polygon] = []
    for inner in sorted((shapely.Polygon(ring.coords) for ring in rings), key=lambda p: -p.area):
        for number, outer in enumerate(areas):
            if outer.is_valid and inner.is_valid and outer.contains_properly(inner):
                areas[number] = shapely.Polygon(outer.exterior, [*outer.interiors, inner.exterior])
                break
        else:
            areas.append(inner)
    return shapely.MultiPolygon([*areas, *(part for part in parts if part.geom_type == "Polygon")])
