"""Staff an example's units, and open their sectors as a planner would before moving any flight."""

import numpy as np
import pandas as pd

from airday.day.day import Day
from airday.day.plan import Plan
from airday.day.units import CONFIGURATION, configuration_sizes, joined_periods
from airday.limits.limits import Limits
from airday.plans.traffic import Traffic
from airday.system.arrays import Ints, ints
from airday.tables.times import epoch_minutes, utc_times

# The clock hours at which a new team comes on duty.
DUTY_HOURS = (5, 13, 21)


def staffing_and_openings(
    day: Day, configurations: pd.DataFrame, hidden: Plan
) -> tuple[pd.DataFrame, pd.DataFrame]:
    """`day` has no configurations yet, so that every sector's limits hold all day.

    Each team is just large enough for the `hidden` plan, so some scheme and plan fit the day.
    Each hour opens what gives the request the least excess, and then the fewest sectors.
    """
    traffic = Traffic(day)
    first_hour = int(epoch_minutes(day.capacities["start"]).min()) // 60
    end_hour = max(
        int(epoch_minutes(day.capacities["end"]).max()) // 60,
        int(traffic.arrival_min(traffic.request).max()) // 60 + 1,
    )
    hours = np.arange(first_hour, end_hour)
    choices = configuration_sizes(configurations).merge(
        pd.DataFrame(
            {
                "start": utc_times(60 * hours),
                "end": utc_times(60 * hours + 60),
                "duty": np.searchsorted(DUTY_HOURS, hours - first_hour, "right"),
            }
        ),
        "cross",
    )
    limits = traffic.limits
    fitting = choices[_excess(choices, configurations, limits, limits.load(hidden)) == 0]
    staffing = (
        fitting.sort_values("sectors")
        .drop_duplicates(["unit", "start"])
        .groupby(["unit", "duty"], as_index=False)
        .agg(start=("start", "min"), end=("end", "max"), max_sectors=("sectors", "max"))
    )
    chosen = (
        choices.assign(excess=_excess(choices, configurations, limits, limits.requested_load))
        .merge(staffing[["unit", "duty", "max_sectors"]])
        .query("sectors <= max_sectors")
        .sort_values(["excess", "sectors", "configuration"])
        .drop_duplicates(["unit", "start"])
    )
    openings = joined_periods(chosen, CONFIGURATION)[["unit", "start", "end", "configuration"]]
    return staffing.drop(columns="duty"), openings


def _excess(
    choices: pd.DataFrame, configurations: pd.DataFrame, limits: Limits, load: Ints
) -> Ints:
    """Of each configuration in each hour. A window belongs to the hour in which it starts."""
    over = np.flatnonzero(load > limits.capacity)
    windows = limits.table(over, excess=load - limits.capacity)
    key = [*CONFIGURATION, "start"]
    sums = (
        windows.assign(sector=windows["location"], start=windows["start"].dt.floor("h"))
        .merge(configurations, on="sector")
        .groupby(key, as_index=False)[["excess"]]
        .sum()
    )
    return ints(choices.merge(sums, "left", on=key)["excess"].fillna(0))
