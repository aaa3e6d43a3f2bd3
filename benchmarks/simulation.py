"""Time the tactical simulation against recounting every load in NumPy, in one run.

    python -m benchmarks.simulation DAY

The recount is timed on fewer draws and scaled up. Both must count the same overloads.
"""

import sys
import time

import numpy as np

from airday.day.plan import Plan
from airday.files.day_files import read_day
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.system.arrays import Floats, ranges
from sectorwise_analysis.delays import DelayDraws, delays_from
from sectorwise_analysis.options import Sampling
from sectorwise_analysis.simulation import draw_batches, simulate_plan

RECOUNTED_DRAWS = 100


def recount(traffic: Traffic, plan: Plan, delay_min: DelayDraws) -> Floats:
    """Each draw's sector overloads, by a table of the hour at every place and minute."""
    hours, stays = traffic.hours.counts, traffic.hours.stays
    count, lengths = len(hours.strand), hours.end_min - hours.start_min
    hour_at = np.full((len(hours.lookup), 60 * hours.lookup.shape[1]), count, np.int32)
    minutes = ranges(hours.start_min - hours.origin_min, lengths)
    hour_at[np.repeat(hours.strand, lengths), minutes] = np.repeat(np.arange(count), lengths)

    sizes = np.diff(stays.start)[plan.route]
    stay, flight = ranges(stays.start[plan.route], sizes), np.repeat(np.arange(len(sizes)), sizes)
    planned_min = plan.departure_min[flight] + stays.entry_min[stay] - hours.origin_min
    cell = stays.strand[stay] * hour_at.shape[1] + planned_min
    again = np.flatnonzero(stays.previous_min[stay] >= 0)
    overloads = []
    for late_min in np.ascontiguousarray(delay_min.T):
        hour = hour_at.ravel()[cell + late_min[flight]]
        hour[again[hour[again] == hour[again - 1]]] = count
        load = np.bincount(hour, minlength=count + 1)[:count]
        overloads.append(np.sum((load > hours.capacity) & traffic.hours.is_sector))
    return np.array(overloads, dtype=np.float64)


def main(day: str) -> None:
    traffic = Traffic(read_day(day))
    plan, delays = traffic.request, delays_from(traffic.day.delays)
    few, all_ = Sampling(draws=RECOUNTED_DRAWS), Sampling()
    counted = simulate_plan(traffic, plan, delays, few, Rules.turnaround_min).tactical  # compiles

    started_s = time.perf_counter()
    simulate_plan(traffic, plan, delays, all_, Rules.turnaround_min)
    compiled_s = time.perf_counter() - started_s

    delay_min = np.hstack(list(draw_batches(delays, few, traffic.flight_count)))
    marks_s = [time.perf_counter()]
    for draws in (delay_min[:, :0], delay_min):  # the first call times the set-up alone
        recounted = recount(traffic, plan, draws)
        marks_s.append(time.perf_counter())
    set_up_s, whole_s = np.diff(marks_s)
    numpy_s = set_up_s + (whole_s - set_up_s) * all_.draws / few.draws
    if not np.isclose(recounted.mean(), counted.sector_overloads):
        sys.exit(f"The counts differ: {recounted.mean()} and {counted.sector_overloads}.")
    print(
        f"{all_.draws} draws: {compiled_s:.2f} s; NumPy {numpy_s:.1f} s; "
        f"ratio {numpy_s / compiled_s:.1f}"
    )


if __name__ == "__main__":
    main(sys.argv[1])
