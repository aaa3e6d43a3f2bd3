"""Open sector-hours against shift: the same day, configured at several costs of a sector-hour."""

from collections.abc import Sequence

import pandas as pd

from airday.day import Day
from airday.system.errors import require
from airday.system.progress import Progress
from flows.planning.run_options import RunOptions
from flows.planning.solving import solve_day

FIGURES = ("open_sector_hours", "total_shift_min", "changed", "excess", "run_id")


def curve_table(
    day: Day, costs: Sequence[float], options: RunOptions, progress: Progress
) -> pd.DataFrame:
    """A row for each cost. Each is saved as a run."""
    require(len(costs) > 0, "Give at least one cost of a sector-hour.")
    each = [
        options.with_values(configure=True, sector_hour_cost=cost) for cost in sorted(set(costs))
    ]
    rows: list[dict[str, object]] = []
    with progress.stage("curve"):
        for point in each:
            progress.advanced("curve", f"{len(rows)} of {len(each)}", len(rows) / len(each))
            summary = solve_day(day, point, None, Progress()).summary
            figures = {name: getattr(summary, name) for name in FIGURES}
            rows.append({"sector_hour_cost": point.aim.sector_hour_cost} | figures)
        progress.advanced("curve", f"{len(rows)} runs")
    return pd.DataFrame(rows)
