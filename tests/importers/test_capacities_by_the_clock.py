"""Capacities with times of day and no dates, in rows or in a column for each hour."""

import datetime

import pytest

from sectorwise import InputError
from tests.support.sources import NEST, write_files

FLIGHTS = "flight,from,to,departure\nA1,EDDH,EDDM,2025-03-04 09:00\n"
DATE = datetime.date(2025, 3, 4)
LONG = "location,kind,start,end,capacity\n"


@pytest.fixture
def periods(schedule, tmp_path):
    def run(text, date=DATE):
        file = write_files(tmp_path, {"limits.csv": text}) / "limits.csv"
        rows = schedule(FLIGHTS, capacities=file, capacity_share=None, date=date).day.capacities
        return [f"{r.start:%d %H:%M}-{r.end:%d %H:%M} {r.capacity}" for r in rows.itertuples()]

    return run


@pytest.mark.parametrize(
    ("times", "expected"),
    [
        ("6:30,00:00", ["04 06:30-05 00:00 3"]),
        ("0000,2359", ["04 00:00-05 00:00 3"]),
        ("00:00:00,00:00:00", ["04 00:00-05 00:00 3"]),
        ("6,24", ["04 06:00-05 00:00 3"]),
        ("8:00 AM,1:00 PM", ["04 08:00-04 13:00 3"]),
        ("08:00+02:00,12:00+02:00", ["04 06:00-04 10:00 3"]),
        ("22:00,06:00", ["04 00:00-04 06:00 3", "04 22:00-05 00:00 3"]),
    ],
)
def test_times_of_day_are_put_on_the_date(periods, times, expected):
    assert periods(f"{LONG}HAM,departure,{times},3\n") == expected


def test_without_a_date_they_hold_daily_beside_dated_rows(periods):
    text = f"{LONG}HAM,departure,08:00,10:00,3\nMUC,arrival,2025-03-04 09:00,2025-03-04 12:00,5\n"
    assert {"03 08:00-03 10:00 3", "04 08:00-04 10:00 3", "04 09:00-04 12:00 5"} <= set(
        periods(text, None)
    )


@pytest.mark.parametrize(
    "hours",
    [
        "8,9,10",
        "08:00,09:00,10:00",
        "H08,H09,H10",
        "0800,0900,1000",
        "8-9,9-10,10-11",
        "08:00-08:59,09:00-09:59,10:00-10:59",
    ],
)
def test_a_column_for_each_hour(periods, hours):
    text = f"Airport,Kind,{hours}\nHAM,departure,4,,0\n"
    assert periods(text) == ["04 08:00-04 09:00 4", "04 10:00-04 11:00 0"]


def test_sectors_need_no_kind(periods):
    assert periods("Limits\nsector;9;10\nALL;4;5\n") == [
        "04 09:00-04 10:00 4",
        "04 10:00-04 11:00 5",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (f"{LONG}HAM,departure,08:00,2025-03-04 10:00,3\n", "row 2: .* only one is a time of day"),
        (f"{LONG}HAM,departure,08:00,08:00,3\n", "row 2: the period starts and ends at 08:00"),
        (f"{LONG}HAM,departure,22:00,06:00,3\nHAM,departure,05:00,09:00,3\n", "row 3: .*row 2"),
        ("airport,kind,8,9\nHAM,departure,4,many\n", "row 2: capacity 'many'"),
        ("airport,kind,every_min,8,9\nHAM,departure,25,4,4\n", "row 2: .*window of 60 minutes"),
        ("airport,kind,08:00,08:15\nHAM,departure,4,4\n", "row per period"),
        ("airport,kind,0800-0815,0815-0830\nHAM,departure,4,4\n", "per_min"),
        ("airport,kind,23,24\nHAM,departure,4,4\n", "row per period"),
    ],
)
def test_faults_name_the_users_row(periods, text, message):
    with pytest.raises(InputError, match=message):
        periods(text)


def test_in_a_nest_folder(imported, tmp_path):
    file = write_files(tmp_path, {"l.csv": f"{LONG}EHAM,departure,07:00,09:00,77\n"}) / "l.csv"
    rows = imported(
        "nest", NEST, airspace=(), capacities=file, date=datetime.date(2017, 9, 1)
    ).day.capacities
    assert rows.query("capacity == 77")["start"].dt.strftime("%F %R").tolist() == [
        "2017-09-01 07:00"
    ]
