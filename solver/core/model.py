"""What the core asks of a problem.

Each *chooser* takes one of its *options*, which are known by numbers. An option has a cost, and
puts a load on some *rows*, each of which has a capacity. A *plan* has an option for each chooser.
Neighbouring choosers may be *tied*, and a run of tied ones is a *chain*.
"""

from typing import NamedTuple, Protocol

import numpy as np
from scipy.sparse import csr_array

from airday.system.arrays import Floats, Ints
from airday.system.crew import Crew

# A hard row is priced at up to this many times the penalty, so that soft rows give way first.
HARD_FIRMNESS = 1000.0
# Pricing adds this to any change, so that an option which costs nothing wins a tie.
TIE_BREAK = 1e-9
# Costs are cut off after this many decimals, so that sums of them can be compared.
COST_DECIMALS = 5


class Score(NamedTuple):
    """Compares as the objective does: excess first, then cost."""

    excess: int
    cost: float


class Ends(NamedTuple):
    """For each of some options: when it starts, and between when the next chooser may start."""

    start: Ints
    ready: Ints
    latest: Ints


class Model(Protocol):
    """The rows that are in sight. The first `soft_rows` may be overloaded, at the `penalty`."""

    @property
    def anchor(self) -> Ints:
        """A plan that keeps every tie and hard row. Columns are changes to it."""

    @property
    def chain_start(self) -> Ints: ...

    @property
    def capacity(self) -> Ints: ...

    @property
    def soft_rows(self) -> int: ...

    @property
    def penalty(self) -> float:
        """What removing one unit of excess is worth."""

    @property
    def cost_unit(self) -> float:
        """Every plan's cost is a multiple of this."""

    @property
    def load_unit(self) -> Floats:
        """For each row, the load that a usual option puts on it."""

    @property
    def leeway(self) -> Floats | float:
        """For each chain, how many times the usual margin it may stray from its cheapest."""

    def chooser_of(self, options: Ints, /) -> Ints: ...

    def cost(self, options: Ints, /) -> Floats: ...

    def ends(self, options: Ints, /) -> Ends: ...

    def entries(self, options: Ints, /) -> csr_array:
        """Options by rows, with the load of each on each."""

    def load(self, plan: Ints, /) -> Ints: ...

    def load_changes(self, old: Ints, new: Ints, start: Ints, crew: Crew, /) -> csr_array:
        """Line n is of the moves from `start[n]` to `start[n + 1]`, with a value per row."""

    def mended(self, plan: Ints, /) -> Ints:
        """With choosers back at their anchors until every tie and hard row holds."""


def score_of(model: Model, plan: Ints) -> Score:
    excess = np.maximum(model.load(plan) - model.capacity, 0)
    return Score(int(excess.sum()), round(float(model.cost(plan).sum()), COST_DECIMALS))


def group_sums(start: Ints) -> csr_array:
    """The matrix that adds up the lines from each start to the next."""
    ones = np.ones(start[-1], np.int64)
    return csr_array((ones, np.arange(len(ones)), start), shape=(len(start) - 1, len(ones)))
