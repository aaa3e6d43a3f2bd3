"""Periods with no start or no end."""

import datetime

import pandas as pd
import pytest

from airday.plans.traffic import Traffic
from sectorwise import InputError, check, open_run, solve, what_if
from tests.support.days import tiny_day, tiny_frames
from tests.support.tiny_units import at, unit_day, unit_frames


def limited(start, end, **columns):
    return tiny_day(capacities=tiny_frames()["capacities"].assign(start=start, end=end, **columns))


@pytest.mark.parametrize(
    ("start", "end"),
    [
        ("0001-01-01", "9999-12-31"),
        ("1900-01-01T00:00+01:00", "9999-12-31T23:59:59-05:00"),
        ("01.01.1753", "31.12.2999 24:00"),
        ("1899-12-30", "31 Dec 9999"),
        (datetime.date.min, datetime.datetime.max),  # noqa: DTZ901
    ],
)
def test_the_usual_stand_ins_mean_always(start, end):
    day = limited(start, end)
    assert day.day_id == limited("1970-01-01", "2199-12-31").day_id
    assert day.warnings == ()
    assert check(day).overloads == 1


def test_no_end_makes_no_more_counts_than_a_month_does(home):
    always = limited("0001-01-01", "9999-12-31", every_min=1)
    month = limited("2017-08-15", "2017-09-15", every_min=1)
    assert len(Traffic(always).limits) == len(Traffic(month).limits)
    run = open_run(solve(always).folder)
    assert run.loads.equals(open_run(solve(month).folder).loads)
    assert run.day.day_id == always.day_id


def test_a_year_that_may_be_a_slip_is_warned_of():
    [warning] = limited("2017-09-01", "2917-09-02").warnings
    assert "end '2917-09-02' is so far off that it is read as no end" in warning


def test_only_the_open_side_of_a_period_may_be_so_far_off():
    for start, end in (("9999-01-01", "9999-12-31"), ("0001-01-01", "1900-01-01")):
        with pytest.raises(InputError, match="is not a date and time"):
            limited(start, end)
    with pytest.raises(InputError, match="is not a date and time"):
        tiny_day(flights=tiny_frames()["flights"].assign(departure="9999-12-31"))


def test_staffing_with_no_end_lasts_as_long_as_the_traffic():
    staffing = unit_frames()["staffing"].assign(
        start=["1900-01-01", "2017-09-01T08:00Z"], end=["2017-09-01T08:00Z", "9999-12-31"]
    )
    day = unit_day(staffing=staffing)
    expected = pd.DataFrame(
        {"start": [at("05:00"), at("08:00")], "end": [at("08:00"), at("15:00")]}
    )
    assert day.staffing[["start", "end"]].to_numpy().tolist() == expected.to_numpy().tolist()
    assert any("taken from 2017-09-01T08:00Z to 2017-09-01T15:00Z" in w for w in day.warnings)


def test_a_what_ifs_period_may_have_no_end():
    entry = {"location": "NORTH", "set": 9, "start": "0001-01-01", "end": "9999-12-31T23:59Z"}
    assert what_if(tiny_day(), {"capacity": [entry]}).capacities["capacity"].max() == 9
