"""The rules, written out the slow and obvious way. Shares no code with the product."""

import math
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import combinations, pairwise

import networkx as nx


def minute(moment):
    return int(moment.timestamp()) // 60


class Oracle:
    """A trajectory is (departure minute, route id). An hour is (kind, place, start, capacity)."""

    def __init__(self, frames, rules):
        self.rules = rules
        self.flights = {row.flight_id: row for row in frames["flights"].itertuples()}
        self.routes = {row.route_id: row for row in frames["routes"].itertuples()}
        self.crossings = list(frames["crossings"].itertuples())
        self.limits = defaultdict(list)
        for row in frames["capacities"].itertuples():
            self.limits[row.kind, row.location].append(
                (minute(row.start), minute(row.end), row.capacity)
            )
        self.request = {key: (minute(f.departure), f.route_id) for key, f in self.flights.items()}

    def landing(self, trajectory):
        return trajectory[0] + self.routes[trajectory[1]].duration_min

    def trajectories(self, key):
        flight, window = self.flights[key], self.rules.window_min
        return [
            (self.request[key][0] + delay, route.route_id)
            for route in self.routes.values()
            if (route.origin, route.destination) == (flight.origin, flight.destination)
            for delay in range(-window, window + 1)
        ]

    def hours(self, trajectory):
        leaves, lands, route = trajectory[0], self.landing(trajectory), self.routes[trajectory[1]]
        visits = [
            ("sector", crossing.sector, leaves + crossing.entry_min)
            for crossing in self.crossings
            if crossing.route_id == route.route_id
        ]
        visits += [(kind, route.origin, leaves) for kind in ("departure", "movement")]
        visits += [(kind, route.destination, lands) for kind in ("arrival", "movement")]
        entered = set()
        for kind, place, moment in visits:
            for start, end, capacity in self.limits[kind, place]:
                if start <= moment < end:
                    top = moment - moment % 60
                    first, last = max(start, top), min(end, top + 60)
                    entered.add(
                        (kind, place, first, math.ceil(Fraction(capacity * (last - first), 60)))
                    )
        return entered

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
            is_of_a_kind = hour[0] == "sector" or linking.airport_links
            return is_of_a_kind and (linking.criterion != 2 or is_congested)

        two_mode = nx.Graph()
        two_mode.add_nodes_from(self.flights)
        for key in self.flights:
            for trajectory in (
                self.trajectories(key) if linking.criterion > 2 else [self.request[key]]
            ):
                two_mode.add_edges_from(
                    (key, hour) for hour in self.hours(trajectory) if counts(hour)
                )
        in_a_row = [{*pair} for *pair, _ in self.connections() if linking.airport_links]
        network = nx.Graph()
        for one, other in combinations(self.flights, 2):
            shared, connects = nx.common_neighbors(two_mode, one, other), {one, other} in in_a_row
            if len(shared) >= linking.min_shared or connects:
                weight = connects + sum(expected[hour] / max(hour[3], 1) for hour in shared)
                network.add_edge(one, other, weight=float(weight) if linking.criterion == 4 else 1)
        return network


def as_plan(table):
    return {row.flight_id: (minute(row.departure), row.route_id) for row in table.itertuples()}
