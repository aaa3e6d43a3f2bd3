"""The core solves a problem that has no flights in it: parcels of any weight, on vans."""

from dataclasses import dataclass
from itertools import product

import numpy as np
import pytest
from scipy.sparse import csr_array

from airday.system.arrays import ints
from airday.system.crew import ALONE
from solver.core.deadline import Deadline
from solver.core.model import Ends, group_sums, score_of
from solver.core.options import Search
from solver.core.relaxation import Relaxation
from solver.core.scope import Annealed
from solver.core.search import solve

PARCELS, VANS = 6, 3


@dataclass
class Vans:
    """Option parcel * VANS + van. Van 0 is free of charge. It is its own scope and model."""

    weight: np.ndarray
    fare: np.ndarray
    capacity: np.ndarray
    anchor, chain_start = np.arange(PARCELS) * VANS, np.arange(PARCELS + 1)
    rows, soft_rows, penalty, cost_unit = np.arange(VANS), VANS, 500.0, 1.0
    load_unit, leeway = np.full(VANS, 2.0), 1
    is_complete, has_overlapping_rows, crew = True, False, ALONE
    model = property(lambda self: self)

    def chooser_of(self, options):
        return options // VANS

    def cost(self, options):
        return self.fare.ravel()[options]

    def ends(self, options):
        return Ends(*[0 * options] * 3)

    def entries(self, options):
        at = (np.arange(len(options)), options % VANS)
        return csr_array((self.weight[options // VANS], at), shape=(len(options), VANS))

    def load(self, plan):
        return self.entries(plan).sum(axis=0)

    def load_changes(self, old, new, start, crew):
        return group_sums(start) @ (self.entries(new) - self.entries(old))

    def mended(self, plan):
        return plan

    def watching(self, rows):
        return self

    def strained_rows(self, *_):
        return ints([])

    breakable_rows = strained_rows

    def cheapest(self, price, budget):
        total = self.fare + np.outer(self.weight, price)
        return total.min(axis=1), self.anchor + total.argmin(axis=1)

    def affordable(self, price, budget, most):
        return np.flatnonzero(self.fare + np.outer(self.weight, price) <= budget[:, None])

    def annealed(self, choices, price, **_):
        """It has no moves, so all that is found is the core's work."""
        return Annealed(choices.plan, np.full(len(choices.option), -1))

    def settled(self, plan):
        return self, plan


@pytest.mark.parametrize("seed", range(8))
def test_the_core_finds_and_proves_what_brute_force_finds(seed):
    random = np.random.default_rng(seed)
    fare = random.integers(1, 20, (PARCELS, VANS)) * (np.arange(VANS) > 0.0)
    vans = Vans(random.integers(1, 9, PARCELS), fare * 1.0, random.integers(6, 14, VANS))
    plans = product(range(VANS), repeat=PARCELS)
    best = min(score_of(vans, vans.anchor + plan) for plan in plans)
    solution = solve(vans, Search(gap=0), Deadline())
    assert (solution.score, solution.gap) == (best, 0)
    relaxation = Relaxation(vans)
    relaxation.optimise(Deadline())
    assert relaxation.bound(best.excess) <= best.cost
