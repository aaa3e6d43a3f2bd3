"""The flows that a what-if's capacity entry names, or spells out as an inline table."""

from collections.abc import Mapping
from dataclasses import replace
from itertools import count

import pandas as pd

from airday.day.day import SORT_KEYS, Day, counted_crossings
from airday.day.flow_checks import unmatched_words
from airday.day.flows import CELLS, FlowRoutes, Rule, in_words, rules_by_flow
from airday.system.errors import require
from airday.tables.schema import FLOW_ROLES
from airday.what_if.entries import Entry, check_keys, matching_names

EXAMPLE = 'flow = { destination = "KJFK" }'


def with_entry_flows(day: Day, entry: Entry, place: str) -> tuple[Day, list[str]]:
    """The day with any new flow, and the names of the entry's flows. "" stands for all traffic."""
    given, known = entry.get("flow", ""), rules_by_flow(day.flows)
    if given == "":
        return day, [""]
    if isinstance(given, str):
        require(
            bool(known),
            f"{place}: the day has no flows, so none is called {given!r}. Spell it out, such as "
            f"{EXAMPLE}.",
        )
        return day, matching_names(list(known), given, f"{place}: the day has no flow")
    tables = given if isinstance(given, list) and given else [given]
    rules = [_rule(table, f"{place}, flow") for table in tables]
    words = in_words(rules)
    if alike := [name for name, own in known.items() if in_words(own) == words]:
        limited = set(day.capacities["flow"])
        return day, [name for name in alike if name in limited] or alike[:1]
    names = (words if number == 1 else f"{words} #{number}" for number in count(1))
    name = next(name for name in names if name not in known)
    new = pd.DataFrame(rules, dtype="str").assign(flow=name)[SORT_KEYS["flows"]]
    members = FlowRoutes(new, day.routes, counted_crossings(day))
    for rule in rules:
        fault = unmatched_words(members, rule)
        require(not fault, f"{place}, flow: {fault}. Give a name or a glob that one does.")
    flows = pd.concat([day.flows, new]).sort_values(SORT_KEYS["flows"], ignore_index=True)
    return replace(day, flows=flows), [name]


def passed_places(day: Day, new: pd.DataFrame, place: str) -> pd.DataFrame:
    """Those of some new capacity rows whose flow passes their place."""
    if day.flows is None or (new["flow"] == "").all():
        return new
    members = FlowRoutes(day.flows, day.routes, counted_crossings(day))
    is_in = {flow: members.of(flow) for flow in new["flow"].unique()}
    limits = new[["flow", "location", "kind"]].to_numpy()
    passed = new[[members.meets(is_in[flow], location, kind) for flow, location, kind in limits]]
    flow, location, kind = limits[0]
    require(
        len(passed) > 0,
        f"{place}: no route of the flow {flow!r} uses {location!r}, or any other place of the "
        f"entry, as a {kind} location. Check the place and the flow.",
    )
    return passed


def _rule(table: object, place: str) -> Rule:
    require(
        isinstance(table, Mapping) and any(table.get(cell) for cell in table),
        f"{place} is {table!r}. Give a flow's name in quotes, or spell it out, such as {EXAMPLE}.",
    )
    assert isinstance(table, Mapping)
    check_keys(table, ("role", *CELLS), place)
    for key, value in table.items():
        require(
            isinstance(value, str),
            f"{place}: {key} is {value!r}. Give one name or glob in quotes. For several, list a "
            'table for each: flow = [{ destination = "KJFK" }, { destination = "KEWR" }].',
        )
    role = table.get("role", "").lower() or FLOW_ROLES[0]
    require(role in FLOW_ROLES, f"{place}: role is {role!r}. Give {' or '.join(FLOW_ROLES)}.")
    return {"role": role} | {cell: table.get(cell, "").strip() for cell in CELLS}
