"""A season's tables, as people save them and as they get them wrong."""

import datetime

import pandas as pd
import pytest

from sectorwise import InputError, check_season, read_season
from tests.support.seasons import TINY, tiny_tables, write_season

HEADING = TINY["series"].partition("\n")[0]
CHANGED = f"""{HEADING},historic_departure
C,XA,JFK,BOS,14:20,60,2024-05-06,2024-05-31,0000500,changed,%s
IN,XA,BOS,JFK,12:40,60,2024-05-06,2024-05-31,0000500,historic,
"""
SECOND_ROW = "B,XB,JFK,ORD,%s,120,2024-07-01,2024-07-31,0000500,\n"


@pytest.fixture(scope="module")
def tiny_id(tmp_path_factory):
    return read_season(write_season(tmp_path_factory.mktemp("tiny"))).season_id


@pytest.mark.parametrize(
    "edit",
    [
        *(("14:45", text) for text in ("1445", "14:45:00", "2:45 PM", "14.45", "14h45", "14:45Z")),
        *(("0000500", text) for text in ("500", "5", "....5..", "Fri", "0000100")),
        ("2024-05-31", "31/05/2024"),
        ("2024-05-31", "31 May 2024"),
        ("2024-05-31", "2024-05-31 00:00:00"),
        ("historic", "Historic"),
        (",", ";"),
    ],
    ids=str,
)
def test_other_spellings_give_the_same_season(tmp_path, tiny_id, edit):
    season = read_season(write_season(tmp_path, series=edit))
    assert (season.season_id, season.warnings) == (tiny_id, ())


def test_a_workbook_with_typed_cells_and_rows_in_any_order(tmp_path, tiny_id):
    tables = tiny_tables()
    series = tables["series"].iloc[::-1]
    tables["series"] = series.assign(
        first_date=pd.to_datetime(series["first_date"]),
        days=series["days"].astype(int),
        departure=series["departure"].map(datetime.time.fromisoformat),
    )
    with pd.ExcelWriter(tmp_path / "season.xlsx") as workbook:
        for name, table in tables.items():
            table.to_excel(workbook, sheet_name=name, index=False)
    assert read_season(tmp_path / "season.xlsx").season_id == tiny_id


def test_rows_of_one_series_add_their_dates_once(tmp_path):
    again = SECOND_ROW.replace("07-01", "06-01") % "14:45"
    assert check_season(write_season(tmp_path, series=TINY["series"] + again)).flights == 78 + 4


def test_a_limit_may_have_no_last_date(tmp_path):
    limits = "airport,kind,per_min,capacity,last_date\nJFK,departure,60,2,9999-12-31\n"
    assert check_season(write_season(tmp_path, limits=limits)).requested_overloads == 4


@pytest.mark.parametrize(
    ("table", "text", "said"),
    [
        ("series", ("05-06,2024-05-31", "05-06,2024-05-09"), "row 4: series 'C' has no dates"),
        ("series", ("05-06,2024-05-31", "05-06,2024-05-01"), "row 4: last_date .* is before"),
        ("series", ("06-30,1234567", "06-30,0000000"), "row 2: days '0000000' names no day"),
        ("series", ("2024-06-30,1234567", "2042-06-30,1234567"), "row 2: .* may span 400 days"),
        ("series", TINY["series"] + SECOND_ROW % "14:50", "row 6: .*'14:50', but '14:45' in row 3"),
        ("series", ("14:45", "25:00"), "row 3: departure '25:00' is not a time"),
        ("series", ("14:45", "14"), "row 3: departure '14' is not a time"),
        ("series", ("14:45", "14:45+02:00"), "row 3: .* in UTC"),
        ("series", ("2024-05-31", "2024-05-31T00:00+02:00"), "row 4: last_date has a time of day"),
        ("series", ("historic", "senior"), "row 2: priority 'senior' is unknown"),
        ("series", ("B,XB,JFK,ORD", "B,XB,,"), "row 3: series 'B' has no airport"),
        ("series", CHANGED % "14:12", "row 2: the historic time 14:12 cannot be kept"),
        ("series", CHANGED % "14:00", "row 2: the historic times .* leave 20 minutes"),
        ("series", HEADING, "has no rows"),
        ("limits", ("60,2", "12,2"), "row 2: per_min 12 is no multiple of 5"),
        ("limits", ("departure", "runway"), "row 2: kind 'runway' is unknown"),
        ("turnarounds", ("IN,C", "A,C"), "row 2: .* 'A' lands at ORD, but 'C' leaves from JFK"),
        ("turnarounds", ("IN,C", "IN,Z"), "row 2: outbound 'Z' is no series_id"),
        ("turnarounds", ("IN,C", "C,C"), "row 2: series 'C' is both"),
    ],
)
def test_a_fault_gets_its_row_and_a_remedy(tmp_path, table, text, said):
    with pytest.raises(InputError, match=f"(?s)\\.csv.*{said}") as error:
        read_season(write_season(tmp_path, **{table: text}))
    assert str(error.value).count(".") >= 3


@pytest.mark.parametrize(
    ("table", "text", "said"),
    [
        ("limits", ("JFK", "KJFK"), "row 2: no series uses the airport 'KJFK'. The nearest is"),
        ("limits", ("ORD,arrival", "ORD,departure"), "row 3: no series has a departure at ORD"),
        (
            "limits",
            "airport,kind,per_min,capacity,unit\nJFK,arrival,60,9,passengers\n",
            "state none",
        ),
        ("limits", "airport,kind,per_min,capacity,from\nJFK,arrival,60,9,06:00\n", "start_time"),
        (
            "limits",
            "airport,kind,per_min,capacity,runway\nJFK,arrival,60,9,04L\n",
            "'runway' is not",
        ),
        ("series", ("B,XB,JFK", "B,XB,jfk"), "row 3: origin 'jfk' has no capacity, but 'JFK' has"),
        ("series", ("historic", "changed"), "has no historic_departure"),
        ("series", ("priority", "priorty"), "If it holds priority"),
        (
            "series",
            ("60,2024-05-06,2024-05-31,0000500,other\nIN", "60,2024-05-06,2024-05-31,6,\nIN"),
            "no date",
        ),
        ("turnarounds", ("40,30", "90,30"), "leaves 40 minutes after"),
    ],
)
def test_what_looks_wrong_is_warned_of(tmp_path, table, text, said):
    [warning] = read_season(write_season(tmp_path, **{table: text})).warnings
    assert said in warning


def test_too_many_limits_are_refused_before_any_is_laid_out(tmp_path):
    rows = "".join(f"A{number},arrival,60,9\n" for number in range(3000))
    with pytest.raises(InputError, match="3,000 different limits"):
        read_season(write_season(tmp_path, limits="airport,kind,per_min,capacity\n" + rows))


def test_the_two_unicode_forms_of_an_accent_are_one_name(tmp_path):
    tables = {"series": ("JFK", "Ore\u0301"), "limits": ("JFK", "Or\u00e9")}
    assert check_season(write_season(tmp_path, **tables)).requested_overloads == 4
