"""How much work each round of the search gets, and when the search stops.

The search stops once its gap is proven, or its time is up. With no time limit it makes three rounds
at most. Once the excess is least, it also stops when a longer round has gained less than the wanted
gap, or when a large problem is within three times that gap: the next round would take longer than
all before it, and close only about a tenth of what is left.
"""

import math
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

from solver.core.model import Score
from solver.core.options import Search

MOST_ROUNDS, NEAR_GAPS = 3, 3
# With this many split columns, a second round takes seconds.
LARGE_SPLIT_COLUMNS = 2000


class Round(NamedTuple):
    """Options within `margin` of the cheapest are annealed, and CBC decides among the last."""

    number: int
    sweeps: int
    margin: float
    heat: float

    @property
    def cbc_nodes(self) -> int:
        """CBC finds most in its first nodes, so it gets more only beside long annealing."""
        return max(self.sweeps // 200, 20)


class Proof(NamedTuple):
    """How far CBC may go to prove a plan optimal."""

    most_candidates: int
    cbc_nodes: int


# The first takes a moment. The second can take minutes, so it is for a wanted gap of 0.
QUICK_PROOF, FULL_PROOF = Proof(2000, 200), Proof(20_000, 20_000)


def proof_for(search: Search) -> Proof:
    return QUICK_PROOF if search.gap else FULL_PROOF


def rounds(first: int) -> Iterator[Round]:
    """Each is longer and wider than the last, up to a margin beyond which nothing was gained.

    Round 0 is narrow and cool. Its plan is the best, but under overlapping rows it finds none.
    """
    if first == 0:
        yield Round(0, sweeps=2000, margin=1, heat=0.5)
    for n in count(1):
        yield Round(n, sweeps=1000 * n**2, margin=min(2 + (n - 1) ** 2 / 2, 4), heat=1)


class Standing(NamedTuple):
    """After a round. `gap` is infinite while less excess may be had."""

    before: Score
    after: Score
    gap: float
    split_columns: int


def stops_after(round_: Round, now: Standing, search: Search) -> bool:
    if now.gap <= search.gap:
        return True
    if search.time_limit_s is not None:
        return False
    if round_.number >= MOST_ROUNDS:
        return True
    gained = now.before.cost - now.after.cost
    is_stalled = round_.number > 1 and gained < search.gap * now.after.cost
    is_near = now.split_columns > LARGE_SPLIT_COLUMNS and now.gap <= NEAR_GAPS * search.gap
    is_stalled &= now.before.excess == now.after.excess and now.gap < math.inf
    return is_stalled or is_near
