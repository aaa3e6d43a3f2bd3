"""Show what a plan adds in distance, fuel, CO2 and euros, and say what those figures rest on."""

import pandas as pd

from airday.plans.costs import Extras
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
