"""Find a plan among the candidates, where the relaxation leaves too many open for CBC.

A walker lets every series pick its cheapest candidate at the rows' prices, again and again. Rows
grow stiffer until the series freeze into a plan that fits. A season falls into many places that
barely touch, so the best plan then takes over each place where the walker has done better.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from airday.system.arrays import Floats, Ints
from airday.system.compiling import compiled, inlined
from airday.system.crew import Crew
from solver.core.choices import Choices
from solver.core.deadline import Deadline
from solver.core.scope import Annealed
from solver.season.crossing import Candidates, take_better_places

# As many on any machine, so that the plan does not depend on the workers.
WALKERS = 2
# Many short walks gain more than a few long ones, since each place keeps its best.
WARM_SWEEPS, FREEZING_SWEEPS = 60, 60
# These are in steps of one flight, times the root of a series' flights. Chance decides only
# between near-equal candidates, and rows start so soft that series can pass through a full one.
TEMPERATURE, FIRST_STIFFNESS, LAST_STIFFNESS, PRICE_STEP = 0.1, 0.1, 0.5, 0.2
# Where series must be refused, prices are hundreds of steps, and so must the stiffness be.
PRICE_SHARE = 0.1
# In each sweep of the freezing: an overloaded row's stiffness grows, and room loses its worth.
STIFFENING, DISCOUNTING = 1.15, 0.3
# Most series have a clear favourite, and rest for longer the further it leads.
LONGEST_REST_SWEEPS = 8
# The noise is drawn once, and read by a 16-bit index that wraps round by itself.
NOISE_SIZE = 2**16
# A row's state lies together: its room, what a unit of load costs, and what more if it is over.
ROOM, FREE, EXTRA, PRICE = range(4)


class Terrain(NamedTuple):
    """What stays fixed: each row's price, its scale and its usual load, and each chooser's heat."""

    candidates: Candidates
    price: Floats
    scale: Floats
    load_unit: Floats
    heat: Floats
    noise: Floats


def walk(
    choices: Choices,
    flights: Ints,
    price: Floats,
    load_unit: Floats,
    crew: Crew,
    *,
    scale: float,
    sweeps: int,
    random: np.random.Generator,
    deadline: Deadline,
) -> Annealed:
    """Each row has a scale of its own, so the problem's is not used. CBC is passed nothing."""
    change = choices.load_change
    lines = change.indptr.astype(np.uint32), change.indices.astype(np.uint32)
    values = change.data.astype(np.float32)
    candidates = Candidates(choices.start, *lines, values, choices.cost_change)
    smallest = _smallest_series(candidates, flights, len(price))
    terrain = Terrain(
        candidates,
        price,
        np.sqrt(smallest) / load_unit + PRICE_SHARE * price,
        load_unit,
        TEMPERATURE * np.sqrt(flights),
        random.gumbel(size=NOISE_SIZE),
    )
    best, room = choices.current.copy(), choices.room.copy()
    for _ in range(max(sweeps // (WARM_SWEEPS + FREEZING_SWEEPS), 1)):
        if deadline.passed:
            break
        draws = random.integers(NOISE_SIZE, size=WALKERS).tolist()
        for picked in crew.map(lambda draw: _walk_from(terrain, best, room, draw), draws):
            take_better_places(candidates, best, room, picked)
    return Annealed(choices.plan_with(best), np.full(len(choices.option), -1))


@compiled
def _smallest_series(candidates: Candidates, flights: Ints, rows: int) -> Ints:
    """For each row, the fewest flights that must move to change its load."""
    smallest = np.full(rows, 2**31)
    for chooser in range(len(flights)):
        first, end = candidates.start[chooser], candidates.start[chooser + 1]
        for row in candidates.row[candidates.entry_start[first] : candidates.entry_start[end]]:
            smallest[row] = min(smallest[row], flights[chooser])
    return smallest


@compiled
def _walk_from(terrain: Terrain, start: Ints, room: Ints, first_draw: int) -> Ints:
    """Each chooser's candidate once no row is overloaded, or else at the end of the freezing."""
    candidates, picked, draw = terrain.candidates, start.copy(), np.uint16(first_draw)
    rows, stiffening = np.empty((len(room), 4), np.float32), np.ones(len(room))
    for row in range(len(room)):
        rows[row, ROOM], rows[row, PRICE] = room[row], terrain.price[row]
    rests_until = np.zeros(len(picked), np.int64)
    for sweep in range(WARM_SWEEPS + FREEZING_SWEEPS):
        if _appraise(terrain, rows, stiffening, sweep) == 0 and sweep >= WARM_SWEEPS:
            break
        for chooser in range(len(picked)):
            if rests_until[chooser] > sweep:
                continue
            current, heat = picked[chooser], terrain.heat[chooser]
            _book(candidates, rows, current, 1)
            least, rival, held = np.inf, np.inf, 0.0
            for candidate in range(candidates.start[chooser], candidates.start[chooser + 1]):
                cost, draw = _cost(candidates, rows, candidate), np.uint16(draw + 1)
                held, rival = (cost, rival) if candidate == current else (held, min(rival, cost))
                if cost - heat * terrain.noise[draw] < least:
                    least, picked[chooser] = cost - heat * terrain.noise[draw], candidate
            _book(candidates, rows, picked[chooser], -1)
            # Rests differ by chance, or rivals would all wake in the same sweep.
            rest = min(max((rival - held) / (3 * heat), 0), LONGEST_REST_SWEEPS)
            rests_until[chooser] = sweep + 1 + int(rest * (3 + draw % 4) / 6)
    return picked


@compiled
def _appraise(terrain: Terrain, rows: NDArray[np.float32], stiffening: Floats, sweep: int) -> int:
    """Prices rise while a row is overloaded, and fall while it has room. Counts the overloads."""
    stiffness = FIRST_STIFFNESS + (LAST_STIFFNESS - FIRST_STIFFNESS) * min(sweep / WARM_SWEEPS, 1.0)
    discount, overloads = 1 + DISCOUNTING * max(sweep - WARM_SWEEPS, 0), 0
    for row in range(len(rows)):
        room, scale = rows[row, ROOM] / terrain.load_unit[row], terrain.scale[row]
        price = max(rows[row, PRICE] - PRICE_STEP * scale * min(max(room, -2), 2), 0)
        if room < 0:
            overloads += 1
            stiffening[row] *= STIFFENING if sweep >= WARM_SWEEPS else 1.0
        free = max(price - stiffness * scale * discount, 0)
        rows[row, PRICE], rows[row, FREE] = price, free
        rows[row, EXTRA] = price + stiffness * scale * stiffening[row] - free
    return overloads


@inlined
def _cost(candidates: Candidates, rows: NDArray[np.float32], candidate: int) -> float:
    cost, zero = np.float32(candidates.cost_change[candidate]), np.float32(0)
    for entry in range(candidates.entry_start[candidate], candidates.entry_start[candidate + 1]):
        row, change = candidates.row[entry], candidates.change[entry]
        more_excess = max(change - rows[row, ROOM], zero) - max(-rows[row, ROOM], zero)
        cost += change * rows[row, FREE] + more_excess * rows[row, EXTRA]
    return float(cost)


@inlined
def _book(candidates: Candidates, rows: NDArray[np.float32], candidate: int, sign: int) -> None:
    for entry in range(candidates.entry_start[candidate], candidates.entry_start[candidate + 1]):
        rows[candidates.row[entry], ROOM] += np.float32(sign) * candidates.change[entry]
