"""Sort the files of an import by what they hold."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from airday.importers.checks.stacking import with_gaps_closed, without_empty
from airday.importers.formats import outlines
from airday.importers.formats.geojson import read_geojson
from airday.importers.formats.so6 import SO6_FIELDS, T5_FIELDS
from airday.importers.geometry.airspace import Volume, hollowed
from airday.importers.options import File, Importing
from airday.importers.records.account import Ledger
from airday.importers.records.airports import Airports
from airday.importers.records.journeys import Journeys
from airday.importers.records.placeholders import placeholders_among
from airday.system.archives import InputFile, Unpacker
from airday.system.errors import InputError, require
from airday.system.progress import Progress
from airday.tables.table import Table

EUROCONTROL_KINDS = (
    *("so6", "t5", "exp2", "all_ft+", "are", "sls", "gar", "gsl"),
    *("spc", "cfg", "cos", "ncap", "ntfv", "arp", "narp"),
)
# A file brings the first of these that lies beside it.
PARTNERS = {
    ".are": (".sls", ".gsl"),
    ".sls": (".are",),
    ".gar": (".gsl",),
    ".gsl": (".gar", ".are"),
}


class Files:
    """Files by kind. Those that nothing takes are named in a warning."""

    def __init__(self, files: Iterable[InputFile]) -> None:
        self._by_kind = defaultdict(list)
        for file in {file.label: file for file in files}.values():
            self._by_kind[_kind(file)].append(file)

    def take(self, *kinds: str) -> list[InputFile]:
        return [file for kind in kinds for file in self._by_kind.pop(kind, ())]

    def rest(self) -> list[InputFile]:
        return self.take(*list(self._by_kind))


@dataclass(eq=False)
class Inputs:
    """What a source is given. `capacities` is still text, so dates are judged from all tables."""

    files: Files
    history: Files
    actual: Files
    options: Importing
    capacities: Table | None
    airports: Airports
    ledger: Ledger
    progress: Progress


@dataclass(eq=False)
class Loaded:
    """What a source gives. Every journey has its visits.

    `requested` has a `journey` column, its label in `alternatives[0]`, if those hold its route.
    `periods` are the source's own capacities, with NaN where a sector is open but has none.
    With `open_parts`, the visits are to elementary sectors. It has each sector that the source
    opens with each of its parts, which may be itself. `units` are the day's tables of units.
    """

    requested: Journeys
    volumes: list[Volume]
    alternatives: list[Journeys] = field(default_factory=list)
    actual: Journeys | None = None
    periods: pd.DataFrame | None = None
    open_parts: pd.DataFrame | None = None
    units: dict[str, pd.DataFrame] = field(default_factory=dict)


def gathered(unpacker: Unpacker, paths: Iterable[File]) -> Files:
    """An outline file brings the sector list beside it, and the other way round."""
    named = [Path(path) for path in paths]
    for path in list(named):
        endings = PARTNERS.get(path.suffix.lower(), ())
        beside = (path.with_suffix(case) for end in endings for case in (end, end.upper()))
        named += [partner for partner in beside if partner.is_file()][:1]
    return Files(unpacker.files({path.resolve(): path for path in named}.values()))


def read_airspace(files: Files, ledger: Ledger, options: Importing) -> list[Volume]:
    """A sector that several files define is taken from the first."""
    sets = [read_geojson(file, ledger, options) for file in files.take("geojson")]
    of_geojson = (options.name_property, options.lower_property, options.upper_property)
    require(
        bool(sets) or not any((*of_geojson, options.level_unit)),
        "--name-property, --lower-property, --upper-property and --level-unit are for GeoJSON. "
        "Leave them out, or give such a file with --airspace.",
    )
    sets += _eurocontrol_sectors(files, ledger)
    volumes: list[Volume] = []
    for of_file in sets:
        earlier = {volume.sector for volume in volumes}
        twice = sorted(earlier & {volume.sector for volume in of_file})
        ledger.warn_of(twice, "Several files define these sectors, and the first is used")
        own = [volume for volume in of_file if volume.sector not in earlier]
        # FL100 to FL100 is not empty if the next volume starts at FL101.
        volumes += [*hollowed(own), *(volume for volume in own if volume.is_empty)]
    placeholders = placeholders_among((volume.sector for volume in volumes), ledger)
    named = [volume for volume in volumes if volume.sector not in placeholders]
    return without_empty(with_gaps_closed(named, ledger), ledger)


def _eurocontrol_sectors(files: Files, ledger: Ledger) -> list[list[Volume]]:
    gars, gsls, ares, slss = (files.take(kind) for kind in ("gar", "gsl", "are", "sls"))
    require(bool(gsls) or not gars, "A .gar file needs its .gsl file. Give both.")
    require(bool(ares) or not slss, "An .sls file needs its .are file. Give both.")
    sets, lists = [], slss if gars else slss + gsls
    if gars:
        blocks = [block for file in gars for block in outlines.read_gar(file, ledger)]
        sets.append(outlines.listed_sectors(gars, blocks, gsls, ledger))
    unused = [] if gars else gsls
    # A NEST folder also has free-route and night areas in this form.
    for are in sorted(ares, key=lambda file: not file.name.lower().startswith("sector")):
        blocks = outlines.read_are(are, ledger)
        if own := [file for file in lists if len(ares) == 1 or _stem(file) == _stem(are)]:
            sets.append(outlines.listed_sectors([are], blocks, own, ledger))
        else:
            sets.append(outlines.unlisted_sectors(are, blocks, ledger))
        unused = [file for file in unused if file not in own]
    for file in unused:
        raise InputError(f"{file.label} needs its .gar file, or an .are of its name. Give both.")
    return sets


def _stem(file: InputFile) -> str:
    return Path(file.name).stem.lower()


def _kind(file: InputFile) -> str:
    """By its name's ending, or else by how it begins."""
    if (ending := file.suffix[1:]) in (*EUROCONTROL_KINDS, "geojson"):
        return ending
    with file.path.open("rb") as stream:
        first = stream.readline(4096).removeprefix(b"\xef\xbb\xbf").strip()
    if ending == "ssim" or first.startswith(b"1AIRLINE STANDARD"):
        return "ssim"
    if ending == "json" or first.startswith(b"{"):
        return "geojson"
    if ending in ("csv", "tsv", "xlsx", "parquet") or re.search(b"[,;]", first):
        return "table"
    return {SO6_FIELDS: "so6", T5_FIELDS: "t5"}.get(len(first.split()), "table")
