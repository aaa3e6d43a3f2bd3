"""How a plan's shift and costs are spread between the operators."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from airday.plans.costs import Extras
from airday.plans.plan_checks import transfer_spare_min
from sectorwise_analysis.review.review import UNCHANGED, Review, cost_note, extras_table, rounded


@dataclass(frozen=True, eq=False, kw_only=True)
class Fairness:
    """How a run's shift is spread over the operators. Print it for a sentence.

    Attributes:
        operators: A row for each operator, the most shifted first: operator, flights, changed,
            shift_min and shift_per_flight_min. If the day has the data, there are also the extra
            distance, fuel and CO2, the cost, and the broken transfers. Flights with no operator
            share a row with no name.
        least_min: The lowest shift per flight that any operator bears.
        most_min: The highest.
        mean_min: The shift per flight of the whole day.
        gini: 0 if all operators bear the same per flight, and near 1 if a small one bears it all.
        cost_note: The prices behind any costs, and whether the fuel is estimated.

    Examples:
        >>> sectorwise.fairness(run).mean_min
        0.264
    """

    operators: pd.DataFrame
    least_min: float
    most_min: float
    mean_min: float
    gini: float
    cost_note: str | None = None

    def __str__(self) -> str:
        return (
            f"Shift per flight flown runs from {self.least_min:.2f} to {self.most_min:.2f} min "
            f"between operators, and is {self.mean_min:.2f} overall (Gini {self.gini:.2f})."
        )


def by_operator(review: Review, extras: Extras | None = None) -> pd.DataFrame:
    """`extras` take the place of those at the run's own prices."""
    flights = review.flights.assign(changed=review.flights["change"] != UNCHANGED)
    table = flights.groupby("operator").agg(
        flights=("shift_min", "size"), changed=("changed", "sum"), shift_min=("shift_min", "sum")
    )
    table["shift_per_flight_min"] = (table["shift_min"] / table["flights"]).round(3)
    added = extras_table(extras or review.extras).reindex(flights.index)
    table = table.join(rounded(added.groupby(flights["operator"]).sum()))
    if review.run.day.transfers is not None:
        is_broken = transfer_spare_min(review.traffic, review.plan) < 0
        broken = (
            flights["operator"].iloc[review.traffic.transfers.outbound[is_broken]].value_counts()
        )
        table["broken_transfers"] = broken.reindex(table.index, fill_value=0).astype(int)
    return table.sort_values("shift_min", ascending=False, kind="stable").reset_index()


def fairness_of(review: Review) -> Fairness:
    operators = by_operator(review)
    ordered = operators.sort_values("shift_per_flight_min")
    flights, shift_min = (ordered[name].to_numpy(float) for name in ("flights", "shift_min"))
    # Twice the area under the Lorenz curve.
    even = (
        flights @ (2 * np.cumsum(shift_min) - shift_min) / max(flights.sum() * shift_min.sum(), 1)
    )
    return Fairness(
        operators=operators,
        least_min=float(ordered["shift_per_flight_min"].iloc[0]),
        most_min=float(ordered["shift_per_flight_min"].iloc[-1]),
        mean_min=float(shift_min.sum() / flights.sum()),
        gini=float(1 - even) if shift_min.any() else 0.0,
        cost_note=cost_note(review),
    )
