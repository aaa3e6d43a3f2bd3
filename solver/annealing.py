"""Narrow the choices down for CBC, where the relaxation leaves too many open.

In each sweep every flight picks a candidate, at random but strongly favouring the cheap ones.
Entering a count costs its price plus a stiffness if the count is full, and its price less the
stiffness if not. Prices rise while a count is overloaded and fall while it has room. The stiffness
grows, and the randomness fades, until the flights freeze into a plan that fits.
"""

from typing import NamedTuple

import numpy as np

from airday.system.arrays import Floats, Ints, ints
from airday.system.compiling import compiled
from solver.candidates import Choices
from solver.deadline import Deadline
from solver.primal_dual import Rows, sparse_rows
from solver.problem import TRANSFER_FIRMNESS

# In minutes of shift, for a day with usual prices. Each pair is a start and an end.
TEMPERATURE_MIN = (0.15, 0.1)
STIFFNESS_MIN = (0.2, 1.5)
PRICE_STEP_MIN = 0.05
# In this last share of the sweeps the stiffness goes on up to the penalty for excess.
FREEZING_SHARE = 0.1
# Most flights have a clear favourite, and skip a sweep for each temperature that it leads by.
LONGEST_REST_SWEEPS = 30
NOISE_SIZE = 2**16


class Annealed(NamedTuple):
    """The best plan that was seen, and the sweep in which each candidate was last given up."""

    plan: Ints
    last_used: Ints


class CoolingStep(NamedTuple):
    """Transfers are `firmness` times as stiff as capacities, so they hold in the end."""

    temperature: float
    stiffness: float
    price_step: float
    penalty: float
    firmness: float


class Candidates(NamedTuple):
    """What stays fixed. A chain is a run of legs that turnarounds tie together."""

    chain_start: Ints
    leg_start: Ints
    leaves_min: Ints
    ready_min: Ints
    cost_change: Floats
    load_change: Rows
    capacity_counts: int
    noise: Floats


class State(NamedTuple):
    """What the sweeps change."""

    picked: Ints
    room: Ints
    price: Floats
    rests_until: Ints
    last_used: Ints


def anneal(
    choices: Choices,
    price: Floats,
    *,
    penalty: float,
    scale: float,
    sweeps: int,
    random: np.random.Generator,
    deadline: Deadline,
) -> Annealed:
    candidates = Candidates(
        chain_start=ints(np.append(0, np.flatnonzero(~choices.tied) + 1)),
        leg_start=choices.leg_start,
        leaves_min=choices.leaves_min,
        ready_min=choices.ready_min,
        cost_change=choices.cost_change,
        load_change=sparse_rows(choices.load_change),
        capacity_counts=choices.capacity_counts,
        noise=random.gumbel(size=NOISE_SIZE),
    )
    state = State(
        picked=choices.current.copy(),
        room=choices.room.copy(),
        price=price[choices.counts],
        rests_until=np.zeros(len(candidates.chain_start), np.int64),
        last_used=np.full(len(choices.trajectory), -1),
    )

    def score() -> tuple[int, int, float]:
        excess, last = np.maximum(-state.room, 0), choices.capacity_counts
        return excess[last:].sum(), excess.sum(), candidates.cost_change[state.picked].sum()

    best_score, best_picked = score(), choices.current
    seconds, progress, sweep = deadline.seconds_left, 0.0, 0
    while progress < 1 and not deadline.passed:
        step = _cooling_step(progress, scale, penalty)
        _sweep(candidates, state, step, sweep, int(random.integers(NOISE_SIZE)))
        if (now := score()) < best_score:
            best_score, best_picked = now, state.picked.copy()
        sweep += 1
        progress = sweep / sweeps
        if deadline.is_set:
            # Short of time, the same cooling is gone through in fewer sweeps.
            progress = max(progress, 1 - deadline.seconds_left / seconds)
    return Annealed(choices.plan_with(best_picked), state.last_used)


def _cooling_step(progress: float, scale: float, penalty: float) -> CoolingStep:
    def between(start: float, end: float, share: float) -> float:
        return float(start * (end / start) ** share)

    cooled = min(progress / (1 - FREEZING_SHARE), 1)
    frozen = max(progress - 1 + FREEZING_SHARE, 0) / FREEZING_SHARE
    return CoolingStep(
        temperature=scale * between(*TEMPERATURE_MIN, cooled),
        stiffness=between(scale * between(*STIFFNESS_MIN, cooled), penalty, frozen**2),
        price_step=scale * PRICE_STEP_MIN,
        penalty=penalty,
        firmness=between(1, TRANSFER_FIRMNESS, frozen**2),
    )


@compiled
def _sweep(candidates: Candidates, state: State, step: CoolingStep, sweep: int, draw: int) -> None:
    leg_start, picked, room, price = candidates.leg_start, state.picked, state.room, state.price
    for count in range(len(room)):
        price[count] = max(price[count] - step.price_step * room[count], 0.0)
        if count < candidates.capacity_counts:
            price[count] = min(price[count], step.penalty)
    cost = np.empty(len(candidates.leaves_min))
    came_from = np.empty(len(candidates.leaves_min), np.int64)

    for chain in range(len(candidates.chain_start) - 1):
        if state.rests_until[chain] > sweep:
            continue
        first, end = candidates.chain_start[chain], candidates.chain_start[chain + 1]
        lead = np.inf
        for leg in range(first, end):
            low, high = leg_start[leg], leg_start[leg + 1]
            lead = min(
                lead, _cost_candidates(candidates, state, step, low, high, picked[leg], cost)
            )
            for candidate in range(low, high):
                draw = (draw + 1) % NOISE_SIZE
                cost[candidate] -= step.temperature * candidates.noise[draw]
            if leg > first:
                _add_cheapest_inbound(candidates, leg, cost, came_from)
        pick = leg_start[end - 1]
        for candidate in range(pick + 1, leg_start[end]):
            if cost[candidate] < cost[pick]:
                pick = candidate
        for leg in range(end - 1, first - 1, -1):
            if pick != picked[leg]:
                _book(candidates.load_change, picked[leg], -1, room)
                _book(candidates.load_change, pick, 1, room)
                state.last_used[picked[leg]], picked[leg] = sweep, pick
            pick = came_from[pick]
        rest = min(max(lead / step.temperature, 0), LONGEST_REST_SWEEPS)
        state.rests_until[chain] = sweep + int(rest)


@compiled
def _cost_candidates(
    candidates: Candidates,
    state: State,
    step: CoolingStep,
    low: int,
    high: int,
    current: int,
    cost: Floats,
) -> float:
    """Cost one leg's candidates while the rest stay put. Returns how far the current one leads."""
    start, counts, change = candidates.load_change
    room, price = state.room, state.price
    _book(candidates.load_change, current, -1, room)
    rival = np.inf
    for candidate in range(low, high):
        total = candidates.cost_change[candidate]
        for entry in range(start[candidate], start[candidate + 1]):
            count = counts[entry]
            # A count that the candidate leaves still has this leg in its load.
            if room[count] + (change[entry] < 0) > 0:
                total += change[entry] * max(price[count] - step.stiffness, 0.0)
            elif count < candidates.capacity_counts:
                total += change[entry] * min(price[count] + step.stiffness, step.penalty)
            else:
                total += change[entry] * (price[count] + step.firmness * step.stiffness)
        cost[candidate] = total
        if candidate != current:
            rival = min(rival, total)
    _book(candidates.load_change, current, 1, room)
    return float(rival - cost[current])


@compiled
def _add_cheapest_inbound(candidates: Candidates, leg: int, cost: Floats, came_from: Ints) -> None:
    for candidate in range(candidates.leg_start[leg], candidates.leg_start[leg + 1]):
        least = np.inf
        for inbound in range(candidates.leg_start[leg - 1], candidates.leg_start[leg]):
            if (
                cost[inbound] < least
                and candidates.ready_min[inbound] <= candidates.leaves_min[candidate]
            ):
                least, came_from[candidate] = cost[inbound], inbound
        cost[candidate] += least


@compiled
def _book(load_change: Rows, candidate: int, flights: int, room: Ints) -> None:
    start, counts, change = load_change
    for entry in range(start[candidate], start[candidate + 1]):
        room[counts[entry]] -= flights * int(change[entry])
