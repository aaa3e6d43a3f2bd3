"""When the inbox deployment runs, and how its days join up and are kept."""

import math
from dataclasses import dataclass

from airday.system.errors import require
from airday.system.options import needs, option

REPEATING = needs(once=False)


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """When an inbox is looked at. An interval takes the place of the cron schedule."""

    cron: str = option(
        "0 2 * * *",
        "When to look for new days, as a cron expression.",
        needs(interval=None),
        REPEATING,
        metavar="SCHEDULE",
    )
    timezone: str = option(
        "UTC", "The time zone of --cron.", needs(interval=None), REPEATING, metavar="ZONE"
    )
    interval_s: int | None = option(
        None,
        "Look for new days this often, instead of by --cron.",
        REPEATING,
        name="interval",
        metavar="SECONDS",
    )
    settle_s: float = option(
        30,
        "Take a day only once its files have not changed for this long.",
        name="settle",
        metavar="SECONDS",
    )
    once: bool = option(
        False,
        "Make one round now, and end. The exit status is 3 if a plan leaves overloads, 2 if a day "
        "has bad input, and 1 if anything else failed.",
    )
    carry_over: bool = option(
        True, "Let each day follow the inbox's newest run of the day before, as --after does."
    )
    keep_days: float | None = option(
        None,
        "After each round, remove the inbox's runs that were made more than this many days ago.",
        metavar="DAYS",
        default_text="keep them all",
    )

    def __post_init__(self) -> None:
        require(
            self.keep_days is None or 0 <= self.keep_days < math.inf,
            f"The days to keep are {self.keep_days}. Give 0 or more.",
        )
        require(
            self.interval_s is None or self.interval_s >= 1,
            f"The interval is {self.interval_s}. Give a number of seconds, 1 or more.",
        )
        require(
            self.settle_s >= 0, f"The time to settle is {self.settle_s}. Give 0 or more seconds."
        )
