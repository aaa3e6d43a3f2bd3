"""Show a cost part by part, so that a reader can work it out again."""

import pandas as pd

from airday.plans.costs import CostParts
from airday.system.wording import listed
from sectorwise_analysis.review.review import Review


def cost_table(review: Review) -> pd.DataFrame | None:
    """Each total is the sum of the parts above it. None if the day's routes lack their fuel."""
    parts, rules, extras = review.cost_parts(), review.rules, review.extras.totals()
    if parts is None:
        return None
    shift_min, fuel_kg = review.summary.total_shift_min, extras["extra_fuel_kg"]
    co2_t = (extras["extra_co2_kg"] or 0) / 1000
    rows = [
        ("Time", f"{shift_min:,} min of shift / 2 x {rules.delay_cost:g} EUR", parts.time),
        ("Fuel", f"{fuel_kg:,.10g} kg x {rules.fuel_price:g} EUR", parts.fuel),
        ("CO2", f"{co2_t:,.10g} t x {rules.co2_price:g} EUR", parts.co2),
        ("Route charges", "plan minus request", parts.charges),
    ]
    if parts.cheaper_routes:
        rows.append(("Cheaper routes", "what they save is not counted", parts.cheaper_routes))
    if parts.weights:
        added_min = review.weighted_shift_min - shift_min
        rows += [
            ("Total without weights", "", parts.unweighted_eur),
            ("Weights", f"{added_min:+,.10g} min / 2 x {rules.delay_cost:g} EUR", parts.weights),
        ]
    rows.append(("Total", "", parts.total_eur))
    return pd.DataFrame(rows, columns=["part", "worked_out_as", "cost_eur"])


def cost_words(parts: CostParts) -> str:
    """One flight's, such as "748.25 EUR: 222.25 for time, 400.00 for fuel and 126.00 for CO2"."""
    named = (
        (parts.time, "for time"),
        (parts.fuel, "for fuel"),
        (parts.co2, "for CO2"),
        (parts.charges, "for route charges"),
        (parts.cheaper_routes, "because a cheaper route earns nothing"),
        (parts.weights, "for its weight"),
    )
    said = [f"{eur:,.2f} {what}" for eur, what in named if eur]
    words = f"{parts.total_eur:,.2f} EUR"
    if len(said) > 1:
        words += f": {listed(said)}"
    if parts.weights:
        words += f". Without its weight it costs {parts.unweighted_eur:,.2f} EUR"
    return words
