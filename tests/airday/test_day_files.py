"""However a day is saved, it is the same day."""

import gzip
from datetime import datetime

import openpyxl
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from airday.files.day_files import write_day
from airday.tables.times import parse_epoch_seconds
from sectorwise import InputError, day_from_frames, read_day
from tests.support.days import TINY, tiny_day, tiny_frames, write_tiny

TINY_ID = "3889c4feabf4c0cf"
SAVINGS = {
    "plain": lambda text: text.encode(),
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "utf-16": lambda text: text.replace(",", "\t").encode("utf-16"),
    "utf-16 unmarked": lambda text: text.encode("utf-16-le"),
    "semicolons": lambda text: text.replace(",", ";").encode(),
    "separator hint": lambda text: ("sep=;\n" + text.replace(",", ";")).encode(),
    "windows line ends": lambda text: text.replace("\n", "\r\n").encode(),
    "old mac line ends": lambda text: text.replace("\n", "\r").encode(),
    "title": lambda text: ("Summer 2017, as filed\n\n" + text).encode(),
    "empty rows": lambda text: text.replace("\n", "\n\n,,\n").encode(),
    "spaces": lambda text: text.replace(",", " , ").encode(),
    "quotes": lambda text: ('"' + text.replace(",", '", "').replace("\n", '"\n"')[:-1]).encode(),
    "headings": lambda text: text.replace("_id", " ID").replace("_min", " (min)").encode(),
    "other columns": lambda text: text.replace("\n", ",note\n").encode(),
    "reversed rows": lambda text: "\n".join(text.split()[:1] + text.split()[:0:-1]).encode(),
    "compressed": lambda text: gzip.compress(text.encode()),
}


@pytest.mark.parametrize("save", SAVINGS.values(), ids=SAVINGS)
def test_csv_as_people_save_it(tmp_path, save):
    for name, text in TINY.items():
        (tmp_path / f"{name.title()}.CSV").write_bytes(save(text))
    day = read_day(tmp_path)
    assert (day.day_id, day.warnings) == (TINY_ID, ())


def test_ids_stay_text(tmp_path):
    flights = read_day(write_tiny(tmp_path, flights=("\nA,", "\n1E5,"))).flights
    assert flights["flight_id"].tolist() == ["1E5", "007", "C", "D"]
    assert flights["registration"].tolist() == ["", "", "NA", "NA"]


def test_windows_code_page_is_read_with_a_warning(tiny):
    (tiny / "flights.csv").write_bytes(TINY["flights"].replace("007", "Señor€").encode("cp1252"))
    day = read_day(tiny)
    assert day.flights["flight_id"][1] == "Señor€"
    assert "row 3: not UTF-8" in day.warnings[0]


def test_decimal_commas(tmp_path):
    day = read_day(write_tiny(tmp_path, airports="airport;latitude;longitude\nEHAM;52,308;-4,7\n"))
    assert day.airports.to_numpy().tolist() == [["EHAM", 52.308, -4.7]]


def typed(frame):
    """With real times and numbers, as a notebook or a spreadsheet holds them."""
    times = {
        name: pd.to_datetime(frame[name]) for name in {"departure", "start", "end"} & set(frame)
    }
    numbers = {"duration_min", "entry_min", "capacity"} & set(frame)
    return frame.assign(**times).astype(dict.fromkeys(numbers, float))


def test_parquet(tmp_path):
    for name, frame in tiny_frames().items():
        typed(frame).to_parquet(tmp_path / f"{name}.parquet")
    assert read_day(tmp_path).day_id == TINY_ID


def test_frames_in_another_zone_with_missing_values_and_an_index():
    frames = {name: typed(frame) for name, frame in tiny_frames().items()}
    flights = frames["flights"].replace("", None).set_index("flight_id")
    flights["departure"] = flights["departure"].dt.tz_convert("America/New_York")
    assert day_from_frames(**frames | {"flights": flights}).day_id == TINY_ID


def test_workbook_with_date_cells(tmp_path):
    workbook = openpyxl.Workbook()
    for name, frame in tiny_frames().items():
        sheet = workbook.create_sheet(name.title())
        for row in (["A title"], list(frame), *typed(frame).to_numpy().tolist()):
            sheet.append([v.replace(tzinfo=None) if isinstance(v, datetime) else v for v in row])
    workbook.save(tmp_path / "day.xlsx")
    assert read_day(tmp_path / "day.xlsx").day_id == read_day(tmp_path).day_id == TINY_ID


@pytest.mark.parametrize(
    "text",
    [
        "2017-09-01T20:30Z",
        "2017-09-01 20:30:00",
        "2017-09-01T22:30+02:00",
        "2017-09-02T06:00:00+0930",
        "20170901T2030Z",
        "2017/9/1 20:30",
        "1.9.2017 20:30",
        "01/09/17 8:30 PM",
        "1 Sep 2017 20:30 UTC",
        "Sep 1, 2017 22:30 UTC+2",
        "2017-09-01 20:29:59.999",
    ],
)
def test_spellings_of_a_time(text):
    assert parse_epoch_seconds(text, "dmy") == pd.Timestamp("2017-09-01T20:30Z").timestamp()


def test_end_of_day():
    assert parse_epoch_seconds("2017-09-01 24:00", None) == parse_epoch_seconds("2017-09-02", None)


@pytest.mark.parametrize("text", ["42979.5", "Sep 2017", "1 Sep 20:30", "2017-13-01 10:00", ""])
def test_incomplete_time_is_never_filled_in(text):
    with pytest.raises(ValueError):  # noqa: PT011 - the caller words the message
        parse_epoch_seconds(text, None)


def dated(folder, first, second):
    texts = {
        name: TINY[name].replace("2017-09-01T", f"{first} ").replace("2017-09-02T", f"{second} ")
        for name in ("flights", "capacities")
    }
    return write_tiny(folder, **texts)


def test_ambiguous_dates_name_the_option_that_settles_them(tmp_path):
    folder = dated(tmp_path, "01/09/2017", "02/09/2017")
    with pytest.raises(InputError, match=r"flights\.csv, row 2: .* --date-order dmy"):
        read_day(folder)
    assert read_day(folder, date_order="dmy").day_id == TINY_ID


def test_one_table_settles_the_date_order_for_all(tmp_path):
    day = read_day(dated(tmp_path, "09/12/2017", "09/13/2017"))
    assert day.flights["departure"][0] == pd.Timestamp("2017-09-12T08:00Z")


def test_the_same_date_written_year_first_settles_the_order(tmp_path):
    assert read_day(write_tiny(tmp_path, flights=("2017-09-01T", "9/1/2017 "))).day_id == TINY_ID


def test_tables_that_disagree_on_the_date_order(tmp_path):
    with pytest.raises(InputError, match=r"has the day first, but .* has the month first"):
        read_day(dated(tmp_path, "13/09/2017", "09/14/2017"))


def test_any_change_of_content_changes_the_id(tmp_path):
    edits = [("flights", "08:30", "08:31"), ("flights", "NA", "NB"), ("capacities", ",5", ",6")]
    days = [read_day(write_tiny(tmp_path, **{table: (old, new)})) for table, old, new in edits]
    assert len({TINY_ID, *(day.day_id for day in days)}) == 4


@given(st.text(st.characters(codec="utf-8", exclude_categories=["Cc"]) | st.sampled_from('",;\n')))
@pytest.mark.slow
def test_any_id_survives_writing_and_reading(tmp_path_factory, text):
    day = tiny_day(flights=tiny_frames()["flights"].replace("007", f"<{text}>"))
    folder = tmp_path_factory.mktemp("day")
    write_day(day, folder)
    assert read_day(folder).flights["flight_id"][1] == f"<{text}>"


@given(st.sampled_from(list(TINY)), st.integers(0, 250), st.integers(0, 9), st.binary(max_size=4))
def test_damage_gives_a_day_or_an_error_that_names_a_file(tmp_path_factory, name, at, cut, junk):
    folder, content = write_tiny(tmp_path_factory.mktemp("day")), TINY[name].encode()
    (folder / f"{name}.csv").write_bytes(content[:at] + junk + content[at + cut :])
    try:
        outcome = read_day(folder).name
    except InputError as error:
        outcome = str(error)
    assert folder.name in outcome
