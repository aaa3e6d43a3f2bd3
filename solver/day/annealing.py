"""Find a plan among the candidates, where the relaxation leaves too many open for CBC.

The stiffness of the counts grows, and the randomness fades, until the flights freeze into a plan
that fits. A large day is swept in parts, side by side. Each sees what the others have done a few
sweeps late, so the last of the freezing is done in one piece.
"""

import math
from collections.abc import Callable, Sequence

import numpy as np

from airday.system.arrays import Floats, Ints, ints
from airday.system.compiling import compiled
from airday.system.crew import Crew
from solver.core.choices import Choices
from solver.core.deadline import Deadline
from solver.core.model import HARD_FIRMNESS
from solver.core.scope import Annealed
from solver.day.sweeps import NOISE_SIZE, Candidates, Part, Picks, candidates_of, part_of, sweep

# In minutes of shift, for a day with usual prices. Each pair is a start and an end. The
# temperature stays below a minute, so that chance decides only between near-equal candidates.
# The stiffness starts low, so that flights can pass through a full count to a better plan.
TEMPERATURE_MIN = (0.15, 0.1)
STIFFNESS_MIN = (0.2, 1.5)
# In this last share of the sweeps prices move faster, and the stiffness goes on up to the penalty.
FREEZING_SHARE = 0.2
PRICE_STEP_MIN = (0.05, 0.3)
# The first sweeps are of the whole, and show how much work each chain makes.
SURVEY_SWEEPS = 32
# Between exchanges of loads. Each stops all threads, but parts that hear too late overshoot.
SWEEPS_APART = 4
# Work is counted in terms of the running sums. The parts double at each of these, per sweep:
# a part must have enough work to be worth a thread, and the exchanges.
CANDIDATE_WORK, CHAIN_WORK = 4, 20
SPLIT_AT_WORK = (100_000, 3_000_000)
# With more work than this for each count, so many flights move at once that parts overshoot.
MOST_WORK_PER_COUNT = 60


def anneal(
    choices: Choices,
    price: Floats,
    penalty: float,
    crew: Crew,
    split: Callable[[Choices, Floats], list[Ints]],
    *,
    scale: float,
    sweeps: int,
    random: np.random.Generator,
    deadline: Deadline,
) -> Annealed:
    """The best plan of the freezing. `split` shares the chains out, given the work of each."""
    candidates = candidates_of(choices, random)
    chains = np.arange(len(candidates.chain_start) - 1)
    picks = Picks(
        picked=choices.current.copy(),
        rests_until=np.zeros_like(chains),
        visits=np.zeros_like(chains),
        last_used=np.full(len(choices.option), -1),
    )
    whole = part_of(candidates, chains, choices.room, price[choices.rows])
    schedule, parts = _schedule(sweeps, scale, penalty), [whole]

    def sweep_side_by_side(first: int, end: int) -> None:
        draws = random.integers(NOISE_SIZE, size=(len(parts), end - first))
        crew.map(
            lambda n: sweep(candidates, picks, parts[n], schedule[first:end], first, draws[n]),
            range(len(parts)),
        )
        if len(parts) > 1:
            _exchange(whole, parts)

    def score() -> tuple[float, ...]:
        excess, last = np.maximum(-whole.room, 0), choices.soft_rows
        return excess[last:].sum(), excess.sum(), candidates.cost_change[picks.picked].sum()

    best_score: tuple[float, ...] = (np.inf,)
    best_picked, frozen = picks.picked, int((1 - FREEZING_SHARE / 2) * sweeps)
    seconds, done, is_surveyed = deadline.seconds_left, 0, False
    while done < sweeps and not deadline.passed:
        if done >= frozen:
            parts = [whole]
        elif done >= SURVEY_SWEEPS and not is_surveyed:
            slices = split(choices, _work(candidates, picks.visits / done))
            is_surveyed = True
            if len(slices) > 1:
                parts = [part_of(candidates, own, whole.room, whole.price) for own in slices]
        sweep_side_by_side(done, done := min(done + SWEEPS_APART, sweeps))
        if done > frozen and (now := score()) < best_score:
            best_score, best_picked = now, picks.picked.copy()
        if deadline.is_set:
            # Short of time, the same cooling is gone through in fewer sweeps.
            done = max(done, int(sweeps * (1 - deadline.seconds_left / seconds)))
    return Annealed(choices.plan_with(best_picked), picks.last_used)


def time_slices(flights: Ints, choices: Choices, work: Floats) -> list[Ints]:
    """The chains, in parts with equal shares of the work. Flights are numbered by departure."""
    count = 2 ** int(np.searchsorted(SPLIT_AT_WORK, work.sum()))
    if work.sum() > MOST_WORK_PER_COUNT * len(choices.rows):
        count = 1
    return equal_shares(np.argsort(flights[~np.roll(choices.tied, 1)]), work, count)


def equal_shares(order: Ints, work: Floats, count: int) -> list[Ints]:
    """The chains in this order, cut into parts with equal shares of the work."""
    cuts = np.searchsorted(np.cumsum(work[order]), work.sum() * np.arange(1, count) / count)
    return [np.sort(own) for own in np.split(order, cuts)]


def _work(candidates: Candidates, visits: Floats) -> Floats:
    first = ints(candidates.leg_start[candidates.chain_start])
    terms = np.diff(ints(candidates.term_start[first]))
    work: Floats = visits * (terms + CANDIDATE_WORK * np.diff(first) + CHAIN_WORK)
    return work


def _exchange(whole: Part, parts: Sequence[Part]) -> None:
    """Tell every part the others' loads, and give each count the mean of its prices."""
    room, sharing = whole.room.copy(), np.zeros(len(whole.room), np.int8)
    for part in parts:
        _hand_in(part, whole, room, sharing)
    for part in parts:
        part.room[:], part.price[:] = whole.room, whole.price


@compiled
def _hand_in(part: Part, whole: Part, room_before: Ints, sharing: np.ndarray) -> None:
    for count in part.counts:
        sharing[count] += 1
        whole.room[count] += part.room[count] - room_before[count]
        whole.price[count] += (part.price[count] - whole.price[count]) / sharing[count]


def _schedule(sweeps: int, scale: float, penalty: float) -> Floats:
    """A row per sweep, with the columns that `sweep` takes."""

    def between(start: Floats | float, end: float, share: Floats) -> Floats:
        return start * _power(end / start, share)

    progress = np.linspace(0, 1, sweeps, endpoint=False)
    cooled = np.minimum(progress / (1 - FREEZING_SHARE), 1)
    frozen = np.maximum(progress - 1 + FREEZING_SHARE, 0) / FREEZING_SHARE
    return np.column_stack(
        [
            scale * between(*TEMPERATURE_MIN, cooled),
            between(scale * between(*STIFFNESS_MIN, cooled), penalty, _power(frozen, 4)),
            scale * between(*PRICE_STEP_MIN, np.sqrt(frozen)),
            np.full(sweeps, penalty),
            between(1, HARD_FIRMNESS, _power(frozen, 4)),
        ]
    )


def _power(base: Floats | float, exponent: Floats | float) -> Floats:
    """NumPy's own is a last digit off on processors with AVX-512, and that changes the plan."""
    powers: Floats = np.vectorize(math.pow)(base, exponent)
    return powers
