"""A plan that the default rules allow. Capacities that hold it prove that the day can be met."""

import numpy as np
import pandas as pd

from airday.day.plan import Plan
from airday.plans.traffic import Traffic


def hidden_plan(traffic: Traffic, random: np.random.Generator) -> Plan:
    """It moves each aircraft's flights together, so it keeps their turnarounds."""
    aircraft = pd.factorize(traffic.day.flights["registration"])[0]
    delay_min = random.integers(-30, 31, aircraft.max() + 1)[aircraft]
    return Plan(traffic.request.departure_min + delay_min, traffic.request.route)
