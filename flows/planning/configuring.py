"""Choose a day's openings, before it is planned and saved like any other."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.system.arrays import Ints, ints
from airday.system.crew import ALONE, Crew
from airday.system.progress import Progress
from airday.units.schemes import openings_table, periods_of
from airday.units.switched_counts import switched_counts
from flows.options.groups import crew_of
from flows.options.run_options import RunOptions
from solver.core.deadline import Deadline
from solver.core.rounds import proof_for
from solver.core.search import compile_search, solve
from solver.day.scope import day_scope, scope_of
from solver.schemes.bound import scheme_bound
from solver.schemes.configurable import ConfigurableDay, Configured
from solver.schemes.proof import proven
from solver.schemes.search import compile_trials, configure


@dataclass(frozen=True, eq=False)
class ChosenOpenings:
    """`traffic` is of the day with these openings. `bound` holds over all opening schemes."""

    traffic: Traffic
    configurable: ConfigurableDay
    best: Configured
    bound: float
    seconds_left: float

    def better_of(self, chosen: Ints) -> Ints:
        """Another plan is taken if it costs less, and leaves no sector that could close."""
        scheme = self.best.scheme
        is_better = self.configurable.scored(scheme, chosen).score < self.best.score
        if is_better and np.array_equal(self.configurable.best_scheme(scheme, chosen), scheme):
            return chosen
        return self.best.chosen

    def figures(self, chosen: Ints, *, claims_bound: bool) -> dict[str, Any]:
        excess, cost = self.configurable.scored(self.best.scheme, chosen).score
        figures = {"shift_and_sectors_min": cost}
        if claims_bound and excess <= self.best.score.excess:
            bound = min(self.bound, cost)
            figures |= {"lower_bound": bound, "gap": (cost - bound) / cost if cost else 0.0}
        return figures


def configurable_day(
    traffic: Traffic, rules: Rules, hour_cost: float, crew: Crew = ALONE
) -> ConfigurableDay:
    periods = periods_of(traffic.day)
    limits, switches = switched_counts(traffic.day, periods)
    scope = scope_of(traffic, rules, limits, ints([]), crew)
    return ConfigurableDay(scope, periods, switches, float(hour_cost))


def choose_openings(
    traffic: Traffic, options: RunOptions, time_share: float, progress: Progress
) -> ChosenOpenings:
    """Within this share of the run's time limit."""
    rules, search, crew = options.rules, options.settled().search, crew_of(options.pipeline)

    def report(best: Configured) -> None:
        hours = configurable.periods.sector_hours(best.scheme)
        note = f"excess {best.score.excess:,}, {hours:,.0f} sector-hours"
        progress.advanced("configure", f"{note}, together {best.score.cost:,.0f} min")

    with progress.stage("configure"):
        configurable = configurable_day(traffic, rules, options.aim.sector_hour_cost, crew)
        if search.time_limit_s is not None:
            compile_search(configurable.scope.first_flight())
            compile_trials(configurable)
        whole = Deadline(search.time_limit_s)
        deadline, own_plan = whole.share(time_share), None
        if configurable.periods.allows(configurable.periods.own).all():
            # The very search that the day gets without --configure, so the result is no worse.
            plain = replace(search, time_limit_s=None)
            own_plan = solve(day_scope(traffic, rules, crew), plain, deadline.share(0.25)).chosen
        best = configure(configurable, own_plan, search, deadline.share(0.85), report)
        proof = proof_for(search)
        if (optimum := proven(configurable, best, proof, deadline.share(0.5))) is not None:
            best = configurable.tidied(optimum)
            bound = best.score.cost
        else:
            bound = scheme_bound(configurable, best.score.excess, deadline)
        report(best)
        day = traffic.given_day
        assert day.configurations is not None
        day = replace(
            day, openings=openings_table(day.configurations, configurable.periods, best.scheme)
        )
    return ChosenOpenings(
        Traffic(day, rules.every_min), configurable, best, bound, whole.seconds_left
    )
