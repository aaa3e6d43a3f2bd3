"""Set the ways to plan a bad day side by side, and time planning it again during the day.

python -m benchmarks.storm DAY WHAT_IF NOW [PLAN...]
"""

import os
import sys
import tempfile
from dataclasses import replace
from typing import Any

import pandas as pd

import sectorwise
from sectorwise import Aim, Rules, Run, Search

WAITING = Rules(delay_only=True, max_late_min=240)
CANCELLING = replace(WAITING, cancel_cost_min=360)
# The search ends at its first good plan, since proving more would take minutes.
ROUGHLY = Search(gap=0.1)


def figures(run: Run) -> dict[str, Any]:
    delay = run.plan["departure"] - run.plan["requested_departure"]
    delay_min, fairness = delay.dt.total_seconds().clip(lower=0) / 60, sectorwise.fairness(run)
    return {
        "delay_min": int(delay_min.sum()),
        "delayed": int((delay_min > 0).sum()),
        "longest_wait_min": fairness.longest_wait_min,
        "cancelled": run.summary.cancelled,
        "overtakings": fairness.overtakings,
        "overloads": run.summary.overloads,
        "gap": run.summary.gap,
        "seconds": run.summary.seconds["total"],
    }


def main(path: str, what_if: str, now: str, *names: str) -> None:
    day, solve = sectorwise.read_day(path), sectorwise.solve
    storm = sectorwise.what_if(day, what_if)

    def as_free_as_casa(of: sectorwise.Day) -> Run:
        longest_min = solve(of, aim=Aim(method="casa")).summary.options["window"]
        rules = Rules(window_min=longest_min, delay_only=True, reroute=False)
        return solve(of, rules=rules, search=ROUGHLY)

    plans = {
        "casa": lambda: solve(day, aim=Aim(method="casa")),
        "as-free": lambda: as_free_as_casa(day),
        "default": lambda: solve(day),
        "storm-casa": lambda: solve(storm, aim=Aim(method="casa")),
        "storm-fcfs": lambda: solve(storm, aim=Aim(method="fcfs")),
        "storm-as-free": lambda: as_free_as_casa(storm),
        "storm-waiting": lambda: solve(storm, rules=WAITING),
        "storm-cancelling": lambda: solve(storm, rules=CANCELLING),
        "storm-equity": lambda: solve(storm, rules=replace(CANCELLING, equity=1)),
        "storm-now": lambda: solve(
            storm, rules=CANCELLING, aim=Aim(earlier=solve(day).folder, now=now)
        ),
    }
    for name in names or plans:
        print(name, pd.Series(figures(plans[name]())).to_json(double_precision=4), flush=True)


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as home:
        os.environ["SECTORWISE_HOME"] = home
        main(*sys.argv[1:])
