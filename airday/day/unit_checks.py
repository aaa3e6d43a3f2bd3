"""Check a day's parts, configurations, openings and staffing."""

from dataclasses import replace

import numpy as np
import pandas as pd

from airday.day.units import (
    APART_MIN,
    CONFIGURATION,
    configuration_sizes,
    joined_periods,
    staffed_openings,
)
from airday.system.errors import InputError
from airday.system.wording import did_you_mean
from airday.tables.schema import name_key
from airday.tables.table import Row, Table
from airday.tables.times import epoch_minutes, time_text


def check_units(tables: dict[str, Table]) -> None:
    parts, configurations = tables.get("parts"), tables.get("configurations")
    timed = [tables[name] for name in ("openings", "staffing") if name in tables]
    if parts is not None:
        _check_parts(parts, tables["crossings"])
    if configurations is None:
        if timed:
            raise InputError(
                f"{timed[0].source} needs a configurations table. Add one with the columns unit, "
                "configuration and sector, or remove this table."
            )
        return
    covered = _check_configurations(configurations, parts, tables)
    sizes = configuration_sizes(configurations.rows)
    for table in timed:
        _check_periods(table, sizes)
    if "openings" in tables:
        _check_openings(tables["openings"], sizes)
    if "staffing" in tables:
        _check_staffing(tables["staffing"], sizes)
    if len(timed) == 2:
        timed[1].warnings.extend(understaffing(configurations.rows, timed[0].rows, timed[1].rows))
    _doubt_closed_units(covered, tables)


def understaffing(
    configurations: pd.DataFrame | None,
    openings: pd.DataFrame | None,
    staffing: pd.DataFrame | None,
) -> list[str]:
    """A warning if the openings have more sectors than there is staff for."""
    if configurations is None or openings is None or staffing is None:
        return []
    # Sorted, so that the same period is named whatever the order of the rows.
    cut = staffed_openings(configurations, openings, staffing).sort_values(["start", "unit"])
    return [
        f"Unit {row['unit']!r} opens {row['sectors']} sectors from {time_text(row['start'])}, "
        f"but has staff for {row['max_sectors']}. "
        "The openings apply as they are, unless you give --configure."
        for row in cut[cut["sectors"] > cut["max_sectors"]].head(1).to_dict("records")
    ]


def _check_parts(parts: Table, crossings: Table) -> None:
    rows, crossed = parts.rows, crossings.rows
    parts.refuse(
        rows.duplicated(["sector", "part"]),
        lambda row: f"{row['sector']!r} holds {row['part']!r} twice",
        "Delete the repeat.",
    )
    parts.refuse(
        rows["part"].isin(rows["sector"]),
        lambda row: f"the part {row['part']!r} is a collapsed sector itself",
        "List its elementary sectors in its place. An elementary sector needs no row of its own.",
    )
    crossings.refuse(
        crossed["sector"].isin(rows["sector"].unique()),
        lambda row: f"{row['sector']!r} is a collapsed sector in {parts.source}",
        "Give the crossings of its elementary parts instead.",
    )
    crossings.refuse(
        crossed["exit_min"].isna() & crossed["sector"].isin(rows["part"].unique()),
        lambda row: (
            f"there is no exit_min, but {row['sector']!r} is part of a collapsed sector in "
            f"{parts.source}, row {rows.index[rows['part'] == row['sector']][0]}"
        ),
        "Give every crossing of a part its exit_min, so that passing between parts can be told.",
    )
    names = set(crossed["sector"].unique())
    alike = {name_key(name): name for name in sorted(names)}
    parts.warn(
        rows["part"].isin([part for part in set(rows["part"]) - names if name_key(part) in alike]),
        lambda row: (
            f"no route crosses {row['part']!r}, but some cross {alike[name_key(row['part'])]!r}"
        ),
        "They count as different sectors. If they are one, spell them alike.",
    )


def _check_configurations(
    configurations: Table, parts: Table | None, tables: dict[str, Table]
) -> pd.DataFrame:
    """Returns each unit with each of its elementary parts."""
    rows = configurations.rows
    listed = pd.DataFrame({"sector": [], "part": []}, dtype="str") if parts is None else parts.rows
    known = {*listed["sector"], *listed["part"], *tables["crossings"].rows["sector"].unique()}
    known |= set(tables["capacities"].rows["location"])
    configurations.refuse(
        ~rows["sector"].isin(known),
        lambda row: f"unknown sector {row['sector']!r}.{did_you_mean(row['sector'], known)}"[:-1],
        "Correct the name, or give the sector its parts or a capacity.",
    )
    held = rows.reset_index(names="line").merge(listed, "left", on="sector")
    held["part"] = held["part"].fillna(held["sector"])

    def refuse(faults: pd.DataFrame, fault: str, remedy: str) -> None:
        first = faults.drop_duplicates("line").set_index("line")

        def describe(row: Row) -> str:
            return fault.format_map(first.loc[row["row"]].to_dict())

        configurations.refuse(rows.index.isin(first.index), describe, remedy)

    refuse(
        held[held.duplicated([*CONFIGURATION, "part"])],
        "configuration {configuration!r} of {unit!r} holds {part!r} twice",
        "Give each configuration sectors that do not overlap.",
    )
    held["owner"] = held.groupby("part")["unit"].transform("first")
    refuse(
        held[held["unit"] != held["owner"]],
        "{part!r} is in both {owner!r} and {unit!r}",
        "Give each elementary sector to one unit.",
    )
    covered = held[["unit", "part"]].drop_duplicates()
    needed = held.drop_duplicates(CONFIGURATION)[[*CONFIGURATION, "line"]].merge(covered)
    found = needed.merge(held[[*CONFIGURATION, "part"]], "left", indicator=True)
    refuse(
        found[found["_merge"] == "left_only"],
        "configuration {configuration!r} of {unit!r} misses {part!r}, which its others cover",
        "Add a sector that holds it. Every configuration of a unit covers the same parts.",
    )
    return covered


def _check_periods(table: Table, sizes: pd.DataFrame) -> None:
    rows = table.rows
    table.refuse(
        ~rows["unit"].isin(sizes["unit"]),
        lambda row: (
            f"unknown unit {row['unit']!r}.{did_you_mean(row['unit'], sizes['unit'])}".rstrip(".")
        ),
        "Correct the name, or add the unit to the configurations table.",
    )
    refuse_overlaps(
        table,
        rows[["unit"]],
        "the period of {unit!r}",
        "Shorten or split the rows, so that one holds for a unit at a time.",
    )


def refuse_overlaps(table: Table, keys: pd.DataFrame, what: str, remedy: str) -> None:
    """Each period runs forward, and apart from those with its `keys`. A row fills in `what`."""
    rows = table.rows
    table.refuse(
        rows["end"] <= rows["start"],
        lambda row: f"end {time_text(row['end'])} is not after start {time_text(row['start'])}",
        "Correct the period. One that runs to midnight ends at 00:00 of the next day.",
    )
    # By position, since one row of a file may have given several periods.
    ordered = keys.assign(row=rows.index, start=rows["start"], end=rows["end"])
    ordered = ordered.reset_index(drop=True).sort_values("start", kind="stable")
    before = ordered.groupby(list(keys))[["end", "row"]].shift().sort_index().set_axis(rows.index)
    replace(table, rows=rows.assign(other=before["row"], other_end=before["end"])).refuse(
        rows["start"] < before["end"],
        lambda row: (
            f"{what.format_map(row)} from {time_text(row['start'])} overlaps row "
            f"{row['other']:.0f}, which runs to {time_text(row['other_end'])}"
        ),
        remedy,
    )


def _check_openings(openings: Table, sizes: pd.DataFrame) -> None:
    def unknown(row: Row) -> str:
        own = sizes["configuration"][sizes["unit"] == row["unit"]]
        near = did_you_mean(row["configuration"], own)
        return f"{row['unit']!r} has no configuration {row['configuration']!r}.{near}"[:-1]

    openings.refuse(
        openings.rows.merge(sizes, "left")["sectors"].isna(),
        unknown,
        "Correct the name, or add it to the configurations table.",
    )


def _check_staffing(staffing: Table, sizes: pd.DataFrame) -> None:
    fewest = sizes.groupby("unit")["sectors"].min()
    staffing.refuse(
        staffing.rows["max_sectors"] < staffing.rows["unit"].map(fewest),
        lambda row: (
            f"max_sectors is {row['max_sectors']}, but the smallest configuration of "
            f"{row['unit']!r} has {fewest[row['unit']]}"
        ),
        "Raise it, or add a smaller configuration. To close airspace, give its sectors capacity 0.",
    )


def _doubt_closed_units(covered: pd.DataFrame, tables: dict[str, Table]) -> None:
    """No limit holds there, which is seldom what was meant."""
    flights, crossings = tables["flights"], tables["crossings"].rows
    unit, units = pd.factorize(covered["unit"])
    part = pd.Index(covered["part"]).get_indexer(pd.Index(crossings["sector"]))
    route, routes = pd.factorize(crossings["route_id"])
    entered = pd.DataFrame(
        {
            "route": route,
            "unit": np.append(unit, -1)[part],
            "entry_min": crossings["entry_min"].to_numpy(),
        }
    )
    flown = pd.DataFrame(
        {
            "row": flights.rows.index,
            "route": routes.get_indexer(pd.Index(flights.rows["route_id"])),
            "departure_min": epoch_minutes(flights.rows["departure"]),
        }
    )
    entries = flown.merge(entered[entered["unit"] >= 0])
    moment = (
        entries["unit"] * APART_MIN + entries["departure_min"] + entries["entry_min"]
    ).to_numpy()
    is_closed = np.ones(len(entries), bool)
    if "openings" in tables:
        periods = joined_periods(tables["openings"].rows, ["unit"])
        of_unit = units.get_indexer(pd.Index(periods["unit"])) * APART_MIN
        edges = np.sort(
            [of_unit + epoch_minutes(periods[end]) for end in ("start", "end")], axis=None
        )
        is_closed = np.searchsorted(edges, moment, "right") % 2 == 0
    first = entries[is_closed].drop_duplicates("row").set_index("row")["unit"]
    flights.warn(
        flights.rows.index.isin(first.index),
        lambda row: (
            f"flight {row['flight_id']!r} enters unit {units[first[row['row']]]!r} "
            "while it has nothing open"
        ),
        "No limit holds there. Add openings, or give it staffing and plan with --configure.",
    )
