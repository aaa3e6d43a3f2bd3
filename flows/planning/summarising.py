"""Make a run's summary: the check's figures, what the run aimed at, and what it has proven."""

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from airday.day.plan import Plan
from airday.day.units import open_sector_hours
from airday.files.day_files import format_of
from airday.files.runs import Run
from airday.files.summary import LEAST_COST, LEAST_SHIFT, Summary
from airday.limits.limits import Limits
from airday.plans.costs import shift_eur_per_min
from airday.plans.plan_checks import Verdict, judge, overload_count
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from flows.options.groups import Aim

if TYPE_CHECKING:
    from solver.core.search import Solution

Figures = dict[str, Any]
# Those that the solver works out are shown without a decimal point where they are whole.
MINUTES = ("weighted_shift_min", "shift_and_sectors_min", "shift_bound_for_openings", "lower_bound")


def summary_of(
    traffic: Traffic, rules: Rules, plan: Plan, verdict: Verdict, rolling: Limits, figures: Figures
) -> Summary:
    """`figures` are those that only the run knows."""
    day, request = traffic.day, judge(traffic, traffic.request, rules)
    hours = open_sector_hours(day.configurations, day.openings, day.staffing)
    figures = figures | {name: _tidy(figures[name]) for name in MINUTES if name in figures}
    return Summary(
        format_version=format_of(day),
        day_id=day.day_id,
        day_name=day.name,
        derived_capacities=day.derived_capacities,
        flights=verdict.flights,
        requested_overloads=request.overloads,
        requested_excess=request.excess,
        requested_hotspots=request.hotspots,
        requested_rolling_overloads=overload_count(rolling, traffic.request),
        total_shift_min=verdict.total_shift_min,
        changed=verdict.changed,
        overloads=verdict.overloads,
        excess=verdict.excess,
        hotspots=verdict.hotspots,
        rolling_overloads=overload_count(rolling, plan),
        broken_turnarounds=verdict.broken_turnarounds,
        transfers=None if day.transfers is None else len(traffic.transfers.inbound),
        broken_transfers=verdict.broken_transfers,
        extra_distance_km=verdict.extra_distance_km,
        extra_fuel_kg=verdict.extra_fuel_kg,
        extra_co2_kg=verdict.extra_co2_kg,
        cost_eur=verdict.cost_eur,
        estimated_fuel=None if verdict.cost_eur is None else day.estimated_fuel,
        open_sector_hours=None if hours is None else _tidy(round(hours, 4)),
        **figures,
    )


def objective_of(aim: Aim) -> str:
    if aim.method == "fcfs":
        return "ground delay only, first planned, first served"
    aims = []
    if aim.earlier is not None:
        aims.append("few changes to an earlier plan")
    if aim.robust:
        aims.append("few overloads under tactical delay")
    if aim.configure:
        return ", and ".join([*aims, "little shift with few open sectors"])
    if aim.objective == "cost":
        return ", and ".join([*aims, "little cost"]) if aims else LEAST_COST
    return ", and ".join([*aims, "little shift"]) if aims else LEAST_SHIFT


def proof_figures(proof: "Solution", aim: Aim, rules: Rules, verdict: Verdict) -> Figures:
    """A bound is claimed only on the shift or the cost alone."""
    if objective_of(aim) not in (LEAST_SHIFT, LEAST_COST):
        return {}
    if aim.objective == "shift" or verdict.cost_eur is None:
        return {"lower_bound": proof.bound, "gap": proof.gap}
    if proof.gap <= 0:
        return {"lower_bound": verdict.cost_eur, "gap": 0.0}
    bound_eur = math.floor(100 * proof.bound * shift_eur_per_min(rules)) / 100
    return {"lower_bound": bound_eur, "gap": 1 - bound_eur / max(verdict.cost_eur, 0.01)}


def replanning_figures(plan: Plan, earlier: Run, its_plan: Plan) -> Figures:
    differs = (np.array(plan) != np.array(its_plan)).any(axis=0) & (its_plan.departure_min >= 0)
    return {"earlier_run_id": earlier.summary.run_id, "changed_from_earlier": int(differs.sum())}


def _tidy(minutes: float) -> float:
    return int(minutes) if minutes % 1 == 0 else minutes
