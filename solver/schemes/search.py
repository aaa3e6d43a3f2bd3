"""Take turns: try other configurations around the plan, then plan all the flights again."""

from collections.abc import Callable
from dataclasses import replace
from itertools import chain, cycle

import numpy as np

from airday.system.arrays import Ints
from solver.core.columns import WarmStart
from solver.core.deadline import Deadline
from solver.core.options import Search
from solver.core.search import Solution, annealed_solution, solve
from solver.schemes.configurable import ConfigurableDay, Configured
from solver.schemes.trials import try_each_period

# For each turn, what each pass of trials may lose, as a share of a sector-hour's cost. Planning
# all the flights again wins back some of what moving them one by one has cost.
TURNS = ((0.7, 0.7), (0.5, 0.5), (0.3, 0.3), (0.1, 0.0))
# Rounds of annealing. The plans between the turns only show where to go on.
ROUNDS_BETWEEN, LAST_ROUNDS = 1, 2
# With a time limit, the turns go on until this many in a row have gained nothing. That is
# three cycles of TURNS, since a cycle loses on purpose before it gains.
MOST_IDLE_TURNS = 12


def configure(
    day: ConfigurableDay,
    own_plan: Ints | None,
    search: Search,
    deadline: Deadline,
    report: Callable[[Configured], None] = lambda _: None,
) -> Configured:
    """No worse than `own_plan` under the day's own openings, which must then be allowed."""
    periods, random = day.periods, np.random.default_rng(search.seed)
    planner = _Planner(day, random)
    if own_plan is None:
        scheme = day.best_scheme(periods.own, day.scope.problem.anchor)
        now = planner.plan(scheme, None, ROUNDS_BETWEEN, deadline.share(0.3))
    else:
        now = day.scored(periods.own, own_plan)
    best, best_turn = now, 0
    report(best)
    further = cycle(TURNS) if search.time_limit_s else ()
    for turn, shares in enumerate(chain(TURNS, further), start=1):
        if deadline.passed or turn - best_turn > MOST_IDLE_TURNS:
            break
        tolerances_min = tuple(share * day.hour_cost for share in shares)
        tried = _tried(day, now, tolerances_min, random)
        rounds = ROUNDS_BETWEEN if turn % len(TURNS) else LAST_ROUNDS
        now = planner.plan(tried.scheme, tried.chosen, rounds, deadline.share(0.5))
        if now.score < best.score:
            best, best_turn = now, turn
            report(best)
    if best.score.excess:
        plain = replace(search, time_limit_s=None)
        solution = solve(day.under(best.scheme), plain, deadline, start=best.chosen)
        best = day.scored(best.scheme, solution.chosen)
    polished = _tried(day, best, (0.0,), random)
    return day.tidied(min(best, polished, key=lambda found: found.score))


def compile_trials(day: ConfigurableDay) -> None:
    """So that no time limit is spent compiling."""
    request = day.scope.problem.anchor
    start = day.scored(day.best_scheme(day.periods.own, request), request)
    setting, state = day.trials_around(start)
    no_staff = day.periods._replace(max_sectors=np.zeros_like(day.periods.max_sectors))
    try_each_period(setting._replace(periods=no_staff), state, 0.0, np.random.default_rng(0))


def _tried(
    day: ConfigurableDay,
    now: Configured,
    tolerances_min: tuple[float, ...],
    random: np.random.Generator,
) -> Configured:
    setting, state = day.trials_around(now)
    for tolerance_min in tolerances_min:
        try_each_period(setting, state, tolerance_min, random)
    return day.scored(state.scheme, state.board.chosen)


class _Planner:
    """Plans the flights under one scheme after another, each from the last one's prices."""

    def __init__(self, day: ConfigurableDay, random: np.random.Generator) -> None:
        self._day, self._random = day, random
        self._last: Solution | None = None

    def plan(self, scheme: Ints, start: Ints | None, rounds: int, deadline: Deadline) -> Configured:
        warm_start = None
        if self._last is not None:
            columns, rows, price = self._last.warm_start
            kept = ~np.isin(rows, np.flatnonzero(~self._day.holding(scheme)))
            warm_start = WarmStart(columns, rows[kept], price[kept])
        scope = self._day.under(scheme)
        self._last = annealed_solution(scope, rounds, self._random, deadline, warm_start, start)
        return self._day.scored(scheme, self._last.chosen)
