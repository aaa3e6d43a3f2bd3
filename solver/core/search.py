"""Solve one problem: relax it, narrow it down, let CBC decide, and prove what can be proven."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from itertools import islice

import numpy as np

from airday.system.arrays import Bools, Ints
from solver.core.choices import choices_around
from solver.core.columns import WarmStart
from solver.core.deadline import Deadline
from solver.core.integer import decide
from solver.core.model import Model, Score, group_sums, score_of
from solver.core.options import Search
from solver.core.relaxation import Relaxation
from solver.core.rounds import FULL_PROOF, Proof, Round, Standing, proof_for, rounds, stops_after
from solver.core.scope import Scope

# CBC decides within a second among this many split columns, or this many annealed candidates.
CBC_SPLIT_COLUMNS, CBC_CANDIDATES = 200, 1000
# More than this would take more memory than the problem itself, so the margin is halved instead.
CANDIDATES_PER_CHOOSER = 40
# Chains in an overload that annealing has left must look much further for a way out.
STUCK_MARGINS = 8
# Of the time that is left, so that the steps which follow each get some too.
RELAXING_SHARE, ANNEALING_SHARE = 0.6, 0.8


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
    best = _Incumbent(scope, deadline, warm_start, start, report)
    relaxation, random = best.relaxation, np.random.default_rng(search.seed)
    if relaxation.undecided_count() <= CBC_SPLIT_COLUMNS:
        best.offer_rounded()
        best.decide_among(relaxation.used_options(), next(rounds(1)).cbc_nodes)
    for round_ in rounds(1 if scope.has_overlapping_rows else 0):
        if deadline.passed or best.gap <= search.gap:
            break
        before = best.score
        best.decide_among(best.anneal(round_, random), round_.cbc_nodes)
        if not deadline.passed and best.gap > search.gap:
            best.try_proof(proof_for(search))
        now = Standing(before, best.score, best.gap, relaxation.undecided_count())
        if stops_after(round_, now, search):
            break
    best.offer_rounded()
    return best.solution


def annealed_solution(
    scope: Scope,
    round_count: int,
    random: np.random.Generator,
    deadline: Deadline,
    warm_start: WarmStart | None,
    start: Ints | None,
) -> Solution:
    """Without CBC, which can take ten times as long for the last tenth of a percent."""
    best = _Incumbent(scope, deadline, warm_start, start)
    for round_ in islice(rounds(1), round_count):
        if not deadline.passed and best.gap > 0:
            best.anneal(round_, random)
    best.offer_rounded()
    return best.solution


def compile_search(tiny: Scope) -> None:
    """Take a problem through every compiled step, so that no time limit is spent compiling."""
    best = _Incumbent(tiny, Deadline(), None, None)
    best.anneal(next(rounds(1))._replace(sweeps=1), np.random.default_rng(0))


class _Incumbent:
    """The best plan so far, and the steps that improve it."""

    def __init__(
        self,
        scope: Scope,
        deadline: Deadline,
        warm_start: WarmStart | None,
        start: Ints | None,
        report: Callable[[Solution], None] = lambda _: None,
    ) -> None:
        self.relaxation = Relaxation(scope, warm_start)
        self.relaxation.optimise(deadline.share(RELAXING_SHARE))
        self._deadline, self._report, self._crew = deadline, report, scope.crew
        self._unproven: tuple[Score, int] | None = None
        self._plan, self.score = self._model.anchor, score_of(self._model, self._model.anchor)
        self._has_plan = self._is_optimal = False
        if start is not None:
            self.offer(start)

    @property
    def _model(self) -> Model:
        return self.relaxation.scope.model

    @property
    def solution(self) -> Solution:
        excess, cost = self.score
        bound = cost if self._is_optimal else self.relaxation.bound(excess)
        return Solution(self._plan, self.score, bound, self.relaxation.warm_start)

    @property
    def _has_spare_excess(self) -> bool:
        """Whether the relaxation promises less. A quarter of a unit is its noise."""
        return bool(self.score.excess > np.ceil(self.relaxation.excess - 0.25))

    @property
    def gap(self) -> float:
        """Infinite while less excess may be had, since a small gap then means nothing."""
        is_sure = self.score.excess == 0 or self.relaxation.is_at_full_penalty
        has_least_excess = self._is_optimal or (is_sure and not self._has_spare_excess)
        return self.solution.gap if has_least_excess else math.inf

    def offer(self, plan: Ints) -> None:
        scope, plan = self.relaxation.scope.settled(self._model.mended(plan))
        self.relaxation.widen(scope)
        self._has_plan = True
        if (score := score_of(self._model, plan)) < self.score:
            self._plan, self.score = plan, score
            self._report(self.solution)

    def offer_rounded(self) -> None:
        """It is a poor plan where many choosers are split, so there it is only a last resort."""
        if not self._has_plan:
            self.offer(self.relaxation.rounded())

    def anneal(self, round_: Round, random: np.random.Generator) -> Ints:
        """Returns the candidates that were still in play as the annealing cooled."""
        relaxation, scale = self.relaxation, self.relaxation.price_scale()
        most = CANDIDATES_PER_CHOOSER * len(self._plan) + FULL_PROOF.most_candidates
        margin = round_.margin * scale
        if self._has_plan and self.score.excess > relaxation.excess + 1 and round_.number > 1:
            margin *= round_.margin
        start = self._plan if self._has_plan else self._model.mended(relaxation.rounded())
        leeway = np.where(self._is_stuck(), STUCK_MARGINS, 1) * self._model.leeway
        # Watching a hard row brings the candidates that make way for it, which can break others.
        for _ in range(2):
            while (candidates := relaxation.within(margin * leeway, most)) is None:
                margin, most = margin / 2, most + most // 4
            if not self._watch_breakable(np.append(start, candidates)):
                break
        assert candidates is not None
        choices = choices_around(self._model, start, candidates, self._crew)
        annealed = relaxation.scope.annealed(
            choices,
            relaxation.price,
            scale=scale * round_.heat,
            sweeps=round_.sweeps,
            random=random,
            deadline=self._deadline.share(ANNEALING_SHARE),
        )
        self.offer(annealed.plan)
        latest = np.argsort(-annealed.last_used, kind="stable")[:CBC_CANDIDATES]
        return choices.option[latest[annealed.last_used[latest] >= round_.sweeps // 4]]

    def decide_among(self, candidates: Ints, cbc_nodes: int) -> bool:
        """Whether the plan is now the best that these candidates allow."""
        if self._deadline.passed:
            return False
        self._watch_breakable(candidates)
        choices = choices_around(self._model, self._plan, candidates, self._crew)
        decided, scope = (
            decide(self._model, choices, cbc_nodes, self._deadline),
            self.relaxation.scope,
        )
        self.offer(decided.plan)
        return decided.is_best and scope is self.relaxation.scope

    def try_proof(self, proof: Proof) -> None:
        """Any better plan lies within the gap of the relaxation, so CBC need search only there."""
        # A best plan on the watched rows that overloads another has that one watched next time.
        while not self._is_optimal and self._unproven != (
            attempt := (self.score, len(self._model.capacity))
        ):
            excess, cost = self.score
            better = cost + self._model.penalty * excess - self._model.cost_unit
            margin = max(better - self.relaxation.certificates[-1].value, 0)
            candidates = self.relaxation.within(margin, proof.most_candidates)
            if candidates is not None and not self._watch_breakable(candidates):
                self._is_optimal = self.decide_among(candidates, proof.cbc_nodes)
            self._unproven = self.score, attempt[1]

    def _is_stuck(self) -> Bools:
        """For each chain: is it in an overload that the relaxation has no need of?"""
        model = self._model
        if not (self._has_plan and self._has_spare_excess):
            return np.zeros(len(model.chain_start) - 1, bool)
        is_over = model.load(self._plan) > model.capacity
        is_in: Bools = group_sums(model.chain_start) @ (model.entries(self._plan) @ is_over) > 0
        return is_in

    def _watch_breakable(self, candidates: Ints) -> bool:
        """Returns whether any row is new."""
        scope = self.relaxation.scope
        rows = scope.breakable_rows(np.append(self._plan, candidates))
        return self.relaxation.widen(scope.watching(rows))
