"""Make a run's summary: the check's figures, what the run aimed at, and what it has proven."""

import math
import platform
import secrets
from collections.abc import Mapping
from datetime import datetime
from functools import cache
from importlib.metadata import version
from typing import TYPE_CHECKING, Any

from airday.day.day import date_of
from airday.day.plan import Plan
from airday.day.units import open_sector_hours
from airday.files.day_files import format_of
from airday.files.summary import ADOPTED, LEAST_COST, LEAST_SHIFT, Summary
from airday.limits.limits import Limits
from airday.plans.costs import shift_eur_per_min
from airday.plans.escapes import escape_warnings
from airday.plans.plan_checks import Verdict, judge, overload_count
from airday.plans.rules import Rules, format_under
from airday.plans.traffic import Traffic
from flows.options.groups import Aim
from solver.core.cbc_program import cbc_version

if TYPE_CHECKING:
    from solver.core.search import Solution

Figures = dict[str, Any]
# Those that the solver works out are shown without a decimal point where they are whole.
MINUTES = (
    "weighted_shift_min",
    "shift_and_sectors_min",
    "shift_bound_for_openings",
    "lower_bound",
    "objective_value",
)


def summary_of(
    traffic: Traffic, rules: Rules, plan: Plan, verdict: Verdict, rolling: Limits, figures: Figures
) -> Summary:
    """`figures` are those that only the run knows."""
    day, request = traffic.day, judge(traffic, traffic.request, rules)
    hours = open_sector_hours(day.configurations, day.openings, day.staffing)
    figures = figures | {name: _tidy(figures[name]) for name in MINUTES if name in figures}
    options = figures["options"]
    is_new = options.get("method") == "casa" or options.get("now") or options.get("only_operator")
    is_new = is_new or figures["objective"] == ADOPTED
    is_new = is_new or options.get("clusters") or options.get("links")
    return Summary(
        format_version=max(format_of(day), format_under(rules), 3 if is_new else 1),
        day_id=day.day_id,
        day_name=day.name,
        date=date_of(day),
        source=day._source,
        edits=list(day._edits),
        versions=dict(versions()),
        derived_capacities=day.derived_capacities,
        flights=verdict.flights,
        carried=int(traffic.is_carried.sum()),
        requested_overloads=request.overloads,
        requested_excess=request.excess,
        requested_hotspots=request.hotspots,
        requested_rolling_overloads=overload_count(rolling, traffic.request),
        total_shift_min=verdict.total_shift_min,
        changed=verdict.changed,
        cancelled=verdict.cancelled,
        cancel_cost_min=_tidy(verdict.cancel_cost_min),
        overloads=verdict.overloads,
        excess=verdict.excess,
        hotspots=verdict.hotspots,
        rolling_overloads=overload_count(rolling, plan),
        broken_turnarounds=verdict.broken_turnarounds,
        stranded_aircraft=verdict.stranded_aircraft,
        transfers=None if day.transfers is None else len(traffic.transfers.inbound),
        broken_transfers=verdict.broken_transfers,
        lost_transfers=verdict.lost_transfers,
        extra_distance_km=verdict.extra_distance_km,
        extra_fuel_kg=verdict.extra_fuel_kg,
        extra_co2_kg=verdict.extra_co2_kg,
        cost_eur=verdict.cost_eur,
        unweighted_cost_eur=_unweighted_eur(verdict, rules, figures.get("weighted_shift_min")),
        estimated_fuel=None if verdict.cost_eur is None else day.estimated_fuel,
        open_sector_hours=None if hours is None else _tidy(round(hours, 4)),
        warnings=[*day.warnings, *escape_warnings(traffic, plan)],
        **figures,
    )


def identity_figures(created: datetime, name: str | None) -> Figures:
    """With a new run's id."""
    return {
        "run_id": f"{created:%Y%m%d-%H%M%S}-{secrets.token_hex(2)}",
        "name": name,
        "created": created.isoformat(timespec="milliseconds"),
    }


@cache
def versions() -> Mapping[str, str]:
    return {
        "sectorwise": version("sectorwise"),
        "python": platform.python_version(),
        "cbc": cbc_version(),
    }


def objective_of(aim: Aim) -> str:
    if aim.method == "fcfs":
        return "ground delay only, first planned, first served"
    if aim.method == "casa":
        return "ground delay only, by regulations and slots, in imitation of CASA"
    if aim.only_operator is not None:
        return (
            f"the least weighted {aim.objective} for {aim.only_operator}, around the other flights"
        )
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
    in_euros = aim.objective == "cost" and verdict.cost_eur is not None
    unit = shift_eur_per_min(rules) if in_euros else 1
    is_charged = verdict.cancelled or rules.equity or rules.reroute_cost_min
    reached = round(proof.score.cost * unit, 2)
    figures = {"objective_value": reached} if is_charged else {}
    if in_euros and not is_charged:
        reached = verdict.cost_eur or 0
    if proof.gap <= 0:
        return figures | {"lower_bound": reached, "gap": 0.0}
    bound = math.floor(100 * proof.bound * unit + 1e-6) / 100
    gap = 1 - bound / max(reached, 0.01) if in_euros else proof.gap
    return figures | {"lower_bound": bound, "gap": gap}


def _unweighted_eur(verdict: Verdict, rules: Rules, weighted_min: float | None) -> float | None:
    if verdict.cost_eur is None or weighted_min is None or weighted_min == verdict.total_shift_min:
        return None
    added_eur = (weighted_min - verdict.total_shift_min) * shift_eur_per_min(rules)
    return round(verdict.cost_eur - added_eur, 2)


def _tidy(minutes: float) -> float:
    return int(minutes) if minutes % 1 == 0 else minutes
