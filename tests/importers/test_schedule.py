import datetime

import pandas as pd
import pytest

from sectorwise import Importing, InputError, import_day
from tests.support.sources import times

PLAIN = "flight_id,origin,destination,departure\n"


def test_routes_bend_to_either_side_and_stay_lower(imported):
    text = "From,To,STD,Type\nLHR,EDDB,2017-09-01T08:00Z,A320\n"
    day = imported("schedule", {"s.csv": text}).day
    assert day.flights[["flight_id", "origin"]].to_numpy().tolist() == [["EDDB-LHR-0800", "EGLL"]]
    crossed = day.crossings.groupby("route_id")["sector"].agg(list)
    assert (crossed.iloc[0], crossed.iloc[-1]) == (["WEST"], ["WEST", "EAST"])
    assert day.routes["duration_min"][0] == day.routes["duration_min"].min() == 82


@pytest.mark.parametrize(
    ("text", "options", "utc"),
    [
        (PLAIN + "NA,AMS,FRA,2017-09-01 08:00", {}, "01 08:00"),
        (PLAIN + "NA,AMS,FRA,2017-09-01 08:00", {"times": "local"}, "01 06:00"),
        (PLAIN + "NA,AMS,FRA,2017-09-01 08:00-04:00", {"times": "local"}, "01 12:00"),
        (PLAIN + "NA,AMS,FRA,2017-09-01T08:00Z", {"times": "local"}, "01 06:00"),
        (
            PLAIN + "NA,AMS,FRA,01-09-2017 08:00",
            {"times": "local", "date_order": "dmy"},
            "01 06:00",
        ),
        (PLAIN + "NA,AMS,FRA,5", {"date": datetime.date(2017, 9, 1)}, "01 00:05"),
        ("Flight;From;To;Date;Local departure\nNA;ams;FRA;13.9.2017;24:00", {}, "13 22:00"),
        ("Flight;From;To;Date;STD\nNA;AMS;FRA;2017-09-01;8:00 PM", {}, "01 20:12"),
    ],
)
def test_times(schedule, text, options, utc):
    assert times(schedule(text, **options).day) == {"NA": utc}


@pytest.mark.parametrize(
    ("heading", "date"),
    [
        (
            "Year,Month,DayofMonth,UniqueCarrier,FlightNum,TailNum,Origin,Dest,CRSDepTime,DepTime,TaxiOut",
            "2008,3,9",
        ),
        (
            "FlightDate,Reporting_Airline,Flight_Number_Reporting_Airline,Tail_Number,Origin,Dest,CRSDepTime,DepTime,TaxiOut",
            "2008-03-09",
        ),
        (
            "FL_DATE,OP_UNIQUE_CARRIER,OP_CARRIER_FL_NUM,TAIL_NUM,ORIGIN,DEST,CRS_DEP_TIME,DEP_TIME,TAXI_OUT",
            "3/9/2008 12:00:00 AM",
        ),
    ],
)
def test_on_time_table_on_the_night_that_clocks_go_forward(schedule, heading, date):
    rows = [
        "1,N1,JFK,LAX,130,128.0,10",
        "2,Unknow,JFK,LAX,230,NA,NA",
        "3,N1,JFK,LAX,2400,15,10",
        "4,N4,QQQ,ATL,900,900,5",
    ]
    done = schedule("\n".join([heading, *(f"{date},AA,{row}" for row in rows)]))
    assert list(times(done.day).items()) == [
        ("AA1-JFK-0130", "09 06:40"),
        ("AA2-JFK-0230", "09 07:40"),
        ("AA3-JFK-0000", "10 04:10"),
    ]
    assert list(times(done.day, "actual_departure").values()) == ["09 06:38", "", "10 04:25"]
    assert done.day.flights["registration"].tolist() == ["N1", "", "N1"]
    assert done.notes[["outcome", "row"]].to_numpy().tolist() == [["left out", 5], ["repaired", 3]]


def test_an_hour_that_comes_twice_is_the_first(schedule):
    done = schedule(PLAIN + "A,JFK,LAX,2008-11-02 01:30", times="local")
    assert (times(done.day), done.account.flights_repaired) == ({"A": "02 05:30"}, 1)


def test_an_airport_can_be_added(schedule, tmp_path):
    (tmp_path / "a.csv").write_text("airport,latitude,longitude,tz\nQQQ,30.2,-85.7,America/Chicago")
    done = schedule(
        PLAIN + "A,QQQ,ATL,2008-04-18 09:00", times="local", airports=tmp_path / "a.csv"
    )
    assert times(done.day) == {"A": "18 14:00"}


def test_shared_ids_are_told_apart_and_repeats_left_out(schedule):
    legs = ["=K1,AMS,FRA,2017-09-01 08:00", "=K1,FRA,AMS,2017-09-01 10:00"]
    done = schedule(PLAIN + "\n".join([*legs, legs[0]]))
    assert list(times(done.day)) == ["=K1-AMS-0800", "=K1-FRA-1000"]
    assert "\n'=K1,left out,it repeats" in (done.folder / "import-notes.csv").read_text()


def test_a_workbook_with_date_and_time_cells(schedule, tmp_path):
    expected = schedule("flight,from,to,std,sta\n007,AMS,JFK,2017-09-01 22:00,2017-09-02 06:10")
    cells = {"Flight": ["007"], "From": "AMS", "To": "JFK", "Date": datetime.date(2017, 9, 1)}
    cells |= {"STD": datetime.time(22), "STA": datetime.time(6, 10)}
    pd.DataFrame(cells).to_excel(tmp_path / "s.xlsx", index=False, startrow=2)
    options = Importing(airspace=expected.folder.parent / "w.json", capacity_share=0.9)
    day = import_day("schedule", tmp_path / "s.xlsx", out=tmp_path / "day", importing=options).day
    assert (day.day_id, day.routes["duration_min"][0]) == (expected.day.day_id, 472)


@pytest.mark.parametrize(
    ("rows", "message"),
    [
        ("A,AMS,FRA,01/09/2017 08:00", "row 2: .* day or the month first"),
        ("A,AMS,FRA,0800", "row 2: departure '0800' has no date"),
        ("A,AMS,FRA,2575", "row 2: departure '2575' is not a time"),
        (
            "A,AMS,FRA,2017-09-01 8:00\nB,AMS,FRA,2071-09-01 8:00\nC,AMS,FRA,2017-09-01 8:00",
            "row 3: its date is 2071",
        ),
        ("A,AMS,XXXX,2017-09-01 8:00", "1 because the position or time zone of XXXX"),
        ("", "is kept: there is none"),
    ],
)
def test_bad_schedules(schedule, rows, message):
    with pytest.raises(InputError, match=message):
        schedule(PLAIN + rows)
