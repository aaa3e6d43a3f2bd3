"""Measure the baseline, re-planning and margins on some days.

python -m benchmarks.aims baseline|replanning|margins DAY...
"""

import os
import statistics
import sys
import tempfile
from collections.abc import Iterator
from typing import Any

import pandas as pd

import sectorwise
from sectorwise import Aim, Day, Rules, Run

CUTS, CUT_TO, CUT_HOURS = 5, 0.8, 4
Row = dict[str, Any]


def baseline(day: Day) -> Iterator[Row]:
    """The optimiser, first held to what the baseline may do, and then free."""
    first_come = sectorwise.solve(day, aim=Aim(method="fcfs"))
    longest_min = first_come.summary.options["window"]
    runs = {
        "first planned, first served": first_come,
        "delay only": sectorwise.solve(
            day, rules=Rules(window_min=longest_min, delay_only=True, reroute=False)
        ),
        "default": sectorwise.solve(day),
    }
    for name, run in runs.items():
        summary = run.summary
        yield {
            "plan": name,
            "window_min": summary.options["window"],
            "shift_min": summary.total_shift_min,
            "saving": 1 - summary.total_shift_min / first_come.summary.total_shift_min,
            "changed": summary.changed,
            "overloads": summary.overloads,
            "gap": summary.gap,
            "seconds": summary.seconds["total"],
        }


def replanning(day: Day) -> Iterator[Row]:
    """Cut each of the busiest sectors in turn, from its busiest hour on."""
    first = sectorwise.solve(day)
    busiest = first.loads.query("kind == 'sector'").sort_values("planned_load", ascending=False)
    for sector in busiest.drop_duplicates("location").head(CUTS).to_dict("records"):
        cut = {key: sector[key] for key in ("location", "kind", "start")}
        cut |= {"end": sector["start"] + pd.Timedelta(hours=CUT_HOURS), "scale": CUT_TO}
        edited = sectorwise.what_if(day, {"capacity": [cut]})
        row = {"sector": sector["location"]}
        for name, aim in (("fresh", Aim()), ("from", Aim(earlier=first.folder))):
            runs = [sectorwise.solve(edited, aim=aim) for _ in range(3)]
            row |= {
                f"{name}_search_s": _median_s(runs, "solve"),
                f"{name}_total_s": _median_s(runs, "total"),
                f"{name}_touched": len(sectorwise.compare(first, runs[0]).flights),
                f"{name}_shift_min": runs[0].summary.total_shift_min,
                f"{name}_excess": runs[0].summary.excess,
            }
        yield row


def margins(day: Day) -> Iterator[Row]:
    summary = sectorwise.solve(day, aim=Aim(robust=True)).summary
    for point in summary.robustness or ():
        yield point | {"overloads": summary.overloads, "seconds": summary.seconds["robust"]}


def _median_s(runs: list[Run], stage: str) -> float:
    return statistics.median(run.summary.seconds[stage] for run in runs)


def main(name: str, *days: str) -> None:
    measure = {"baseline": baseline, "replanning": replanning, "margins": margins}[name]
    for path in days:
        with tempfile.TemporaryDirectory() as home:
            os.environ["SECTORWISE_HOME"] = home
            rows = pd.DataFrame(measure(sectorwise.read_day(path)))
        print(path, rows.round(3).to_string(index=False), sep="\n", flush=True)


if __name__ == "__main__":
    main(*sys.argv[1:])
