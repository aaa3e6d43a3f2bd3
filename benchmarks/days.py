"""Generate a day of any size that is as congested as the reference days.

    python -m benchmarks.days FLIGHTS FOLDER

A larger example day is relatively less overloaded, so its capacities are scaled to match.
"""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np

from airday.example.generator import example_day
from airday.files.day_files import write_day
from airday.plans.traffic import Traffic

# The request's excess on europe-3k, as a share of its flights.
EXCESS_SHARE = 0.075


def main(flights: int, folder: Path) -> None:
    day = example_day(flights)
    traffic = Traffic(day)
    scale = next(
        scale
        for scale in np.arange(1.2, 0, -0.001)
        if np.maximum(
            traffic.hours.requested_load - np.rint(scale * traffic.hours.capacity), 0
        ).sum()
        >= EXCESS_SHARE * flights
    )
    capacity = np.rint(scale * day.capacities["capacity"]).astype(np.int64)
    write_day(replace(day, capacities=day.capacities.assign(capacity=capacity)), folder)


if __name__ == "__main__":
    main(int(sys.argv[1]), Path(sys.argv[2]))
