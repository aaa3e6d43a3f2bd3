"""NEST's centres on one date: their openings and capacities, and the units that they become.

A sector that a unit names is limited only while that unit has it open. So a centre that opens a
faulty configuration becomes no unit at all, and its limits stay tied to the hours of its scheme.
"""

from collections import defaultdict
from collections.abc import Collection, Iterator, Mapping

import numpy as np
import pandas as pd

from airday.day.units import CONFIGURATION, configuration_sizes, joined_periods
from airday.importers.records.account import Ledger
from airday.system.arrays import Bools, Floats
from airday.tables.schema import DAY_MIN, SECTOR_KINDS
from airday.tables.spelling import composed_names
from airday.tables.times import epoch_minutes, utc_times

UNLIMITED = 999
AIRPORT_KINDS = {"G": "movement", "": "movement", "D": "departure", "A": "arrival"}
PartsOf = Mapping[str, Collection[str]]


def openings_in_force(
    scheme: pd.DataFrame, configurations: pd.DataFrame, ledger: Ledger
) -> pd.DataFrame:
    """A row per period: unit, configuration, and start and end in minutes of the day.

    A centre has one configuration at a time. The planned one wins over a tactical one, since the
    day is planned ahead.
    """
    defined = set(configurations[CONFIGURATION].itertuples(index=False, name=None))
    periods, dangling, overlapping = [], [], []
    for centre, rows in scheme.groupby("centre"):
        code, names = pd.factorize(rows["configuration"])
        planned, tactical = (
            _painted(rows.assign(value=code)[rows["is_tactical"] == is_tactical])
            for is_tactical in (False, True)
        )
        if (np.abs(planned - tactical) > 0).any():
            overlapping.append(str(centre))
        in_force = np.where(np.isnan(planned), tactical, planned)
        dangling += [f"{name} of {centre}" for name in names if (centre, name) not in defined]
        periods += [(centre, names[int(n)], start, end) for start, end, n in _runs(in_force)]
    ledger.warn_of(dangling, "These configurations are opened but not defined, so limit nothing")
    ledger.warn_of(overlapping, "Planned and tactical openings overlap, and the planned are used")
    known = [period for period in periods if period[:2] in defined]
    types = {"unit": "str", "configuration": "str", "start": "int64", "end": "int64"}
    return pd.DataFrame(known, columns=list(types)).astype(types)


def open_minutes(openings: pd.DataFrame, configurations: pd.DataFrame) -> dict[str, Bools]:
    """For each sector that is ever open, the minutes of the day in which it is."""
    is_open: dict[str, Bools] = defaultdict(lambda: np.zeros(DAY_MIN, bool))
    for sector, start, end in openings.merge(configurations)[["sector", "start", "end"]].to_numpy():
        is_open[sector][start:end] = True
    return dict(is_open)


def limited_while_closed(
    given: pd.DataFrame, is_open: dict[str, Bools], midnight_s: int
) -> set[str]:
    """The sectors that open on the date, but have one of these capacity rows at other times too."""
    rows = given[given["kind"].isin(SECTOR_KINDS)]
    starts, ends = (epoch_minutes(rows[end]) - midnight_s // 60 for end in ("start", "end"))
    return {
        sector
        for sector, start, end in zip(composed_names(rows["location"]), starts, ends, strict=True)
        if sector in is_open
        and (start < 0 or end > DAY_MIN or not is_open[sector][start:end].all())
    }


def capacity_periods(
    limits: pd.DataFrame,
    traffic_volumes: pd.DataFrame,
    is_open: dict[str, Bools],
    midnight_s: int,
    ledger: Ledger,
) -> pd.DataFrame:
    """Rows of a capacities table. The capacity is NaN while a sector is open and has none."""
    by_place = _limits_by_place(limits, traffic_volumes, ledger)
    minutes = {place: limit for place, limit in by_place.items() if place[1] != "sector"}
    for sector, opened in is_open.items():
        limit = by_place.get((sector, "sector"), np.full(DAY_MIN, np.nan))
        minutes[sector, "sector"] = np.where(opened, np.nan_to_num(limit, nan=-1), np.nan)
    rows = [(*place, *run) for place, limit in minutes.items() for run in _runs(limit)]
    table = pd.DataFrame(rows, columns=["location", "kind", "start", "end", "capacity"])
    return table.assign(
        start=utc_times(midnight_s // 60 + table["start"].to_numpy(float)),
        end=utc_times(midnight_s // 60 + table["end"].to_numpy(float)),
        capacity=table["capacity"].where(table["capacity"] >= 0).astype(float),
    )


def _limits_by_place(
    limits: pd.DataFrame, traffic_volumes: pd.DataFrame, ledger: Ledger
) -> dict[tuple[str, str], Floats]:
    """Each place's capacity minute by minute: its own, or else its traffic volumes' lowest."""
    volumes = {row[0]: row[1:] for row in traffic_volumes.itertuples(index=False, name=None)}
    own: dict[tuple[str, str], Floats] = {}
    indirect: dict[tuple[str, str], Floats] = {}
    unused = defaultdict(list)
    zeros = limits["element"][limits["capacity"] == 0].unique().tolist()
    ledger.warn_of(zeros, "A capacity of 0 may mean closed or unknown, and is not used")
    known = limits[(limits["capacity"] > 0) & (limits["capacity"] != UNLIMITED)]
    for (element, of_type, role), rows in known.groupby(["element", "type", "role"]):
        location, target, flows = element, indirect if of_type == "TV" else own, 0
        if of_type == "TV":
            location, of_type, role, flows = volumes.get(element, (element, "", "", 0))
        kind = {"AS": "sector", "AD": AIRPORT_KINDS.get(str(role))}.get(str(of_type))
        if kind is None:
            unused["of neither a sector nor an airport"].append(str(element))
        elif flows:
            unused["for only some flows of traffic"].append(str(element))
        else:
            place, limit = (str(location), kind), _painted(rows.assign(value=rows["capacity"]))
            target[place] = np.fmin(target.get(place, limit), limit)
    for why, elements in unused.items():
        ledger.warn_of(elements, f"These capacities are {why}, and are not used")
    for place, limit in own.items():
        indirect[place] = np.where(np.isnan(limit), indirect.get(place, limit), limit)
    return indirect


def _painted(rows: pd.DataFrame) -> Floats:
    """Each minute's `value`, or NaN. Where rows overlap, the one that starts later holds.

    An end such as 09:59 includes its minute. One such as 10:00 does only if a row starts at 10:01.
    """
    minutes, starts = np.full(DAY_MIN, np.nan), set(rows["start_min"])
    periods = rows.sort_values("start_min", kind="stable")[["start_min", "end_min", "value"]]
    for start, end, value in periods.itertuples(index=False):
        minutes[start : end + (end % 5 != 0 or end + 1 in starts)] = value
    return minutes


def _runs(minutes: Floats) -> Iterator[tuple[int, int, float]]:
    filled = np.nan_to_num(minutes, nan=-2)
    starts = np.flatnonzero(np.diff(filled, prepend=-3))
    for start, end in zip(starts, [*starts[1:], DAY_MIN], strict=True):
        if not np.isnan(minutes[start]):
            yield int(start), int(end), float(minutes[start])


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
    times = {end: utc_times(midnight_s // 60 + opened[end]) for end in ("start", "end")}
    opened = opened.assign(**times, max_sectors=opened["sectors"])
    return {
        "configurations": configurations,
        "openings": opened[["unit", "start", "end", "configuration"]],
        "staffing": joined_periods(opened, ["unit", "max_sectors"]),
    }
