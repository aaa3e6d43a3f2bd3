"""A NEST or DDR2 folder: the traffic of one date, against the sectors that were open then."""

from collections.abc import Callable, Collection, Mapping
from dataclasses import replace

import pandas as pd

from airday.importers.account import Ledger
from airday.importers.airspace import regrouped
from airday.importers.cutting import merged_visits
from airday.importers.formats import environment
from airday.importers.from_so6 import load_traffic
from airday.importers.inputs import Inputs, Loaded, read_airspace
from airday.importers.journeys import Journeys
from airday.importers.opening import capacity_periods, open_minutes
from airday.importers.selection import date_of, midnight_of
from airday.system.archives import InputFile
from airday.system.errors import InputError, require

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

    def read_all(
        kind: str, read: Callable[[InputFile, Ledger], pd.DataFrame]
    ) -> pd.DataFrame | None:
        tables = [read(file, ledger) for file in taken(kind)]
        return pd.concat(tables, ignore_index=True) if tables else None

    with inputs.progress.stage("airspace"):
        scheme, configurations = (
            read_all("cos", environment.read_cos),
            read_all("cfg", environment.read_cfg),
        )
        if scheme is None or configurations is None:
            raise InputError(
                "A NEST folder needs an opening scheme (.cos) and configurations (.cfg). Add them, "
                "or use `import so6`, which takes every sector as always open."
            )
        limits = read_all("ncap", environment.read_ncap)
        traffic_volumes = read_all("ntfv", environment.read_ntfv)
        groups = {
            k: v for file in taken("spc") for k, v in environment.read_spc(file, ledger).items()
        }
        members = {sector: _members(sector, groups) for sector in configurations["sector"].unique()}
        elementary = set().union(*members.values())
        volumes = [
            v for v in read_airspace(files, ledger, inputs.options) if v.sector in elementary
        ]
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
    is_open = open_minutes(scheme[scheme["date_s"] == midnight_s], configurations, ledger)
    members = {sector: members[sector] for sector in is_open}
    if volumes:
        outlined = {volume.sector for volume in volumes}
        lacking = [sector for sector, names in members.items() if not outlined & names]
        ledger.warn_of(lacking, "These open sectors have no outline, nor members with one")
    limits = pd.DataFrame(columns=NO_LIMITS) if limits is None else limits
    return Loaded(
        requested=_collapsed(loaded.requested, members),
        volumes=regrouped(volumes, members),
        alternatives=[_collapsed(journeys, members) for journeys in loaded.alternatives],
        actual=loaded.actual and _collapsed(loaded.actual, members),
        periods=capacity_periods(
            limits[limits["date_s"] == midnight_s],
            pd.DataFrame() if traffic_volumes is None else traffic_volumes,
            is_open,
            midnight_s,
            ledger,
        ),
    )


def _members(sector: str, groups: Mapping[str, Collection[str]]) -> set[str]:
    """The sector and everything in it, at any depth. Groups may contain each other."""
    found, waiting = {sector}, [sector]
    while waiting:
        new = set(groups.get(waiting.pop(), ())) - found
        found |= new
        waiting += new
    return found


def _collapsed(journeys: Journeys, members: Mapping[str, Collection[str]]) -> Journeys:
    """Passing from one part of a collapsed sector to another is no new entry."""
    assert journeys.visits is not None
    pairs = [(name, sector) for sector, names in members.items() for name in names]
    within = pd.DataFrame(pairs, columns=["member", "sector"], dtype="str")
    visits = journeys.visits.rename(columns={"sector": "member"}).merge(within, on="member")
    return replace(journeys, visits=merged_visits(visits.drop(columns="member")))
