"""How a plan is tried against the delays of the day."""

from dataclasses import dataclass

from airday.system.errors import require
from airday.system.options import option


@dataclass(frozen=True, kw_only=True)
class Sampling:
    """draws: how many days of random delays to average over.

    reactionary: pass a delay on to the aircraft's next flight, once its spare ground time is gone.
    """

    draws: int = option(3000, "How many days of random delays to average over.", metavar="N")
    seed: int = option(
        0, "The same seed gives the same result.", name="draws_seed", spelling="--seed", metavar="N"
    )
    reactionary: bool = option(False, "Pass delays on to each aircraft's next flights.")

    def __post_init__(self) -> None:
        require(
            1 <= self.draws <= 1_000_000,
            f"The number of draws is {self.draws}. Give from 1 to 1000000.",
        )
        require(self.seed >= 0, f"The seed is {self.seed}. Give a whole number, 0 or more.")
