"""What a plan may do to a flight, and how the change is measured."""

from dataclasses import dataclass
from typing import Any, Literal, get_args

from airday.system.errors import require
from airday.system.options import OPTIMISING, Besides, needs, option
from airday.tables.schema import DAY_MIN, MAX_CANCEL_COST_MIN

ShiftMeasure = Literal["absolute", "early-late"]
MAX_WINDOW_MIN = 24 * 60
MOST_EQUITY = 100
PRICE: dict[str, Any] = {"metavar": "EUR", "not_for": ("simulate", "study"), "fold": "Prices"}
FREEDOM: dict[str, Any] = {"metavar": "MIN", "not_for": ("simulate",), "fold": "On a bad day"}
HAS_FUEL = needs(has_fuel=True)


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
        OPTIMISING,
        label="Window, either way (min)",
        name="window",
        metavar="MIN",
        not_for=("simulate",),
    )
    turnaround_min: int = option(
        40,
        "The minutes that an aircraft keeps on the ground between two flights, unless it "
        "requested fewer. 0 turns this rule off.",
        needs(command=Besides("simulate"), reactionary=True),
        label="Turnaround (min; 0 for none)",
        name="turnaround",
        metavar="MIN",
    )
    shift: ShiftMeasure = option(
        "absolute",
        "How a flight's change is measured. absolute adds the minutes by which its departure and "
        "its arrival move. early-late counts only leaving earlier and arriving later.",
        label="Shift counts",
        titles={"absolute": "any change of times", "early-late": "earlier take-off, later landing"},
        not_for=("simulate",),
    )
    delay_only: bool = option(
        False,
        "Let no flight leave earlier than requested.",
        OPTIMISING,
        label="No flight may leave early",
        not_for=("simulate",),
    )
    reroute: bool = option(
        True,
        "Let flights take another route than they requested.",
        OPTIMISING,
        label="Flights may be rerouted",
        not_for=("simulate",),
    )
    max_early_min: int | None = option(
        None,
        "The most minutes by which a departure may move earlier. A flight's own max_early_min "
        "comes first.",
        OPTIMISING,
        needs(delay_only=False),
        label="At most this early (min)",
        name="max_early",
        default_text="--window",
        **FREEDOM,
    )
    max_late_min: int | None = option(
        None,
        "The most minutes by which a departure may move later. A flight's own max_late_min comes "
        "first.",
        OPTIMISING,
        label="At most this late (min)",
        name="max_late",
        default_text="--window",
        **FREEDOM,
    )
    cancel_cost_min: float | None = option(
        None,
        "Let flights be cancelled, each at the cost of this much shift. A flight's own "
        "cancel_cost_min comes first.",
        OPTIMISING,
        label="A cancellation is worth (min of shift)",
        name="cancel_cost",
        **FREEDOM | {"not_for": ("simulate", "study")},
    )
    equity: float = option(
        0.0,
        "Make long waits dearer: a shift of s minutes counts as s + E * s * s / 120.",
        OPTIMISING,
        label="Equity (0 for none; try 1)",
        **FREEDOM | {"metavar": "E"},
    )
    reroute_cost_min: float = option(
        0.0,
        "Count this much more shift for each flight that gets another route. Without it, an "
        "equally long route is free.",
        OPTIMISING,
        needs(reroute=True),
        label="A reroute is worth (min of shift)",
        name="reroute_cost",
        **FREEDOM,
    )
    every_min: int | None = option(
        None,
        "Count entries in rolling windows that start every so many minutes, such as 20, instead "
        "of by the clock. A limit that states its own step keeps it.",
        label="Count entries",
        titles={None: "as the day says, or by the clock hour"}
        | {step: f"in rolling windows, every {step} min" for step in (30, 20, 15, 10, 5, 1)},
        name="every",
        metavar="MIN",
    )
    transfers: bool = option(
        True,
        "Leave passengers the time to change flights. If this is off, broken transfers are only "
        "reported.",
        needs(has_transfers=True),
        label="Keep passengers' transfers",
        not_for=("simulate",),
    )
    # A strategic minute at the gate, from EUROCONTROL's Standard Inputs, edition 10.
    delay_cost: float = option(
        17.78,
        "Euros for moving a flight by one minute, which is two minutes of shift.",
        HAS_FUEL,
        label="A minute moved (EUR)",
        **PRICE,
    )
    fuel_price: float = option(
        0.8, "Euros for a kg of fuel.", HAS_FUEL, label="A kg of fuel (EUR)", **PRICE
    )
    co2_price: float = option(
        80.0, "Euros for a tonne of CO2.", HAS_FUEL, label="A tonne of CO2 (EUR)", **PRICE
    )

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
        for side, minutes in (("early", self.max_early_min), ("late", self.max_late_min)):
            require(
                minutes is None or minutes in range(MAX_WINDOW_MIN + 1),
                f"The most minutes {side} are {minutes}. Give whole minutes from 0 to "
                f"{MAX_WINDOW_MIN}.",
            )
        for what, value, most in (
            ("cost of a cancellation", self.cancel_cost_min or 0, MAX_CANCEL_COST_MIN),
            ("cost of a reroute", self.reroute_cost_min, MAX_CANCEL_COST_MIN),
            ("equity", self.equity, MOST_EQUITY),
        ):
            require(0 <= value <= most, f"The {what} is {value}. Give a number from 0 to {most:,}.")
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


def format_under(rules: Rules) -> int:
    """The oldest format that holds a run under these rules."""
    given = rules.max_early_min, rules.max_late_min, rules.cancel_cost_min
    return 3 if rules.equity or rules.reroute_cost_min or given != (None,) * 3 else 1
