"""When a search may stop."""

import math
from dataclasses import dataclass

from airday.system.errors import require
from airday.system.options import OPTIMISING, Besides, needs, option

MAX_SEED = 2**31 - 2


class UsualGap(float):
    """A gap that nobody asked for, so that other options may change it."""


# Someone who names a time and no gap wants the time put to use.
USUAL_GAP, GAP_WITH_TIME_LIMIT = UsualGap(0.01), UsualGap(0.001)


@dataclass(frozen=True, kw_only=True)
class Search:
    """How long to look for a better plan.

    With no time limit, the search ends after a fixed amount of work, so its result can be repeated.

    Raises:
        InputError: A value is out of range.

    Examples:
        >>> summary = sectorwise.solve(day, search=sectorwise.Search(gap=0.05)).summary
        >>> summary.lower_bound <= 132 <= summary.total_shift_min
        True
    """

    gap: float = option(
        USUAL_GAP,
        "Stop once it is proven that no plan is better by more than this share. 0.01 means 1%.",
        OPTIMISING,
        needs(configure=False, gap=0),
        label="Stop at a proven gap of (0.01 is 1%)",
        metavar="SHARE",
        default_text="0.01; with a time limit, 0.001; for a day with --from, 0.05",
    )
    time_limit_s: float | None = option(
        None,
        "Stop solving after this many seconds, and keep the best plan so far.",
        OPTIMISING,
        label="Time limit (s)",
        name="time_limit",
        metavar="SECONDS",
        not_for=("study",),
    )
    seed: int = option(
        0,
        "The same seed gives the same result.",
        needs(method="optimise", what_if=Besides(None)),
        metavar="N",
    )

    def __post_init__(self) -> None:
        if isinstance(self.gap, UsualGap) and self.time_limit_s is not None:
            object.__setattr__(self, "gap", GAP_WITH_TIME_LIMIT)
        require(0 <= self.gap < 1, f"The gap is {self.gap}. Give a share below 1: 0.01 means 1%.")
        require(
            self.time_limit_s is None or 0 < self.time_limit_s < math.inf,
            f"The time limit is {self.time_limit_s}. Give a number of seconds above 0.",
        )
        require(
            isinstance(self.seed, int) and 0 <= self.seed <= MAX_SEED,
            f"The seed is {self.seed}. Give a whole number from 0 to {MAX_SEED}.",
        )
