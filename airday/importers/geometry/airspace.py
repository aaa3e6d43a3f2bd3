"""Sectors as volumes: an outline between two flight levels."""

from collections import defaultdict
from collections.abc import Collection, Iterable, Mapping
from itertools import pairwise
from typing import Any, NamedTuple

import shapely
from shapely.geometry import mapping
from shapely.geometry.base import BaseGeometry

from airday.importers.geometry.date_line import with_plain_edges

UNLIMITED_FL = 999


class Volume(NamedTuple):
    """It holds min_fl <= level < max_fl. The outline is in degrees of longitude and latitude."""

    sector: str
    outline: BaseGeometry
    min_fl: float
    max_fl: float

    @property
    def is_empty(self) -> bool:
        return bool(self.min_fl == self.max_fl or self.outline.area == 0)


def volumes_by_sector(volumes: Iterable[Volume]) -> defaultdict[str, list[Volume]]:
    by_sector = defaultdict(list)
    for volume in volumes:
        by_sector[volume.sector].append(volume)
    return by_sector


def hollowed(volumes: Iterable[Volume]) -> list[Volume]:
    """Take each volume whose levels are swapped out of the others of its sector."""
    result = []
    for sector, own in volumes_by_sector(volumes).items():
        if all(volume.min_fl <= volume.max_fl for volume in own):
            result += own
            continue
        levels = sorted({level for volume in own for level in (volume.min_fl, volume.max_fl)})
        for low, high in pairwise(levels):
            added = shapely.union_all([v.outline for v in own if v.min_fl <= low < v.max_fl])
            taken = shapely.union_all([v.outline for v in own if v.max_fl <= low < v.min_fl])
            result.append(Volume(sector, with_plain_edges(added - taken), low, high))
    return [v for v in result if v.outline.area > 0 and v.min_fl < v.max_fl]


def regrouped(volumes: Iterable[Volume], members: Mapping[str, Collection[str]]) -> list[Volume]:
    """The volumes of each group's members, under the group's name."""
    by_sector = volumes_by_sector(volumes)
    return [
        volume._replace(sector=group)
        for group, names in members.items()
        for name in sorted(names)
        for volume in by_sector[name]
    ]


def feature_collection(volumes: Iterable[Volume]) -> dict[str, Any]:
    features = [
        {
            "type": "Feature",
            "properties": {"sector": sector, "min_fl": min_fl, "max_fl": max_fl},
            "geometry": _as_lists(mapping(shapely.transform(outline, lambda xy: xy.round(5)))),
        }
        for sector, outline, min_fl, max_fl in volumes
    ]
    return {"type": "FeatureCollection", "features": features}


def _as_lists(geometry: Mapping[str, Any]) -> dict[str, Any]:
    return {"type": geometry["type"], "coordinates": list(geometry["coordinates"])}
