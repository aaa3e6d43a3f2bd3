"""The options about costs and transfers, which New run and What if share."""

from typing import Any

import streamlit as st

from airday.plans.rules import Rules
from flows.options.groups import Objective

OBJECTIVES: dict[Objective, str] = {"shift": "the least shift", "cost": "the least cost in euros"}
PRICES = {
    "delay_cost": ("A minute moved (EUR)", 1.0),
    "fuel_price": ("A kg of fuel (EUR)", 0.1),
    "co2_price": ("A tonne of CO2 (EUR)", 10.0),
}


def chosen_objective(usual: Objective, obstacle: str | None = None) -> Objective:
    """With an obstacle there is no choice, and it says why."""
    return st.selectbox(
        "Aim at",
        list(OBJECTIVES),
        index=list(OBJECTIVES).index("shift" if obstacle else usual),
        format_func=OBJECTIVES.__getitem__,
        disabled=obstacle is not None,
        help=obstacle
        or "The cost adds up time, fuel, CO2 and route charges. It needs fuel_kg in the routes "
        "table.",
    )


def chosen_prices(usual: Rules) -> dict[str, Any]:
    """By their names in Rules, which refuses one that is out of range."""
    with st.expander("Prices"):
        return {
            name: st.number_input(label, value=float(getattr(usual, name)), step=step, format="%g")
            for name, (label, step) in PRICES.items()
        }


def keeps_transfers(usual: Rules) -> bool:
    return st.checkbox(
        "Keep passengers' transfers",
        value=usual.transfers,
        help="Applies to a day with a transfers table. If this is off, the plan may break "
        "transfers, and reports those that it breaks.",
    )
