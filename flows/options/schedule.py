"""When the inbox deployment runs."""

from dataclasses import dataclass

from airday.system.errors import require


@dataclass(frozen=True, kw_only=True)
class Schedule:
    """When an inbox is looked at. An interval takes the place of the cron schedule."""

    cron: str = "0 2 * * *"
    timezone: str = "UTC"
    interval_s: int | None = None
    settle_s: float = 30

    def __post_init__(self) -> None:
        require(
            self.interval_s is None or self.interval_s >= 1,
            f"The interval is {self.interval_s}. Give a number of seconds, 1 or more.",
        )
        require(
            self.settle_s >= 0, f"The time to settle is {self.settle_s}. Give 0 or more seconds."
        )
