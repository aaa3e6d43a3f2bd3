"""How a plan is tried against the delays of the day."""

from dataclasses import dataclass

from airday.system.errors import require


@dataclass(frozen=True, kw_only=True)
class Sampling:
    """draws: how many days of random delays to average over.

    reactionary: pass a delay on to the aircraft's next flight, once its spare ground time is gone.
    """

    draws: int = 3000
    seed: int = 0
    reactionary: bool = False

    def __post_init__(self) -> None:
        require(
            1 <= self.draws <= 1_000_000,
            f"The number of draws is {self.draws}. Give from 1 to 1000000.",
        )
        require(self.seed >= 0, f"The seed is {self.seed}. Give a whole number, 0 or more.")
