"""Plan a day that already has a plan, or has already begun."""

from dataclasses import replace
from datetime import datetime
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from airday.day.day import Day
from airday.day.day_checks import positions
from airday.day.plan import Plan
from airday.files.plan_files import plan_in
from airday.files.runs import Run, open_run
from airday.plans.now import day_at
from airday.plans.traffic import Traffic
from airday.system.arrays import Bools
from airday.system.errors import InputError, require
from airday.system.wording import did_you_mean
from airday.tables.spelling import as_spelt_in
from airday.tables.times import time_text
from flows.options.groups import Aim
from flows.options.run_options import RunOptions
from solver.day.anchoring import anchored
from solver.day.problem import Problem

# Further from the flights than this, the date is surely a slip.
NOW_WITHIN = pd.Timedelta(days=2)


class Earlier(NamedTuple):
    """The run to stay close to, and the ids of the flights that are pinned where it put them."""

    run: Run
    held: list[str]

    def plan(self, traffic: Traffic) -> tuple[Plan, Bools]:
        """For this day's flights, and which it has a place for. The others have their request."""
        plan = self.run.plan.drop_duplicates("flight_id")
        row = positions(traffic.day.flights["flight_id"], plan["flight_id"])
        require(
            bool((row >= 0).any()),
            f"Run {self.run.summary.run_id} has none of this day's flights. Name another --from.",
        )
        found = plan_in(plan.iloc[row], traffic)
        is_known = (row >= 0) & (~found.is_cancelled | (plan["cancelled"].to_numpy()[row] > 0))
        return Plan(*np.where(is_known, found, traffic.request)), is_known

    def anchored(self, problem: Problem, traffic: Traffic, aim: Aim) -> Problem:
        flights, (plan, _) = traffic.day.flights, self.plan(traffic)
        is_held, is_own = flights["flight_id"].isin(self.held).to_numpy(), None
        if aim.only_operator is not None:
            operators = set(flights["operator"]) - {""}
            [operator] = as_spelt_in([aim.only_operator], operators)
            require(
                operator in operators,
                f"The day has no operator {operator!r}.{did_you_mean(operator, operators)}",
            )
            is_own = (flights["operator"] == operator).to_numpy()
            is_held = is_held | ~is_own
        problem = anchored(problem, plan, traffic.request, is_held, is_own)
        kept = problem.trajectories.plan(problem.by_flight(problem.anchor), traffic.request)
        moved = flights["flight_id"][is_held & kept.differs_from(plan)]
        if len(moved) and aim.now is None:
            raise InputError(
                f"Flight {moved.iloc[0]!r} cannot stay as run {self.run.summary.run_id} planned "
                "it, because these rules or this day do not allow that. Give that run's day, "
                f"and --options {self.run.summary.run_id}."
            )
        return problem

    def figures(self, traffic: Traffic, plan: Plan, aim: Aim) -> dict[str, Any]:
        """A flight that has left was not changed by this run, however it flew."""
        is_counted = traffic.day.flights["flight_id"].isin(self.run.plan["flight_id"]).to_numpy()
        earlier, is_known = self.plan(traffic)
        differs = ~is_known | plan.differs_from(earlier)
        if aim.now is not None:
            differs &= ~(traffic.is_pinned & (plan.departure_min <= minute_of(aim.now)))
        changed = int(np.sum(differs & is_counted))
        return {"earlier_run_id": self.run.summary.run_id, "changed_from_earlier": changed}


class Start(NamedTuple):
    """The day to plan, after --now and --from have had their say. `figures` go in its summary."""

    traffic: Traffic
    earlier: Earlier | None = None
    figures: dict[str, Any] | None = None


def start_of(day: Day, options: RunOptions) -> Start:
    aim, rules, figures = options.aim, options.rules, {}
    traffic, earlier = Traffic(day, rules.every_min), None
    standing = traffic.request
    if aim.earlier is not None:
        earlier = Earlier(open_run(aim.earlier), [])
        standing, _ = earlier.plan(traffic)
        # A pin means the request to every other reader, so the solver holds these instead.
        is_held = traffic.is_pinned & _has_moved(traffic, earlier.run, standing)
        if is_held.any():
            earlier = earlier._replace(held=day.flights["flight_id"][is_held].tolist())
            day = replace(
                day, flights=day.flights.assign(pinned=day.flights["pinned"].mask(is_held))
            )
            traffic = Traffic(day, rules.every_min)
    if aim.now is not None:
        first, last = day.flights["departure"].agg(["min", "max"])
        require(
            first - NOW_WITHIN <= pd.Timestamp(aim.now) <= last + NOW_WITHIN,
            f"--now is {aim.now}, but the flights leave from {time_text(first)} to "
            f"{time_text(last)}. Check its date.",
        )
        day, departed, dropped = day_at(traffic, rules, minute_of(aim.now), standing)
        traffic = Traffic(day, rules.every_min)
        figures = {"now": aim.now, "departed": departed, "dropped": dropped}
    return Start(traffic, earlier, figures)


def minute_of(moment: str | datetime) -> int:
    return int(datetime.fromisoformat(str(moment)).timestamp()) // 60


def _has_moved(traffic: Traffic, earlier: Run, plan: Plan) -> Bools:
    """From the very request that the flight still has."""
    asked = ["flight_id", "departure", "route_id"]
    then = earlier.plan[["flight_id", "requested_departure", "requested_route_id"]]
    is_same = pd.MultiIndex.from_frame(traffic.day.flights[asked]).isin(
        pd.MultiIndex.from_frame(then)
    )
    has_moved: Bools = is_same & plan.differs_from(traffic.request)
    return has_moved & ~plan.is_cancelled
