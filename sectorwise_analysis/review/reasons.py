"""Why a flight did not get what it asked for, and what stands in the way of its other choices."""

from dataclasses import dataclass
from datetime import datetime
from typing import cast

import numpy as np
import pandas as pd

from airday.day.plan import Plan
from airday.plans.costs import cost_parts_of, extras_of, shift_eur_per_min
from airday.plans.shift import felt_min, shift_min
from airday.plans.slack import free_departures
from airday.system.arrays import Ints, ints
from airday.system.wording import counted
from airday.tables.times import utc_times
from sectorwise_analysis.review.cancellations import Cancellations
from sectorwise_analysis.review.cost_parts import cost_words
from sectorwise_analysis.review.measures import measure_for
from sectorwise_analysis.review.obstacles import (
    FullHour,
    KeptTies,
    Transfer,
    Turnaround,
    full_hours,
    obstacle_numbers,
)
from sectorwise_analysis.review.reroutes import reroute_words
from sectorwise_analysis.review.review import UNCHANGED, Review, cost_note, extras_table, rounded

ALTERNATIVES_LISTED, TRANSFERS_NAMED = 5, 3
# The departure of a cancelled flight, as in a run's plan.
NEVER = cast(datetime, pd.NaT)


@dataclass(frozen=True, kw_only=True)
class Trajectory:
    """A route and a departure, with what rules it out while every other flight stays put.

    `reroute` says how its route differs from the requested one, if it does. The extras are its own
    less the request's. They and the cost are None if the day lacks their data.
    """

    route_id: str
    departure: datetime
    shift_min: int
    full_hours: tuple[FullHour, ...]
    turnarounds: tuple[Turnaround, ...]
    transfers: tuple[Transfer, ...] = ()
    reroute: str | None = None
    extra_distance_km: float | None = None
    extra_fuel_kg: float | None = None
    extra_co2_kg: float | None = None
    cost_eur: float | None = None

    @property
    def blocked_by(self) -> str:
        named = [*self.full_hours, *self.turnarounds, *self.transfers[:TRANSFERS_NAMED]]
        more = len(self.transfers) - TRANSFERS_NAMED
        rest = [f"{counted(more, 'more transfer')} would break"] if more > 0 else []
        return "; ".join([*map(str, named), *rest])


@dataclass(frozen=True, kw_only=True)
class Explanation:
    """Why a flight has the trajectory that it has. A trajectory is a route and a departure.

    Each trajectory here has route_id, departure, shift_min and reroute, and with the day's data
    extra_distance_km, extra_fuel_kg, extra_co2_kg and cost_eur. Its blocked_by says in words what
    rules it out while all other flights stay as planned. Its full_hours, turnarounds and transfers
    list those obstacles.

    Attributes:
        flight_id: The flight.
        reason: The answer, in a sentence or two.
        requested: The trajectory that it asked for.
        assigned: The trajectory that the plan gives it. A cancelled flight's has an empty route_id,
            and NaT for this and the other two departures.
        alternatives: Its next best trajectories, the least shifted first, or the cheapest if the
            run aimed at cost, with any charge for equity and reroutes. Of a route's departures with
            the same obstacles, only the best is listed.
        earliest_departure: The earliest that it could leave on its assigned route, if no other
            flight moves.
        latest_departure: The latest.
        reroute: How its new route differs from the requested one, in words. None if it keeps it.
        cost: What the change adds and costs, in words. None if the routes have no fuel.
        cancelled: Whether the plan cancels it.
        cancelled_with: The other flights of its aircraft that had to be cancelled with it.
        regulation: The id of its regulation among the run's `measures`. None if it is unchanged.
        measure: What is done to it under which regulation, in words, with its CTOT if it has one.

    Examples:
        >>> why = sectorwise.explain(run, "F000100")
        >>> why.earliest_departure <= why.assigned.departure <= why.latest_departure
        True
    """

    flight_id: str
    reason: str
    requested: Trajectory
    assigned: Trajectory
    alternatives: tuple[Trajectory, ...]
    earliest_departure: datetime
    latest_departure: datetime
    reroute: str | None = None
    cost: str | None = None
    cancelled: bool = False
    cancelled_with: tuple[str, ...] = ()
    regulation: str | None = None
    measure: str | None = None

    def rivals(self) -> pd.DataFrame:
        """List the flights that fill the windows which this flight asked for.

        Returns:
            A row for each flight in each full window: location, kind, start, flight_id and flow.

        Examples:
            >>> kept = run.plan.query("shift_min == 0")["flight_id"].iloc[0]
            >>> len(sectorwise.explain(run, kept).rivals())
            0
        """
        hours = self.requested.full_hours
        rows = [
            (h.location, h.kind, h.start, flight, h.flow) for h in hours for flight in h.flights
        ]
        return pd.DataFrame(rows, columns=["location", "kind", "start", "flight_id", "flow"])

    def table(self) -> pd.DataFrame:
        """Put the trajectories side by side.

        Returns:
            A row for each: trajectory, route_id, departure, shift_min and blocked_by. Where
            there are any, it also has extra_fuel_kg, cost_eur and reroute.

        Examples:
            >>> sectorwise.explain(run, "F000100").table()["trajectory"].head(3).tolist()
            ['requested', 'assigned', 'alternative']
        """
        named = [("requested", self.requested), ("assigned", self.assigned)]
        named += [("alternative", other) for other in self.alternatives]
        columns = ["route_id", "departure", "shift_min"]
        columns += [
            column
            for column in ("extra_fuel_kg", "cost_eur", "reroute")
            if any(getattr(t, column) is not None for _, t in named)
        ]
        rows = [
            (name, *(getattr(t, column) for column in columns), t.blocked_by or "nothing")
            for name, t in named
        ]
        table = pd.DataFrame(rows, columns=["trajectory", *columns, "blocked_by"])
        if self.cancelled:
            table.loc[1, ["trajectory", "blocked_by"]] = ["cancelled", ""]
        return table.fillna({"reroute": ""})


def explain_flight(review: Review, flight_id: str) -> Explanation:
    flight, traffic = review.flight_number(flight_id), review.traffic
    judge = _Judge(review, flight, _candidates(review, flight))
    listed, seen = [0, 1], {judge.signature(0), judge.signature(1)}
    for number in judge.best_first():
        if (signature := judge.signature(number)) not in seen:
            seen.add(signature)
            listed.append(number)
        if len(listed) == 2 + ALTERNATIVES_LISTED:
            break
    requested, assigned, *alternatives = judge.trajectories(listed)
    regulation, measure = measure_for(review, flight)
    if review.plan.is_cancelled[flight]:
        cancellations = Cancellations(review)
        return Explanation(
            flight_id=flight_id,
            reason=cancellations.reason(flight),
            requested=requested,
            assigned=Trajectory(
                route_id="", departure=NEVER, shift_min=0, full_hours=(), turnarounds=()
            ),
            alternatives=tuple(alternatives),
            earliest_departure=NEVER,
            latest_departure=NEVER,
            cancelled=True,
            cancelled_with=cancellations.others(flight),
            regulation=regulation,
            measure=measure,
        )
    earliest, latest = utc_times(
        [of[flight] for of in free_departures(traffic, review.plan, review.rules)]
    )
    return Explanation(
        flight_id=flight_id,
        reason=_reason(review, flight, requested) + _own_window(review, flight),
        requested=requested,
        assigned=assigned,
        alternatives=tuple(alternatives),
        earliest_departure=earliest,
        latest_departure=latest,
        reroute=assigned.reroute,
        cost=_cost(review, flight, assigned),
        regulation=regulation,
        measure=measure,
    )


def _cost(review: Review, flight: int, assigned: Trajectory) -> str | None:
    journey, shift = Plan(*(of[[flight]] for of in review.plan)), ints([assigned.shift_min])
    parts = cost_parts_of(review.traffic, journey, shift, review.rules, ints([flight]))
    if parts is None:
        return None
    extras = (
        (assigned.extra_distance_km, "km"),
        (assigned.extra_fuel_kg, "kg of fuel"),
        (assigned.extra_co2_kg, "kg of CO2"),
    )
    added = ", ".join(f"{round(more):+,} {unit}" for more, unit in extras if more is not None)
    what = f"The reroute means {added}. The change" if assigned.reroute else "The change"
    is_changed = assigned.reroute or assigned.shift_min
    said = f"{what} costs {cost_words(parts)}." if is_changed else "It costs nothing more."
    return f"{said} {cost_note(review)}"


def _reason(review: Review, flight: int, requested: Trajectory) -> str:
    if review.traffic.is_carried[flight]:
        return "It is carried over from the day before, and stays as that day planned it."
    if review.flights["change"][flight] == UNCHANGED:
        return (
            "It is pinned to its request."
            if review.traffic.is_pinned[flight]
            else "It flies as requested."
        )
    if requested.blocked_by:
        return f"Its request is ruled out: {requested.blocked_by}."
    if review.summary.options.get("reconcile") is False:
        return "Its request would fit, but its cluster was solved alone and not reconciled."
    return f"Its request would fit. This run aimed at {review.summary.objective}."


def _own_window(review: Review, flight: int) -> str:
    """A sentence to follow another. Empty if the flight states no window."""
    stated = review.traffic.day.flights[["max_early_min", "max_late_min"]].iloc[flight]
    if stated.isna().all() or review.traffic.is_pinned[flight]:
        return ""
    early_min, late_min = -review.freedom.earliest_min[flight], review.freedom.latest_min[flight]
    if review.is_exempt[flight]:
        but = f", and may leave up to {early_min} min early" if early_min else ""
        return f" It is exempt from delay{but}."
    return f" Its own window is from {early_min} min early to {late_min} min late."


def _candidates(review: Review, flight: int) -> Plan:
    """The request, the assigned trajectory, and then all that the rules allow.

    A cancelled flight has its request twice.
    """
    traffic = review.traffic
    route, departure_min = traffic.request.route[flight], traffic.request.departure_min[flight]
    routes, freedom = review.allowed_routes(flight), review.freedom
    assigned_route = traffic.flown_or_requested(review.plan)[flight]
    delays_min = np.arange(freedom.earliest_min[flight], freedom.latest_min[flight] + 1)
    delays_min = delays_min[np.argsort(np.abs(delays_min), kind="stable")]
    others_min = np.tile(departure_min + delays_min, len(routes))
    return Plan(
        np.append([departure_min, review.plan.departure_min[flight]], others_min),
        np.append([route, assigned_route], np.repeat(routes, len(delays_min))),
    )


class _Judge:
    """What would block each of one flight's candidate trajectories."""

    def __init__(self, review: Review, flight: int, candidates: Plan) -> None:
        self._review, self._flight, self._candidates = review, flight, candidates
        traffic = review.traffic
        arrival_min = candidates.departure_min + traffic.duration_min[candidates.route]
        leaves_min, lands_min = (
            times - times[0] for times in (candidates.departure_min, arrival_min)
        )
        self._shift_min = shift_min(leaves_min, lands_min, review.rules.shift == "early-late")
        self._entries = review.full.footprints(candidates)
        self._own = review.full_entries[[flight]].indices
        whose = np.full_like(candidates.route, flight)
        self._extras = extras_of(traffic, candidates, self._shift_min, review.rules, whose)
        self._ties = ties = KeptTies(review)
        self._own_ties = own = ties.of_flight(flight)
        # Candidates by the flight's own ties.
        self._ground_min = np.where(
            ties.outbound[own] == flight,
            candidates.departure_min[:, None] - traffic.arrival_min(review.plan)[ties.inbound[own]],
            review.plan.departure_min[ties.outbound[own]] - arrival_min[:, None],
        )
        self._breaks = self._ground_min < ties.needed_min[own]

    def best_first(self) -> Ints:
        rules, routes, cost_eur = self._review.rules, self._candidates.route, self._extras.cost_eur
        weight = self._review.traffic.weight[self._flight]
        charged_min = weight * (felt_min(self._shift_min, rules.equity) - self._shift_min)
        charged_min += rules.reroute_cost_min * (routes != routes[0])
        if cost_eur is None or self._review.summary.options.get("objective") != "cost":
            return np.lexsort((self._shift_min, weight * self._shift_min + charged_min))
        return np.lexsort((self._shift_min, cost_eur + charged_min * shift_eur_per_min(rules)))

    def signature(self, number: int) -> tuple[object, ...]:
        obstacles = np.unique(obstacle_numbers(self._review.full, self._full_counts(number)))
        return (self._candidates.route[number], *obstacles, self._breaks[number].tobytes())

    def trajectories(self, numbers: list[int]) -> list[Trajectory]:
        """The first must be the request."""
        day, chosen = self._review.traffic.day, Plan(*(of[numbers] for of in self._candidates))
        full = [self._full_hours(number) for number in numbers]
        reroutes = reroute_words(day, chosen, [hour.location for hour in full[0]])
        extras, found = rounded(extras_table(self._extras)), []
        for n, number in enumerate(numbers):
            ties = self._broken_ties(number)
            transfers = [tie for tie in ties if isinstance(tie, Transfer)]
            found.append(
                Trajectory(
                    route_id=day.routes["route_id"][chosen.route[n]],
                    departure=utc_times([chosen.departure_min[n]])[0],
                    shift_min=int(self._shift_min[number]),
                    full_hours=full[n],
                    turnarounds=tuple(tie for tie in ties if isinstance(tie, Turnaround)),
                    transfers=tuple(sorted(transfers, key=lambda tie: -(tie.passengers or 0))),
                    reroute=reroutes[n],
                    **{str(name): float(values[number]) for name, values in extras.items()},
                )
            )
        return found

    def _full_hours(self, number: int) -> tuple[FullHour, ...]:
        review, counts = self._review, self._full_counts(number)
        found = full_hours(review, counts, obstacle_numbers(review.full, counts))
        return tuple(sorted(found, key=lambda hour: hour.start))

    def _full_counts(self, number: int) -> Ints:
        start, count, *_ = self._entries
        return ints(np.setdiff1d(count[start[number] : start[number + 1]], self._own))

    def _broken_ties(self, number: int) -> list[Turnaround | Transfer]:
        return [
            self._ties.obstacle(self._own_ties[n], self._flight, self._ground_min[number, n])
            for n in np.flatnonzero(self._breaks[number])
        ]
