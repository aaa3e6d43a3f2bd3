"""Volumes that do not quite meet the ones above them, and volumes that hold nothing."""

import numpy as np
import shapely

from airday.importers.geometry.airspace import Volume
from airday.importers.records.account import Ledger

# Some publishers count the upper level in: one volume ends at FL94, and the next starts at FL95.
CLOSED_GAP_FL = 1
# FL230 and then FL240 may mean the same, but a flight fits between them.
DOUBTFUL_GAP_FL = 10


def with_gaps_closed(volumes: list[Volume], ledger: Ledger) -> list[Volume]:
    """Raise each volume to one that starts just over it."""
    outlines = np.array([volume.outline for volume in volumes], object)
    sector = np.array([volume.sector for volume in volumes], object)
    min_fl, max_fl = np.array([(v.min_fl, v.max_fl) for v in volumes], float).reshape(-1, 2).T
    below, above = shapely.STRtree(outlines).query(outlines)
    gap_fl = (min_fl[above] - max_fl[below]).round(2)
    is_near = (gap_fl >= 0) & (gap_fl <= DOUBTFUL_GAP_FL) & (below != above)
    is_near &= (gap_fl <= CLOSED_GAP_FL) | (sector[below] == sector[above])
    # Most files have no gap, and comparing outlines is slow.
    is_near &= np.isin(below, below[is_near & (gap_fl > 0)])
    below, above, gap_fl = below[is_near], above[is_near], gap_fl[is_near]
    overlaps = shapely.relate_pattern(outlines[below], outlines[above], "2********")
    next_fl = np.full(len(volumes), np.inf)
    np.minimum.at(next_fl, below[overlaps], min_fl[above[overlaps]])
    gap_fl = (next_fl - max_fl).round(2)
    is_raised = (gap_fl > 0) & (gap_fl <= CLOSED_GAP_FL)
    if is_raised.any():
        first = is_raised.argmax()
        ledger.assume(
            f"{is_raised.sum():,} volumes end up to 100 ft under the next, and are raised to it.",
            f"{sector[first]}, for one, ends at FL{next_fl[first]:g} and not FL{max_fl[first]:g}.",
        )
    doubtful = np.flatnonzero((gap_fl > CLOSED_GAP_FL) & (gap_fl <= DOUBTFUL_GAP_FL))
    ledger.warn_of(
        list(dict.fromkeys(f"{sector[n]} (FL{max_fl[n]:g} to FL{next_fl[n]:g})" for n in doubtful)),
        "These sectors have a gap between their levels, so a flight that climbs through it enters "
        "twice. If there is none, let one volume end where the next starts",
    )
    return [
        volume._replace(max_fl=float(next_fl[n])) if is_raised[n] else volume
        for n, volume in enumerate(volumes)
    ]


def without_empty(volumes: list[Volume], ledger: Ledger) -> list[Volume]:
    ledger.warn_of(
        [f"{v.sector} (FL{v.min_fl:g} to FL{v.max_fl:g})" for v in volumes if v.is_empty],
        "These volumes have no height or no area, so they are left out",
    )
    return [volume for volume in volumes if not volume.is_empty]
