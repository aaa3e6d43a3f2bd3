"""Where staff for one more sector would save most."""

import numpy as np
import pandas as pd

from airday.day.units import configuration_sizes
from airday.system.progress import Progress
from airday.tables.times import utc_times
from flows.planning.configuring import configurable_day
from sectorwise_analysis.review.review import Review
from solver.schemes.trials import cost_of_trial

COLUMNS = ["period", "number", "excess_removed", "saved_min"]


def staffing_value(review: Review, progress: Progress) -> pd.DataFrame | None:
    """A row per period with all its staff at work, where one more sector helps.

    Each saving comes from a trial that moves flights one by one, so planning again may save more.
    """
    traffic = review.traffic
    day = traffic.day
    if day.configurations is None or day.staffing is None or day.staffing.empty:
        return None
    with progress.stage("staffing"):
        configurable = configurable_day(traffic, review.rules, hour_cost=0)
        periods, problem = configurable.periods, configurable.scope.problem
        chosen = problem.trajectories.numbers(review.plan, traffic.request)[problem.flights]
        setting, state = configurable.trials_around(configurable.scored(periods.own, chosen))
        rows = []
        is_at_limit = (periods.max_sectors > 0) & (periods.size[periods.own] == periods.max_sectors)
        for period in np.flatnonzero(is_at_limit).tolist():
            unit = periods.unit[period]
            trials = [
                (cost_of_trial(setting, state, period, number), number)
                for number in range(*periods.first_configuration[unit : unit + 2].tolist())
                if periods.size[number] == periods.max_sectors[period] + 1
                and not (periods.opens[number] & setting.is_hopeless[period]).any()
            ]
            change, number = min(trials, default=(0, 0))
            if change < -1e-3:
                removed = round(-change / configurable.penalty)
                rows.append(
                    (period, number, removed, round(-change - removed * configurable.penalty, 2))
                )
    found = pd.DataFrame(rows, columns=COLUMNS).astype(dict.fromkeys(COLUMNS[:3], "int64"))
    found = found.sort_values(COLUMNS[2:], ascending=False, kind="stable", ignore_index=True)
    named = configuration_sizes(day.configurations).iloc[found["number"]].reset_index(drop=True)
    return named[["unit"]].assign(
        start=utc_times(periods.start_min[found["period"]]),
        end=utc_times(periods.end_min[found["period"]]),
        max_sectors=periods.max_sectors[found["period"]],
        configuration=named["configuration"],
        excess_removed=found["excess_removed"],
        saved_min=found["saved_min"].astype(float),
    )
