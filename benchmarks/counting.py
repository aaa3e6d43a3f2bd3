"""What each way of counting costs in shift, and what it leaves for the controllers.

    python -m benchmarks.counting CLOCK_HOUR_DAY SAME_DAY_WITH_REAL_LIMITS

Every plan is judged by the second day's limits.
"""

import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import pandas as pd

import sectorwise
from sectorwise import Day, Rules


def judged(plan: pd.DataFrame, real: Day) -> dict[str, float]:
    is_occupancy = real.capacities["kind"] == "occupancy"
    entries, occupancy = (
        replace(real, capacities=real.capacities[rows]) for rows in (~is_occupancy, is_occupancy)
    )
    verdict, tactical = sectorwise.check(entries, plan), sectorwise.simulate(real, plan).tactical
    return {
        "shift_min": verdict.total_shift_min,
        "entry_overloads": verdict.overloads,
        "occupancy_overloads": sectorwise.check(occupancy, plan).overloads,
        "hotspots": sectorwise.check(real, plan).hotspots,
        "tactical_overloads": round(tactical.sector_overloads + tactical.airport_overloads),
    }


def counting_table(by_hours: Day, real: Day) -> pd.DataFrame:
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "run")
        plans = {
            "request": real.flights,
            "clock hours": sectorwise.solve(by_hours, out=out).plan,
            "--every 20": sectorwise.solve(by_hours, rules=Rules(every_min=20), out=out).plan,
            "real limits": sectorwise.solve(real, out=out).plan,
        }
    return pd.DataFrame({name: judged(plan, real) for name, plan in plans.items()}).T


if __name__ == "__main__":
    print(counting_table(*map(sectorwise.read_day, sys.argv[1:3])).to_string())
