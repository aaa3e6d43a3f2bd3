"""Solve one problem: relax it, narrow it down, let CBC decide, and prove what can be proven."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import cycle
from typing import NamedTuple

import numpy as np

from airday.system.arrays import Bools, Ints
from solver.core.choices import choices_around, within_margin
from solver.core.deadline import Deadline
from solver.core.integer import decide
from solver.core.options import Search
from solver.core.relaxation import Relaxation, WarmStart
from solver.day.annealing import anneal
from solver.day.local_search import recounted_search
from solver.day.problem import Problem, Score, group_sums
from solver.day.scope import Scope


class Effort(NamedTuple):
    """Less `heat` anneals to a better plan, if it has the sweeps to reach a plan at all."""

    sweeps: int
    margin_min: float
    cbc_nodes: int
    heat: float


ROUNDS = (Effort(1000, 2, 20, 1), Effort(4000, 2.5, 20, 1), Effort(9000, 4, 50, 1))
EXTRA_ROUNDS = (Effort(36_000, 3, 200, 1), Effort(108_000, 3, 200, 0.7))
# With fixed windows alone, a narrow, cool round goes first. Under sliding ones it finds no plan.
NARROW_ROUND = Effort(2000, 1, 20, 0.5)
# With this many split columns, so many choices are nearly equal that it must be cooler still.
CROWDED_SPLIT_COLUMNS, CROWDED_ROUND = 4000, Effort(600, 1, 20, 0.25)
# Of the gap that is left.
STALLED_SHARE = 0.05
# Sliding windows weaken the bound, so their best plans lie up to this many wanted gaps from it.
SLIDING_NEAR_GAPS = 6
# A longer round closes about a tenth of the gap. With this many split columns it takes seconds,
# which that is not worth once the plan lies within so many wanted gaps.
COSTLY_SPLIT_COLUMNS, COSTLY_NEAR_GAPS = 2000, 3
# CBC decides quickly among this many split columns, or this many annealed candidates.
CBC_SPLIT_COLUMNS = 200
CBC_CANDIDATES = 1000
CANDIDATES_PER_FLIGHT = 40
# Watching a transfer brings the candidates that make way for it, and they can break others.
TRANSFER_TURNS = 2
# Rotations in an overload that annealing has left get this many times the margin.
STUCK_MARGINS = 8


class Proof(NamedTuple):
    most_candidates: int
    cbc_nodes: int


QUICK_PROOF, FULL_PROOF = Proof(2000, 200), Proof(20_000, 20_000)


@dataclass(frozen=True, eq=False)
class Solution:
    """No plan with at most this one's excess costs less than `bound`."""

    chosen: Ints
    score: Score
    bound: float
    warm_start: WarmStart

    @property
    def gap(self) -> float:
        return (self.score.cost - self.bound) / self.score.cost if self.score.cost else 0.0


def solve(
    scope: Scope,
    search: Search,
    deadline: Deadline,
    warm_start: WarmStart | None = None,
    report: Callable[[Solution], None] = lambda _: None,
    start: Ints | None = None,
) -> Solution:
    """The best plan found, and no worse than `start`. `report` hears of each better one."""
    relaxation = Relaxation(scope, warm_start)
    relaxation.optimise(deadline.share(0.6))
    best = _Incumbent(relaxation, report)
    if start is not None:
        best.offer(start)
    random = np.random.default_rng(search.seed)
    proof = QUICK_PROOF if search.gap else FULL_PROOF

    def is_done() -> bool:
        return deadline.passed or best.is_within(search.gap)

    if relaxation.undecided_count() <= CBC_SPLIT_COLUMNS:
        best.offer_rounded()
        best.decide_among(relaxation.used_trajectories(), ROUNDS[0].cbc_nodes, deadline)
    for effort in _efforts(search, relaxation):
        if is_done():
            break
        before = best.solution.score
        candidates = best.anneal(effort, random, deadline.share(0.8))
        best.decide_among(candidates, effort.cbc_nodes, deadline)
        if not is_done():
            best.try_proof(proof, deadline)
        # A light round can fail outright, which says nothing of the heavier ones.
        has_stalled = effort.sweeps > NARROW_ROUND.sweeps and best.has_stalled(before, search.gap)
        if search.time_limit_s is None and (has_stalled or best.is_near_enough(search.gap)):
            break
    best.offer_rounded()
    return best.solution


def annealed_solution(
    scope: Scope,
    rounds: int,
    random: np.random.Generator,
    deadline: Deadline,
    warm_start: WarmStart | None,
    start: Ints | None,
) -> Solution:
    """Without CBC, which can take ten times as long for the last tenth of a percent."""
    relaxation = Relaxation(scope, warm_start)
    relaxation.optimise(deadline.share(0.6))
    best = _Incumbent(relaxation, lambda _: None)
    if start is not None:
        best.offer(start)
    for effort in ROUNDS[:rounds]:
        if not deadline.passed and not best.is_within(0):
            best.anneal(effort, random, deadline.share(0.8))
    best.offer_rounded()
    return best.solution


def compile_search(scope: Scope) -> None:
    """Take one flight through every compiled step, so that no time limit is spent compiling."""
    one_flight = scope.part(np.arange(len(scope.problem.flights)) == 0)
    relaxation = Relaxation(one_flight)
    relaxation.optimise(Deadline())
    best = _Incumbent(relaxation, lambda _: None)
    best.anneal(ROUNDS[0]._replace(sweeps=1), np.random.default_rng(0), Deadline())


def _efforts(search: Search, relaxation: Relaxation) -> Iterator[Effort]:
    """A fixed amount of work, or as much as a time limit allows."""
    if not relaxation.scope.limits.has_sliding_windows:
        if relaxation.undecided_count() > CROWDED_SPLIT_COLUMNS:
            yield CROWDED_ROUND
        yield NARROW_ROUND
    yield from ROUNDS
    if search.time_limit_s is not None:
        yield from cycle(EXTRA_ROUNDS)


class _Incumbent:
    """The best plan so far, and the steps that improve it."""

    def __init__(self, relaxation: Relaxation, report: Callable[[Solution], None]) -> None:
        self._relaxation, self._report = relaxation, report
        self._crew, self._is_optimal = relaxation.scope.crew, False
        self._unproven: tuple[Score, int] | None = None
        self._plan = self._problem.anchor
        self._score = self._problem.score(self._plan)
        self._has_plan = False

    @property
    def _problem(self) -> Problem:
        return self._relaxation.problem

    def offer_rounded(self) -> None:
        """It is a poor plan where many flights are split, so there it is only a last resort."""
        if not self._has_plan:
            self.offer(self._relaxation.rounded())

    @property
    def solution(self) -> Solution:
        excess, cost = self._score
        bound = cost if self._is_optimal else self._relaxation.bound(excess)
        return Solution(self._plan, self._score, bound, self._relaxation.warm_start)

    def is_within(self, gap: float) -> bool:
        """A small gap is not enough while the relaxation still promises less excess."""
        has_least_excess = self._score.excess <= np.ceil(self._relaxation.excess - 0.25)
        has_least_excess &= self._score.excess == 0 or self._relaxation.is_at_full_penalty
        return self._is_optimal or bool(has_least_excess and self.solution.gap <= gap)

    def is_near_enough(self, gap: float) -> bool:
        return (
            self._relaxation.scope.limits.has_sliding_windows
            and self._relaxation.undecided_count() > COSTLY_SPLIT_COLUMNS
            and self.is_within(COSTLY_NEAR_GAPS * gap)
        )

    def has_stalled(self, before: Score, gap: float) -> bool:
        """The next round would take three times as long, and seldom gains more than the last."""
        cost, gained = self._score.cost, before.cost - self._score.cost
        if self._relaxation.scope.limits.has_sliding_windows:
            return self.is_within(SLIDING_NEAR_GAPS * gap) and gained < gap * cost
        is_near = before.excess == 0 and self.is_within(2 * gap)
        return is_near and gained < STALLED_SHARE * (cost - self.solution.bound)

    def anneal(self, effort: Effort, random: np.random.Generator, deadline: Deadline) -> Ints:
        """Returns the candidates that were still in play as the annealing cooled."""
        relaxation, scale = self._relaxation, self._relaxation.price_scale()
        most = CANDIDATES_PER_FLIGHT * len(self._plan) + FULL_PROOF.most_candidates
        margin_min = effort.margin_min * scale
        if (
            self._has_plan
            and self._score.excess > relaxation.excess + 1
            and effort.sweeps > ROUNDS[0].sweeps
        ):
            margin_min *= effort.margin_min
        start = self._plan if self._has_plan else self._problem.mended(relaxation.rounded())
        stuck = np.where(self._is_stuck(), STUCK_MARGINS, 1)
        for _ in range(TRANSFER_TURNS):
            while (candidates := within_margin(relaxation, margin_min * stuck, most)) is None:
                margin_min, most = margin_min / 2, most + most // 4
            if not self._watch_transfers(np.append(start, candidates)):
                break
        assert candidates is not None
        choices = choices_around(self._problem, start, candidates, self._crew)
        annealed = anneal(
            choices,
            relaxation.price,
            penalty=self._problem.penalty,
            scale=scale * effort.heat,
            sweeps=effort.sweeps,
            random=random,
            deadline=deadline,
            crew=self._crew,
        )
        self.offer(annealed.plan)
        latest = np.argsort(-annealed.last_used, kind="stable")[:CBC_CANDIDATES]
        return choices.trajectory[latest[annealed.last_used[latest] >= effort.sweeps // 4]]

    def decide_among(self, candidates: Ints, cbc_nodes: int, deadline: Deadline) -> bool:
        """Whether the plan is now the best that these candidates allow."""
        if deadline.passed:
            return False
        self._watch_transfers(candidates)
        choices = choices_around(self._problem, self._plan, candidates, self._crew)
        decided = decide(self._problem, choices, cbc_nodes, deadline)
        scope = self._relaxation.scope
        self.offer(decided.plan)
        return decided.is_best and scope is self._relaxation.scope

    def try_proof(self, proof: Proof, deadline: Deadline) -> None:
        """Any better plan lies within the gap of the relaxation, so CBC need search only there."""
        # A best plan on the watched counts that overloads another has that one watched next time.
        while not self._is_optimal and self._unproven != (
            attempt := (self._score, len(self._problem.capacity))
        ):
            excess, cost = self._score
            better = cost + self._problem.penalty * excess - self._problem.cost_unit
            margin_min = max(better - self._relaxation.certificates[-1].value, 0)
            candidates = within_margin(self._relaxation, margin_min, proof.most_candidates)
            if candidates is not None and not self._watch_transfers(candidates):
                self._is_optimal = self.decide_among(candidates, proof.cbc_nodes, deadline)
            self._unproven = self._score, attempt[1]

    def _is_stuck(self) -> Bools:
        """For each rotation: is it in an overload that the relaxation has no need of?"""
        problem = self._problem
        if not self._has_plan or self._score.excess <= np.ceil(self._relaxation.excess - 0.25):
            return np.zeros(problem.rotation_count, bool)
        is_over = problem.load(self._plan) > problem.capacity
        is_in: Bools = (
            group_sums(problem.rotation_start) @ (problem.entries(self._plan) @ is_over) > 0
        )
        return is_in

    def _watch_transfers(self, candidates: Ints) -> bool:
        """Those that the candidates could break. Returns whether any count is new."""
        return self._relaxation.widen(self._relaxation.scope, np.append(self._plan, candidates))

    def offer(self, plan: Ints) -> None:
        scope, plan = recounted_search(self._relaxation.scope, self._problem.mended(plan))
        self._relaxation.widen(scope)
        self._has_plan = True
        if (score := self._problem.score(plan)) < self._score:
            self._plan, self._score = plan, score
            self._report(self.solution)
