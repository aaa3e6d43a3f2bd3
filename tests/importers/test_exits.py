"""Every source keeps its exits, and they change neither routes nor ids."""

from dataclasses import replace
from datetime import date

import pandas as pd
import pytest

from airday.day.day import ROUTE_COSTS
from sectorwise import InputError, read_day
from tests.support.sources import ARCHIVE, T5, all_ft, so6, stays

FLIGHTS, _, FIRS = ARCHIVE
BOTH = [("WEST", 10, 30), ("EAST", 30, 40)]
FIRST = {"date": date(2017, 9, 1)}
OWN_SKY = {"airspace": ()}
SCHEDULE = {"s.csv": "flight,from,to,departure,type\n1,LHR,EDDB,2017-09-01T08:00Z,A320\n"}
# The source, its files and options, and the day_id that the first release gave the day.
IMPORTS = {
    "tracks": ("so6", {"a.so6": so6(1)}, {}, "d4ddf4c43e844dd6"),
    "t5": ("so6", {"a.so6": so6(1), "a.t5": T5}, OWN_SKY, "5fd05ae1fd096cf4"),
    "all-ft": ("so6", {"a.ALL_FT+": "4\n" + all_ft()}, OWN_SKY, "849ef53b195c1d19"),
    "points": ("archive", ARCHIVE, FIRST, "697b78758970b3c7"),
    "regions": (
        "archive",
        {name: ARCHIVE[name] for name in (FLIGHTS, FIRS)},
        FIRST | OWN_SKY,
        "6023056367bdb556",
    ),
    "schedule": ("schedule", SCHEDULE, {}, "520ea7ca083a00f2"),
}
STAYS = {
    "tracks": BOTH,
    "t5": BOTH[:1],
    "all-ft": BOTH[:1],
    "points": BOTH,
    "regions": [("EHAAFIR", 0, 15), ("EDGGFIR", 15, 40)],
    "schedule": [("WEST", 32, 44)],
}


def leaving_west_at(*clocks):
    """ALL_FT+ flights AA0, AA1 and so on, which all enter WEST at 08:10."""
    west = "20170901081000:WEST:20170901{}00:ES::::::"
    lines = [
        all_ft(f7=f"AA{n}", f58=f"PHAB{n}", f88=west.format(clock))
        for n, clock in enumerate(clocks)
    ]
    return {"day.ALL_FT+": "4\n" + "".join(lines)}


@pytest.mark.parametrize("case", IMPORTS)
def test_exits_are_kept_and_the_id_is_the_first_releases(imported, case):
    source, files, options, released_id = IMPORTS[case]
    day = read_day(imported(source, files, **options).folder)
    assert stays(day, day.flights["flight_id"][0]) == STAYS[case]
    # The first release estimated no costs. They can change a plan, so they are part of the id.
    unpriced = day.routes.assign(**dict.fromkeys(ROUTE_COSTS, float("nan")))
    assert replace(day, routes=unpriced).day_id == released_id


def test_flown_routes_have_exits_too(imported):
    day = imported("so6", {"a_m1.so6": so6(1), "a_m3.so6": so6(1, "08:12", 350)}).day
    assert stays(day, "1", "actual_route_id") == BOTH[:1]


def test_exits_do_not_part_routes_but_a_far_one_is_listed(imported):
    done = imported("so6", leaving_west_at("0830", "0832", "0833"), **OWN_SKY)
    assert (len(done.day.routes), stays(done.day, "AA2")) == (1, BOTH[:1])
    assert done.notes[["flight_id", "outcome"]].to_numpy().tolist() == [["AA2", "doubtful"]]


def test_an_exit_before_its_entry_is_taken_from_another_flight(imported):
    done = imported("so6", leaving_west_at("0805", "0830"), **OWN_SKY)
    assert stays(done.day, "AA0") == BOTH[:1]
    assert done.notes["flight_id"].tolist() == ["AA0"]


@pytest.mark.parametrize("occupancy", ["share", "faa"])
def test_a_sector_with_an_unknown_exit_gets_no_occupancy_limit(imported, occupancy):
    done = imported("so6", leaving_west_at("0805"), occupancy=occupancy, **OWN_SKY)
    assert pd.isna(done.day.crossings["exit_min"][0])
    assert "occupancy" not in set(done.day.capacities["kind"])
    assert done.account.warnings[-1].endswith("since a route's exit is before its entry: WEST.")


def test_a_given_occupancy_limit_needs_every_exit(imported, tmp_path):
    given = tmp_path / "given.csv"
    given.write_text("location,kind,start,end,capacity\nWEST,occupancy,2017-09-01,2017-09-02,7\n")
    with pytest.raises(InputError, match=r"given.csv, row 2: 'WEST' has an occupancy limit, but"):
        imported("so6", leaving_west_at("0805"), capacities=given, **OWN_SKY)


def test_a_schedules_occupancy_is_said_to_be_made_up(imported):
    assert imported("schedule", SCHEDULE).account.warnings == ()
    [warning] = imported("schedule", SCHEDULE, occupancy="share").account.warnings
    assert "exits of made-up routes" in warning
