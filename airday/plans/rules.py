"""What a plan may do to a flight, and how the change is measured."""

from dataclasses import dataclass
from typing import Literal, get_args

from airday.system.errors import require
from airday.system.options import option
from airday.tables.schema import DAY_MIN

ShiftMeasure = Literal["absolute", "early-late"]
MAX_WINDOW_MIN = 24 * 60
UNPRICED = ("simulate", "study")


@dataclass(frozen=True, kw_only=True)
class Rules:
    """What a plan may do to a flight, and how the change is measured.

    Raises:
        InputError: A value is out of range.

    Examples:
        >>> slots_only = sectorwise.Rules(delay_only=True, reroute=False, window_min=60)
        >>> plan = sectorwise.solve(day, rules=slots_only).plan
        >>> len(plan.query("departure < requested_departure or route_id != requested_route_id"))
        0
    """

    window_min: int = option(
        30,
        "The most minutes by which a departure may move, earlier or later.",
        name="window",
        metavar="MIN",
        not_for=("simulate",),
    )
    turnaround_min: int = option(
        40,
        "The minutes that an aircraft keeps on the ground between two flights, unless it "
        "requested fewer. 0 turns this rule off.",
        name="turnaround",
        metavar="MIN",
    )
    shift: ShiftMeasure = option(
        "absolute",
        "How a flight's change is measured. absolute adds the minutes by which its departure and "
        "its arrival move. early-late counts only leaving earlier and arriving later.",
        not_for=("simulate",),
    )
    delay_only: bool = option(
        False, "Let no flight leave earlier than requested.", not_for=("simulate",)
    )
    reroute: bool = option(
        True, "Let flights take another route than they requested.", not_for=("simulate",)
    )
    every_min: int | None = option(
        None,
        "Count entries in rolling windows that start every so many minutes, such as 20, instead "
        "of by the clock. A limit that states its own step keeps it.",
        name="every",
        metavar="MIN",
    )
    transfers: bool = option(
        True,
        "Leave passengers the time to change flights. If this is off, broken transfers are only "
        "reported.",
        not_for=("simulate",),
    )
    # A strategic minute at the gate, from EUROCONTROL's Standard Inputs, edition 10.
    delay_cost: float = option(
        17.78,
        "Euros for moving a flight by one minute, which is two minutes of shift.",
        metavar="EUR",
        not_for=UNPRICED,
    )
    fuel_price: float = option(0.8, "Euros for a kg of fuel.", metavar="EUR", not_for=UNPRICED)
    co2_price: float = option(80.0, "Euros for a tonne of CO2.", metavar="EUR", not_for=UNPRICED)

    def __post_init__(self) -> None:
        for what, price, low, high in (
            ("cost of a minute", self.delay_cost, 0.1, 10_000),
            ("price of a kg of fuel", self.fuel_price, 0, 100),
            ("price of a tonne of CO2", self.co2_price, 0, 100_000),
        ):
            require(
                low <= price <= high, f"The {what} is {price}. Give euros from {low} to {high:,}."
            )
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

    @property
    def prices_text(self) -> str:
        """The three prices, in words."""
        return (
            f"{self.delay_cost:g} EUR a minute moved, {self.fuel_price:g} a kg of fuel "
            f"and {self.co2_price:g} a tonne of CO2"
        )
