"""A day has times of take-off and landing, but most schedules have times at the gate."""

import re
from typing import Literal

import pandas as pd

from airday.importers.options import TAXI_IN_MIN, TAXI_OUT_MIN, Importing
from airday.importers.schedule.columns import heading_parts
from airday.importers.schedule.sheets import Sheet

Place = Literal["gate", "runway"] | None
RUNWAY = re.compile("^[eactf]tot|^[eat]ldt|takeoff|wheels|runway|landing|touchdown|air(borne|time)")
GATE = re.compile("^st[ad](time)?$|^[seiact][oi]bt|gate|block|stand$|chocks|sched|^crs|elapsed")


def with_taxiing(flights: pd.DataFrame, sheet: Sheet, options: Importing) -> pd.DataFrame:
    """A table's own taxi times come first, then the options, then the usual ones."""
    rows = sheet.table.rows.loc[flights.index]
    has_taxi = {way: rows[f"taxi_{way}_min"].notna().any() for way in ("out", "in")}
    said = _place(sheet, "departure")
    leaves = said or ("gate" if has_taxi["out"] or options.taxi_out_min is not None else None)
    # In a flight plan, the ETA is the landing.
    follows = None if _key(sheet, "arrival") == "eta" else said
    is_given = has_taxi["in"] or options.taxi_in_min is not None
    lands = _place(sheet, "arrival") or ("gate" if is_given else follows)
    is_block = _by_heading(sheet, "duration_min") == "gate"
    by_arrival = flights["is_timed_by_arrival"]
    by_block = rows["duration_min"].notna() & is_block
    has_out = (by_arrival & (leaves == "gate")) | by_block
    has_in = (by_arrival & (lands == "gate")) | by_block

    out_min = TAXI_OUT_MIN if options.taxi_out_min is None else options.taxi_out_min
    in_min = TAXI_IN_MIN if options.taxi_in_min is None else options.taxi_in_min
    # A hop between islands has less time than that from gate to gate.
    allowed_s = 60 * (out_min * has_out + in_min * has_in)
    share = (flights["duration_s"] / 2 / allowed_s.where(allowed_s > 0)).clip(0, 1).fillna(1)
    out_s = 60 * _medians(rows["taxi_out_min"], flights["origin"]).fillna(out_min * share).round()
    in_s = 60 * _medians(rows["taxi_in_min"], flights["destination"]).fillna(in_min * share).round()

    actual_is_gate = pd.Series(leaves == "gate", flights.index).where(
        rows["delay_min"].notna(), (_by_heading(sheet, "actual_departure") or leaves) == "gate"
    )
    is_used = {"out": leaves == "gate" or has_out.any(), "in": has_in.any()}
    for way, minutes, given, end, change in (
        ("out", out_min, options.taxi_out_min, "departure", "Take-off is {} after"),
        ("in", in_min, options.taxi_in_min, "arrival", "Landing is {} before"),
    ):
        if is_used[way]:
            how_long = f"{minutes} min (--taxi-{way})"
            if has_taxi[way]:
                how_long = f"the airport's median taxi-{way} time, or else {how_long},"
            sheet.assumed.append(f"{change.format(how_long)} the {end}, which is at the gate.")
        elif len(flights) and (given is not None or (has_taxi[way] and sheet.has(end))):
            sheet.table.warnings.append(
                f"{sheet.table.source} has no {end} at the gate, so no taxi-{way} time is used."
            )
    if (share < 1).any():
        sheet.assumed.append("A short flight taxies for only half of its time from gate to gate.")
    return flights.assign(
        departure_s=flights["departure_s"] + out_s * (leaves == "gate"),
        actual_s=flights["actual_s"] + (60 * rows["taxi_out_min"]).fillna(out_s) * actual_is_gate,
        duration_s=flights["duration_s"] - out_s * has_out - in_s * has_in,
    )


def _medians(minutes: pd.Series, airports: pd.Series) -> pd.Series:
    return minutes.groupby(airports).transform("median")


def _place(sheet: Sheet, name: str) -> Place:
    return _by_heading(sheet, name) or sheet.layout.place


def _by_heading(sheet: Sheet, name: str) -> Place:
    key = _key(sheet, name)
    return "runway" if RUNWAY.search(key) else "gate" if GATE.search(key) else None


def _key(sheet: Sheet, name: str) -> str:
    return heading_parts(sheet.headings.get(name, ""))[0]
