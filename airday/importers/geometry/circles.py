"""Circles on the globe that hold outlines, to tell quickly what is far from what."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
import shapely

from airday.day.earth import EARTH_RADIUS_KM, unit_vectors
from airday.importers.geometry.airspace import Volume
from airday.system.arrays import Floats, Ints, ints

# Edges are straight on the flat map, so long ones bulge on the globe.
STEP_DEG = 2
FAR_APART_KM = 300


class Circles(NamedTuple):
    """Centres are unit vectors."""

    centre: Floats
    radius_km: Floats


def circles_round(outlines: np.ndarray, group: Ints) -> Circles:
    """One for each group. The outlines are not empty, and their groups count up from 0."""
    in_steps = shapely.segmentize(outlines, STEP_DEG)
    points, outline = shapely.get_coordinates(in_steps, return_index=True)
    vectors, owner = unit_vectors(points), group[outline]
    sums = np.column_stack([np.bincount(owner, axis) for axis in vectors.T])
    centre: Floats = sums / np.maximum(np.linalg.norm(sums, axis=1, keepdims=True), 1e-12)
    least_cosine = np.ones(len(centre))
    np.minimum.at(least_cosine, owner, (vectors * centre[owner]).sum(axis=1))
    # An outline of over half the globe may hold the far side too.
    return Circles(centre, np.where(least_cosine > 0, arc_km(least_cosine), np.inf))


def arc_km(cosines: Floats) -> Floats:
    return np.asarray(EARTH_RADIUS_KM * np.arccos(np.clip(cosines, -1, 1)))


def scattered_sectors(volumes: Sequence[Volume]) -> list[str]:
    """Those with a part that cannot be reached from the others in steps of FAR_APART_KM."""
    parts, volume = shapely.get_parts([v.outline for v in volumes], return_index=True)
    is_filled = ~shapely.is_empty(parts)
    if not is_filled.any():
        return []
    centre, radius_km = circles_round(parts[is_filled], ints(np.arange(is_filled.sum())))
    by_sector = defaultdict(list)
    for part, number in enumerate(volume[is_filled]):
        by_sector[volumes[number].sector].append(part)

    def is_scattered(own: list[int]) -> bool:
        reached, others = own[:1], np.array(own[1:], int)
        while reached and len(others):
            part = reached.pop()
            gap_km = arc_km(centre[others] @ centre[part]) - radius_km[others] - radius_km[part]
            reached += others[gap_km <= FAR_APART_KM].tolist()
            others = others[gap_km > FAR_APART_KM]
        return len(others) > 0

    return [sector for sector, own in by_sector.items() if is_scattered(own)]
