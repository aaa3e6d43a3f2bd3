"""How a plan's shift and costs are spread between the operators."""

from bisect import bisect_right
from dataclasses import dataclass

import numpy as np
import pandas as pd

from airday.day.plan import Plan
from airday.plans.costs import Extras
from airday.plans.plan_checks import plan_delays_min, transfer_spare_min
from airday.plans.traffic import Traffic
from airday.system.wording import counted
from sectorwise_analysis.review.cost_parts import cost_table
from sectorwise_analysis.review.review import Review, cost_note, extras_table, rounded


@dataclass(frozen=True, eq=False, kw_only=True)
class Fairness:
    """How a run's shift is spread over the operators. Print it for a sentence.

    Attributes:
        operators: A row for each operator, the most shifted first: operator, flights, changed,
            shift_min and shift_per_flight_min. If the day has the data, there are also the extra
            distance, fuel and CO2, the cost, and the broken transfers. Flights with no operator
            share a row with no name. If the run cancels flights, there is also cancelled, and the
            shift is per flight that flies: NaN for an operator that has none left.
        least_min: The lowest shift per flight that any operator bears.
        most_min: The highest.
        mean_min: The shift per flight of the whole day.
        gini: 0 if all operators bear the same per flight, and near 1 if a small one bears it all.
        cancelled: The flights that are cancelled.
        longest_wait_min: The most minutes by which a flight leaves after its request.
        overtakings: The pairs of flights to one airport that land in the opposite order to their
            requests. A tie, in the request or in the plan, is none.
        cost_note: The prices behind any costs, and whether the fuel is estimated.
        cost_parts: The plan's cost, a row for each part: part, worked_out_as and cost_eur. The last
            row is their total. None if the routes have no fuel.

    Examples:
        >>> sectorwise.fairness(run).mean_min
        0.264
    """

    operators: pd.DataFrame
    least_min: float
    most_min: float
    mean_min: float
    gini: float
    cancelled: int = 0
    longest_wait_min: int = 0
    overtakings: int = 0
    cost_note: str | None = None
    cost_parts: pd.DataFrame | None = None

    def __str__(self) -> str:
        return (
            f"Shift per flight flown runs from {self.least_min:.2f} to {self.most_min:.2f} min "
            f"between operators, and is {self.mean_min:.2f} overall (Gini {self.gini:.2f})."
        )


def waits_sentence(fairness: Fairness) -> str:
    cancelled = f" The plan cancels {counted(fairness.cancelled, 'flight')}."
    return (
        f"The longest wait is {fairness.longest_wait_min:,} min, and arrivals have "
        f"{counted(fairness.overtakings, 'overtaking')}.{cancelled if fairness.cancelled else ''}"
    )


def overtakings(traffic: Traffic, plan: Plan) -> int:
    """The pairs of flown flights to one airport that land in the opposite order to the request."""
    airport = traffic.airport_numbers("destination") << 32
    is_counted = ~plan.is_cancelled & ~traffic.is_carried
    asked, given = (
        (airport + traffic.arrival_min(of))[is_counted] for of in (traffic.request, plan)
    )
    count, due_before = 0, list[int]()
    for lands in given[np.lexsort((given, asked))].tolist():
        place = bisect_right(due_before, lands)
        count += len(due_before) - place
        due_before.insert(place, lands)
    return count


def by_operator(review: Review, extras: Extras | None = None) -> pd.DataFrame:
    """`extras` take the place of those at the run's own prices."""
    flights = review.flights.assign(changed=review.is_changed, cancelled=review.plan.is_cancelled)
    flights = flights[~review.traffic.is_carried]
    table = flights.groupby("operator").agg(
        flights=("shift_min", "size"),
        **{name: (name, "sum") for name in ("changed", "cancelled", "shift_min")},
    )
    table["shift_per_flight_min"] = (table["shift_min"] / _flown(table)).round(3)
    if not review.summary.cancelled:
        del table["cancelled"]
    added = extras_table(extras or review.extras).reindex(flights.index)
    table = table.join(rounded(added.groupby(flights["operator"]).sum()))
    if review.run.day.transfers is not None:
        is_broken = transfer_spare_min(review.traffic, review.plan) < 0
        broken = (
            flights["operator"].reindex(review.traffic.transfers.outbound[is_broken]).value_counts()
        )
        table["broken_transfers"] = broken.reindex(table.index, fill_value=0).astype(int)
    return table.sort_values("shift_min", ascending=False, kind="stable").reset_index()


def _flown(operators: pd.DataFrame) -> pd.Series:
    return operators["flights"] - operators.get("cancelled", 0)


def fairness_of(review: Review) -> Fairness:
    operators = by_operator(review)
    ordered = operators[_flown(operators) > 0].sort_values("shift_per_flight_min")
    flights, shift_min = _flown(ordered).to_numpy(float), ordered["shift_min"].to_numpy(float)
    each_min = ordered["shift_per_flight_min"].tolist() or [0.0]
    # Twice the area under the Lorenz curve.
    even = (
        flights @ (2 * np.cumsum(shift_min) - shift_min) / max(flights.sum() * shift_min.sum(), 1)
    )
    return Fairness(
        operators=operators,
        least_min=each_min[0],
        most_min=each_min[-1],
        mean_min=float(shift_min.sum() / max(flights.sum(), 1)),
        gini=float(1 - even) if shift_min.any() else 0.0,
        cancelled=review.summary.cancelled,
        longest_wait_min=int(plan_delays_min(review.traffic, review.plan)[0].max(initial=0)),
        overtakings=overtakings(review.traffic, review.plan),
        cost_note=cost_note(review),
        cost_parts=cost_table(review),
    )
