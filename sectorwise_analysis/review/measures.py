"""What to publish of a run: its regulations and its changed flights, for all or for one airline."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from airday.plans.plan_checks import plan_delays_min
from airday.plans.slack import free_departures
from airday.system.arrays import Bools, Ints, ints
from airday.system.errors import InputError, require
from airday.system.wording import counted, did_you_mean
from airday.tables.times import utc_times
from sectorwise_analysis.review.regulations import NOBODY, UNREGULATED, regulations_of, with_totals
from sectorwise_analysis.review.review import UNCHANGED, Review, cost_note, extras_table, rounded

ANOTHERS = "another operator's flight"


@dataclass(frozen=True, eq=False, kw_only=True)
class Measures:
    """What to publish of a run. Both tables add up to its shift. Print it for a sentence.

    Attributes:
        flights: A row for each changed or cancelled flight, by regulation and then by take-off:
            flight_id, operator, origin, destination, action, requested_departure, departure,
            arrival, delay_min, earliest_departure, latest_departure, route_id, shift_min,
            regulation and reason. The action is delay, advance, reroute or cancel, joined by +. If
            the routes have fuel, there is also cost_eur.
        regulations: A row for each period in which one limit holds flights back, the most shift
            first: regulation, name, the limit's columns, start, end, capacity, rates, flights,
            shift_min, delay_min, cancelled and longest_wait_min. Flights that no limit holds share
            a last row, "unregulated".
        operator: The operator whose flights alone are listed and counted, if any.
        cost_note: The prices behind any costs, and whether the fuel is estimated.

    Examples:
        >>> print(sectorwise.measures(run).regulations["shift_min"].sum())
        132
    """

    flights: pd.DataFrame
    regulations: pd.DataFrame
    operator: str | None = None
    cost_note: str | None = None

    def __str__(self) -> str:
        whose = "" if self.operator is None else f" of {self.operator}"
        if self.flights.empty:
            return f"No flight{whose} is changed."
        regulations = int((self.regulations["regulation"] != UNREGULATED).sum())
        cancelled = int(self.regulations["cancelled"].sum())
        return (
            f"The plan changes {counted(len(self.flights) - cancelled, 'flight')}{whose}"
            f"{f' and cancels {cancelled:,}' if cancelled else ''}, under "
            f"{counted(regulations, 'regulation')}, for {self.flights['shift_min'].sum():,} min of "
            "shift."
        )


def flights_of(review: Review, operator: str | None) -> Bools:
    """Whether each flight is the operator's. With None, all are."""
    operators = review.flights["operator"]
    if operator is None:
        return np.ones(len(operators), bool)
    known, run_id = set(operators.unique()) - {""}, review.summary.run_id
    require(
        bool(known),
        f"The flights of run {run_id} name no operator. Give the day's flights an operator column, "
        "or leave out --operator.",
    )
    if operator not in known:
        hint = did_you_mean(operator, sorted(known))
        raise InputError(f"Run {run_id} has no operator {operator!r}.{hint}")
    return (operators == operator).to_numpy(dtype=bool)


def measures_of(review: Review, operator: str | None = None) -> Measures:
    """An operator's keep the whole run's ids of regulations, and name no flight of another."""
    is_own, traffic, plan = flights_of(review, operator), review.traffic, review.plan
    table, row, _ = regulations_of(review)
    row = np.where(is_own, row, NOBODY)
    listed = np.lexsort((plan.departure_min, row))[np.count_nonzero(row == NOBODY) :]
    is_flown = ~plan.is_cancelled

    def times(minutes: Ints) -> pd.Series:
        return pd.Series(utc_times(minutes)).where(is_flown)

    earliest_min, latest_min = free_departures(traffic, plan, review.rules)
    flights = review.flights[["flight_id", "operator", "origin", "destination"]].assign(
        action=actions(review),
        **{name: review.flights[name] for name in ("requested_departure", "departure")},
        arrival=times(traffic.arrival_min(plan)),
        delay_min=review.flights["delay_min"],
        earliest_departure=times(earliest_min),
        latest_departure=times(latest_min),
        **{name: review.flights[name] for name in ("route_id", "shift_min")},
    )
    flights = flights.join(rounded(extras_table(review.extras)).filter(["cost_eur"]))
    flights = flights.iloc[listed].assign(
        regulation=table["regulation"].array[row[listed]],
        reason=pd.array(reasons(review, listed, is_own), dtype="str"),
    )
    regulations = with_totals(review, table, row)
    order = np.lexsort((-regulations["shift_min"], regulations["regulation"] == UNREGULATED))
    return Measures(
        flights=flights.reset_index(drop=True),
        regulations=regulations.iloc[order].reset_index(drop=True),
        operator=operator,
        cost_note=cost_note(review),
    )


def measure_for(review: Review, flight: int) -> tuple[str, str] | tuple[None, None]:
    """The id of its regulation, and its reason. An unchanged flight has neither."""
    if review.flights["change"][flight] == UNCHANGED:
        return None, None
    table, row, _ = regulations_of(review)
    [reason] = reasons(review, ints([flight]), flights_of(review, None))
    return table["regulation"].iloc[row[flight]], reason


def one_table(found: Measures) -> pd.DataFrame:
    """Each flight with its regulation. Totals that a flight has too get a prefix."""
    regulations = found.regulations.rename(
        columns={name: f"regulation_{name}" for name in ("shift_min", "delay_min", "cancelled")}
    )
    return found.flights.merge(regulations, on="regulation", how="left")


def actions(review: Review) -> pd.Series:
    """Of every flight. An unchanged one's is empty."""
    delay_min = plan_delays_min(review.traffic, review.plan)[0]
    retimed = pd.Series(np.array(["", "delay", "advance"])[np.sign(delay_min)], dtype="str")
    is_rerouted = review.plan.route != review.traffic.request.route
    said = retimed.mask(is_rerouted, (retimed + "+reroute").str.lstrip("+"))
    return said.mask(review.plan.is_cancelled, "cancel")


def reasons(review: Review, flights: Ints, may_name: Bools) -> list[str]:
    """A sentence for each of these changed flights. Only a ground delay has a CTOT."""
    table, row, follows = regulations_of(review)
    rows = table.to_dict("records")
    ids, aircraft = (review.flights[name].to_numpy() for name in ("flight_id", "registration"))
    delay_min = plan_delays_min(review.traffic, review.plan)[0]
    is_rerouted = review.plan.route != review.traffic.request.route
    is_cancelled, clock = review.plan.is_cancelled, review.plan.departure_min % (24 * 60)
    said = []
    for flight in flights.tolist():
        regulation, other = rows[row[flight]], follows[flight]
        if regulation["regulation"] == UNREGULATED:
            said.append(f"No limit holds it. This run aimed at {review.summary.objective}.")
            continue
        what = "It is cancelled" if is_cancelled[flight] else "It is rerouted"
        if minutes := int(delay_min[flight]):
            at = "{:02}:{:02}".format(*divmod(int(clock[flight]), 60))
            moved = f"{at}, {abs(minutes):,} min {'late' if minutes > 0 else 'early'}"
            route = " and on another route" if is_rerouted[flight] else ""
            has_slot = minutes > 0 and other == NOBODY
            what = f"{'Its CTOT is' if has_slot else 'It leaves at'} {moved}{route},"
        if other != NOBODY:
            whom = f"flight {ids[other]}" if may_name[other] else ANOTHERS
            is_same_aircraft = aircraft[flight] and aircraft[flight] == aircraft[other]
            tie = "shares its aircraft" if is_same_aircraft else "shares passengers"
            what += f" because it {tie} with {whom}, which is"
        said.append(f"{what} under {regulation_words(regulation)}.")
    return said


def regulation_words(regulation: Mapping[Any, Any]) -> str:
    """Such as: regulation R2 (a ground delay programme: KJFK arrivals, 14:00 to 18:00, ...)."""
    capacity, rates, kind = regulation["capacity"], regulation["rates"], regulation["kind"]
    per = "at once" if kind == "occupancy" else f"in {regulation['per_min']} min"
    rate = f"{capacity} {per}" if capacity else "closed"
    if rates:
        rate = f"flights {per}: {rates}"
    term = ""
    if kind == "arrival" and regulation["delay_min"]:
        term = "a ground delay programme on " if capacity or rates else "a ground stop on "
    return (
        f"regulation {regulation['regulation']} ({term}{regulation['name']}, "
        f"{regulation['start']:%H:%M} to {regulation['end']:%H:%M}, {rate})"
    )
