"""Columns that look as if they should count, and the columns that say what a flight may do."""

import io

import pandas as pd
import pytest

from airday.files.day_files import format_of, write_day
from airday.tables.schema import DAY_TABLES
from airday.tables.sources import frame_table
from sectorwise import InputError, read_day
from tests.support.days import TINY, tiny_day, write_tiny

SCHEMAS = {schema.name: schema for schema in DAY_TABLES}


def warnings_for(table, heading):
    frame = pd.DataFrame(columns=[*SCHEMAS[table].required_names, heading])
    return frame_table(frame, SCHEMAS[table], table).warnings


@pytest.mark.parametrize(
    ("table", "heading", "remedy"),
    [
        ("capacities", "Destination", "describe it in a flows table"),
        ("capacities", "exempt", "an exclude row"),
        ("capacities", "Traffic volume", "If it holds flow,"),
        ("capacities", "spread_min", "a shorter per_min"),
        ("capacities", "Window (min)", "If it holds per_min,"),
        ("flights", "max_delay", "If it holds max_late_min,"),
        ("flights", "Max early", "If it holds max_early_min,"),
        ("flights", "exempt", "0 for max_early_min and max_late_min"),
        ("flights", "cancelled", "Every row counts"),
        ("flights", "registraton", "If it holds registration,"),
        ("routes", "valid_from", "open all day"),
        ("crossings", "exit", "If it holds exit_min,"),
        ("flows", "ADES", "If it holds destination,"),
        ("flows", "airline", "cannot pick an operator"),
        ("flows", "wake category", "and via alone"),
        ("airports", "capacity", "capacities table"),
        ("delays", "probability", "If it holds weight,"),
        ("staffing", "min_sectors", "Only the most"),
        ("transfers", "passenger", "If it holds passengers,"),
    ],
)
def test_a_column_that_seems_to_count_is_warned_of(table, heading, remedy):
    [warning] = warnings_for(table, heading)
    assert warning.startswith(f"{table}: the column {heading!r} is not read. ")
    assert remedy in warning


@pytest.mark.parametrize("table", SCHEMAS)
def test_remarks_are_not(table):
    for heading in ("", "Unnamed: 0", "name", "Notes", "description", "source"):
        assert warnings_for(table, heading) == []


def with_column(folder, name, value):
    flights = pd.read_csv(io.StringIO(TINY["flights"]), dtype=str, keep_default_na=False)
    flights[name] = ["", value, "", ""]
    return read_day(write_tiny(folder, flights=flights.to_csv(index=False)))


@pytest.mark.parametrize(
    ("name", "value"), [("max_early_min", 0), ("max_late_min", 1440), ("cancel_cost_min", 90.5)]
)
def test_a_flights_own_freedom_is_part_of_the_day(tmp_path, name, value):
    day = with_column(tmp_path / "day", name, value)
    write_day(day, tmp_path / "copy")
    copy = read_day(tmp_path / "copy")
    assert (copy.flights[name].dropna().tolist(), format_of(copy)) == ([value], 3)
    assert copy.day_id == day.day_id != tiny_day().day_id
    empty = with_column(tmp_path / "day", name, "")
    assert (empty.day_id, format_of(empty)) == (tiny_day().day_id, 1)


@pytest.mark.parametrize(
    ("name", "value", "fault"),
    [
        ("max_early_min", "-15", "is negative.\nGive a value from 0 to 1440"),
        ("max_late_min", "1441", "is out of range.\nGive a value from 0 to 1440"),
        ("max_late_min", "2:30", "is not a whole number.\nWrite it like 12"),
        ("cancel_cost_min", "never", "is not a number.\nWrite it like 12.5"),
        ("cancel_cost_min", "100001", "is out of range.\nGive a value from 0 to 100000"),
    ],
)
def test_a_bad_freedom_gets_its_row_and_a_remedy(tmp_path, name, value, fault):
    with pytest.raises(InputError, match=f"flights.csv, row 3: {name} '{value}' {fault}"):
        with_column(tmp_path, name, value)
