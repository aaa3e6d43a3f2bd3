"""What shift buys: the same day, planned at several prices of a sector-hour or of CO2."""

from collections.abc import Iterable, Iterator, Sequence

import pandas as pd

from airday.day.day import Day
from airday.files.runs import Run
from airday.plans.plan_checks import judge
from airday.system.errors import require
from airday.system.progress import Progress
from airday.system.wording import counted
from flows.options.run_options import RunOptions
from flows.planning.planning_run import check_priced
from flows.planning.solving import solve_day
from sectorwise_analysis.review.review import Review

OUTCOME = ("changed", "cancelled", "excess", "run_id")


def sector_table(
    day: Day, costs: Sequence[float], options: RunOptions, progress: Progress
) -> pd.DataFrame:
    """A row for each cost. Each is saved as a run."""
    require(len(costs) > 0, "Give at least one cost of a sector-hour.")
    points = [
        options.with_values(configure=True, sector_hour_cost=cost) for cost in sorted(set(costs))
    ]
    return _table(
        {"sector_hour_cost": run.summary.options["sector_hour_cost"]}
        | _figures(run, "open_sector_hours", "total_shift_min", *OUTCOME)
        for run in _runs(day, points, progress)
    )


def co2_table(
    day: Day, prices: Sequence[float], options: RunOptions, progress: Progress
) -> pd.DataFrame:
    """A row for the least shift, then one for the least cost at each price. Each is a run.

    Every `cost_eur` is at the options' own prices, so that the rows can be compared.
    """
    require(len(prices) > 0, "Give at least one price of a tonne of CO2.")
    check_priced(day)
    priced = [options.with_values(objective="cost", co2_price=eur) for eur in sorted(set(prices))]
    rows = []
    for run in _runs(day, [options, *priced], progress):
        review, record = Review(run), run.summary.options
        rows.append(
            {
                "objective": record["objective"],
                "co2_price": record["co2_price"] if record["objective"] == "cost" else None,
                **_figures(run, "total_shift_min", "extra_co2_kg", "extra_fuel_kg"),
                "cost_eur": judge(review.traffic, review.plan, options.rules).cost_eur,
                **_figures(run, *OUTCOME),
            }
        )
    return _table(rows)


def _table(rows: Iterable[dict[str, object]]) -> pd.DataFrame:
    table = pd.DataFrame(rows)
    return table if table["cancelled"].any() else table.drop(columns="cancelled")


def _runs(day: Day, points: Sequence[RunOptions], progress: Progress) -> Iterator[Run]:
    with progress.stage("curve"):
        for done, point in enumerate(points):
            progress.advanced("curve", f"{done} of {len(points)}", done / len(points))
            yield solve_day(day, point, None, Progress())
        progress.advanced("curve", counted(len(points), "run"))


def _figures(run: Run, *names: str) -> dict[str, object]:
    return {name: getattr(run.summary, name) for name in names}
