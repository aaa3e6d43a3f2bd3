"""Small days with fuel, charges and transfers, and their best plans by brute force."""

import random
from itertools import permutations

import pandas as pd

from tests.support.days import random_frames, random_frames_with_real_limits, tiny_frames
from tests.support.oracle import Oracle, minute


def priced_tiny_frames(**tables):
    """The way round by SOUTH is 25 minutes longer, and burns 500 kg more."""
    frames = tiny_frames()
    frames["routes"] = frames["routes"].assign(
        distance_km=[400, 650, 950, 660], fuel_kg=[2000, 3000, 3500, 3100]
    )
    return frames | tables


def transfer_table(*rows):
    return pd.DataFrame(rows, columns=["inbound", "outbound", "min_connect_min", "passengers"])


def random_priced_frames(seed, flights=5):
    """Odd seeds have rolling and occupancy limits, and every third has weights."""
    frames = (random_frames_with_real_limits if seed % 2 else random_frames)(seed, flights)
    draw, routes = random.Random(f"prices {seed}"), frames["routes"]
    routes["fuel_kg"] = [round(draw.uniform(900, 960), 1) for _ in range(len(routes))]
    routes["charges_eur"] = [draw.choice([0, 0, 12.34, 40]) for _ in range(len(routes))]
    if seed % 3 == 0:
        frames["flights"]["weight"] = [draw.choice([0.25, 1, 1, 3.01]) for _ in range(flights)]
    duration_min = routes.set_index("route_id")["duration_min"]
    meetings = [
        (one.flight_id, other.flight_id, max(time_min - draw.choice([-5, 0, 0, 1, 3]), 0), 7)
        for one, other in permutations(frames["flights"].itertuples(), 2)
        if one.destination == other.origin
        and (
            time_min := minute(other.departure) - minute(one.departure) - duration_min[one.route_id]
        )
        >= 0
    ]
    return frames | {
        "transfers": transfer_table(*draw.sample(meetings, min(len(meetings), 2 * flights)))
    }


class PricedOracle(Oracle):
    def __init__(self, frames, rules, objective="shift"):
        super().__init__(frames, rules)
        self.objective = objective
        self.transfers = [
            (
                row.inbound,
                row.outbound,
                min(row.min_connect_min, self.time_between(self.request, *row[1:3])),
            )
            for row in frames["transfers"].itertuples()
        ]

    def time_between(self, plan, first, second):
        return plan[second][0] - self.landing(plan[first])

    def broken(self, plan, ties):
        return [
            (first, second)
            for first, second, needed in ties
            if first in plan and second in plan and self.time_between(plan, first, second) < needed
        ]

    def cost(self, key, trajectory):
        weighted = getattr(self.flights[key], "weight", 1) * self.shift(key, trajectory)
        if self.objective == "shift":
            return weighted
        per_kg = self.rules.fuel_price + 3.15 * self.rules.co2_price / 1000
        new, old = (
            self.routes[route].fuel_kg * per_kg + self.routes[route].charges_eur
            for _, route in (trajectory, self.request[key])
        )
        return weighted * self.rules.delay_cost / 2 + round(max(new - old, 0), 2)

    def score(self, plan):
        return super().score(plan)[0], round(sum(self.cost(*choice) for choice in plan.items()), 4)

    def best_score(self):
        """Every plan that keeps its ties, but for those that cannot beat the best so far."""
        ties = [*self.connections(), *(self.transfers if self.rules.transfers else [])]
        choices = {
            key: [(self.cost(key, way), way) for way in self.trajectories(key)]
            for key in self.flights
        }
        best = self.score(self.request)

        def ranked(key, plan, load):
            """With the excess and the cost that each choice adds. Later flights only add more."""
            return sorted(
                (sum(load.get(hour, 0) >= hour[3] for hour in self.hours(way)), cost, way)
                for cost, way in choices[key]
                if not self.broken(plan | {key: way}, ties)
            )

        def extend(plan, load, excess, cost):
            nonlocal best
            left = {key: ranked(key, plan, load) for key in choices if key not in plan}
            if not all(left.values()):
                return
            least_excess = excess + sum(ways[0][0] for ways in left.values())
            least_cost = cost + sum(ways[0][1] for ways in left.values())
            if not left:
                best = min(best, (excess, round(cost, 4)))
                return
            key = max(left, key=lambda key: left[key][0][:2])
            first_excess, first_cost, _ = left[key][0]
            for more, own, way in left[key]:
                if (
                    least_excess + more - first_excess,
                    least_cost + own - first_cost + 1e-6,
                ) < best:
                    longer = plan | {key: way}
                    extend(longer, self.loads(longer), excess + more, cost + own)

        extend({}, {}, 0, 0)
        return best
