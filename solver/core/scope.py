"""What the core asks of a problem beyond its model: more rows, its pricing and its moves."""

from typing import NamedTuple, Protocol, Self

import numpy as np

from airday.system.arrays import Floats, Ints
from airday.system.crew import Crew
from solver.core.choices import Choices
from solver.core.deadline import Deadline
from solver.core.model import Model


class Annealed(NamedTuple):
    """A plan, and for each candidate the last sweep in which it was given up."""

    plan: Ints
    last_used: Ints


class Scope(Protocol):
    """A problem with more rows than are worth watching, and its own compiled pricing and moves."""

    @property
    def model(self) -> Model: ...

    @property
    def rows(self) -> Ints:
        """The number by which each of the model's rows is known in any scope, in rising order."""

    @property
    def is_complete(self) -> bool:
        """Whether no row is out of sight."""

    @property
    def has_overlapping_rows(self) -> bool:
        """Such rows weaken the bound, and make a plan harder to find."""

    @property
    def crew(self) -> Crew: ...

    def watching(self, rows: Ints, /) -> Self:
        """With these rows in sight too. The very same scope if none is new."""

    def strained_rows(self, options: Ints, shares: Floats, more_room: int, /) -> Ints:
        """The soft rows that are nearly full if each option takes its share of its chooser."""

    def breakable_rows(self, options: Ints, /) -> Ints:
        """The hard rows that a choice among these could overload."""

    def cheapest(self, price: Floats, budget: Floats, /) -> tuple[Floats, Ints]:
        """Each chain's least cost with the prices, which is within its budget, and such a plan."""

    def affordable(self, price: Floats, budget: Floats, most: int, /) -> Ints | None:
        """The options that can keep a chain within its budget, or None if there are over `most`.

        One that another option of its chooser beats on every row may be left out.
        """

    def annealed(
        self,
        choices: Choices,
        price: Floats,
        *,
        scale: float,
        sweeps: int,
        random: np.random.Generator,
        deadline: Deadline,
    ) -> Annealed:
        """A good plan among the choices. `scale` is how far from the cheapest it may stray."""

    def settled(self, plan: Ints, /) -> tuple[Self, Ints]:
        """A plan at least as good on every row, and a scope that sees all of its overloads."""
