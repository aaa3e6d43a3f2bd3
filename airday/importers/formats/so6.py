"""so6 trajectories, and the t5 crossings and exp2 flight lists that go with them."""

import numpy as np
import pandas as pd

from airday.importers.formats.fields import Lines, read_lines
from airday.importers.records.account import Ledger
from airday.importers.records.journeys import Journeys, flight_table
from airday.importers.records.repairs import mended
from airday.system.archives import InputFile
from airday.system.arrays import Floats

SO6_FIELDS, T5_FIELDS = 20, 12
AIRLINE_CALLSIGN = r"^([A-Z]{3})\d"


def read_so6(file: InputFile, ledger: Ledger) -> Journeys:
    """Segments stay in the file's order, since some files do not number them."""
    lines = read_lines(file, None, ledger)
    lines.expect_fields(SO6_FIELDS, SO6_FIELDS, "an so6 line")
    flight, flight_ids = pd.factorize(lines.name(17))
    segments = pd.DataFrame({"flight": flight})
    for step, end in enumerate(("from", "to")):
        date_s = lines.dates_s(11 + step, "%y%m%d", "YYMMDD")
        segments[f"{end}_s"] = date_s + _clock_s(lines, 5 + step)
        latitude_min = lines.numbers(13 + 2 * step, "a latitude in minutes", -5400, 5400)
        longitude_min = lines.numbers(14 + 2 * step, "a longitude in minutes", -10800, 10800)
        segments[f"{end}_lat"], segments[f"{end}_lon"] = latitude_min / 60, longitude_min / 60
        segments[f"{end}_fl"] = lines.numbers(7 + step, "a flight level", -999, 9999)

    firsts = lines.where(~segments["flight"].duplicated())
    flights = flight_table(
        file.label,
        pd.Index(firsts.number),
        flight_id=flight_ids,
        origin=firsts.text(2),
        destination=firsts.text(3),
        aircraft_type=firsts.text(4),
        callsign=firsts.text(10),
        operator=firsts.text(10).str.extract(AIRLINE_CALLSIGN)[0].fillna(""),
    )
    is_repeat = segments.duplicated() & (segments["from_s"] != segments["to_s"])
    ledger.note(flights.loc[np.unique(flight[is_repeat])], "repaired", "it repeats segments")
    in_order = segments[~is_repeat].sort_values("flight", kind="stable", ignore_index=True)
    return mended(flights, in_order, ledger)


def read_t5(file: InputFile, ledger: Ledger) -> pd.DataFrame:
    """A row per crossing: flight_id, sector, entry_s and exit_s."""
    lines = read_lines(file, None, ledger)
    # A ## may stand apart before either segment's name.
    lines.expect_fields(T5_FIELDS, T5_FIELDS + 2, "a t5 line")
    entry_s, exit_s = (lines.numbers(field, "a time in seconds", 0, 7e9) for field in (3, 4))
    lines.refuse(exit_s < entry_s, "is before the entry", 4)
    crossings = {"flight_id": lines.name(1), "sector": lines.name(2)}
    return pd.DataFrame(crossings).assign(entry_s=entry_s, exit_s=exit_s)


def read_exp2(file: InputFile, ledger: Ledger) -> pd.DataFrame:
    """A row per flight: flight_id, operator, registration, flight_type and ifps_id."""
    lines = read_lines(file, ";", ledger)
    width = max(int(lines.widths[0]), 13)
    lines.expect_fields(width, width, "a line of this exp2 file")
    optional = {"operator": 13, "registration": 22, "flight_type": 28, "ifps_id": 41}
    texts = {name: lines.text(field) for name, field in optional.items()}
    return pd.DataFrame({"flight_id": lines.name(8)} | texts)


def _clock_s(lines: Lines, field: int) -> Floats:
    """Read as a number, so that a time which lost its leading zeros is the same."""
    what = "a time as HHMMSS"
    clock = lines.numbers(field, what, 0, 240000)
    hours, minutes, seconds = clock // 10000, clock // 100 % 100, clock % 100
    lines.refuse((minutes > 59) | (seconds > 59), f"is not {what}", field)
    return 3600 * hours + 60 * minutes + seconds
