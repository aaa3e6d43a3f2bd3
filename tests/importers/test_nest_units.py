import hashlib

import pytest

from airday.day.day import capacities_in_force, counted_crossings
from sectorwise import Search, check, read_day, solve
from tests.support.nest_days import busy_nest
from tests.support.sources import NEST, all_ft, stays, write_files
from tests.support.unit_days import by_clock

DERIVED = {"capacity_share": 0.9, "capacity_every_min": 20, "occupancy": "share"}


@pytest.fixture
def nest(imported):
    """Import the files, with further lines for those whose endings are named."""

    def run(files, more=None, **options):
        files = {name: text + (more or {}).get(name[-3:], "") for name, text in files.items()}
        return imported("nest", files, **{"airspace": (), "capacity_share": None} | options)

    return run


def in_force(day):
    return sorted(by_clock(capacities_in_force(day)[["location", "start", "end", "capacity"]]))


def names(day):
    return sorted(set(day.configurations["configuration"]))


def test_the_units_are_kept_and_the_scheme_gives_the_staffing(nest):
    day = read_day(nest(NEST).folder)
    assert stays(day, "1") == [("WEST", 10, 30), ("EAST", 30, 40)]
    assert day.parts.to_numpy().tolist() == [["BOTH", "EAST"], ["BOTH", "WEST"]]
    assert day.configurations.to_numpy().tolist() == [
        ["ACC", "1", "BOTH"],
        ["ACC", "2", "EAST"],
        ["ACC", "2", "WEST"],
    ]
    assert by_clock(day.openings) == [
        ("ACC", "00:00", "12:00", "1"),
        ("ACC", "12:00", "00:00", "2"),
    ]
    assert by_clock(day.staffing) == [("ACC", "00:00", "12:00", 1), ("ACC", "12:00", "00:00", 2)]
    assert ("WEST", "00:00", "15:00", 30) in by_clock(day.capacities.iloc[:, [0, 2, 3, 4]])
    assert day.warnings == ()


@pytest.mark.parametrize(
    ("seed", "options", "overloads", "shift_min", "departures"),
    [
        (0, {}, 4, 100, "2635c8"),
        (0, DERIVED, 13, 154, "e97e01"),
        (1, {"occupancy": "faa"}, 3, 270, "87be00"),
        (1, DERIVED, 11, 314, "6fd6f0"),
        (3, DERIVED, 11, 302, "b98318"),
    ],
)
def test_a_day_plans_as_when_only_open_sectors_were_imported(
    nest, seed, options, overloads, shift_min, departures
):
    """The figures are those of the importer that kept no units."""
    run = solve(nest(busy_nest(seed), **options).day, search=Search(gap=0))
    assert (run.summary.requested_overloads, run.summary.total_shift_min) == (overloads, shift_min)
    table = run.plan[["flight_id", "departure"]].to_csv(index=False, lineterminator="\n")
    assert hashlib.md5(table.encode()).hexdigest().startswith(departures)


def test_flights_through_parts_that_never_open_keep_their_own(nest):
    files = busy_nest(0)
    day, flown = nest(files).day, [line.split()[:2] for line in files["day_m1.t5"].splitlines()]
    kept = day.flights.merge(day.crossings, on="route_id")[["flight_id", "sector"]]
    assert sorted(kept.to_numpy().tolist()) == sorted(flown)


def test_derived_capacities_cover_every_sector_that_could_open(nest):
    day = nest(busy_nest(0), **DERIVED).day
    rows = day.capacities[day.capacities["kind"].isin(["sector", "occupancy"])]
    hours = (rows["end"] - rows["start"]).groupby([rows["location"], rows["kind"]]).sum()
    assert {key: length.days for key, length in hours.items()} == {
        (sector, kind): 1
        for sector in ("ALL", "AB", "CD", "AC", "BD", "C", "D")
        for kind in ("sector", "occupancy")
    }
    assert rows.query("location == 'BD'")["capacity"].min() > 1


@pytest.mark.parametrize(
    ("lines", "why"),
    [
        ("ACC;BAD;AB\nACC;BAD;C\n", "misses D"),
        ("ACC;BAD;ALL\nACC;BAD;C\n", "holds C twice"),
        ("ACC;BAD;ALL\nACC;BAD;E\n", "adds E"),
    ],
)
def test_a_faulty_configuration_is_left_out_of_the_choice(nest, lines, why):
    sound, done = nest(busy_nest(0)).day, nest(busy_nest(0), {"cfg": lines})
    assert names(sound) == ["1", "2", "2X", "3"]
    assert done.day.day_id == sound.day_id
    assert any(f"BAD of ACC ({why})" in warning for warning in done.account.warnings)


def test_a_centre_that_opens_a_faulty_configuration_keeps_its_limits(nest):
    files = busy_nest(0)
    done = nest(files | {"centres.cfg": files["centres.cfg"].replace("ACC;3;D\n", "")})
    assert done.day.configurations is None
    assert any("ACC (3 misses D)" in warning for warning in done.account.warnings)
    sound = nest(files).day
    assert (in_force(done.day), check(done.day)) == (in_force(sound), check(sound))


def test_a_part_in_two_centres_keeps_the_limits_of_both(nest):
    more = {"cfg": "TMA;1;AC\n", "cos": "01/09/2017;TMA;07:00;07:59;1;E\n"}
    done = nest(busy_nest(0), more)
    assert names(done.day) == ["1", "2", "3"]
    assert in_force(done.day) == sorted(
        [*in_force(nest(busy_nest(0)).day), ("AC", "07:00", "08:00", 7)]
    )
    warnings = " ".join(done.account.warnings)
    assert "2X of ACC (shares AC with TMA)" in warnings
    assert "TMA (1 shares A with ACC)" in warnings


def test_a_given_limit_still_holds_while_its_sector_is_closed(nest, tmp_path):
    table = "location,kind,start,end,capacity\nWEST,sector,2017-09-01,2017-09-02,1\n"
    done = nest(NEST, capacities=write_files(tmp_path, {"own.csv": table}) / "own.csv")
    assert ("WEST", "00:00", "00:00", 1) in in_force(done.day)
    assert any("which --capacities limits while it is closed" in w for w in done.account.warnings)


def test_what_no_route_meets_is_not_listed(nest):
    more = {
        "cfg": "FAR;1;X\nACC;1;Y\nACC;2;Y\n",
        "cos": "01/09/2017;FAR;00:00;23:59;1;E\n",
    }
    assert nest(NEST, more).day.day_id == nest(NEST).day.day_id


def with_crossings(*visits):
    """Of flight 1, which leaves at 08:00, as a sector and two numbers of seconds after that."""
    lines = [
        f"1 {sector} {1504252800 + entry_s} {1504252800 + exit_s} 100 200 0 0 A_B ##A_B 75 1\n"
        for sector, entry_s, exit_s in visits
    ]
    return NEST | {"day_m1.t5": "".join(lines)}


@pytest.mark.parametrize(
    ("visits", "in_both"),
    [
        ([("WEST", 600, 1199.6), ("EAST", 1200.2, 1800)], [[10, 30]]),
        ([("WEST", 600, 900), ("BOTH", 900, 1800)], [[10, 30]]),
    ],
    ids=["a gap of under a second", "a crossing of the group itself"],
)
def test_untidy_crossings_give_the_collapsed_sector_its_entries(nest, visits, in_both):
    crossings = counted_crossings(nest(with_crossings(*visits)).day).query("sector == 'BOTH'")
    assert crossings[["entry_min", "exit_min"]].to_numpy().tolist() == in_both


def test_a_part_left_before_it_is_entered_keeps_its_entry_but_gets_no_occupancy(nest):
    files = {name: text for name, text in NEST.items() if name != "day_m1.so6"}
    files["day.ALL_FT+"] = "4\n" + all_ft(f88="20170901081000:WEST:20170901080500:ES::::::")
    day = nest(files, **DERIVED).day
    assert stays(day, "AA1") == [("WEST", 10, 10)]
    assert "occupancy" not in set(day.capacities["kind"])
