"""Turn NEST's centres into a day's units, leaving out of the choice what a day cannot hold.

A sector that a unit names is limited only while that unit has it open. So a centre that opens a
faulty configuration becomes no unit at all, and its limits stay tied to the hours of its scheme.
"""

from collections import defaultdict
from collections.abc import Collection, Mapping

import pandas as pd

from airday.day.units import CONFIGURATION, configuration_sizes, joined_periods
from airday.importers.records.account import Ledger
from airday.tables.times import utc_times

PartsOf = Mapping[str, Collection[str]]


def usable_configurations(
    configurations: pd.DataFrame,
    openings: pd.DataFrame,
    parts_of: PartsOf,
    always_limited: Collection[str],
    ledger: Ledger,
) -> pd.DataFrame:
    """`always_limited` are sectors whose limits must hold while they are closed too."""
    openings = openings[openings["unit"].isin(configurations["unit"])]
    opened_by = defaultdict(set)
    for unit, sector in openings.merge(configurations)[["unit", "sector"]].to_numpy():
        opened_by[sector].add(unit)
    minutes = (openings["end"] - openings["start"]).groupby([openings[c] for c in CONFIGURATION])
    longest_first = minutes.sum().sort_values(ascending=False, kind="stable").reset_index()
    sectors_of: dict[str, dict[str, list[str]]] = defaultdict(dict)
    for unit, name, sector in configurations.to_numpy():
        sectors_of[unit].setdefault(name, []).append(sector)

    owners: dict[str, str] = {}

    def fault(unit: str, sectors: list[str], covered: set[str]) -> str | None:
        held = [part for sector in sectors for part in parts_of[sector]]
        faults = [
            *(f"holds {part} twice" for part in set(held) if held.count(part) > 1),
            *(f"misses {part}" for part in covered - set(held)),
            *(f"adds {part}" for part in set(held) - covered),
            *(f"shares {part} with {owners[part]}" for part in held if part in owners),
            *(f"shares {s} with {other}" for s in sectors for other in opened_by[s] - {unit}),
            *(
                f"has {sector}, which --capacities limits while it is closed too"
                for sector in sectors
                if sector in always_limited
            ),
        ]
        return min(faults, default=None)

    kept, dropped, fixed = [], [], []
    for unit in sorted(longest_first["unit"].unique()):
        opened = longest_first["configuration"][longest_first["unit"] == unit].tolist()
        own = sectors_of[unit]
        covered = {part for sector in own[opened[0]] for part in parts_of[sector]}
        faults = {name: why for name in own if (why := fault(unit, own[name], covered))}
        if broken := [name for name in opened if name in faults]:
            fixed.append(f"{unit} ({broken[0]} {faults[broken[0]]})")
            continue
        dropped += [f"{name} of {unit} ({why})" for name, why in faults.items()]
        kept += [(unit, name, s) for name in own if name not in faults for s in own[name]]
        owners |= dict.fromkeys(covered, unit)
    ledger.warn_of(dropped, "--configure will not choose these configurations")
    ledger.warn_of(fixed, "These centres keep their limits, but --configure will not change them")
    return pd.DataFrame(kept, columns=configurations.columns, dtype="str")


def without_unknown_sectors(
    configurations: pd.DataFrame, parts_of: PartsOf, crossed: set[str]
) -> pd.DataFrame:
    """A day refuses a sector that is neither crossed, nor collapsed, nor a part.

    Such a sector is in every configuration of its unit, so the choice is the same without it.
    """
    collapsed = {s for s in configurations["sector"].unique() if s not in parts_of[s]}
    known = crossed.union(collapsed, *(parts_of[sector] for sector in collapsed))
    return configurations[configurations["sector"].isin(known)]


def unit_tables(
    configurations: pd.DataFrame, openings: pd.DataFrame, midnight_s: int
) -> dict[str, pd.DataFrame]:
    """The configurations, their openings, and the openings' numbers of sectors as staffing."""
    if configurations.empty:
        return {}
    opened = openings.merge(configuration_sizes(configurations))
    opened = opened.assign(
        start=utc_times(midnight_s // 60 + opened["start"]),
        end=utc_times(midnight_s // 60 + opened["end"]),
        max_sectors=opened["sectors"],
    )
    return {
        "configurations": configurations,
        "openings": opened[["unit", "start", "end", "configuration"]],
        "staffing": joined_periods(opened, ["unit", "max_sectors"]),
    }
