"""Each column's clock, and dates and times that are never filled in silently."""

from datetime import date

import pytest

from airday.tables.weekdays import days_of_operation
from sectorwise import InputError
from tests.support.sources import legs

MONDAY = {"date": date(2024, 7, 1)}


@pytest.mark.parametrize(
    ("headings", "values", "options"),
    [
        ("STD (LT),STA (UTC)", "2024-07-01 01:00,2024-07-01 02:00", {}),
        ("DepartureUTC,ArrivalLocal", "2024-06-30 23:00,2024-07-01 05:00", {}),
        ("departure_local,departure_utc,arrival", "2024-07-01 09:09,2024-06-30 23:00,02:00", {}),
        ("local departure,arrival", "01:00,05:00", MONDAY),
        ("departure,arrival_z", "01:00,02:00", MONDAY | {"times": "local"}),
        ("date_local,std_utc,sta", "2024-07-01,23:00,02:00", {}),
        ("date_utc,std_local,sta", "2024-06-30,01:00,05:00", {}),
        ("day,std,sta", "2024-06-30,23.00,2.00", {}),
        ("date,std,sta", "2024-06-30,2300.00,200.00", {}),
        ("date,std,sta", "2024-06-30,11 PM,02:00 (+1)", {}),
        ("date,std,sta", "2024-07-01,01:00+02:00,0500+0300", {}),
        ("date,dep time,arr time", "20240630.0,2300Z,0200+1", {}),
    ],
)
def test_one_flight_in_many_spellings(schedule, headings, values, options):
    text = f"flight,from,to,{headings}\nA,AMS,ATH,{values}"
    day = schedule(text, taxi_out_min=0, taxi_in_min=0, **options).day
    assert legs(day) == {"A": "EHAM LGAV 2024-06-30 23:00 180"}


def test_a_heading_is_believed_before_the_option(schedule):
    done = schedule("flight,from,to,std utc\nA,AMS,ATH,08:00", times="local", **MONDAY)
    assert " 08:12 " in legs(done.day)["A"]
    assert "--times local does not apply" in done.account.warnings[0]


ON_TIME = "FL_DATE,DAY_OF_WEEK,OP_UNIQUE_CARRIER,ORIGIN,DEST,CRS_DEP_TIME\n{},QQ,ATL,MIA,1200"


@pytest.mark.parametrize(
    ("written", "meant", "why"),
    [
        ("02/08/2021,1", None, None),  # both are Mondays
        ("03/09/2021,5", "2021-09-03", "as the day of the week shows"),
        ("03/09/2021,2", "2021-03-09", "as the day of the week shows"),
        ("3/9/2021,", "2021-03-09", "as in the US"),
        ("03.09.2021,", None, None),
        ("13/9/2021,", "2021-09-13", "as the dates show"),
    ],
)
def test_the_order_of_a_date_is_by_the_tables_evidence(schedule, written, meant, why):
    if meant is None:
        with pytest.raises(InputError, match="--date-order"):
            schedule(ON_TIME.format(written))
        return
    done = schedule(ON_TIME.format(written))
    assert f"{done.day.flights['departure'][0]:%Y-%m-%d}" == meant
    assert why in " ".join(done.account.assumed)


@pytest.mark.parametrize(
    ("headings", "rows", "message"),
    [
        ("std", ["2024-07-01"], "row 2: departure '2024-07-01' has no time of day"),
        ("std", ["1 Jul 2024"], "has no time of day"),
        ("std", ["2024-07-01 00:00:00"] * 3, "has no time of day"),
        ("std,sta", ["2024-07-01 08:00,2024-07-01"], "arrival '2024-07-01' has no time of day"),
        ("std", ["1 Jul 08:00"], "is not a time"),
        ("month,day,std", ["7,1,0800"], "has no date"),
        ("date,std", ["2024-07-01,15.3"], "'15.3' is not a time"),
        ("date,std", ["2024-07-01,15.30", "2024-07-01,6"], "row 3: departure '6' is not a time"),
        ("date,std", ["2024-07-01,6.75"], "is not a time"),
        ("days,std", ["135,0800"], "is a timetable.*--date"),
    ],
)
def test_nothing_is_filled_in(schedule, headings, rows, message):
    with pytest.raises(InputError, match=message):
        schedule("\n".join([f"from,to,{headings}", *(f"AMS,ATH,{row}" for row in rows)]))


@pytest.mark.parametrize(
    ("headings", "rows", "reason"),
    [
        ("date", ["2024-07-01", ""], "it has no date"),
        ("month,day", ["7,1", "7,2"], "it is not of 2024-07-01"),
        ("day", ["Monday", "Tue"], "it does not operate on 2024-07-01"),
        (
            "valid from,valid to",
            ["2024-07-01,9999-12-31", ",2024-06-30"],
            "it does not operate on 2024-07-01",
        ),
    ],
)
def test_date_chooses_rows_and_moves_none(schedule, headings, rows, reason):
    lines = (f"{name},AMS,ATH,0800,{row}" for name, row in zip("AB", rows, strict=True))
    done = schedule("\n".join([f"flight,from,to,std,{headings}", *lines]), **MONDAY)
    assert (list(legs(done.day)), done.account.left_out) == (["A"], {reason: 1})


def test_whole_hours_are_not_taken_for_minutes_in_silence(schedule):
    [warning] = schedule("from,to,std\nAMS,ATH,6\nAMS,FRA,15", **MONDAY).account.warnings
    assert "row 2: departure '6' is read as minutes past midnight" in warning


@pytest.mark.parametrize(
    ("texts", "days"),
    [
        (
            "135|1 3 5|1.3.5..|1-3-5--|1030500|1010100|YNYNYNN|M.W.F..|Mon, Wed, Fri|1,3,5",
            {1, 3, 5},
        ),
        ("12345|1-5|Mo-Fr|X67", {1, 2, 3, 4, 5}),
        ("Daily|1234567", {1, 2, 3, 4, 5, 6, 7}),
        ("Sat-Mon", {6, 7, 1}),
        ("8|weekly|T|X|", set()),
    ],
)
def test_days_of_operation(texts, days):
    assert {days_of_operation(text) for text in texts.split("|")} == {sum(1 << day for day in days)}
