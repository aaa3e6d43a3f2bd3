"""What a plan adds to the request: distance, fuel, CO2 and euros."""

from typing import NamedTuple

import numpy as np

from airday.day.plan import Plan
from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.system.arrays import Floats, Ints

# From EUROCONTROL's Standard Inputs, edition 10.
CO2_KG_PER_FUEL_KG = 3.15


class Extras(NamedTuple):
    """For each flight, the plan less the request. A figure is None unless every route has its data.

    A flight's cost is never negative, since a cheaper route earns nothing. A cancelled flight adds
    nothing here, and saves nothing.
    """

    extra_distance_km: Floats | None
    extra_fuel_kg: Floats | None
    extra_co2_kg: Floats | None
    cost_eur: Floats | None

    def totals(self) -> dict[str, float | None]:
        """By their names in summary.json."""
        return {
            name: None if values is None else round(float(values.sum()), 2) + 0.0
            for name, values in self._asdict().items()
        }


def extras_of(
    traffic: Traffic, plan: Plan, shift_min: Ints, rules: Rules, flights: Ints | slice = slice(None)
) -> Extras:
    """`flights` says whose each of the plan's journeys is. By default it has every flight's."""

    def added(column: str) -> Floats | None:
        values = traffic.day.routes[column].to_numpy(dtype=float)
        return None if np.isnan(values).any() else values[route] - values[requested]

    requested = traffic.request.route[flights]
    route = np.where(plan.is_cancelled, requested, plan.route)
    distance_km, fuel_kg = added("distance_km"), added("fuel_kg")
    if fuel_kg is None:
        return Extras(distance_km, None, None, None)
    cost_eur = traffic.weight[flights] * shift_min * shift_eur_per_min(rules)
    cost_eur += reroute_eur(traffic, route, requested, rules)
    return Extras(distance_km, fuel_kg, CO2_KG_PER_FUEL_KG * fuel_kg, cost_eur)


class CostParts(NamedTuple):
    """The euros that some flights' cost is made of. They add up to it, to the cent.

    `cheaper_routes` takes back what cheaper routes would earn. `weights` is what the flights'
    weights add to the cost of their time.
    """

    time: float
    fuel: float
    co2: float
    charges: float
    cheaper_routes: float
    weights: float

    @property
    def total_eur(self) -> float:
        return round(sum(self), 2)

    @property
    def unweighted_eur(self) -> float:
        return round(sum(self) - self.weights, 2)


def cost_parts_of(
    traffic: Traffic, plan: Plan, shift_min: Ints, rules: Rules, flights: Ints | slice = slice(None)
) -> CostParts | None:
    """The arguments are those of `extras_of`. None unless every route has its fuel."""
    _, fuel_kg, co2_kg, cost_eur = extras_of(traffic, plan, shift_min, rules, flights)[:4]
    if fuel_kg is None or co2_kg is None or cost_eur is None:
        return None
    charges_eur = traffic.day.routes["charges_eur"].fillna(0).to_numpy(dtype=float)
    requested = traffic.request.route[flights]
    route = np.where(plan.is_cancelled, requested, plan.route)
    time_eur = shift_min * shift_eur_per_min(rules)
    of_route = {
        "fuel": fuel_kg * rules.fuel_price,
        "co2": co2_kg * rules.co2_price / 1000,
        "charges": charges_eur[route] - charges_eur[requested],
    }
    each = of_route | {
        "time": time_eur,
        "cheaper_routes": np.maximum(-sum(of_route.values()), 0),
        "weights": (traffic.weight[flights] - 1) * time_eur,
    }
    parts = {name: round(float(values.sum()), 2) for name, values in each.items()}
    # Each reroute is rounded to the cent by itself, which leaves a few cents over.
    largest = max(of_route, key=lambda name: abs(parts[name]))
    parts[largest if parts[largest] else "time"] += float(cost_eur.sum()) - sum(parts.values())
    return CostParts(**{name: round(eur, 2) + 0.0 for name, eur in parts.items()})


def shift_eur_per_min(rules: Rules) -> float:
    """Moving a flight by a minute shifts both its departure and its arrival."""
    return rules.delay_cost / 2


def reroute_eur(traffic: Traffic, route: Ints, requested: Ints, rules: Rules) -> Floats:
    """What each route costs more than the requested one, to the cent, and never less than 0."""
    routes = traffic.day.routes
    fuel_eur_per_kg = rules.fuel_price + CO2_KG_PER_FUEL_KG * rules.co2_price / 1000
    route_eur = (routes["fuel_kg"] * fuel_eur_per_kg + routes["charges_eur"].fillna(0)).to_numpy()
    more_eur: Floats = np.maximum(route_eur[route] - route_eur[requested], 0)
    # NumPy's own rounding scales first, and so can round a near half cent the other way.
    cents = np.rint(100 * more_eur)
    is_near_half = np.abs(np.abs(100 * more_eur - cents) - 0.5) < 1e-6
    cents[is_near_half] = [100 * round(eur, 2) for eur in more_eur[is_near_half].tolist()]
    return np.rint(cents) / 100
