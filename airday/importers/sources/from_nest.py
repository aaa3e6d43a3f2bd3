"""A NEST or DDR2 folder: the traffic of one date, with its centres and their opening scheme."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

import numpy as np
import pandas as pd

from airday.importers.formats import environment
from airday.importers.geometry.airspace import regrouped
from airday.importers.records.account import Ledger
from airday.importers.records.journeys import Journeys
from airday.importers.records.selection import date_of, midnight_of
from airday.importers.sources.from_so6 import load_traffic
from airday.importers.sources.inputs import Inputs, Loaded, read_airspace
from airday.importers.sources.nest_centres import (
    PartsOf,
    capacity_periods,
    limited_while_closed,
    open_minutes,
    openings_in_force,
    unit_tables,
    usable_configurations,
    without_unknown_sectors,
)
from airday.system.archives import InputFile
from airday.system.arrays import Bools
from airday.system.errors import InputError, require
from airday.tables.schema import DAY_MIN
from airday.tables.times_of_day import on_dates
from airday.tables.typed import typed_tables

Reader = Callable[[InputFile, Ledger], pd.DataFrame]
NO_LIMITS = ["date_s", "start_min", "end_min", "element", "capacity", "type", "role"]
TAKEN_FOR = {
    "cos": "the opening scheme, in UTC, with the day first in dates",
    "cfg": "the sectors of each configuration",
    "ncap": "capacities by the hour, in UTC, with the day first in dates",
    "ntfv": "the places of traffic volumes",
    "spc": "the parts of collapsed sectors",
}


def load_nest(inputs: Inputs) -> Loaded:
    files, ledger = inputs.files, inputs.ledger

    def taken(kind: str) -> list[InputFile]:
        found = files.take(kind)
        for file in found:
            ledger.assume(file.label, f"taken for {TAKEN_FOR[kind]}")
        return found

    def read_all(kind: str, read: Reader) -> pd.DataFrame | None:
        tables = [read(file, ledger) for file in taken(kind)]
        return pd.concat(tables, ignore_index=True) if tables else None

    with inputs.progress.stage("airspace"):
        scheme = read_all("cos", environment.read_cos)
        configurations = read_all("cfg", environment.read_cfg)
        if scheme is None or configurations is None:
            raise InputError(
                "A NEST folder needs an opening scheme (.cos) and configurations (.cfg). Add them, "
                "or use `import so6`, which takes every sector as always open."
            )
        limits = read_all("ncap", environment.read_ncap)
        traffic_volumes = read_all("ntfv", environment.read_ntfv)
        listings = [environment.read_spc(file, ledger) for file in taken("spc")]
        groups = {name: held for listing in listings for name, held in listing.items()}
        members = {sector: _members(sector, groups) for sector in configurations["sector"].unique()}
        elementary = set().union(*members.values())
        volumes = read_airspace(files, ledger, inputs.options)
        volumes = [volume for volume in volumes if volume.sector in elementary]
    loaded = load_traffic(inputs, volumes)
    if loaded.requested.flights.empty:
        return loaded

    date = inputs.options.date or date_of(loaded.requested.flights["departure_s"].median())
    midnight_s = midnight_of(date)
    require(
        bool((scheme["date_s"] == midnight_s).any()),
        f"The opening scheme (.cos) has no row for {date}. Give the files of the traffic's cycle.",
    )
    why = "--date" if inputs.options.date else "the date of the middle departure"
    ledger.assume("Openings and capacities", f"those of {date} ({why})")
    configurations = configurations.rename(columns={"centre": "unit"}).drop_duplicates()
    openings = openings_in_force(scheme[scheme["date_s"] == midnight_s], configurations, ledger)
    is_open = open_minutes(openings, configurations)
    if volumes:
        outlined = {volume.sector for volume in volumes}
        lacking = [sector for sector in is_open if not outlined & members[sector]]
        ledger.warn_of(lacking, "These open sectors have no outline, nor members with one")

    loaded, parts_of = _in_parts(loaded, members, {name for name, held in groups.items() if held})
    crossed = _crossed(loaded)
    met = _of_centres_met(configurations, parts_of, crossed)
    always_limited = _always_limited(inputs, is_open, midnight_s)
    choices = usable_configurations(met, openings, parts_of, always_limited, ledger)
    choices = without_unknown_sectors(choices, parts_of, crossed)
    # The day cuts these sectors' limits to their openings itself, whichever those are.
    is_limited = is_open | dict.fromkeys(choices["sector"], np.ones(DAY_MIN, bool))
    pairs = [(sector, part) for sector in is_limited for part in parts_of[sector]]
    parts = pd.DataFrame(pairs, columns=["sector", "part"], dtype="str")
    collapsed = parts[parts["sector"] != parts["part"]]
    drawn = {part: {part} for part in parts["part"]} | {s: members[s] for s in is_open}
    limits = pd.DataFrame(columns=NO_LIMITS) if limits is None else limits
    limits = limits[limits["date_s"] == midnight_s]
    traffic_volumes = pd.DataFrame() if traffic_volumes is None else traffic_volumes
    return replace(
        loaded,
        volumes=regrouped(volumes, drawn),
        periods=capacity_periods(limits, traffic_volumes, is_limited, midnight_s, ledger),
        open_parts=parts[parts["sector"].isin(list(is_open))],
        units={"parts": collapsed} | unit_tables(choices, openings, midnight_s),
    )


def _members(sector: str, groups: Mapping[str, Collection[str]]) -> set[str]:
    """The sector and everything in it, at any depth. Groups may contain each other."""
    found, waiting = {sector}, [sector]
    while waiting:
        new = set(groups.get(waiting.pop(), ())) - found
        found |= new
        waiting += new
    return found


def _crossed(loaded: Loaded) -> set[str]:
    every = (loaded.requested, *loaded.alternatives, loaded.actual)
    return {s for of in every if of and of.visits is not None for s in of.visits["sector"].unique()}


def _in_parts(
    loaded: Loaded, members: Mapping[str, set[str]], groups: set[str]
) -> tuple[Loaded, PartsOf]:
    """The traffic by elementary sectors, and those of each sector.

    A day's crossings name no collapsed sector, so visits to a group itself go to a further part.
    """
    own = {name: f"{name} (own)" for name in groups & _crossed(loaded)}

    def renamed(journeys: Journeys) -> Journeys:
        assert journeys.visits is not None
        return replace(journeys, visits=journeys.visits.replace({"sector": own}))

    parts_of = {
        sector: sorted(own.get(name, name) for name in names if name in own or name not in groups)
        or [sector]
        for sector, names in members.items()
    }
    if own:
        loaded = replace(
            loaded,
            requested=renamed(loaded.requested),
            alternatives=list(map(renamed, loaded.alternatives)),
            actual=loaded.actual and renamed(loaded.actual),
        )
    return loaded, parts_of


def _of_centres_met(
    configurations: pd.DataFrame, parts_of: PartsOf, crossed: set[str]
) -> pd.DataFrame:
    """A folder describes all of Europe, of which the traffic may meet little."""
    met = [sector for sector, parts in parts_of.items() if crossed.intersection(parts)]
    units = configurations["unit"]
    return configurations[units.isin(units[configurations["sector"].isin(met)])]


def _always_limited(inputs: Inputs, is_open: dict[str, Bools], midnight_s: int) -> set[str]:
    if inputs.capacities is None:
        return set()
    # Its warnings are given when the day's capacities are put together.
    date = pd.Timestamp(midnight_s, unit="s").date()
    dated = on_dates(replace(inputs.capacities, warnings=[]), [date])
    [given] = typed_tables([dated], inputs.options.date_order)
    return limited_while_closed(given.rows, is_open, midnight_s)
