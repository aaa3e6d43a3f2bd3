"""Sort the files of an import by what they hold."""

import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path

import pandas as pd

from airday.importers.account import Ledger
from airday.importers.airports import Airports
from airday.importers.airspace import Volume, hollowed
from airday.importers.formats import outlines
from airday.importers.formats.geojson import read_geojson
from airday.importers.formats.so6 import SO6_FIELDS, T5_FIELDS
from airday.importers.journeys import Journeys
from airday.importers.options import File, Importing
from airday.system.archives import InputFile, Unpacker
from airday.system.errors import require
from airday.system.progress import Progress
from airday.tables.table import Table

EUROCONTROL_KINDS = (
    *("so6", "t5", "exp2", "all_ft+", "are", "sls", "gar", "gsl"),
    *("spc", "cfg", "cos", "ncap", "ntfv", "arp", "narp"),
)
PARTNERS = {".are": ".sls", ".sls": ".are", ".gar": ".gsl", ".gsl": ".gar"}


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
    """

    requested: Journeys
    volumes: list[Volume]
    alternatives: list[Journeys] = field(default_factory=list)
    actual: Journeys | None = None
    periods: pd.DataFrame | None = None


def gathered(unpacker: Unpacker, paths: Iterable[File]) -> Files:
    """An outline file brings the sector list beside it, and the other way round."""
    named = [Path(path) for path in paths]
    for path in list(named):
        if (ending := PARTNERS.get(path.suffix.lower())) and path.with_suffix(ending).is_file():
            named.append(path.with_suffix(ending))
    return Files(unpacker.files({path.resolve(): path for path in named}.values()))


def read_airspace(files: Files, ledger: Ledger) -> list[Volume]:
    """A sector that several files define is taken from the first."""
    sets = [read_geojson(file, ledger) for file in files.take("geojson")]
    blocks = [block for file in files.take("gar") for block in outlines.read_gar(file, ledger)]
    parts = [part for file in files.take("gsl") for part in outlines.read_gsl(file, ledger)]
    require(bool(blocks) == bool(parts), "A .gar file needs its .gsl file. Give both.")
    sets.append(outlines.sectors_of(parts, blocks, ledger))

    ares, lists = files.take("are"), files.take("sls")
    require(bool(ares) or not lists, "An .sls file needs its .are file. Give both.")
    # A NEST folder also has free-route and night areas in this form.
    for are in sorted(ares, key=lambda file: not file.name.lower().startswith("sector")):
        blocks = outlines.read_are(are, ledger)
        own = [file for file in lists if len(ares) == 1 or _stem(file) == _stem(are)]
        parts = [part for file in own for part in outlines.read_sls(file, ledger)]
        named = [block._replace(sector=re.split("[:;]", block.sector)[0]) for block in blocks]
        sets.append(outlines.sectors_of(parts, blocks, ledger) if own else named)

    volumes: list[Volume] = []
    for of_file in sets:
        earlier = {volume.sector for volume in volumes}
        twice = sorted(earlier & {volume.sector for volume in of_file})
        ledger.warn_of(twice, "Several files define these sectors, and the first is used")
        volumes += hollowed(volume for volume in of_file if volume.sector not in earlier)
    return volumes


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
