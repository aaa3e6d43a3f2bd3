"""Plan a day that follows another, already has a plan, or has already begun."""

import os
from collections.abc import Sequence
from dataclasses import replace
from datetime import datetime
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from airday.day.day import Day, date_of, is_carried
from airday.day.day_checks import positions
from airday.day.plan import Plan
from airday.files.plan_files import plan_in, plan_table, read_plan
from airday.files.runs import Run, open_run
from airday.files.summary import Summary
from airday.plans.carrying import Flown, day_after
from airday.plans.now import day_at
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.system.arrays import Bools
from airday.system.errors import InputError, require
from airday.system.wording import counted, did_you_mean
from airday.tables.spelling import as_spelt_in
from airday.tables.times import epoch_minutes, time_text
from flows.options.groups import Aim
from flows.options.run_options import RunOptions
from solver.day.anchoring import anchored
from solver.day.problem import Problem

# Further from the flights than this, the date is surely a slip.
NOW_WITHIN = pd.Timedelta(days=2)


class Earlier(NamedTuple):
    """The plan to stay close to, and the ids of the flights that are pinned where it put them.

    Its `source` is a run's id, or else the path of a file, which has no `summary`.
    Events have `overtaken` its plan for some flights: they have left, or cannot be ready for it.
    """

    table: pd.DataFrame
    source: str
    summary: Summary | None
    held: Sequence[str] = ()
    overtaken: Sequence[str] = ()

    def plan(self, traffic: Traffic) -> tuple[Plan, Bools]:
        """For this day's flights, and which it has a place for. The others have their request."""
        plan = self.table.drop_duplicates("flight_id")
        row = positions(traffic.day.flights["flight_id"], plan["flight_id"])
        require(
            bool((row >= 0).any()),
            f"Run {self.source} has none of this day's flights. Name another --from.",
        )
        found = plan_in(plan.iloc[row], traffic)
        is_known = (row >= 0) & (~found.is_cancelled | (plan["cancelled"].to_numpy()[row] > 0))
        is_known &= ~traffic.is_carried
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
        if len(moved := moved[~moved.isin(self.overtaken)]):
            maker, remedy = self.source, "Give the day and the rules that it was made for"
            if self.summary is not None:
                maker, remedy = f"run {maker}", f"Give that run's day, and --options {maker}"
            raise InputError(
                f"Flight {moved.iloc[0]!r} cannot stay as {maker} planned it, because these rules "
                f"or this day do not allow that. {remedy}."
            )
        return problem

    def figures(self, traffic: Traffic, plan: Plan, aim: Aim) -> dict[str, Any]:
        """A flight that has left was not changed by this run, however it flew."""
        is_counted = traffic.day.flights["flight_id"].isin(self.table["flight_id"]).to_numpy()
        earlier, is_known = self.plan(traffic)
        differs = ~is_known | plan.differs_from(earlier)
        if aim.now is not None:
            differs &= ~(traffic.is_pinned & (plan.departure_min <= minute_of(aim.now)))
        changed = int(np.sum(differs & is_counted & ~traffic.is_carried))
        return {"earlier_run_id": self.summary and self.source, "changed_from_earlier": changed}


class Start(NamedTuple):
    """The day to plan, once --after, --from and --now have had their say, and its figures."""

    traffic: Traffic
    earlier: Earlier | None = None
    figures: dict[str, Any] | None = None


def start_of(day: Day, options: RunOptions) -> Start:
    aim, rules = options.aim, options.rules
    figures: dict[str, Any] = {}
    earlier = None
    if aim.earlier is not None:
        earlier, doubts = _earlier_plan(aim.earlier, day, rules)
        day = replace(day, warnings=(*day.warnings, *doubts)) if doubts else day
    if aim.after is not None:
        before = open_run(aim.after)
        day, figures["after_run_id"] = _following(day, before, options), before.summary.run_id
    traffic = Traffic(day, rules.every_min)
    standing = traffic.request
    if earlier is not None:
        standing, _ = earlier.plan(traffic)
        # A pin means the request to every other reader, so the solver holds these instead.
        is_held = traffic.is_pinned & _has_moved(traffic, earlier.table, standing)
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
        matched = f"{counted(departed, 'flight')} gone and {dropped:,} dropped"
        day = _with_edit(day, kind="now", entry=aim.now, matched=matched)
        if earlier is not None:
            earlier = earlier._replace(overtaken=_overtaken(traffic, standing, day, aim.now))
        traffic = Traffic(day, rules.every_min)
        figures |= {"now": aim.now, "departed": departed, "dropped": dropped}
    return Start(traffic, earlier, figures)


def _earlier_plan(
    named: str | os.PathLike[str], day: Day, rules: Rules
) -> tuple[Earlier, list[str]]:
    """With any doubts about a file. Unlike a run, a file must have just this day's flights."""
    path = Path(named)
    if path.is_dir() or not (path.is_file() or path.suffix):
        run = open_run(named)
        return Earlier(run.plan, run.summary.run_id, run.summary), []
    traffic = Traffic(day, rules.every_min)
    plan, _, doubts = read_plan(path, traffic, None)
    return Earlier(plan_table(traffic, plan, rules, None), str(path.resolve()), None), doubts


def _following(day: Day, before: Run, options: RunOptions) -> Day:
    traffic, run_id, aim = Traffic(before.day), before.summary.run_id, options.aim
    then, today = date_of(before.day), date_of(day)
    require(
        pd.Timedelta(0) <= pd.Timestamp(today) - pd.Timestamp(then) <= NOW_WITHIN,
        f"{day.name} is of {today}, but run {run_id} is of {then}. Give --after a run of the day "
        "before.",
    )
    own, earlier = (
        of.flights[~is_carried(of.flights)][["flight_id", "departure"]] for of in (day, before.day)
    )
    require(
        2 * len(own.merge(earlier)) <= len(own),
        f"Run {run_id} has the very flights of {day.name}. Give --after a run of the day before, "
        "or use --from to plan this day again.",
    )
    plan = plan_in(before.plan.set_index("flight_id").loc[before.day.flights["flight_id"]], traffic)
    is_reach_known = aim.method == "optimise" and not aim.configure and aim.now is None
    after = day_after(day, Flown(traffic, plan), options.rules, is_reach_known=is_reach_known)
    matched = f"{counted(after.carried, 'flight')} carried over"
    if after.held_back:
        matched += f"; late aircraft hold back {after.held_back:,} by {after.held_min:,} min in all"
    return _with_edit(after.day, kind="after", entry=run_id, matched=matched)


def _with_edit(day: Day, **edit: Any) -> Day:
    """It takes the place of an earlier one of its kind, which a run's own day has."""
    others = (other for other in day._edits if other["kind"] != edit["kind"])
    return replace(day, _edits=(*others, edit))


def _overtaken(traffic: Traffic, standing: Plan, day_now: Day, now: str | datetime) -> list[str]:
    then = traffic.day.flights[["flight_id", "departure"]].assign(standing=standing.departure_min)
    flights = day_now.flights.merge(then, on="flight_id", suffixes=("", "_then"))
    is_late = (flights["departure"] > flights["departure_then"]) & (
        flights["standing"] < epoch_minutes(flights["departure"])
    )
    is_past = (flights["standing"] < minute_of(now)) | flights["actual_departure"].notna()
    return list(flights["flight_id"][is_late | is_past])


def minute_of(moment: str | datetime) -> int:
    return int(datetime.fromisoformat(str(moment)).timestamp()) // 60


def _has_moved(traffic: Traffic, earlier: pd.DataFrame, plan: Plan) -> Bools:
    """From the very request that the flight still has."""
    asked = ["flight_id", "departure", "route_id"]
    then = earlier[["flight_id", "requested_departure", "requested_route_id"]]
    is_same = pd.MultiIndex.from_frame(traffic.day.flights[asked]).isin(
        pd.MultiIndex.from_frame(then)
    )
    has_moved: Bools = is_same & plan.differs_from(traffic.request)
    return has_moved & ~plan.is_cancelled
