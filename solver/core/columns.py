"""The columns of the relaxation. Each gives one chain other options than its anchors."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from airday.system.arrays import Floats, Ints, ints, offsets, ranges


class Columns(NamedTuple):
    """Column c has the options from `start[c]` to `start[c + 1]`, one per changed chooser.

    They name no problem, so what a part has found can be handed to the whole.
    `share` is how much of each the relaxation uses, from 0 to 1.
    """

    start: Ints
    option: Ints
    share: Floats

    def take(self, kept: Ints) -> "Columns":
        sizes = np.diff(self.start)[kept]
        option = self.option[ranges(self.start[kept], sizes)]
        return Columns(offsets(sizes), option, self.share[kept])


def joined(parts: Sequence[Columns]) -> Columns:
    return Columns(
        offsets(np.concatenate([ints([]), *(np.diff(part.start) for part in parts)])),
        np.concatenate([ints([]), *(part.option for part in parts)]),
        np.concatenate([np.zeros(0), *(part.share for part in parts)]),
    )


class WarmStart(NamedTuple):
    """What earlier work on the same choosers has found: columns, and the prices of some rows."""

    columns: Columns
    rows: Ints
    price: Floats


def joined_warm_start(starts: Sequence[WarmStart]) -> WarmStart:
    """Every part's columns, and each row's highest price."""
    rows = np.concatenate([ints([]), *(start.rows for start in starts)])
    distinct, position = np.unique(rows, return_inverse=True)
    price = np.zeros(len(distinct))
    np.maximum.at(price, position, np.concatenate([[], *(start.price for start in starts)]))
    return WarmStart(joined([start.columns for start in starts]), distinct, price)
