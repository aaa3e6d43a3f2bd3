"""IATA's Standard Schedules Information Manual, chapter 7: records of 200 characters."""

import re

import numpy as np
import pandas as pd

from airday.importers.schedule.layouts import SSIM, TIMES
from airday.importers.schedule.sheets import ColumnClock, Sheet
from airday.system.archives import InputFile
from airday.system.errors import InputError
from airday.tables.delimited import decode_start, read_text
from airday.tables.schema import Schema
from airday.tables.table import Table

RECORD_LENGTH = 200
BEGINNING = re.compile(r"\s*(1AIRLINE STANDARD SCHEDULE|2[UL][A-Z0-9]{2}[A-Z ] )")
# A leg record's fields, by their first and last positions.
POSITIONS = {
    "suffix": (2, 2),
    "operator": (3, 5),
    "flight_number": (6, 9),
    "itinerary": (2, 11),
    "leg": (2, 13),
    "service": (14, 14),
    "valid_from": (15, 21),
    "valid_until": (22, 28),
    "days": (29, 35),
    "every_weeks": (36, 36),
    "origin": (37, 39),
    "departure": (44, 47),
    "departure_offset": (48, 52),
    "origin_terminal": (53, 54),
    "destination": (55, 57),
    "arrival": (58, 61),
    "arrival_offset": (66, 70),
    "destination_terminal": (71, 72),
    "aircraft_type": (73, 75),
    "disclosure": (149, 149),
    "cabins": (173, 192),
    "days_later": (193, 193),
}
NO_DATE = "00XXX00"
# Another airline flies the leg: by its disclosure, or by data element 50 in a segment record.
CODE_SHARES, FLOWN_AS = ("L", "Z"), "050"


def is_ssim(file: InputFile) -> bool:
    return file.suffix == ".ssim" or BEGINNING.match(decode_start(file.path)) is not None


def open_ssim(file: InputFile, for_season: bool = False) -> Sheet:
    warnings: list[str] = []
    lines = read_text(file.path, file.label, warnings).splitlines()
    if lines and len(lines[0]) > RECORD_LENGTH + 1:  # written in blocks, with no line ends
        lines = [record for line in lines for record in re.findall(f".{{1,{RECORD_LENGTH}}}", line)]
    records = pd.Series(lines, range(1, len(lines) + 1), dtype="str")
    kind = records.str[:1]
    legs = records[kind == "3"]
    if legs.empty:
        raise InputError(f"{file.label} has no flight leg record. Give an SSIM chapter 7 file.")
    rows = pd.DataFrame({n: legs.str[a - 1 : b].str.strip() for n, (a, b) in POSITIONS.items()})
    rows["mode"] = records.str[1:2].where(kind == "2").ffill()
    # An open period begins or ends with that of its carrier record.
    for end in ("valid_from", "valid_until"):
        first, last = POSITIONS[end]
        carriers = records.str[first - 1 : last].str.strip().where(kind == "2").ffill()
        rows[end] = rows[end].mask(rows[end] == NO_DATE, carriers.fillna("")[rows.index])
    table = Table(file.label, Schema("schedule", ()), rows, warnings)
    table.refuse(
        ~rows["mode"].isin(["U", "L"]),
        lambda _: "no carrier record before this leg says whether its times are UTC or local",
        "Give the whole file, with its records of type 2.",
    )
    is_whole = (rows["departure"] + rows["arrival"]).str.fullmatch("[0-9]{8}")
    offsets = rows["departure_offset"] + rows["arrival_offset"]
    is_whole &= offsets.str.fullmatch("([+-][0-9]{4}){2}")
    table.refuse(
        ~is_whole | ~rows["days_later"].str.fullmatch("[0-9A]?"),
        lambda _: "this leg's times are not in their places",
        "Export the file again, and let no editor change its spaces.",
    )

    leg_before = pd.Series(records.index, records.index).where(kind == "3").ffill()
    is_flown_as = (kind == "4") & (records.str[30:33] == FLOWN_AS)
    is_codeshare = rows["disclosure"].isin(CODE_SHARES) | rows.index.isin(leg_before[is_flown_as])
    is_local = rows["mode"] == "L"
    rows = rows.assign(
        days_later=_days_later(rows),
        flight_number=rows["flight_number"].str.lstrip("0"),
        codeshare=is_codeshare.map({True: "yes", False: ""}).astype("str"),
        **{end: rows[end].replace(NO_DATE, "") for end in ("valid_from", "valid_until")},
        **{end: rows[end] + rows[f"{end}_offset"].where(is_local, "Z") for end in TIMES[:2]},
    )
    rows["flight_id"] = rows["operator"] + rows["flight_number"] + rows["suffix"]
    rows["seats"] = rows["cabins"].map({text: _seats(text) for text in rows["cabins"].unique()})
    modes = " and ".join(sorted({"local" if local else "UTC" for local in is_local}))
    return Sheet(
        Table(file.label, table.schema, rows, warnings),
        SSIM.for_season() if for_season else SSIM,
        headings={},
        clocks=dict.fromkeys((*TIMES, "date"), ColumnClock("utc", "")),
        assumed=[f"Times are the aircraft's, and {modes}, as its carrier records say."],
    )


def _seats(cabins: str) -> str:
    """From a text such as C12Y150VV320, which ends in the name of the aircraft's version."""
    numbers = re.findall("[A-Z]([0-9]+)", cabins.partition("VV")[0])
    return str(sum(map(int, numbers))) if numbers else ""


def _days_later(rows: pd.DataFrame) -> pd.Series:
    """How many days after its period and days a leg flies.

    A later leg's are its own, so as a rule none. But some files repeat the first leg's for it.
    """
    is_first = (rows["itinerary"] != rows["itinerary"].shift()) | (
        rows["leg"] <= rows["leg"].shift()
    )
    dates = rows["valid_from"] + rows["valid_until"] + rows["days"]
    is_copied = ~is_first & (dates == dates.where(is_first).ffill())
    days = _days_after_first_leg(rows)
    return (days - days.where(is_first).ffill()).where(is_copied, 0).astype(int).astype("str")


def _days_after_first_leg(rows: pd.DataFrame) -> pd.Series:
    """Where that is not stated, legs follow each other."""
    is_local = rows["mode"] == "L"

    def utc_min(end: str) -> list[int]:
        clock, offset = rows[end].astype(int), rows[f"{end}_offset"].astype(int) * is_local
        offset_min = np.sign(offset) * (offset.abs() // 100 * 60 + offset.abs() % 100)
        return (clock // 100 * 60 + clock % 100 - offset_min).tolist()

    days, landed_min, before = [], 0, ("", "")
    legs = rows[["itinerary", "leg", "days_later"]].assign(
        leaves_min=utc_min("departure"), lands_min=utc_min("arrival")
    )
    for itinerary, leg, stated, leaves_min, lands_min in legs.to_numpy().tolist():
        if stated:
            days.append(-1 if stated == "A" else int(stated))
        else:
            follows = itinerary == before[0] and leg > before[1]
            days.append(-((leaves_min - landed_min) // 1440) if follows else 0)
        landed_min = leaves_min + 1440 * days[-1] + (lands_min - leaves_min) % 1440
        before = itinerary, leg
    return pd.Series(days, rows.index)
