"""Split a class into clusters of series that are solved side by side, and bring them together."""

import time
from collections.abc import Callable, Sequence

import numpy as np
from scipy.sparse import csr_array

from airday.system.arrays import Floats, Ints
from airday.system.crew import Crew
from solver.core.choices import choices_around
from solver.core.deadline import Deadline
from solver.core.model import group_sums, score_of
from solver.core.options import Search
from solver.core.relaxation import Relaxation
from solver.core.rounds import rounds
from solver.core.search import Solution, solve
from solver.day.clusters import TimedSolution
from solver.season.options import option_of, step_of
from solver.season.turn import Turn

# A lower price is the relaxation's noise.
LEAST_PRICE = 0.01


class PricedTurn:
    """A class's turn, with the prices of its rows and each series' likeliest step at those."""

    def __init__(self, turn: Turn, crew: Crew, deadline: Deadline) -> None:
        self.turn, self._problem = turn, turn.problem(crew)
        self._relaxation = Relaxation(self._problem)
        self._relaxation.optimise(deadline)
        self.likely_step: Ints = step_of(self._relaxation.rounded())

    def competition(self) -> tuple[Ints, Floats, csr_array]:
        """The windows that have a price, what one more flight there is worth, and who competes.

        That is windows by series. One competes if its nearly cheapest times differ in the window.
        """
        problem, relaxation = self._problem, self._relaxation
        near = relaxation.within(next(rounds(1)).margin * problem.leeway, 100 * len(problem.anchor))
        candidates = relaxation.used_options() if near is None else near
        choices = choices_around(problem, relaxation.rounded(), candidates, problem.crew)
        price = (relaxation.price * problem.load_unit)[choices.rows]
        priced = np.flatnonzero((choices.rows < len(problem.windows)) & (price > LEAST_PRICE))
        pairs = (group_sums(choices.start) @ abs(choices.load_change[:, priced])).tocoo()
        series = problem.choosers.series[choices.choosers][pairs.row]
        shape = len(priced), len(self.turn.step)
        members = csr_array((np.ones(pairs.nnz, bool), (pairs.col, series)), shape=shape)
        return problem.windows[choices.rows[priced]], price[priced], members

    def reconciled(
        self,
        cluster: Ints,
        solutions: Sequence[Solution],
        search: Search,
        deadline: Deadline,
        report: Callable[[Solution], None],
    ) -> Solution:
        """The clusters' plans side by side, and searched further only if they miss the gap."""
        problem, relaxation, step = self._problem, self._relaxation, self.likely_step.copy()
        for number, solution in enumerate(solutions):
            step[cluster == number] = step_of(solution.chosen)
        plans = [problem.settled(option_of(np.arange(len(step)), step))[1], self.turn.safe_start]
        plan = min((of for of in plans if of is not None), key=lambda of: score_of(problem, of))
        score = score_of(problem, plan)
        joined = Solution(plan, score, relaxation.bound(score.excess), relaxation.warm_start)
        if score.excess == 0 and joined.gap <= search.gap:
            report(joined)
            return joined
        return solve(problem, search, deadline, relaxation.warm_start, report, plan)


def solve_cluster(
    turn: Turn, likely_step: Ints, cluster: Ints, number: int, search: Search, deadline: Deadline
) -> TimedSolution:
    """Alone against the full limits, a cluster would have nothing to solve. So the others stay."""
    started_s = time.perf_counter()
    solution = solve(turn.part(cluster == number, likely_step), search, deadline)
    return TimedSolution(solution, time.perf_counter() - started_s)
