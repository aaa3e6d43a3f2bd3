"""When the inbox deployment runs."""

from dataclasses import dataclass

from airday.system.errors import require
from airday.system.options import needs, option


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """When an inbox is looked at. An interval takes the place of the cron schedule."""

    cron: str = option(
        "0 2 * * *",
        "When to look for new days, as a cron expression.",
        needs(interval=None),
        metavar="SCHEDULE",
    )
    timezone: str = option("UTC", "The time zone of --cron.", needs(interval=None), metavar="ZONE")
    interval_s: int | None = option(
        None,
        "Look for new days this often, instead of by --cron.",
        name="interval",
        metavar="SECONDS",
    )
    settle_s: float = option(
        30,
        "Take a day only once its files have not changed for this long.",
        name="settle",
        metavar="SECONDS",
    )

    def __post_init__(self) -> None:
        require(
            self.interval_s is None or self.interval_s >= 1,
            f"The interval is {self.interval_s}. Give a number of seconds, 1 or more.",
        )
        require(
            self.settle_s >= 0, f"The time to settle is {self.settle_s}. Give 0 or more seconds."
        )
