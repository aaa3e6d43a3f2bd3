"""The rules, written out the slow and obvious way. Shares no code with the product."""

import math
from collections import Counter, defaultdict
from fnmatch import fnmatchcase
from fractions import Fraction
from functools import cache
from itertools import combinations, count, pairwise

import networkx as nx
import pandas as pd


def minute(moment):
    return int(moment.timestamp()) // 60


def given(row, name):
    value = getattr(row, name, None)
    return None if pd.isna(value) else int(value)


def text(row, name):
    value = getattr(row, name, None)
    return "" if pd.isna(value) else value


def counted_at(row):
    """A limit on a flow counts at a place of its own."""
    return f"{row.location} / {row.flow}" if text(row, "flow") else row.location


def windows_at(moment, kind, per, rows):
    """The windows of one series that hold this minute, as (start, end, capacity)."""

    def capacity_at(at):
        return next((capacity for start, end, capacity, _ in rows if start <= at < end), None)

    for start, end, capacity, step in rows:
        if kind != "occupancy" and start <= moment < end:
            top = moment - moment % per
            first, last = max(start, top), min(end, top + per)
            yield first, last, math.ceil(Fraction(capacity * (last - first), per))
        for first in range(max(start, moment - per + 1), min(end, moment + 1)):
            if first % step == 0 and kind == "occupancy":
                yield first, first + per, capacity
            elif first % step == 0 and first % per:
                minutes = [capacity_at(at) for at in range(first, first + per)]
                if None not in minutes:
                    yield first, first + per, math.ceil(Fraction(sum(minutes), per))


class Oracle:
    """A trajectory is (departure minute, route id).

    A count is (kind, place, start, capacity, end, per_min), and the paper's hours are among them.
    """

    def __init__(self, frames, rules):
        self.rules = rules
        self.flights = {row.flight_id: row for row in frames["flights"].itertuples()}
        self.routes = {row.route_id: row for row in frames["routes"].itertuples()}
        self.crossings = list(frames["crossings"].itertuples())
        self.transfer_rows = list(frames.get("transfers", pd.DataFrame()).itertuples())
        self.flow_rows = list(frames.get("flows", pd.DataFrame()).itertuples())
        self.series = defaultdict(list)
        for row in frames["capacities"].itertuples():
            is_occupancy = row.kind == "occupancy"
            per = given(row, "per_min") or (1 if is_occupancy else 60)
            usual = rules.every_min if rules.every_min and per % rules.every_min == 0 else per
            step = given(row, "every_min") or (1 if is_occupancy else usual)
            self.series[row.kind, counted_at(row), per].append(
                (minute(row.start), minute(row.end), row.capacity, step)
            )
        for name in ("hours", "counts_at", "visits_of"):
            setattr(self, name, cache(getattr(self, name)))
        self.request = {key: (minute(f.departure), f.route_id) for key, f in self.flights.items()}

    def landing(self, trajectory):
        return trajectory[0] + self.routes[trajectory[1]].duration_min

    def trajectories(self, key):
        flight, rules = self.flights[key], self.rules
        if given(flight, "pinned"):
            return [self.request[key]]
        return [
            (self.request[key][0] + delay, route.route_id)
            for route in self.routes.values()
            if (route.origin, route.destination) == (flight.origin, flight.destination)
            and (rules.reroute or route.route_id == flight.route_id)
            for delay in range(0 if rules.delay_only else -rules.window_min, rules.window_min + 1)
        ]

    def flows_of(self, route):
        crossed = [row.sector for row in self.crossings if row.route_id == route.route_id]
        own = {name: [getattr(route, name)] for name in ("origin", "destination", "aircraft_type")}
        matches = defaultdict(list)
        for row in self.flow_rows:
            matches[row.flow, text(row, "role") or "include"].append(
                all(
                    any(fnmatchcase(value, text(row, name)) for value in values)
                    for name, values in (own | {"via": crossed}).items()
                    if text(row, name)
                )
            )
        return [
            flow
            for flow in {row.flow for row in self.flow_rows}
            if any(matches[flow, "include"] or [True]) and not any(matches[flow, "exclude"])
        ]

    def visits_of(self, route_id):
        """As (kind, place, minutes after take-off)."""
        route = self.routes[route_id]
        visits = [(kind, route.origin, 0) for kind in ("departure", "movement")]
        visits += [
            (kind, route.destination, route.duration_min) for kind in ("arrival", "movement")
        ]
        for crossing in self.crossings:
            if crossing.route_id == route_id:
                inside = {
                    crossing.entry_min,
                    *range(crossing.entry_min, given(crossing, "exit_min") or 0),
                }
                visits.append(("sector", crossing.sector, crossing.entry_min))
                visits += [("occupancy", crossing.sector, at) for at in inside]
        flows = self.flows_of(route)
        return visits + [(kind, f"{to} / {of}", at) for kind, to, at in visits for of in flows]

    def counts_at(self, kind, place, moment):
        return {
            (kind, place, start, capacity, end, per)
            for (*where, per), rows in self.series.items()
            if where == [kind, place]
            for start, end, capacity in windows_at(moment, kind, per, rows)
        }

    def hours(self, trajectory):
        """The counts that it is in, found minute by minute."""
        leaves, route_id = trajectory
        return {
            found
            for kind, place, at in self.visits_of(route_id)
            for found in self.counts_at(kind, place, leaves + at)
        }

    def shift(self, key, trajectory):
        leaves = trajectory[0] - self.request[key][0]
        lands = self.landing(trajectory) - self.landing(self.request[key])
        if self.rules.shift == "early-late":
            return max(0, -leaves) + max(0, lands)
        return abs(leaves) + abs(lands)

    def connections(self):
        by_aircraft = defaultdict(list)
        for key in sorted(self.flights, key=lambda key: (self.request[key][0], key)):
            if self.flights[key].registration and self.rules.turnaround_min:
                by_aircraft[self.flights[key].registration].append(key)
        for legs in by_aircraft.values():
            for first, second in pairwise(legs):
                ground = self.request[second][0] - self.landing(self.request[first])
                if ground >= 0 and self.flights[first].destination == self.flights[second].origin:
                    yield first, second, min(ground, self.rules.turnaround_min)

    def broken_turnarounds(self, plan):
        return sum(
            plan[second][0] - self.landing(plan[first]) < ground
            for first, second, ground in self.connections()
        )

    def loads(self, plan):
        return Counter(hour for trajectory in plan.values() for hour in self.hours(trajectory))

    def hotspots(self, plan):
        """As (kind, place, per_min, start, end): the stretches that overloads cover."""
        minutes = {
            (kind, place, per, at)
            for (kind, place, start, capacity, end, per), load in self.loads(plan).items()
            if load > capacity
            for at in range(start, end)
        }
        return {
            (*series, at, next(end for end in count(at) if (*series, end) not in minutes))
            for *series, at in minutes
            if (*series, at - 1) not in minutes
        }

    def score(self, plan):
        excess = sum(max(load - hour[3], 0) for hour, load in self.loads(plan).items())
        return excess, sum(self.shift(key, trajectory) for key, trajectory in plan.items())

    def needless_changes(self, plan):
        """For a plan that keeps its turnarounds."""
        excess = self.score(plan)[0]
        undone = [plan | {key: asked} for key, asked in self.request.items() if plan[key] != asked]
        return [
            other
            for other in undone
            if self.score(other)[0] <= excess and not self.broken_turnarounds(other)
        ]

    def least_shift_by_excess(self):
        """Every plan, built flight by flight: the least shift that each amount of excess allows.

        Part plans that leave the same loads and the same waiting aircraft are merged.
        """
        outbound = {first: ground for first, _, ground in self.connections()}
        plans = {((), -math.inf, 0): 0}
        for key in sorted(
            self.flights, key=lambda k: (self.flights[k].registration, self.request[k])
        ):
            extended = {}
            for trajectory in self.trajectories(key):
                hours = [hour for hour in self.hours(trajectory) if hour[3] < len(self.flights)]
                ready = self.landing(trajectory) + outbound.get(key, -math.inf)
                cost = self.shift(key, trajectory)
                for (seats, earliest, excess), shift in plans.items():
                    if trajectory[0] >= earliest:
                        seated = [hour for hour in hours if seats.count(hour) < hour[3]]
                        state = (
                            tuple(sorted((*seats, *seated))),
                            ready,
                            excess + len(hours) - len(seated),
                        )
                        extended[state] = min(extended.get(state, math.inf), shift + cost)
            plans = extended
        least = {}
        for (_, _, excess), shift in plans.items():
            least[excess] = min(least.get(excess, math.inf), shift)
        return least

    def network(self, linking):
        """The interaction network, as the projection of a graph of flights and hours."""
        requested, expected = self.loads(self.request), Counter()
        for key in self.flights:
            for trajectory in (trajectories := self.trajectories(key)):
                for hour in self.hours(trajectory):
                    expected[hour] += Fraction(1, len(trajectories))

        def counts(hour):
            load = (expected if linking.expected_load else requested)[hour]
            is_congested = load > Fraction(str(linking.congestion)) * hour[3]
            kind, place, start, _, end, per = hour
            is_clock_hour = kind != "occupancy" and per == 60 and start // 60 == (end - 1) // 60
            is_of_a_kind = is_clock_hour and (kind == "sector" or linking.airport_links)
            return is_of_a_kind and " / " not in place and (linking.criterion != 2 or is_congested)

        two_mode = nx.Graph()
        two_mode.add_nodes_from(self.flights)
        for key in self.flights:
            for trajectory in (
                self.trajectories(key) if linking.criterion > 2 else [self.request[key]]
            ):
                two_mode.add_edges_from(
                    (key, hour) for hour in self.hours(trajectory) if counts(hour)
                )
        tied = [{*pair} for *pair, _ in self.connections()] + [
            {row.inbound, row.outbound}
            for row in self.transfer_rows
            if self.request[row.outbound][0] >= self.landing(self.request[row.inbound])
        ]
        network = nx.Graph()
        for one, other in combinations(self.flights, 2):
            shared = nx.common_neighbors(two_mode, one, other)
            connects = linking.airport_links and {one, other} in tied
            if len(shared) >= linking.min_shared or connects:
                weight = connects + sum(expected[hour] / max(hour[3], 1) for hour in shared)
                network.add_edge(one, other, weight=float(weight) if linking.criterion == 4 else 1)
        return network


def as_plan(table):
    return {row.flight_id: (minute(row.departure), row.route_id) for row in table.itertuples()}
