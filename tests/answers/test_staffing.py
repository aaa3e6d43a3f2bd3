"""What-ifs on a day with units, and the comparison of its openings."""

import pytest

from sectorwise import InputError, check, compare, solve, what_if
from tests.support.commands import sectorwise, sectorwise_json
from tests.support.days import tiny_day
from tests.support.unit_days import by_clock, unit_day, write_unit_day

pytestmark = pytest.mark.slow

MORNING = {"start": "2017-09-01T08:30Z", "end": "2017-09-01T10:00Z"}
NIGHT = ("ACC", "00:00", "06:00", 1)


@pytest.fixture
def day(tmp_path):
    return unit_day(tmp_path / "day")


def restaffed(day, *entries):
    return what_if(day, {"staffing": [{"unit": "A*"} | entry for entry in entries]})


@pytest.mark.parametrize(
    ("action", "left"), [({"set": 5}, 5), ({"scale": 0.9}, 2), ({"change": -1}, 2)]
)
def test_an_entry_changes_its_period_alone(day, action, left):
    edited = restaffed(day, MORNING | action)
    assert by_clock(edited.staffing) == [
        NIGHT,
        ("ACC", "06:00", "08:30", 3),
        ("ACC", "08:30", "10:00", left),
        ("ACC", "10:00", "00:00", 3),
    ]
    assert edited.warnings == ()
    assert edited.day_id != day.day_id


def test_entries_apply_in_order_and_cut_nothing_needlessly(day):
    edited = restaffed(day, {"change": 1}, {"scale": 2}, MORNING | {"set": 8})
    assert by_clock(edited.staffing) == [("ACC", "00:00", "06:00", 4), ("ACC", "06:00", "00:00", 8)]


@pytest.mark.parametrize(
    ("entry", "message"),
    [
        ({"change": -1}, "0 sectors from 2017-09-01T00:00Z, .* has 1. Set it to 1"),
        ({}, "give one of set, scale and change"),
        ({"set": 2, "change": 1}, "give one of set, scale and change"),
        ({"change": "-1"}, "change is '-1'. Give a whole number"),
        ({"change": 0.5}, "change is 0.5. Give a whole number"),
        ({"set": 1.5}, "set is 1.5. Give a whole number"),
        ({"unit": "ACX", "set": 2}, "no staffing row has the unit 'ACX'.*'ACC'"),
        ({"unit": 7, "set": 2}, "give a name or a glob in quotes"),
        ({"start": "2017-09-03", "set": 2}, "its period matches nothing"),
        ({"location": "ACC"}, "there is no key 'location'"),
    ],
)
def test_a_bad_entry_is_refused(day, entry, message):
    with pytest.raises(InputError, match=f"staffing entry 1: .*{message}"):
        restaffed(day, entry)


def test_a_day_without_staffing_has_none_to_change():
    with pytest.raises(InputError, match=r"has no staffing to change. Add a staffing table"):
        restaffed(tiny_day(), {"set": 1})


def test_openings_that_lack_staff_are_warned_of_until_they_have_it(day):
    short = restaffed(day, MORNING | {"set": 1})
    [warning] = short.warnings
    assert "'ACC' opens 2 sectors from 2017-09-01T08:30Z, but has staff for 1" in warning
    assert short.openings.equals(day.openings)
    assert restaffed(short, {"set": 2}).warnings == ()


def test_the_command_warns_unless_it_chooses_the_openings(tmp_path):
    (strike := tmp_path / "strike.toml").write_text('[[staffing]]\nunit = "ACC"\nset = 1\n')
    words = ("solve", write_unit_day(tmp_path / "day"), "--what-if", strike)
    assert "but has staff for 1" in sectorwise(*words).stderr
    assert "but has staff for 1" not in sectorwise(*words, "--configure").stderr


def test_a_new_occupancy_limit_holds_while_its_collapsed_sector_is_open(day, tmp_path):
    """007 and C are both in NORTH from 08:55 to 09:00."""
    limit = {"capacity": [{"location": "BOTH", "kind": "occupancy", "limit": 1}]}
    assert check(what_if(day, limit)).overloads == check(day).overloads
    collapsed = unit_day(tmp_path / "collapsed", openings=("TWO", "ONE"))
    assert (check(collapsed).overloads, check(what_if(collapsed, limit)).overloads) == (0, 5)
    assert solve(what_if(collapsed, limit)).summary.overloads == 0


LATER = """unit,start,end,configuration
ACC,2017-09-01T00:00Z,2017-09-01T07:00Z,ONE
ACC,2017-09-01T07:00Z,2017-09-01T07:30Z,ONE
ACC,2017-09-01T07:30Z,2017-09-01T13:00Z,TWO
ACC,2017-09-01T13:00Z,2017-09-01T22:00Z,ONE
"""


def test_compare_gives_the_units_and_hours_that_differ(day, tmp_path):
    a, b = solve(day), solve(unit_day(tmp_path / "later", openings=LATER))
    found = compare(a, b)
    assert by_clock(found.openings) == [
        ("ACC", "06:00", "07:30", "TWO", "ONE", 2, 1, -1),
        ("ACC", "12:00", "13:00", "ONE", "TWO", 1, 2, 1),
        ("ACC", "22:00", "00:00", "ONE", "", 1, 0, -1),
    ]
    assert found.totals.set_index("figure").loc["open_sector_hours"].tolist() == [30, 27.5, -2.5]
    assert compare(a, a).openings.empty


def test_compare_takes_runs_without_units(day):
    plain = solve(tiny_day())
    found = compare(plain, solve(day))
    assert found.openings["difference"].tolist() == [2, 1, 1]
    assert "open_sector_hours" not in found.totals["figure"].tolist()
    assert compare(plain, plain).openings.columns.equals(found.openings.columns)


def test_the_compare_command_shows_the_openings(day, tmp_path):
    runs = [solve(of).folder for of in (day, unit_day(tmp_path / "later", openings=LATER))]
    shown = sectorwise("compare", *runs).stdout
    assert "open_sector_hours" in shown
    assert "2017-09-01T07:30:00Z" in shown.partition("Openings that differ:")[2]
    assert [row["difference"] for row in sectorwise_json("compare", *runs)["openings"]] == [
        -1,
        1,
        -1,
    ]
