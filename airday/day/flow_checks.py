"""Check a day's flows, and the capacities that name them."""

from collections import defaultdict

import numpy as np
import pandas as pd

from airday.day.flows import CELLS, FlowRoutes, Rule
from airday.day.limit import Limit
from airday.system.wording import did_you_mean
from airday.tables.table import Table


def check_flows_are_defined(capacities: Table, flows: Table | None, remedy: str = "") -> None:
    """`remedy` says how to give a flows table, if not as one of a day's."""
    names = capacities.rows["flow"]
    if flows is None:
        capacities.refuse(
            names != "",
            lambda row: f"it limits the flow {row['flow']!r}, but there is no flows table",
            f"{remedy or 'Add a flows table'} with the columns flow and any of "
            f"{', '.join(CELLS)}. Or empty the flow, to limit all traffic.",
        )
        return
    defined = set(flows.rows["flow"])
    capacities.refuse(
        ~names.isin({"", *defined}),
        lambda row: (
            f"no row of {flows.source} defines the flow {row['flow']!r}."
            + did_you_mean(row["flow"], defined)
        )[:-1],
        "Correct the name, add a row for the flow, or empty it to limit all traffic.",
    )


def doubt_flows(
    flows: Table, capacities: Table | None, routes: pd.DataFrame, crossings: pd.DataFrame
) -> None:
    """Warn of flows, rules and limits that catch nothing. `crossings` has collapsed sectors too."""
    members, places = FlowRoutes(flows.rows, routes, crossings), defaultdict(set)
    limits = [] if capacities is None else Limit.each(capacities.rows)
    for limit in limits:
        places[limit.flow].add(limit)
    empty, missed, every_route = set(), set(), np.ones(len(routes), bool)
    for flow in members.rules:
        if not (is_in := members.of(flow)).any():
            empty.add(flow)
            continue
        # A place that no route uses at all has a warning of its own.
        missed |= {
            limit
            for limit in places[flow]
            if not members.meets(is_in, limit.location, limit.kind)
            and members.meets(every_route, limit.location, limit.kind)
        }
    names = flows.rows["flow"]
    flows.warn(
        names.isin(empty) & ~names.duplicated(),
        lambda row: f"no route is in the flow {row['flow']!r}",
        "A limit on it counts nothing. A route must match every cell of an include row, and no "
        "exclude row.",
    )
    flows.warn(
        [bool(_unmatched_cells(members, rule)) for rule in flows.rows.to_dict("records")],
        lambda row: unmatched_words(members, row),
        "Such a row does nothing. Give one name or glob in a cell, spelt as the routes spell it.",
    )
    if capacities is None:
        return
    capacities.warn(
        [limit in missed for limit in limits],
        lambda row: (
            f"no route of the flow {row['flow']!r} uses {row['location']!r} "
            f"as a {row['kind']} location"
        ),
        "Such a capacity limits nothing. Check the place and the flow.",
    )


def unmatched_words(members: FlowRoutes, rule: Rule) -> str:
    """About the rule's first cell that no route matches, with no full stop. Empty if none."""
    for cell in _unmatched_cells(members, rule):
        hint = did_you_mean(rule[cell], members.names(cell))
        return f"{cell} {rule[cell]!r} matches no route.{hint}"[:-1]
    return ""


def _unmatched_cells(members: FlowRoutes, rule: Rule) -> list[str]:
    return [cell for cell in CELLS if rule[cell] and not len(members.matching(cell, rule[cell]))]
