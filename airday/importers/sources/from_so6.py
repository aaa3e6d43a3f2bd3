"""Traffic from DDR2: so6 trajectories or ALL_FT+, with what t5 and exp2 files add to them."""

import re
from collections.abc import Sequence
from itertools import chain

import pandas as pd

from airday.day.day import ROUTE_GROUP
from airday.importers.checks.far_sectors import doubt_far_sectors
from airday.importers.formats.all_ft import FILED_COSTS, AllFt
from airday.importers.formats.environment import read_arp, read_narp
from airday.importers.formats.so6 import SO6_FIELDS, read_exp2, read_so6, read_t5
from airday.importers.geometry.airspace import Volume
from airday.importers.records.account import Ledger
from airday.importers.records.journeys import Journeys
from airday.importers.records.selection import assume_date, of_the_date, plannable, scheduled_kinds
from airday.importers.sources.crossing import with_crossings, with_visits, without_placeholders
from airday.importers.sources.inputs import Inputs, Loaded, read_airspace
from airday.system.archives import InputFile
from airday.system.errors import InputError, require

DETAILS = ["registration", "operator", "flight_type"]
REQUESTED, FLOWN, EARLIER = "the request", "what was flown", "another day's routes"
# How long after off-block a take-off may still be the same flight's.
LONGEST_WAIT_S = 6 * 3600


def load_so6(inputs: Inputs) -> Loaded:
    with inputs.progress.stage("airspace"):
        volumes = read_airspace(inputs.files, inputs.ledger, inputs.options)
    return load_traffic(inputs, volumes)


def load_traffic(inputs: Inputs, volumes: list[Volume]) -> Loaded:
    files, ledger, options = inputs.files, inputs.ledger, inputs.options
    with inputs.progress.stage("traffic"):
        for kind, read in (("arp", read_arp), ("narp", read_narp)):
            for file in files.take(kind):
                inputs.airports.add_missing(read(file, ledger))
                ledger.assume(file.label, "taken for the positions of airports that are not known")
        records = [AllFt(file, ledger) for file in _dated(files.take("all_ft+"), inputs)]
        requested, actual = _requested_and_actual(inputs, records)
        exp2_files = _dated(files.take("exp2"), inputs)
        flights = _with_details(requested.flights, exp2_files, records, ledger)
        flights = plannable(of_the_date(flights, options.date, ledger), ledger)
        flights = scheduled_kinds(flights, options.keep, inputs.airports, volumes, ledger)

    assume_date(flights, options.date, ledger)

    def crossed(journeys: Journeys) -> Journeys:
        return with_visits(without_placeholders(journeys, ledger), volumes, inputs.progress)

    def prepared(journeys: Journeys, matching: list[str]) -> Journeys:
        wanted = pd.MultiIndex.from_frame(flights[matching])
        is_wanted = pd.MultiIndex.from_frame(journeys.flights[matching]).isin(wanted)
        kept = plannable(journeys.flights[is_wanted], ledger.aside())
        return crossed(journeys.only(kept))

    requested = crossed(requested.only(flights))
    doubt_far_sectors(requested, volumes, inputs.airports, ledger)
    history, crossings = inputs.history.take("so6"), inputs.history.take("t5")
    earlier_records, aside = inputs.history.take("all_ft+"), ledger.aside()
    for file in earlier_records:
        ledger.assume(file.label, f"ALL_FT+ in UTC, taken for {EARLIER}")
    earlier = chain(
        (_read(file, _named_alike(crossings, file), EARLIER, aside) for file in history),
        (AllFt(file, aside).journeys(aside, flown=False) for file in earlier_records),
    )
    alternatives = [prepared(journeys, ROUTE_GROUP) for journeys in earlier]
    return Loaded(requested, volumes, alternatives, actual and prepared(actual, ["flight_id"]))


def _requested_and_actual(inputs: Inputs, records: list[AllFt]) -> tuple[Journeys, Journeys | None]:
    """Of two so6 files, the one named m3 is what was flown, or else the second."""
    ledger, aside = inputs.ledger, inputs.ledger.aside()
    tracks, crossings = (_dated(inputs.files.take(kind), inputs) for kind in ("so6", "t5"))
    if not tracks and len(records) == 1:
        ledger.assume(
            records[0].label,
            f"ALL_FT+ in UTC, taken for {REQUESTED} and {FLOWN}",
            "crossings: its own, of elementary sectors",
        )
        return records[0].journeys(ledger, flown=False), records[0].journeys(aside, flown=True)
    if not tracks:
        given = ", ".join(file.label for file in inputs.files.rest()[:3]) or "the files given"
        raise InputError(
            f"There is no traffic in {given}. Give one day's so6 file, with {SO6_FIELDS} "
            "fields on each line, or its ALL_FT+ file."
        )
    models = {_model(file): file for file in tracks}
    if len(models) == len(tracks) and "m1" in models:
        unused = [file.label for model, file in models.items() if model in ("m0", "m2")]
        ledger.warn_of(unused, "The last filed plans (m1) are used, and not")
        tracks = [file for file in tracks if file.label not in unused]
    tracks = [*sorted(tracks, key=lambda file: _model(file) == "m3"), *inputs.actual.take("so6")]
    require(
        len(tracks) <= 2,
        f"There are {len(tracks)} so6 files: {', '.join(file.label for file in tracks[:4])}. Give "
        "the day's, and at most one more with what was flown. Other days go after --history.",
    )
    flown_crossings = inputs.actual.take("t5")
    if len(tracks) == 1:
        return _read(tracks[0], crossings, REQUESTED, ledger), None
    flown_crossings += _named_alike(crossings, tracks[1]) if _model(tracks[1]) else []
    crossings = [file for file in crossings if file not in flown_crossings]
    requested = _read(tracks[0], crossings, REQUESTED, ledger)
    return requested, _read(tracks[1], flown_crossings, FLOWN, aside)


def _read(track: InputFile, crossings: Sequence[InputFile], role: str, ledger: Ledger) -> Journeys:
    journeys = read_so6(track, ledger)
    ready = ", ".join(file.label for file in crossings)
    ledger.assume(
        track.label,
        f"so6 tracks, taken for {role}",
        "times: UTC, with dates as YYMMDD",
        f"crossings: {ready or 'cut from the tracks'}",
    )
    if not crossings:
        return journeys
    journeys = with_crossings(journeys, pd.concat([read_t5(file, ledger) for file in crossings]))
    require(
        journeys.visits is not None and len(journeys.visits) > 0,
        f"{crossings[0].label} has no flight of {track.label}. Give the t5 file of the same day.",
    )
    return journeys


def _with_details(
    flights: pd.DataFrame, exp2_files: list[InputFile], records: list[AllFt], ledger: Ledger
) -> pd.DataFrame:
    """An exp2 line has the so6's id. ALL_FT+ is matched by callsign, airports and time."""
    found = []
    for file in exp2_files:
        listed = read_exp2(file, ledger).drop_duplicates("flight_id").set_index("flight_id")
        found.append((file.label, listed.reindex(flights["flight_id"]).set_axis(flights.index)))
    for record in records:
        if not record.flights["source"].isin(flights["source"].unique()).all():
            key = ["callsign", "origin", "destination"]
            listed = record.flights[[*key, "off_block_s", *DETAILS, *FILED_COSTS]]
            nearest = pd.merge_asof(
                flights[[*key, "departure_s"]].reset_index().sort_values("departure_s"),
                listed.sort_values("off_block_s"),
                left_on="departure_s",
                right_on="off_block_s",
                by=key,
                tolerance=LONGEST_WAIT_S,
                direction="nearest",
            )
            found.append((record.label, nearest.set_index("index").reindex(flights.index)))
    for label, details in found:
        ledger.assume(label, "taken for the flights' registrations, operators and types of flight")
        if details["operator"].isna().all():
            ledger.warnings.append(f"{label} has none of the day's flights. Check its date.")
        given = {name: details[name].fillna("") for name in DETAILS}
        flights = flights.assign(**{n: v.where(v != "", flights[n]) for n, v in given.items()})
        flights = flights.assign(**details.filter(list(FILED_COSTS)).astype(float))
    return flights


def _dated(files: list[InputFile], inputs: Inputs) -> list[InputFile]:
    """In a folder of several days, files carry their date."""
    date = inputs.options.date
    if date is None or not any(f"{date:%Y%m%d}" in file.name for file in files):
        return files
    others = [f for f in files if re.search(r"\d{8}", f.name) and f"{date:%Y%m%d}" not in f.name]
    inputs.ledger.warn_of([file.label for file in others], "These are of other dates, and not used")
    return [file for file in files if file not in others]


def _model(file: InputFile) -> str:
    found = re.search(r"(?<![a-z0-9])m[0-3](?![a-z0-9])", file.name.lower())
    return found[0] if found else ""


def _named_alike(crossings: Sequence[InputFile], track: InputFile) -> list[InputFile]:
    """Ids are not repeated between days, so only the traffic model has to agree."""
    return [file for file in crossings if _model(file) == _model(track)]
