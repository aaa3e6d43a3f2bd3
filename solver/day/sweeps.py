"""The inner loop of annealing: every flight picks a candidate, at random but favouring the cheap.

Entering a count costs its price plus a stiffness if the count is full, and its price less the
stiffness if not. Prices rise while a count is overloaded, and fall while it has room.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from airday.system.arrays import Floats, Ints, ints
from airday.system.compiling import compiled, inlined
from solver.core.choices import Choices

# Most flights have a clear favourite, and skip a sweep for each temperature that it leads by.
# Prices drift meanwhile, so no rest lasts longer than this.
LONGEST_REST_SWEEPS = 30
# The noise is drawn once, and read by a 16-bit index that wraps round by itself.
NOISE_SIZE = 2**16

Unsigned = NDArray[np.uint32]


class Candidates(NamedTuple):
    """What stays fixed. A chain is a run of legs that turnarounds tie together.

    A count has two sides: 2 * count is for entering it, and the next for leaving it. Candidate c
    changes the `sides` from `side_start[c]` to `side_start[c + 1]`.

    Neighbouring minutes differ in few counts, so a leg's candidates are costed by one running sum.
    Candidate c is worth the terms from `term_origin[c]` to `term_start[c + 1]`, each of which is
    `term_sign` times the worth of `term_side`. Unsigned indices spare numba a test.
    """

    chain_start: Unsigned
    leg_start: Unsigned
    leaves_min: Ints
    ready_min: Ints
    latest_min: Ints
    cost_change: Floats
    side_start: Unsigned
    sides: Unsigned
    term_origin: Unsigned
    term_start: Unsigned
    term_side: Unsigned
    term_sign: NDArray[np.int8]
    most_terms: int
    soft_rows: int
    noise: Floats


class Picks(NamedTuple):
    """What the sweeps change of the legs, the chains and the candidates. All parts share it."""

    picked: Ints
    rests_until: Ints
    visits: Ints
    last_used: Ints


class Part(NamedTuple):
    """Some chains, and their own view of the `counts` that they can change."""

    chains: Unsigned
    counts: Unsigned
    room: Ints
    price: Floats
    worth: Floats


class Cooling(NamedTuple):
    """A row of the schedule. Transfers are `firmness` times as stiff as capacities."""

    temperature: float
    stiffness: float
    price_step: float
    penalty: float
    firmness: float


def candidates_of(choices: Choices, random: np.random.Generator) -> Candidates:
    change = choices.load_change
    change.sort_indices()
    side_start, leg_start = change.indptr.astype(np.uint32), choices.start.astype(np.uint32)
    sides = (2 * change.indices + (change.data < 0)).astype(np.uint32)
    terms = _terms(leg_start, side_start, sides)
    return Candidates(
        np.append(0, np.flatnonzero(~choices.tied) + 1).astype(np.uint32),
        leg_start,
        choices.ends.start,
        choices.ends.ready,
        choices.ends.latest,
        choices.cost_change,
        side_start,
        sides,
        *terms,
        int(np.diff(terms[1][leg_start]).max(initial=0)),
        choices.soft_rows,
        random.gumbel(size=NOISE_SIZE),
    )


def part_of(candidates: Candidates, chains: Ints, room: Ints, price: Floats) -> Part:
    counts = np.flatnonzero(_is_touched(candidates, ints(chains), len(room))).astype(np.uint32)
    return Part(
        chains.astype(np.uint32), counts, room.copy(), price.copy(), np.zeros(2 * len(room))
    )


@compiled
def _is_touched(candidates: Candidates, chains: Ints, count_total: int) -> NDArray[np.bool_]:
    is_touched = np.zeros(count_total, np.bool_)
    for chain in chains:
        low = candidates.leg_start[candidates.chain_start[chain]]
        high = candidates.leg_start[candidates.chain_start[chain + 1]]
        for term in range(candidates.term_start[low], candidates.term_start[high]):
            is_touched[candidates.term_side[term] // 2] = True
    return is_touched


@compiled
def _terms(
    leg_start: Unsigned, side_start: Unsigned, sides: Unsigned
) -> tuple[Unsigned, Unsigned, Unsigned, NDArray[np.int8]]:
    """Each candidate's sides in full, or their difference from the last one's if that is less."""
    origin, start = np.zeros(len(side_start) - 1, np.uint32), np.zeros(len(side_start), np.uint32)
    side, sign = np.empty(len(sides) + 1, np.uint32), np.empty(len(sides) + 1, np.int8)
    size, beyond = 0, 2**32
    for leg in range(len(leg_start) - 1):
        for own in range(int(leg_start[leg]), int(leg_start[leg + 1])):
            low, high, first = int(side_start[own]), int(side_start[own + 1]), size
            new, old = low, int(side_start[max(own - 1, leg_start[leg])])
            while (new < high or old < low) and size - first < high - low:
                added = int(sides[new]) if new < high else beyond
                dropped = int(sides[old]) if old < low else beyond
                if added != dropped:
                    side[size] = min(added, dropped)
                    sign[size] = (1 if added < dropped else -1) * (1 - 2 * (side[size] % 2))
                    size += 1
                new, old = new + (added <= dropped), old + (dropped <= added)
            if size - first < high - low:
                origin[own] = origin[own - 1]
            else:
                origin[own], size = first, first + high - low
                for n in range(high - low):
                    side[first + n] = sides[low + n]
                    sign[first + n] = -1 if sides[low + n] % 2 else 1
            start[own + 1] = size
    return origin, start, side[:size], sign[:size]


@compiled
def sweep(
    candidates: Candidates,
    picks: Picks,
    part: Part,
    schedule: Floats,
    first_sweep: int,
    draws: Ints,
) -> None:
    """One sweep of the part for each row of the schedule."""
    chain_start, leg_start, picked = candidates.chain_start, candidates.leg_start, picks.picked
    cost = np.empty(len(candidates.cost_change))
    came_from = np.empty(len(cost), np.int64)
    running, due = np.zeros(candidates.most_terms + 1), np.empty(len(part.chains) + 1, np.uint32)
    for row in range(len(schedule)):
        now, draw = first_sweep + row, np.uint16(draws[row])
        temperature, stiffness, price_step, penalty, firmness = schedule[row]
        cooling = Cooling(temperature, stiffness, price_step, penalty, firmness)
        _move_prices(part, cooling, candidates.soft_rows)
        due_count = 0
        for chain in part.chains:
            due[due_count] = chain
            due_count += picks.rests_until[chain] <= now
        for chain in due[:due_count]:
            first, end, lead = int(chain_start[chain]), int(chain_start[chain + 1]), np.inf
            for leg in range(first, end):
                lead = min(lead, _cost_leg(candidates, part.worth, leg, picked[leg], running, cost))
                for candidate in range(leg_start[leg], leg_start[leg + 1]):
                    draw = np.uint16(draw + 1)
                    cost[candidate] -= temperature * candidates.noise[draw]
                if leg > first:
                    _add_cheapest_inbound(candidates, leg, cost, came_from)
            pick = _cheapest(cost, int(leg_start[end - 1]), int(leg_start[end]))
            for leg in range(end - 1, first - 1, -1):
                if pick != picked[leg]:
                    _book(candidates, part, cooling, picked[leg], -1)
                    _book(candidates, part, cooling, pick, 1)
                    picks.last_used[picked[leg]], picked[leg] = now, pick
                if leg > first:
                    pick = came_from[pick]
            picks.visits[chain] += 1
            rest = min(max(lead / temperature, 0), LONGEST_REST_SWEEPS)
            picks.rests_until[chain] = now + int(rest)


@inlined
def _move_prices(part: Part, cooling: Cooling, soft_rows: int) -> None:
    for count in part.counts:
        price = max(part.price[count] - cooling.price_step * part.room[count], 0.0)
        part.price[count] = min(price, cooling.penalty) if count < soft_rows else price
        _appraise(part, cooling, count, soft_rows)


@inlined
def _appraise(part: Part, cooling: Cooling, count: int, soft_rows: int) -> None:
    """A flight that is in the count sees one more place in it than the others do."""
    price, room = part.price[count], part.room[count]
    free = max(price - cooling.stiffness, 0.0)
    if count < soft_rows:
        full = min(price + cooling.stiffness, cooling.penalty)
    else:
        full = price + cooling.firmness * cooling.stiffness
    part.worth[2 * count] = full if room <= 0 else free
    part.worth[2 * count + 1] = full if room < 0 else free


@inlined
def _cost_leg(
    candidates: Candidates, worth: Floats, leg: int, current: int, running: Floats, cost: Floats
) -> float:
    """Cost one leg's candidates while the rest stay put. Returns how far the current one leads."""
    low, high = candidates.leg_start[leg], candidates.leg_start[leg + 1]
    base, total, rival = candidates.term_start[low], 0.0, np.inf
    _swap_sides(candidates, worth, current)
    for term in range(base, candidates.term_start[high]):
        total += candidates.term_sign[term] * worth[candidates.term_side[term]]
        running[np.uint32(term - base + 1)] = total
    _swap_sides(candidates, worth, current)
    for candidate in range(low, high):
        total = candidates.cost_change[candidate]
        total += running[np.uint32(candidates.term_start[candidate + 1] - base)]
        total -= running[np.uint32(candidates.term_origin[candidate] - base)]
        cost[candidate] = total
        rival = rival if candidate == current else min(rival, total)
    return float(rival - cost[current])


@inlined
def _swap_sides(candidates: Candidates, worth: Floats, current: int) -> None:
    """Seen from a leg's own pick, the counts that it has changed are the other way round."""
    for entry in range(candidates.side_start[current], candidates.side_start[current + 1]):
        side = candidates.sides[entry]
        worth[side], worth[side ^ 1] = worth[side ^ 1], worth[side]


@inlined
def _add_cheapest_inbound(candidates: Candidates, leg: int, cost: Floats, came_from: Ints) -> None:
    for candidate in range(candidates.leg_start[leg], candidates.leg_start[leg + 1]):
        least, leaves_min = np.inf, candidates.leaves_min[candidate]
        for inbound in range(candidates.leg_start[leg - 1], candidates.leg_start[leg]):
            if (
                cost[inbound] < least
                and candidates.ready_min[inbound] <= leaves_min <= candidates.latest_min[inbound]
            ):
                least, came_from[candidate] = cost[inbound], inbound
        cost[candidate] += least


@inlined
def _cheapest(cost: Floats, low: int, high: int) -> int:
    pick = low
    for candidate in range(low + 1, high):
        pick = candidate if cost[candidate] < cost[pick] else pick
    return pick


@inlined
def _book(
    candidates: Candidates, part: Part, cooling: Cooling, candidate: int, flights: int
) -> None:
    for entry in range(candidates.side_start[candidate], candidates.side_start[candidate + 1]):
        side = candidates.sides[entry]
        part.room[side // 2] += flights if side % 2 else -flights
        _appraise(part, cooling, side // 2, candidates.soft_rows)
