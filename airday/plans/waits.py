"""Waiting on the ground, as the baselines make flights do."""

import numpy as np

from airday.plans.rules import MAX_WINDOW_MIN, Rules
from airday.plans.traffic import Ties, Traffic
from airday.system.arrays import Ints


def longest_waits_min(traffic: Traffic, rules: Rules) -> Ints:
    """A day, unless the flight has a limit of its own, or would hold up one that has."""
    inbound, outbound, slack_min = traffic.ties(rules)
    longest_min = traffic.freedom(Rules(max_late_min=MAX_WINDOW_MIN)).latest_min
    while (over := longest_min[inbound] > longest_min[outbound] + slack_min).any():
        np.minimum.at(longest_min, inbound[over], (longest_min[outbound] + slack_min)[over])
    return longest_min


def pass_on(ties: Ties, delay_min: Ints, cause: Ints | None = None) -> None:
    """Delay the flights that must wait for others. Each takes on the `cause` of that one."""
    inbound, outbound, slack_min = ties
    while (short := delay_min[outbound] < (ready_min := delay_min[inbound] - slack_min)).any():
        np.maximum.at(delay_min, outbound[short], ready_min[short])
        if cause is not None:
            decides = short & (delay_min[outbound] == ready_min)
            cause[outbound[decides]] = cause[inbound[decides]]
