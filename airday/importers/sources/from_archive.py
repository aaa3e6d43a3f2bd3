"""One day of EUROCONTROL's R&D data archive."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace

import pandas as pd

from airday.day.day import ROUTE_GROUP
from airday.importers.checks.far_sectors import doubt_far_sectors
from airday.importers.formats import archive
from airday.importers.geometry.airspace import Volume
from airday.importers.records.account import Ledger
from airday.importers.records.journeys import Journeys, flight_table, joined_points
from airday.importers.records.placeholders import placeholders_among
from airday.importers.records.repairs import mended
from airday.importers.records.selection import assume_date, of_the_date, plannable, scheduled_kinds
from airday.importers.sources.crossing import with_crossings, with_visits, without_placeholders
from airday.importers.sources.inputs import Inputs, Loaded, read_airspace
from airday.system.archives import InputFile
from airday.system.errors import InputError, require
from airday.tables.schema import Schema
from airday.tables.spelling import composed_names

TAXIING = ["TAXI_OUT", "TAXI_IN"]
# More would not fit in memory with their points, and add little.
HISTORY_PER_ROUTE_GROUP = 10


@dataclass
class _Set:
    """The files of one set, by their table and by whether they hold what was flown."""

    files: dict[tuple[Schema, bool], list[InputFile]] = field(default_factory=dict)
    whose: str = ""

    @classmethod
    def of(cls, files: Sequence[InputFile], flown: Sequence[InputFile], ledger: Ledger) -> "_Set":
        found, unknown = cls(), []
        for file in (*files, *flown):
            if (schema := archive.schema_of(file)) is None:
                unknown.append(file.label)
            else:
                is_flown = file in flown or "actual" in file.name.lower()
                is_flown &= schema is not archive.FLIGHTS
                found.files.setdefault((schema, is_flown), []).append(file)
        ledger.warn_of(unknown, "These files are not used")
        return found

    def get(self, schema: Schema, is_flown: bool = False) -> list[InputFile]:
        return self.files.get((schema, is_flown), [])


def load_archive(inputs: Inputs) -> Loaded:
    ledger, aside, options = inputs.ledger, inputs.ledger.aside(), inputs.options
    with inputs.progress.stage("airspace"):
        volumes = read_airspace(inputs.files, ledger, options)
        day = _Set.of(inputs.files.take("table"), inputs.actual.take("table"), ledger)
        if not volumes and not day.get(archive.AUAS) and not day.get(archive.FIRS):
            volumes = _regions(day, ledger)
    with inputs.progress.stage("traffic"):
        flights = of_the_date(_flights(day, inputs, ledger), options.date, ledger)
        flights = plannable(flights, ledger)
        flights = scheduled_kinds(flights, options.keep, inputs.airports, volumes, ledger)
    assume_date(flights, options.date, ledger)
    requested = _journeys(day, flights, False, volumes, inputs, ledger)
    if requested is None:
        raise InputError(
            "There are no filed routes. With --airspace, give Flight_Points_Filed. "
            "Without it, give Flight_AUAs_Filed or Flight_FIRs_Filed."
        )
    # The archive's outlines are of regions, so they say nothing of control units.
    outlines = volumes or ([] if day.get(archive.AUAS) else _regions(day, ledger))
    doubt_far_sectors(requested, outlines, inputs.airports, ledger)
    flown = flights.assign(departure_s=flights["actual_s"], arrival_s=flights["actual_arrival_s"])
    flown = flown.dropna(subset=["departure_s", "arrival_s"]).query("arrival_s >= departure_s")
    actual = _journeys(day, flown, True, volumes, inputs, aside)
    # With no flown route, a flight takes off as long after its actual off-block as it planned to.
    taxi_s = requested.flights["departure_s"] - flights["departure_s"]
    requested.flights["actual_s"] += taxi_s

    alternatives = []
    if history_files := inputs.history.take("table"):
        history = replace(_Set.of(history_files, [], ledger), whose=" of other days")
        earlier = _flights(history, inputs, aside).merge(flights[ROUTE_GROUP].drop_duplicates())
        earlier = plannable(earlier.groupby(ROUTE_GROUP).tail(HISTORY_PER_ROUTE_GROUP), aside)
        found = _journeys(history, earlier, False, volumes, inputs, aside)
        require(found is not None, "The history has no filed routes. Give the same tables for it.")
        alternatives = [found] if found else []
    return Loaded(requested, volumes, alternatives, actual)


def _regions(files: _Set, ledger: Ledger) -> list[Volume]:
    volumes = []
    for file in files.get(archive.OUTLINES):
        volumes += archive.read_outlines(file, ledger)
        ledger.assume(file.label, "the R&D archive's outlines of regions, in flight levels")
    placeholders = placeholders_among((volume.sector for volume in volumes), ledger)
    return [v for v in volumes if v.sector not in placeholders and not v.outline.is_empty]


def _assume(files: Sequence[InputFile], what: str, inputs: Inputs) -> None:
    first = "month" if inputs.options.date_order == "mdy" else "day"
    times = f"times: UTC, with the {first} first in dates"
    for file in files:
        inputs.ledger.assume(file.label, f"the R&D archive's {what}", times)


def _flights(files: _Set, inputs: Inputs, ledger: Ledger) -> pd.DataFrame:
    """Until its route is known, a flight's departure is its off-block time."""
    require(
        len(files.get(archive.FLIGHTS)) > 0,
        "There is no Flights table, with the columns ECTRL ID, ADEP and ADES. Give it too.",
    )
    _assume(files.get(archive.FLIGHTS), f"flights{files.whose}", inputs)
    parts = []
    for file in files.get(archive.FLIGHTS):
        table = archive.read_rows(file, archive.FLIGHTS, ledger)
        times = {"departure_s": "filed_off_block_time", "arrival_s": "filed_arrival_time"}
        times |= {"actual_s": "actual_off_block_time", "actual_arrival_s": "actual_arrival_time"}
        rows = archive.with_seconds(table, inputs.options.date_order, **times)
        parts.append(
            flight_table(
                table.source,
                rows.index,
                flight_id=rows["ectrl_id"],
                origin=rows["adep"],
                destination=rows["ades"],
                aircraft_type=rows["ac_type"],
                operator=rows["ac_operator"].replace("ZZZ", ""),
                registration=rows["ac_registration"],
                flight_type=rows["icao_flight_type"],
                **{name: rows[name] for name in times},
            )
        )
        for end in ("adep", "ades"):
            positions = rows[[end, f"{end}_latitude", f"{end}_longitude"]]
            inputs.airports.add_missing(positions.dropna().drop_duplicates(end))
    flights = pd.concat(parts, ignore_index=True)
    flights = ledger.without(flights, flights["flight_id"].duplicated(), "its id is repeated")
    is_reversed = flights["arrival_s"] < flights["departure_s"]
    return ledger.without(flights, is_reversed, "it lands before it leaves")


def _journeys(
    files: _Set,
    flights: pd.DataFrame,
    is_flown: bool,
    volumes: Sequence[Volume],
    inputs: Inputs,
    ledger: Ledger,
) -> Journeys | None:
    """None if the set lacks the table for it."""
    points = files.get(archive.POINTS, is_flown)
    unit = archive.AUAS if files.get(archive.AUAS) else archive.FIRS
    listed = [] if volumes else files.get(unit, is_flown)
    if not listed and not (points and (volumes or not is_flown)):
        return None
    state = f"{'as flown' if is_flown else 'as filed'}{files.whose}"
    _assume(points, f"points, {state}", inputs)
    units = "control units" if unit is archive.AUAS else "regions"
    _assume(listed, f"{units}, taken for sectors, {state}", inputs)
    with inputs.progress.stage("traffic"):
        journeys = _tracks(points, flights, inputs, ledger) if points else Journeys(flights.copy())
        if listed:
            times = {"entry_s": "entry_time", "exit_s": "exit_time"}
            rows = _rows_of(flights, listed, unit, inputs, ledger, **times)
            crossings = rows[["flight_id", *times]].assign(sector=composed_names(rows["sector"]))
            if not points:
                _take_off_after_taxi(journeys.flights, crossings, ledger)
            journeys = with_crossings(journeys, crossings[~crossings["sector"].isin(TAXIING)])
            journeys = without_placeholders(journeys, ledger)
    return with_visits(journeys.only(plannable(journeys.flights, ledger)), volumes, inputs.progress)


def _tracks(
    files: Sequence[InputFile], flights: pd.DataFrame, inputs: Inputs, ledger: Ledger
) -> Journeys:
    names = {"flight_level": "fl", "longitude": "lon", "latitude": "lat"}
    points = _rows_of(flights, files, archive.POINTS, inputs, ledger, s="time_over")
    position = pd.Index(flights["flight_id"]).get_indexer(pd.Index(points["flight_id"]))
    points = points.rename(columns=names).assign(flight=flights.index[position])
    # Point 0 is off-block, and point 1 take-off.
    points = points[points["sequence_number"] > 0].sort_values(["flight", "sequence_number"])
    is_blank = points[list(names.values())].isna().any(axis=1)
    with_blanks = flights.loc[points["flight"][is_blank].unique()]
    ledger.note(with_blanks, "repaired", "some points have no position")
    return mended(flights, joined_points(points[~is_blank]), ledger)


def _rows_of(
    flights: pd.DataFrame,
    files: Sequence[InputFile],
    schema: Schema,
    inputs: Inputs,
    ledger: Ledger,
    **times: str,
) -> pd.DataFrame:
    """These flights' rows, with `times` in seconds."""
    tables = (archive.read_rows(file, schema, ledger, set(flights["flight_id"])) for file in files)
    rows = (archive.with_seconds(table, inputs.options.date_order, **times) for table in tables)
    return pd.concat(rows, ignore_index=True).rename(columns={"ectrl_id": "flight_id"})


def _take_off_after_taxi(flights: pd.DataFrame, crossings: pd.DataFrame, ledger: Ledger) -> None:
    taxi_end_s = crossings[crossings["sector"] == TAXIING[0]].groupby("flight_id")["exit_s"].max()
    take_off_s = flights["flight_id"].map(taxi_end_s)
    is_known = take_off_s.between(flights["departure_s"], flights["arrival_s"])
    ledger.note(flights[~is_known], "doubtful", "its off-block time stands for take-off")
    flights["departure_s"] = take_off_s.where(is_known, flights["departure_s"])
