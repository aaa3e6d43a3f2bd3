"""What a plan may do to a flight, and how the change is measured."""

from dataclasses import dataclass
from typing import Literal, get_args

from airday.system.errors import require
from airday.system.options import option
from airday.tables.schema import DAY_MIN

ShiftMeasure = Literal["absolute", "early-late"]
MAX_WINDOW_MIN = 24 * 60


@dataclass(frozen=True, kw_only=True)
class Rules:
    """The rules that a plan is made and checked by.

    window_min: how far a departure may move, either way.
    turnaround_min: ground time kept between an aircraft's flights; 0 turns the rule off.
    shift: "absolute" counts any change of departure and of arrival, "early-late" only
        earlier departure and later arrival.
    delay_only: no flight leaves early.
    reroute: False keeps every flight on its requested route.
    every_min: entry limits that state no step of their own get rolling windows, which start this
        often. With None they count by the clock hour, as the paper does.
    """

    window_min: int = option(
        30,
        "How far a departure may move, either way.",
        name="window",
        metavar="MIN",
        not_for=("simulate",),
    )
    turnaround_min: int = option(
        40,
        "Ground time kept between an aircraft's flights; 0 for none.",
        name="turnaround",
        metavar="MIN",
    )
    shift: ShiftMeasure = option(
        "absolute",
        "Count any change of times, or only earlier departure and later arrival.",
        not_for=("simulate",),
    )
    delay_only: bool = option(False, "No flight leaves early.", not_for=("simulate",))
    reroute: bool = option(
        True, "Without it, every flight keeps its requested route.", not_for=("simulate",)
    )

    every_min: int | None = option(
        None,
        "Count entries in rolling windows that start this often. Flow managers use 20.",
        name="every",
        metavar="MIN",
    )

    def __post_init__(self) -> None:
        require(
            self.every_min is None
            or (self.every_min in range(1, DAY_MIN + 1) and DAY_MIN % self.every_min == 0),
            f"The step is {self.every_min}. Give minutes that divide a day, such as 20, 10 or 5.",
        )
        require(
            self.window_min in range(MAX_WINDOW_MIN + 1),
            f"The window is {self.window_min}. Give whole minutes from 0 to {MAX_WINDOW_MIN}.",
        )
        require(
            self.turnaround_min >= 0 and self.turnaround_min % 1 == 0,
            f"The turnaround is {self.turnaround_min}. Give whole minutes, or 0 to turn it off.",
        )
        require(
            self.shift in get_args(ShiftMeasure),
            f"The shift measure is {self.shift!r}. Choose absolute or early-late.",
        )
