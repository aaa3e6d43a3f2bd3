"""Time `solve` on a day with its tracks and without them, as whole processes.

    python -m benchmarks.tracks DAY [REPEATS]

DAY is a folder, or a number of flights to generate. The two take turns, and the best times count.
"""

import os
import sys
import tempfile
from dataclasses import replace
from pathlib import Path

import psutil

from airday.files.day_files import read_day, write_day
from benchmarks.compare import day_folder
from benchmarks.measure import measure

LIMIT_S, LIMIT_MB = 1200, 8000


def solve_times_s(day: Path, home: Path) -> tuple[float, float]:
    """By the clock, and of the processors."""
    before = psutil.Process().cpu_times()
    command = [sys.executable, "-m", "sectorwise", "solve", str(day)]
    measured = measure(command, os.environ | {"SECTORWISE_HOME": str(home)}, LIMIT_S, LIMIT_MB)
    if measured.failure:
        raise SystemExit(f"solve failed: {measured.failure}")
    after = psutil.Process().cpu_times()
    user_s = after.children_user - before.children_user
    return measured.seconds, user_s + after.children_system - before.children_system


def main(name: str, repeats: int) -> None:
    with tempfile.TemporaryDirectory() as scratch:
        day = read_day(day_folder(name, Path(scratch)))
        if day.tracks is None:
            raise SystemExit(f"{name} has no tracks. Name another day, or a number of flights.")
        folders = Path(scratch, "without"), Path(scratch, "with")
        write_day(replace(day, tracks=None), folders[0])
        write_day(day, folders[1])
        rounds = [[solve_times_s(f, Path(scratch)) for f in folders] for _ in range(repeats)]
    print(f"{len(day.flights):,} flights, {len(day.tracks):,} points")
    for kind, label in enumerate(("clock", "CPU")):
        without_s, with_s = (min(times[side][kind] for times in rounds) for side in (0, 1))
        print(f"{label}: {without_s:.1f} s without, {with_s:.1f} s with, {with_s / without_s:.2f}x")


if __name__ == "__main__":
    main(sys.argv[1], int(sys.argv[2]) if len(sys.argv) > 2 else 3)
