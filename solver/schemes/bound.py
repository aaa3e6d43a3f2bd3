"""A lower bound on shift plus open sectors, over all opening schemes.

Where a count holds, at least its request's excess must leave it. Each such demand gets a price. The
flights then earn it by leaving, and each period pays it for the configuration that it opens. The
two sides' cheapest choices add up to a bound at any prices, by Lagrangian duality.
"""

import numpy as np

from airday.limits.footprints import Footprints
from airday.system.arrays import Floats, Ints, dot
from airday.system.compiling import compiled
from airday.units.schemes import Periods
from airday.units.switched_counts import ALWAYS
from solver.core.deadline import Deadline
from solver.core.model import TIE_BREAK, group_sums
from solver.day.pricing import cheapest
from solver.day.problem import Problem
from solver.schemes.configurable import ConfigurableDay

# Any prices give a valid bound, so these trade only its tightness against time.
STEPS = 25
# In minutes of shift, from a start to an end. Both fade, so that the prices settle.
STEP_MIN = (2.0, 0.1)
SOFTNESS_MIN = (3.0, 0.5)


def scheme_bound(day: ConfigurableDay, excess: int, deadline: Deadline) -> float:
    """No scheme and plan with at most this excess cost less."""
    periods, switches = day.periods, day.switches
    counts = _priced_counts(day)
    problem = _leaving_only(day.scope.watching(counts).problem)
    requested = day.scope.limits.requested_load[counts]
    must_leave = (requested - problem.capacity).astype(float)
    sector, period = switches.sector[counts], switches.first[counts]
    is_switched = sector != ALWAYS
    rotation_entries = group_sums(problem.chain_start) @ problem.entries(problem.anchor)
    sector_cost = day.hour_cost * periods.staffed_hours

    price, drift, best = np.zeros(len(counts)), np.zeros(len(counts)), 0.0
    for step_min, softness_min in zip(
        np.geomspace(*STEP_MIN, STEPS), np.geomspace(*SOFTNESS_MIN, STEPS), strict=True
    ):
        paid = np.zeros((len(periods.unit), periods.opens.shape[1]))
        owed = price * must_leave
        np.add.at(paid, (period[is_switched], sector[is_switched]), owed[is_switched])
        least, chosen = cheapest(problem, price, rotation_entries @ price, day.scope.crew)
        value, open_share = _cheapest_configurations(periods, sector_cost, paid, softness_min)
        value += least.sum()
        value += owed[~is_switched].sum() - dot(price, requested)
        best = max(best, value - price.max(initial=0) * excess - TIE_BREAK * len(chosen) - 1e-6)
        if deadline.passed:
            break
        needed = must_leave * np.where(is_switched, open_share[period, sector], 1)
        drift = 0.5 * drift + 0.5 * (needed - requested + problem.load(chosen))
        price = np.maximum(price + step_min * np.clip(drift / (must_leave + 1), -1, 1), 0)
    return float(np.ceil(100 * best) / 100)


def _priced_counts(day: ConfigurableDay) -> Ints:
    """The request's worst count of each limit and period, among those that no other period cuts."""
    switches, limits = day.switches, day.scope.limits
    over = limits.requested_load - limits.capacity
    is_alone = (switches.first == switches.last) & ~switches.closed_before & ~switches.closed_after
    counts = np.flatnonzero((over > 0) & is_alone)
    counts = counts[np.argsort(-over[counts], kind="stable")]
    hour = (limits.counts.strand[counts] << 32) + limits.counts.start_min[counts] // 60
    return np.sort(counts[np.unique(hour, return_index=True)[1]])


def _leaving_only(problem: Problem) -> Problem:
    """A flight pays only for the counts that its request is in."""
    all_ = problem.trajectories
    spans = _requested_spans(all_.spans, all_.routing_start, len(problem.capacity))
    return problem._replace(trajectories=all_._replace(spans=spans))


@compiled
def _requested_spans(spans: Footprints, routing_start: Ints, counts: int) -> Footprints:
    requested_by, is_kept = np.full(counts, -1), np.zeros(len(spans.count), np.bool_)
    start = np.zeros_like(spans.start)
    for flight in range(len(routing_start) - 1):
        request = routing_start[flight]
        for span in range(spans.start[request], spans.start[request + 1]):
            if spans.first[span] <= 0 <= spans.last[span]:
                requested_by[spans.count[span]] = flight
        for routing in range(request, routing_start[flight + 1]):
            start[routing + 1] = start[routing]
            for span in range(spans.start[routing], spans.start[routing + 1]):
                is_kept[span] = requested_by[spans.count[span]] == flight
                start[routing + 1] += is_kept[span]
    return Footprints(start, spans.count[is_kept], spans.first[is_kept], spans.last[is_kept])


@compiled
def _cheapest_configurations(
    periods: Periods, sector_cost: Floats, paid: Floats, softness_min: float
) -> tuple[float, Floats]:
    """Their total, and how far each sector is open if the nearly cheapest share each period."""
    total, open_share = 0.0, np.zeros_like(paid)
    for period in range(len(paid)):
        first = periods.first_configuration[periods.unit[period]]
        cost = np.full(periods.first_configuration[periods.unit[period] + 1] - first, np.inf)
        for own in range(len(cost)):
            if periods.size[first + own] <= periods.max_sectors[period] or (
                periods.max_sectors[period] == 0 and first + own == periods.own[period]
            ):
                cost[own] = sector_cost[period] * periods.size[first + own]
                for sector in range(paid.shape[1]):
                    cost[own] += paid[period, sector] * periods.opens[first + own, sector]
        if cost.min() < np.inf:
            total += cost.min()
            share = np.exp((cost.min() - cost) / softness_min)
            share /= share.sum()
            for own in range(len(cost)):
                for sector in range(paid.shape[1]):
                    open_share[period, sector] += share[own] * periods.opens[first + own, sector]
    return total, open_share
