"""Save a plan that was made elsewhere as a run, with whatever it breaks."""

import time
from datetime import UTC, datetime
from pathlib import Path

import numpy as np

from airday.files.day_files import day_contents
from airday.files.plan_files import GivenPlan, plan_table
from airday.files.runs import Run, record_seconds, save_run
from airday.files.summary import ADOPTED
from airday.plans.cancellations import stranding
from airday.plans.plan_checks import (
    Verdict,
    committed_load,
    is_forbidden,
    judge,
    load_table,
    plan_delays_min,
)
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.system.errors import InputError
from airday.system.options import record_of
from airday.system.progress import Progress
from airday.system.wording import counted
from flows.planning.summarising import identity_figures, summary_of


def adopt_plan(
    traffic: Traffic,
    given: GivenPlan,
    rules: Rules,
    out: Path | None,
    name: str | None,
    progress: Progress,
) -> Run:
    """Every change must lie within the rules, since a run's answers take that for granted."""
    day, plan = traffic.day, given.plan
    with progress.stage("check"):
        if len(forbidden := day.flights["flight_id"][is_forbidden(traffic, plan, rules)]):
            raise InputError(
                f"The plan changes {counted(len(forbidden), 'flight')} in a way that --delay-only "
                f"or --no-reroute forbids, such as {forbidden.iloc[0]!r}. Correct the plan, or "
                "leave out that option."
            )
        verdict, table = judge(traffic, plan, rules), plan_table(traffic, plan, rules, None)
        unavoidable = np.maximum(committed_load(traffic) - traffic.limits.capacity, 0)
        figures = identity_figures(datetime.now(UTC), name) | {
            "objective": ADOPTED,
            "committed_excess": int(unavoidable.sum()),
            "seconds": {},
            "options": record_of(rules),
        }
        if day.flights["weight"].notna().any():
            figures["weighted_shift_min"] = round(float(traffic.weight @ table["shift_min"]), 2)
        if verdict.cancelled or rules.equity or rules.reroute_cost_min:
            figures["objective_value"] = verdict.objective_min
        summary = summary_of(traffic, rules, plan, verdict, traffic.rolling_limits(), figures)
        summary.warnings.extend([*given.warnings, *_faults(traffic, given, rules, verdict)])
    with progress.stage("write"):
        run = save_run(summary, day, day_contents(day), table, load_table(traffic, plan), out)
    total_s = round(time.perf_counter() - progress.started_s, 3)
    record_seconds(run, progress.seconds | {"total": total_s})
    return run


def _faults(traffic: Traffic, given: GivenPlan, rules: Rules, verdict: Verdict) -> list[str]:
    """A sentence for each kind that no plan of Sectorwise's own has, so that no report shows it."""
    plan, ids, faults = given.plan, traffic.day.flights["flight_id"].array, []
    turnarounds = traffic.turnaround_ties(rules.turnaround_min, plan)
    is_broken = turnarounds.spare_min(*plan_delays_min(traffic, plan)) < 0
    inbound, outbound = ids[turnarounds.inbound[is_broken]], ids[turnarounds.outbound[is_broken]]
    transfers = verdict.transfer_breaks if rules.transfers else ()
    for noun, pairs in (
        ("turnaround", list(zip(inbound, outbound, strict=True))),
        ("transfer", [(broken.inbound, broken.outbound) for broken in transfers]),
    ):
        if pairs:
            faults.append(
                f"The plan breaks {counted(len(pairs), noun)}, such as from flight {pairs[0][0]} "
                f"to {pairs[0][1]}."
            )
    if len(stranded := stranding(traffic, rules.turnaround_min, plan)):
        faults.append(
            f"The plan's cancellations leave {len(stranded):,} aircraft at the wrong airport, "
            f"such as that of flight {ids[stranded[0]]}."
        )
    if verdict.needless_changes:
        faults.append(
            f"The plan changes {counted(verdict.needless_changes, 'flight')} needlessly. Any one "
            "such flight could fly as requested."
        )
    return faults
