"""A run, with the arrays and tables that questions about it share. Each is made when first used."""

from functools import cached_property

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from airday.day.day_checks import positions
from airday.day.plan import Plan
from airday.files.plan_files import plan_in
from airday.files.runs import Run
from airday.limits.limits import Limits
from airday.plans.costs import CostParts, Extras, cost_parts_of, extras_of
from airday.plans.rules import Rules
from airday.plans.traffic import Freedom, Traffic
from airday.system.arrays import Bools, Ints, ints
from airday.system.errors import InputError
from airday.system.options import group_from
from airday.system.wording import did_you_mean
from airday.tables.times import epoch_minutes

# What a flight is known by, and can be searched for.
NAMES = [
    "flight_id",
    "callsign",
    "operator",
    "registration",
    "aircraft_type",
    "origin",
    "destination",
]
UNCHANGED, CANCELLED = "unchanged", "cancelled"
CHANGES = (UNCHANGED, "earlier", "later", "rerouted", "rerouted and retimed", CANCELLED)


class Review:
    def __init__(self, run: Run, traffic: Traffic | None = None) -> None:
        self.run, self.summary = run, run.summary
        if traffic is not None:
            self.traffic = traffic

    @property
    def rules(self) -> Rules:
        return group_from(Rules, self.summary.options)

    @cached_property
    def traffic(self) -> Traffic:
        return Traffic(self.run.day)

    @cached_property
    def flights(self) -> pd.DataFrame:
        """The day's flights in the day's order, each with what the plan did to it.

        A cancelled one has no departure, delay or route, and a shift of 0.
        """
        day, plan = self.run.day, self.run.plan
        row = positions(day.flights["flight_id"], plan["flight_id"].drop_duplicates())
        if len(plan) != len(row) or (row < 0).any():
            raise InputError(
                f"{self.run.folder / 'plan.csv'} no longer has one row for each of the day's "
                "flights. Restore it, or plan the day again."
            )
        plan = plan.iloc[row].reset_index(drop=True)
        is_cancelled, requested = (plan["cancelled"] > 0).to_numpy(), day.flights["departure"]
        delay_min = epoch_minutes(plan["departure"].fillna(requested)) - epoch_minutes(requested)
        is_rerouted = (plan["route_id"] != day.flights["route_id"]).to_numpy()
        change = np.where(is_rerouted, 3 + (delay_min != 0), (delay_min < 0) + 2 * (delay_min > 0))
        change[is_cancelled] = CHANGES.index(CANCELLED)
        delays = pd.Series(delay_min)
        return day.flights[NAMES].assign(
            requested_departure=day.flights["departure"],
            departure=plan["departure"],
            delay_min=delays.astype("Int64").mask(is_cancelled) if is_cancelled.any() else delays,
            requested_route_id=day.flights["route_id"],
            route_id=plan["route_id"],
            shift_min=plan["shift_min"],
            change=np.array(CHANGES)[change],
            cluster=plan["cluster"],
        )

    @cached_property
    def plan(self) -> Plan:
        flights = self.flights
        return plan_in(flights.assign(cancelled=flights["change"] == CANCELLED), self.traffic)

    @property
    def is_changed(self) -> Bools:
        """As the summary counts them: retimed or rerouted, and not cancelled."""
        return ~self.flights["change"].isin([UNCHANGED, CANCELLED]).to_numpy(dtype=bool)

    @cached_property
    def freedom(self) -> Freedom:
        return self.traffic.freedom(self.rules)

    @cached_property
    def is_exempt(self) -> Bools:
        """From delay, by its own columns and not by a window of 0 for all."""
        has_own = self.traffic.day.flights["max_late_min"].notna().to_numpy(dtype=bool)
        is_exempt: Bools = has_own & (self.freedom.latest_min == 0) & ~self.traffic.is_pinned
        return is_exempt

    def allowed_routes(self, flight: int) -> Ints:
        route, group = self.traffic.request.route[flight], self.traffic.route_group
        keeps_route = self.freedom.keeps_route[flight]
        return ints([route]) if keeps_route else np.flatnonzero(group == group[route])

    @cached_property
    def extras(self) -> Extras:
        """Each flight's extra distance, fuel, CO2 and cost, at the run's prices."""
        return extras_of(self.traffic, self.plan, ints(self.flights["shift_min"]), self.rules)

    def cost_parts(self, rules: Rules | None = None) -> CostParts | None:
        """At the prices of these rules, or else at the run's."""
        shift_min = ints(self.flights["shift_min"])
        return cost_parts_of(self.traffic, self.plan, shift_min, rules or self.rules)

    @property
    def weighted_shift_min(self) -> float:
        """The plain shift, if no flight has a weight."""
        weighted_min = self.summary.weighted_shift_min
        return self.summary.total_shift_min if weighted_min is None else weighted_min

    @cached_property
    def cluster(self) -> Ints | None:
        """None for a day that was solved in one piece."""
        return ints(self.flights["cluster"]) if (self.summary.clusters or 0) > 1 else None

    @cached_property
    def planned_load(self) -> Ints:
        """Of every count, `traffic.limits`."""
        return self.traffic.limits.load(self.plan)

    @cached_property
    def full(self) -> Limits:
        """The counts that the plan leaves no room in."""
        limits = self.traffic.limits
        return limits.only(np.flatnonzero(self.planned_load >= limits.capacity))

    @cached_property
    def full_entries(self) -> csr_array:
        """Flights by the full counts, as planned."""
        return self.full.entry_matrix(self.plan)

    def count_table(self, counts: Ints) -> pd.DataFrame:
        """These of `traffic.limits`, as loads.csv would list them."""
        limits = self.traffic.limits
        return limits.table(
            counts, requested_load=limits.requested_load, planned_load=self.planned_load
        )

    def flight_number(self, flight_id: str) -> int:
        ids = self.run.day.flights["flight_id"]
        found = np.flatnonzero(ids == flight_id)
        if len(found) == 0:
            hint = did_you_mean(flight_id, ids)
            raise InputError(f"Run {self.summary.run_id} has no flight {flight_id!r}.{hint}")
        return int(found[0])


def cost_note(review: Review) -> str | None:
    """The prices, and whether the fuel is estimated. None if the day's routes lack their fuel."""
    if review.summary.cost_eur is None:
        return None
    prices = f"Costs are at {review.rules.prices_text}."
    return " ".join(filter(None, [prices, review.summary.estimated_fuel]))


def extras_table(extras: Extras) -> pd.DataFrame:
    """With only the columns that the day has the data for."""
    return pd.DataFrame({name: of for name, of in extras._asdict().items() if of is not None})


def rounded(extras: pd.DataFrame) -> pd.DataFrame:
    """Kilometres and kilograms to a tenth, and euros to the cent. Adding 0 turns -0 into 0."""
    return extras.round(dict.fromkeys(Extras._fields, 1) | {"cost_eur": 2}) + 0.0
