"""Judge a plan by the rules, from the day and the plan alone."""

from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd

from airday.day.limit import Limit
from airday.day.plan import CANCELLED, Plan
from airday.limits.hotspots import run_numbers
from airday.limits.limits import Limits
from airday.plans.cancellations import stranding
from airday.plans.costs import extras_of
from airday.plans.rules import Rules
from airday.plans.shift import felt_min, shift_min
from airday.plans.traffic import Traffic
from airday.system.arrays import Bools, Ints, dot


@dataclass(frozen=True, kw_only=True)
class BrokenTransfer:
    """A plan leaves `planned_min` from landing to take-off, and the passengers need more."""

    inbound: str
    outbound: str
    airport: str
    planned_min: int
    needed_min: int
    passengers: int


@dataclass(frozen=True, kw_only=True)
class Verdict:
    """What `check` found. A figure is None if the day lacks its data.

    Attributes:
        flights: The number of flights, without any that are carried over from the day before.
        total_shift_min: The shift of all flights.
        changed: The flights that have another departure or route than they requested.
        overloads: The windows that are over capacity.
        sector_overloads: Those of them that are in sectors.
        airport_overloads: Those of them that are at airports.
        excess: The flights too many, summed over those windows.
        broken_turnarounds: How often an aircraft is left too little time on the ground.
        needless_changes: The changed flights that could go back to their request, each alone.
        forbidden_changes: The flights that are changed in a way that the rules forbid, such as
            leaving early under `delay_only`.
        hotspots: The periods that the overloaded windows form, where they overlap or touch.
        extra_distance_km: The plan's distance minus the request's.
        extra_fuel_kg: The same for fuel.
        extra_co2_kg: The same for CO2.
        cost_eur: What the changes cost, at the prices in the rules.
        broken_transfers: The transfers whose passengers are left too little time.
        cancelled: The flights that the plan cancels. They are in no other figure but `flights`.
        cancel_cost_min: What those are worth, in minutes of shift.
        stranded_aircraft: How often they leave an aircraft at the wrong airport.
        lost_transfers: The transfers of which a flight is cancelled.
        objective_min: The weighted shift, plus what cancellations, equity and reroutes are charged.
        keep_transfers: Whether the rules say that transfers must hold.
        transfer_breaks: Each broken transfer, the one with most passengers first. It has inbound,
            outbound, airport, planned_min, needed_min and passengers.

    Examples:
        >>> verdict = sectorwise.check(day)
        >>> verdict.feasible, verdict.sector_overloads, verdict.airport_overloads
        (False, 22, 13)
    """

    flights: int
    total_shift_min: int
    changed: int
    overloads: int
    sector_overloads: int
    airport_overloads: int
    excess: int
    broken_turnarounds: int
    needless_changes: int
    forbidden_changes: int = 0
    hotspots: int = 0
    extra_distance_km: float | None = None
    extra_fuel_kg: float | None = None
    extra_co2_kg: float | None = None
    cost_eur: float | None = None
    broken_transfers: int | None = None
    cancelled: int = 0
    cancel_cost_min: float = 0
    stranded_aircraft: int = 0
    lost_transfers: int | None = None
    objective_min: float = 0
    keep_transfers: bool = True
    transfer_breaks: tuple[BrokenTransfer, ...] = field(default=(), repr=False)

    @property
    def feasible(self) -> bool:
        """Whether every capacity and every rule holds."""
        breaks_ties = self.broken_turnarounds or (self.keep_transfers and self.broken_transfers)
        return not (
            self.overloads or breaks_ties or self.forbidden_changes or self.stranded_aircraft
        )


def plan_delays_min(traffic: Traffic, plan: Plan) -> tuple[Ints, Ints]:
    """How much later than requested each flight leaves, and lands."""
    return (
        plan.departure_min - traffic.request.departure_min,
        traffic.arrival_min(plan) - traffic.arrival_min(traffic.request),
    )


def judge(traffic: Traffic, plan: Plan, rules: Rules) -> Verdict:
    limits = traffic.limits
    load = limits.requested_load if plan is traffic.request else limits.load(plan)
    over = np.flatnonzero(load > limits.capacity)
    leaves_min, lands_min = plan_delays_min(traffic, plan)
    is_rerouted = traffic.flown_or_requested(plan) != traffic.request.route
    changed = (leaves_min != 0) | is_rerouted
    held = _request_is_full(limits.only(np.flatnonzero(load >= limits.capacity)), plan, changed)

    inbound, outbound, slack_min = traffic.ties(rules, plan)
    held[outbound[lands_min[inbound] > slack_min]] = True
    held[inbound[-leaves_min[outbound] > slack_min]] = True

    moved_min = shift_min(leaves_min, lands_min, rules.shift == "early-late")
    turnarounds = traffic.turnaround_ties(rules.turnaround_min, plan)
    breaks, has_transfers = broken_transfers(traffic, plan), traffic.day.transfers is not None
    cancel_cost_min = np.nan_to_num(traffic.freedom(rules).cancel_cost_min * plan.is_cancelled)
    objective_min = dot(traffic.weight, felt_min(moved_min, rules.equity) + cancel_cost_min)
    objective_min += round(rules.reroute_cost_min, 2) * int(is_rerouted.sum())
    return Verdict(
        flights=int(np.sum(~traffic.is_carried)),
        total_shift_min=int(moved_min.sum()),
        changed=int(changed.sum()),
        overloads=len(over),
        sector_overloads=int(limits.is_sector[over].sum()),
        airport_overloads=int((~limits.is_sector[over]).sum()),
        excess=int((load[over] - limits.capacity[over]).sum()),
        hotspots=int(run_numbers(limits.table(over)).max(initial=-1)) + 1,
        broken_turnarounds=int(np.sum(turnarounds.spare_min(leaves_min, lands_min) < 0)),
        needless_changes=int(np.sum(changed & ~held)),
        forbidden_changes=int(is_forbidden(traffic, plan, rules).sum()),
        broken_transfers=len(breaks) if has_transfers else None,
        cancelled=int(plan.is_cancelled.sum()),
        cancel_cost_min=round(float(cancel_cost_min.sum()), 2),
        stranded_aircraft=len(stranding(traffic, rules.turnaround_min, plan)),
        lost_transfers=int(traffic.lost_transfers(plan).sum()) if has_transfers else None,
        objective_min=round(objective_min, 2),
        keep_transfers=rules.transfers,
        transfer_breaks=breaks,
        **extras_of(traffic, plan, moved_min, rules).totals(),
    )


def transfer_spare_min(traffic: Traffic, plan: Plan) -> Ints:
    """For each of the day's transfers, kept or not. A broken one's is negative."""
    return traffic.transfer_ties(plan=plan).spare_min(*plan_delays_min(traffic, plan))


def broken_transfers(traffic: Traffic, plan: Plan) -> tuple[BrokenTransfer, ...]:
    transfers, flights = traffic.transfers, traffic.day.flights
    spare_min = transfer_spare_min(traffic, plan)
    broken = np.flatnonzero(spare_min < 0)
    broken = broken[np.lexsort((spare_min[broken], -transfers.passengers[broken]))]
    table = pd.DataFrame(
        {
            "inbound": flights["flight_id"].array.take(transfers.inbound[broken]),
            "outbound": flights["flight_id"].array.take(transfers.outbound[broken]),
            "airport": flights["origin"].array.take(transfers.outbound[broken]),
            "planned_min": (transfers.needed_min + spare_min)[broken],
            "needed_min": transfers.needed_min[broken],
            "passengers": transfers.passengers[broken],
        }
    )
    rows: list[Any] = table.to_dict("records")
    return tuple(BrokenTransfer(**row) for row in rows)


def is_forbidden(traffic: Traffic, plan: Plan, rules: Rules) -> Bools:
    """For each flight: do the rules deny it the trajectory that the plan gives it?"""
    delay_min = plan.departure_min - traffic.request.departure_min
    freedom = traffic.freedom(rules)
    is_denied = (delay_min < freedom.earliest_min) | (delay_min > freedom.latest_min)
    is_denied |= freedom.keeps_route & (plan.route != traffic.request.route)
    return np.where(plan.is_cancelled, ~freedom.may_cancel, is_denied)


def committed_load(traffic: Traffic) -> Ints:
    """What the pinned flights alone put in each count. No plan can take that away."""
    return traffic.limits.load(Plan._make(column[traffic.is_pinned] for column in traffic.request))


def is_committed(traffic: Traffic, overloads: pd.DataFrame) -> Bools:
    """For rows of a run's loads: do pinned flights make all of the planned load?"""
    limits, load = traffic.limits, committed_load(traffic)
    committed = limits.table(np.flatnonzero(load > limits.capacity), planned_load=load)
    key = [*Limit.columns(), "start", "end", "planned_load"]
    return pd.MultiIndex.from_frame(overloads[key]).isin(pd.MultiIndex.from_frame(committed[key]))


def overload_count(limits: Limits, plan: Plan) -> int:
    return int(np.count_nonzero(limits.load(plan) > limits.capacity))


def load_table(traffic: Traffic, plan: Plan) -> pd.DataFrame:
    return listed_loads(traffic.limits, traffic.limits.load(plan))


def listed_loads(limits: Limits, planned: Ints) -> pd.DataFrame:
    """Every fixed window that the request or the plan enters, and every other that either fills."""
    most = np.maximum(limits.requested_load, planned)
    listed = np.flatnonzero((most > 0) & (~limits.is_sliding | (most >= limits.capacity)))
    listed = listed[np.lexsort((limits.counts.start_min[listed], limits.series(listed)))]
    return limits.table(listed, requested_load=limits.requested_load, planned_load=planned)


def _request_is_full(full: Limits, plan: Plan, changed: Bools) -> Bools:
    """For each flight: would returning to its request enter one of these counts anew?"""
    requested, planned = (
        full.entry_matrix(Plan(of.departure_min, np.where(changed, of.route, CANCELLED)))
        for of in (full.request, plan)
    )
    is_held: Bools = (requested > planned).sum(axis=1) > 0
    return is_held
