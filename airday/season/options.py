"""What an allocation may do to a series."""

from dataclasses import dataclass
from typing import Literal, get_args

from airday.system.errors import require
from airday.system.options import option
from airday.tables.schema import DAY_MIN

Method = Literal["optimise", "by-airport"]


@dataclass(frozen=True, kw_only=True)
class SeasonRules:
    """What an allocation may do to a series of slots.

    Raises:
        InputError: A value is out of range.

    Examples:
        >>> sectorwise.SeasonRules(window_min=60, priorities=False).window_min
        60
    """

    window_min: int = option(
        30,
        "The most minutes by which a series may move, earlier or later, unless it states its own.",
        label="Window, either way (min)",
        name="window",
        metavar="MIN",
    )
    priorities: bool = option(
        True,
        "Serve the classes in turn: historic, changed, new entrants, and the others. If this is "
        "off, all series are alike.",
        label="Serve the classes in turn",
    )

    def __post_init__(self) -> None:
        require(
            0 <= self.window_min <= DAY_MIN,
            f"The window is {self.window_min}. Give minutes from 0 to {DAY_MIN:,}.",
        )


def checked_method(method: Method) -> Method:
    require(method in get_args(Method), f"The method is {method!r}. Choose optimise or by-airport.")
    return method
