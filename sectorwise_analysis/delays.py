"""The distribution of tactical delays, and draws from it."""

import hashlib
from dataclasses import dataclass

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from airday.system.arrays import Floats, Ints
from airday.system.compiling import compiled

# The share is the paper's. The mean is EUROCONTROL's en-route figure for 1 September 2017.
ASSUMED_ON_TIME = 0.86
ASSUMED_MEAN_MIN = 14.5
# One delayed flight in a billion would be later than this.
ASSUMED_LONGEST_MIN = 290

GUIDE_SIZE = 1024

# Minutes, with a row for each flight and a column for each draw.
DelayDraws = NDArray[np.int16]


@dataclass(frozen=True, eq=False)
class Delays:
    """`probability[m]` is the chance that a flight is m minutes late."""

    probability: Floats
    is_assumed: bool

    @property
    def longest_min(self) -> int:
        return len(self.probability) - 1

    @property
    def signature(self) -> str:
        digest = hashlib.sha256(self.probability.round(12).tobytes()).hexdigest()[:12]
        return "assumed" if self.is_assumed else f"table {digest}"

    def __str__(self) -> str:
        late = self.probability[1:].sum()
        mean_min = self.probability @ np.arange(len(self.probability)) / late if late else 0
        source = "assumed, with a geometric shape" if self.is_assumed else "from the delay table"
        return f"{late:.0%} of flights are late, by {mean_min:.1f} min on average ({source})"

    def draw(self, draws: int, flights: int, random: np.random.Generator) -> DelayDraws:
        delay_min = np.zeros(draws * flights, np.int16)
        if self.probability[1:].any():
            cumulative = np.cumsum(self.probability[1:])
            guide = np.searchsorted(cumulative, cumulative[-1] * np.arange(GUIDE_SIZE) / GUIDE_SIZE)
            _scatter(cumulative, guide, random, delay_min)
        return delay_min.reshape(flights, draws)


def delays_from(table: pd.DataFrame | None) -> Delays:
    """The sample in a checked delay table, or the assumed distribution if there is none."""
    if table is None:
        late = (1 - 1 / ASSUMED_MEAN_MIN) ** np.arange(ASSUMED_LONGEST_MIN)
        late *= (1 - ASSUMED_ON_TIME) / late.sum()
        return Delays(np.append(ASSUMED_ON_TIME, late), is_assumed=True)
    # Hours change on whole minutes, so a fraction of a minute never moves an entry into the next.
    minutes = table["delay_min"].to_numpy().astype(np.int64)
    weight = np.trim_zeros(np.bincount(minutes, table["weight"].fillna(1).to_numpy()), "b")
    return Delays(weight / weight.sum(), is_assumed=False)


@compiled
def _scatter(
    cumulative: Floats, guide: Ints, random: np.random.Generator, delay_min: DelayDraws
) -> None:
    """Jump from one late flight to the next, so that those on time cost nothing.

    `guide` says where in `cumulative` to start looking for each slice of the chances.
    """
    late = cumulative[-1]
    mean_gap = -1 / np.log1p(-late) if late < 1 else 0.0
    position = np.floor(mean_gap * random.standard_exponential())
    while position < len(delay_min):
        drawn = random.random()
        minutes = guide[int(drawn * GUIDE_SIZE)]
        while cumulative[minutes] < late * drawn:
            minutes += 1
        delay_min[int(position)] = minutes + 1
        position += 1 + np.floor(mean_gap * random.standard_exponential())
