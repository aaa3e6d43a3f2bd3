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
    """The rules that a plan is made and checked by.

    window_min: how far a departure may move, either way.
    turnaround_min: ground time kept between an aircraft's flights; 0 turns the rule off.
    shift: "absolute" counts any change of departure and of arrival, "early-late" only
        earlier departure and later arrival.
    delay_only: no flight leaves early.
    reroute: False keeps every flight on its requested route.
    every_min: entry limits that state no step of their own get rolling windows, which start this
        often. With None they count by the clock hour, as the paper does.
    transfers: False lets a plan break passengers' transfers, and only reports them.
    delay_cost: euros for a minute by which a flight is moved. That is two minutes of shift.
    fuel_price: euros for a kg of fuel.
    co2_price: euros for a tonne of CO2.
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
    transfers: bool = option(
        True, "Without it, broken transfers are only reported.", not_for=("simulate",)
    )
    # A strategic minute at the gate, from EUROCONTROL's Standard Inputs, edition 10.
    delay_cost: float = option(
        17.78, "Euros for a minute by which a flight is moved.", metavar="EUR", not_for=UNPRICED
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
        return (
            f"{self.delay_cost:g} EUR a minute moved, {self.fuel_price:g} a kg of fuel "
            f"and {self.co2_price:g} a tonne of CO2"
        )
