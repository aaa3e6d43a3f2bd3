"""When a schedule's flights take off: after taxiing, on the right day and by the right clock."""

import json
from datetime import date

import pytest

from sectorwise import Importing, InputError, import_season
from tests.importers.test_layouts import leg, ssim
from tests.support.sources import legs

DAY = {"date": date(2025, 5, 14)}


@pytest.mark.parametrize(
    ("headings", "values", "options", "flown"),
    [
        ("departure,arrival", "0800,0930", {}, "08:00 90"),
        ("STD,STA", "0800,0930", {}, "08:12 72"),
        ("Scheduled departure (UTC),arrival", "0800,0930", {}, "08:12 72"),
        ("SOBT,ELDT", "0800,0930", {}, "08:12 78"),
        ("STD,air time", "0800,70", {}, "08:12 70"),
        ("STD,Block", "0800,90", {"columns": {"duration_min": "Block"}}, "08:12 72"),
        ("STD,STA", "0800,0930", {"taxi_out_min": 20, "taxi_in_min": 0}, "08:20 70"),
        ("departure,arrival", "0800,0930", {"taxi_out_min": 10}, "08:10 80"),
        ("STD,STA,taxi out,taxi in", "0800,0930,15,9", {}, "08:15 66"),
        ("departure,arrival,taxi out", "0800,0930,15", {}, "08:15 75"),
        ("ETOT,ELDT,taxi out", "0800,0930,15", {}, "08:00 90"),
    ],
)
def test_taxiing(schedule, headings, values, options, flown):
    done = schedule(f"flight,from,to,{headings}\nA,AMS,ZRH,{values}", **DAY, **options)
    assert legs(done.day) == {"A": f"EHAM LSZH 2025-05-14 {flown}"}
    assert ("Take-off is" in str(done.account)) == (flown != "08:00 90")


def test_an_actual_time_taxies_like_the_planned_one(schedule):
    done = schedule("from,to,std,atd\nAMS,ZRH,0800,0830", **DAY)
    assert f"{done.day.flights['actual_departure'][0]:%H:%M}" == "08:42"


def test_a_short_hop_keeps_half_its_time(schedule):
    done = schedule("flight,from,to,std,sta\nA,GCI,JER,0800,0818", **DAY)
    assert legs(done.day) == {"A": "EGJB EGJJ 2025-05-14 08:06 9"}


def test_a_taxi_time_that_cannot_apply_is_not_dropped_in_silence(schedule):
    [warning] = schedule("from,to,etot\nAMS,ZRH,0800", taxi_out_min=9, **DAY).account.warnings
    assert "no taxi-out time is used" in warning
    with pytest.raises(InputError, match="whole minutes from 0"):
        Importing(taxi_in_min=-1)


@pytest.mark.parametrize(
    ("headings", "values", "flown"),
    [
        ("EOBD,EOBT,ETOT", "250514,2352,0006", "15 00:06"),
        ("EOBD,EOBT,ETOT", "250514,0005,0019", "14 00:19"),
        ("EOBD,IOBT,ETOT", "250514,0002,2358", "13 23:58"),
        ("EOBT,ETOT", "2025-05-14 23:52,00:06", "15 00:06"),
    ],
)
def test_the_date_is_the_off_blocks(schedule, headings, values, flown):
    day = schedule(f"ARCID,ADEP,ADES,{headings}\nA,EHAM,LSZH,{values}", **DAY).day
    assert f"2025-05-{flown}" in legs(day)["A"]


def test_an_airports_overnight_arrivals(schedule):
    rows = ["A,JFK,AMS,2230,0540", "B,AMS,LHR,0700,0800", "C,CDG,AMS,0900,1000"]
    done = schedule("\n".join(["flight,from,to,etd,eta", *rows]), **DAY)
    assert legs(done.day)["A"] == "KJFK EHAM 2025-05-13 22:30 430"
    done = schedule("\n".join(["flight,from,to,etd,eta", *rows[1:], rows[0]]), **DAY)
    assert legs(done.day)["A"] == "KJFK EHAM 2025-05-14 22:30 430"
    assert "left on the day before" in done.account.warnings[0]


def test_an_open_period_ends_with_its_carriers(schedule):
    text = ssim("U", leg(1, "AMS LHR", "0520 +0100 0630 +0000", period="00XXX0000XXX00"))
    text = text.replace("0008W23" + " " * 15, "0008W23 29OCT2330MAR24")
    assert schedule(text, name="s.ssim", date=date(2024, 3, 30)).account.flights_kept == 1
    for outside in (date(2023, 10, 28), date(2024, 3, 31)):
        with pytest.raises(InputError, match="does not operate"):
            schedule(text, name="s.ssim", date=outside)


@pytest.mark.parametrize(
    ("mark", "times", "flown"),
    [
        ("Z", "local", "06:00 180"),
        (".000+0000", "local", "06:00 180"),
        ("", "Asia/Kolkata", "02:30 240"),
        (" UTC", "UTC-3", "11:00 240"),
        ("+03:00", "local", "05:00 240"),
    ],
)
def test_clocks(schedule, mark, times, flown):
    row = f"A,AMS,ATH,2025-05-14T08:00:00{mark},2025-05-14T12:00:00{mark}"
    done = schedule(f"flight,from,to,departure,arrival\n{row}", times=times)
    assert legs(done.day) == {"A": f"EHAM LGAV 2025-05-14 {flown}"}


def test_an_unknown_zone_is_refused():
    with pytest.raises(InputError, match="The nearest is 'Europe/Paris'"):
        Importing(times="Europe/Pariss")


def test_a_season_follows_one_zones_clock_and_stays_at_the_stand(tmp_path):
    text = "flight,from,to,std,sta,valid from,valid to\nQQ1,DXB,DOH,1000,1110,2025-03-01,2025-04-30"
    (tmp_path / "s.csv").write_text(text)
    how = {"out": tmp_path / "season", "capacity_share": 1, "times": "Europe/Paris"}
    series = import_season(tmp_path / "s.csv", **how).season.series
    assert series[["departure", "block_min", "last_date"]].to_numpy().tolist() == [
        ["09:00", 70, "2025-03-29"],
        ["08:00", 70, "2025-04-30"],
    ]


def test_codes_beside_names_and_rows_with_no_time(schedule):
    rows = [
        "A,Amsterdam [AMS],ZRH - Zurich,0800,B738 (PH-BXA)",
        "B,Paris (CDG/LFPG),NCE (Nice),0900,Airbus A320 (A320)",
        "C,AMS,ZRH,TBA,",
    ]
    done = schedule("\n".join(["flight,from,to,std,aircraft", *rows]), **DAY)
    columns = ["origin", "destination", "aircraft_type", "registration"]
    assert done.day.flights[columns].to_numpy().tolist() == [
        ["EHAM", "LSZH", "B738", "PH-BXA"],
        ["LFPG", "LFMN", "A320", ""],
    ]
    assert done.account.left_out == {"it has no departure time": 1}


RECORDS = [
    {"flight": name, "departure": {"iata": "AMS", "scheduled": time}, "to": "ZRH", "via": []}
    for name, time in (("A", "2025-05-14T08:00"), ("B", None))
]


@pytest.mark.parametrize(
    "text",
    [
        json.dumps(RECORDS),
        json.dumps({"page": 1, "result": {"flights": RECORDS}}),
        "\n".join(map(json.dumps, RECORDS)),
    ],
    ids=["list", "nested", "lines"],
)
def test_json(schedule, text):
    assert legs(schedule(text, name="s.json").day) == {"A": "EHAM LSZH 2025-05-14 08:12 56"}


@pytest.mark.parametrize(("text", "fault"), [('{"a": 1}', "no table"), ("[{", "not readable JSON")])
def test_json_that_is_no_table(schedule, text, fault):
    with pytest.raises(InputError, match=fault):
        schedule(text, name="s.json")


@pytest.mark.parametrize(("year", "aircraft_type"), [(2008, "ZZZZ"), (2024, "REGIONAL")])
def test_yx_is_regional_since_it_is_republics(schedule, year, aircraft_type):
    done = schedule(
        f"FL_DATE,OP_UNIQUE_CARRIER,ORIGIN,DEST,CRS_DEP_TIME\n{year}-05-14,YX,IND,LGA,700"
    )
    assert done.day.flights["aircraft_type"].tolist() == [aircraft_type]
