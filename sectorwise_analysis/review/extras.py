"""Show what a plan adds in distance, fuel, CO2 and euros, and say what those figures rest on."""

import numpy as np
import pandas as pd

from airday.costs import CO2_KG_PER_FUEL_KG, Extras, reroute_eur, shift_eur_per_min
from airday.system.arrays import Floats, Ints
from sectorwise_analysis.review.review import Review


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


def trajectory_extras(review: Review, flight: int, route: Ints, shift_min: Ints) -> Extras:
    """What each of these trajectories would add to one flight's request."""
    traffic, rules = review.traffic, review.rules
    requested = np.full_like(route, traffic.request.route[flight])

    def added(column: str) -> Floats:
        values: Floats = traffic.day.routes[column].to_numpy(dtype=float)
        return values[route] - values[requested]

    distance_km = None if review.extras.extra_distance_km is None else added("distance_km")
    if review.extras.cost_eur is None:
        return Extras(distance_km, None, None, None)
    cost_eur = traffic.weight[flight] * shift_min * shift_eur_per_min(rules)
    cost_eur += reroute_eur(traffic, route, requested, rules)
    return Extras(distance_km, added("fuel_kg"), CO2_KG_PER_FUEL_KG * added("fuel_kg"), cost_eur)
