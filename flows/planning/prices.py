"""The prices that criterion 5 links flights by."""

import numpy as np
from scipy.sparse import csr_array

from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.system.crew import ALONE, Crew
from airday.system.progress import Progress
from graphdb.network.priced_counts import PricedCounts
from graphdb.options import PRICED_CRITERION, Linking
from solver.core.deadline import Deadline
from solver.core.relaxation import Relaxation
from solver.day.scope import day_scope

# Below this, a price is the noise of the method that found it.
LEAST_PRICE_MIN = 0.05
# Sums of multiples of this are exact, so a link's weight never depends on the order of adding.
PRICE_UNIT_MIN = 2.0**-6


def prices_for(
    linking: Linking, traffic: Traffic, rules: Rules, crew: Crew, progress: Progress
) -> PricedCounts | None:
    """None for the paper's criteria, which need none."""
    if linking.criterion != PRICED_CRITERION:
        return None
    with progress.stage("prices"):
        return priced_counts(traffic, rules, crew)


def priced_counts(traffic: Traffic, rules: Rules, crew: Crew = ALONE) -> PricedCounts:
    """A flight competes for a count that it requests, or that the relaxation moves it into.

    The aim is the least shift whatever the run's, so the day and the rules alone give the prices.
    """
    relaxation = Relaxation(day_scope(traffic, rules, crew))
    relaxation.optimise(Deadline())
    problem, price = relaxation.scope.problem, relaxation.soft_price
    priced = np.flatnonzero(price >= LEAST_PRICE_MIN)
    used = relaxation.used_options()
    flown_by = csr_array(
        (np.ones(len(used)), (np.arange(len(used)), problem.flights[problem.chooser_of(used)])),
        shape=(len(used), traffic.flight_count),
    )
    competing = csr_array(problem.entries(used)[:, priced].T @ flown_by > 0, dtype=np.int32)
    competing.sort_indices()
    price_min = np.rint(price[priced] / PRICE_UNIT_MIN) * PRICE_UNIT_MIN
    return PricedCounts(relaxation.scope.watched[priced], price_min, competing)
