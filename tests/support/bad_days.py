"""Small days on which flights have their own freedom, and their best plans by brute force."""

import random
from itertools import groupby, pairwise

import pandas as pd

from tests.support.days import random_frames, random_frames_with_real_limits
from tests.support.oracle import Oracle, minute

CANCELLED = None


def random_bad_frames(seed, flights=5):
    """Long chains of flights, of which some are exempt, pinned, or have their own terms."""
    frames = (random_frames_with_real_limits if seed % 3 == 2 else random_frames)(seed, flights)
    draw, table = random.Random(f"freedom {seed}"), frames["flights"]
    for column, values in {
        "max_early_min": [None, None, 0, 1],
        "max_late_min": [None, None, 0, 5],
        "cancel_cost_min": [None, None, 1, 4.5],
        "pinned": [None] * 11 + [1],
        "weight": [1, 1, 1, 2.5] if seed % 2 else [1],
    }.items():
        table[column] = [draw.choice(values) for _ in range(flights)]
    return frames


def plan_of(table):
    return {
        row.flight_id: CANCELLED if row.cancelled else (minute(row.departure), row.route_id)
        for row in table.itertuples()
    }


class BadDayOracle(Oracle):
    """A plan gives each flight a trajectory, or CANCELLED."""

    def own(self, key, column, *usual):
        values = (getattr(self.flights[key], column, None), *usual)
        return next((value for value in values if not pd.isna(value)), None)

    def ways(self, key):
        rules, (asked, route_id), flight = self.rules, self.request[key], self.flights[key]
        if self.own(key, "pinned"):
            return [self.request[key]]
        usual_early = 0 if rules.delay_only else rules.max_early_min
        early = int(self.own(key, "max_early_min", usual_early, rules.window_min))
        late = int(self.own(key, "max_late_min", rules.max_late_min, rules.window_min))
        flown = [
            (asked + delay, route.route_id)
            for route in self.routes.values()
            if (route.origin, route.destination) == (flight.origin, flight.destination)
            and (rules.reroute or route.route_id == route_id)
            for delay in range(-early, late + 1)
        ]
        return flown if self.cancel_cost(key) is None else [*flown, CANCELLED]

    def cancel_cost(self, key):
        return self.own(key, "cancel_cost_min", self.rules.cancel_cost_min)

    def cost(self, key, way):
        weight = self.own(key, "weight", 1)
        if way is CANCELLED:
            return weight * self.cancel_cost(key)
        shift = self.shift(key, way)
        rerouting = self.rules.reroute_cost_min * (way[1] != self.request[key][1])
        return weight * (shift + self.rules.equity * shift**2 / 120) + rerouting

    def chains(self):
        following = {first: second for first, second, _ in self.connections()}
        for key in self.flights.keys() - following.values():
            chain = [key]
            while chain[-1] in following:
                chain.append(following[chain[-1]])
            yield chain

    def holds(self, chain, plan):
        """Whether no aircraft is stranded or rushed, as far as the plan goes along its chain."""
        planned = [key for key in chain if key in plan]
        for is_cancelled, (*run,) in groupby(planned, lambda key: plan[key] is CANCELLED):
            is_loop = self.flights[run[0]].origin == self.flights[run[-1]].destination
            if is_cancelled and run[-1] != planned[-1] and not is_loop:
                return False
        return all(
            plan[second][0] - self.landing(plan[first])
            >= min(
                self.request[second][0] - self.landing(self.request[first]),
                self.rules.turnaround_min,
            )
            for first, second in pairwise(key for key in planned if plan[key] is not CANCELLED)
        )

    def is_lawful(self, plan):
        is_allowed = all(way in self.ways(key) for key, way in plan.items())
        return is_allowed and all(self.holds(chain, plan) for chain in self.chains())

    def score(self, plan):
        flown = {key: way for key, way in plan.items() if way is not CANCELLED}
        return super().score(flown)[0], sum(self.cost(*choice) for choice in plan.items())

    def best_score(self, lawful=None):
        """Every lawful plan, flight by flight, but for those that cannot beat the best so far."""
        order = [(key, chain) for chain in sorted(self.chains()) for key in chain]
        ways = {key: self.ways(key) for key in self.flights}
        alone = {key: {way: self.score({key: way}) for way in ways[key]} for key in ways}
        best = self.score(lawful or self.request)

        def extend(plan):
            nonlocal best
            rest = [min(alone[key].values()) for key, _ in order[len(plan) :]]
            least = tuple(map(sum, zip(self.score(plan), *rest, strict=True)))
            if least < best and not rest:
                best = least
            elif least < best:
                key, chain = order[len(plan)]
                for way in sorted(ways[key], key=alone[key].get):
                    if self.holds(chain, longer := plan | {key: way}):
                        extend(longer)

        extend({})
        return best
