from datetime import date

import pytest

from sectorwise import InputError, read_day
from tests.support.sources import ARE, EXP2, NEST, SLS, T5, all_ft, entries, so6, times

BOTH = [("WEST", 10), ("EAST", 30)]


@pytest.mark.parametrize(
    "airspace",
    [
        {},
        {"a.are": ARE, "a.sls": SLS},
        {name: NEST[name] for name in ("sectors.gar", "sectors.gsl")},
    ],
    ids=["geojson", "are", "gar"],
)
def test_tracks_are_cut_in_three_dimensions(imported, airspace):
    files = {"day.so6": so6(1) + so6(2, level=300)} | airspace
    done = imported("so6", files, **({"airspace": ()} if airspace else {}))
    assert (entries(done.day, "1"), entries(done.day, "2")) == (BOTH, BOTH[:1])
    assert read_day(done.folder).day_id == done.day.day_id
    assert done.day.flights["operator"].tolist() == ["KLM", "KLM"]


def test_swapped_levels_cut_a_hole_in_a_sector(imported):
    hole = "4 0 0 0 999 0 0 0 0 0 0 0 0 0 W:hole\n3000 330\n3000 360\n3120 360\n3120 330\n"
    files = {"day.so6": so6(1), "a.are": ARE.replace("001W", "W:1") + hole}
    assert entries(imported("so6", files, airspace=()).day, "1") == [
        ("W", 10),
        ("W", 20),
        ("002E", 30),
    ]


def test_alternatives_are_the_distinct_routes_of_the_day_and_its_history(imported):
    nearly = so6(2, "09:00").replace("094000", "094130")
    history = so6(7, level=350, date="170825") + so6(8, date="170825") + so6(9, kind="B738")
    day = imported("so6", {"day.so6": so6(1) + nearly}, {"old.so6": history}).day
    assert day.flights["route_id"].tolist() == ["R000001"] * 2
    assert day.crossings.groupby("route_id")["sector"].agg(list).tolist() == [
        ["WEST", "EAST"],
        ["WEST"],
    ]


def test_the_second_file_is_what_was_flown_and_no_alternative(imported):
    day = imported("so6", {"a_m3.so6": so6(1, "08:12", 350), "a_m1.so6": so6(1) + so6(2)}).day
    assert times(day, "actual_departure") == {"1": "01 08:12", "2": ""}
    assert entries(day, "1", "actual_route_id") == BOTH[:1]
    assert day.routes["aircraft_type"].tolist() == ["A320", "A320 (actual)"]


def test_ready_crossings_and_registrations(imported):
    files = {"day.so6": so6(1) + so6(2), "day.t5": T5, "day.exp2": EXP2}
    files["day.ALL_FT+"] = "5\n" + all_ft(f3="KLM2")
    done = imported("so6", files, airspace=())
    assert (entries(done.day, "1"), entries(done.day, "2")) == (BOTH[:1], [])
    assert done.day.flights["registration"].tolist() == ["PHXYZ", "PHABC"]
    assert done.account.doubtful == {"it enters none of the sectors": 1}


def test_all_ft_alone_is_traffic(imported):
    text = "4\n" + all_ft() + all_ft(f7="AA2", f20="CA") + all_ft(f7="AA3", f59="M")
    done = imported("so6", {"day.ALL_FT+": text}, airspace=())
    assert entries(done.day, "AA1") == BOTH[:1]
    assert list(done.account.left_out) == ["it was cancelled", "it is military (--keep military)"]


ODD_KINDS = {
    "same-airport": so6(2, pair="EHAM EHAM"),
    "helicopters": so6(3, kind="EC35"),
    "military": so6(4, kind="F16"),
    "overflights": so6(5, pair="KJFK OMDB"),
}


@pytest.mark.parametrize("keep", [(), *ODD_KINDS, "all"])
def test_odd_kinds_are_left_out_and_listed_unless_kept(imported, keep):
    done = imported("so6", {"day.so6": so6(1) + "".join(ODD_KINDS.values())}, keep=keep)
    left = [str(n) for n, kind in enumerate(ODD_KINDS, start=2) if keep not in (kind, "all")]
    assert done.notes["flight_id"].tolist() == left
    assert done.notes["row"].tolist() == [2 * int(n) - 1 for n in left]
    assert (done.account.flights_read, done.account.flights_kept) == (5, 5 - len(left))


def test_defects_are_repaired_and_reported(imported):
    joined = so6(2, "15:00").splitlines(keepends=True)[0] + so6(2, "06:00")
    backwards = so6(3).splitlines(keepends=True)[0].replace("082000", "072000")
    no_zeros = so6(4, "00:05").replace(" 000500", " 500")
    text = so6(1, "23:50") + joined + backwards + no_zeros + so6(5, pair="ZZZZ ZZZZ") * 2
    done = imported("so6", {"day.so6": text})
    assert times(done.day) == {"1": "01 23:50", "2": "01 06:00", "4": "01 00:05", "5": "01 08:00"}
    assert all(entries(done.day, flight) == BOTH for flight in "1245")
    assert (done.account.flights_repaired, sum(done.account.left_out.values())) == (3, 1)


def test_a_mistyped_year_is_named_or_left_out(imported):
    files = {"day.so6": so6(1) + so6(2) + so6(3, date="270901")}
    with pytest.raises(InputError, match=r"day.so6, row 5: flight '3' leaves on 2027-09-01"):
        imported("so6", files)
    assert imported("so6", files, date=date(2017, 9, 1)).notes["flight_id"].tolist() == ["3"]
    with pytest.raises(InputError, match="3 because it does not fly on 2017-01-09"):
        imported("so6", files, date=date(2017, 1, 9))


def test_given_capacities_come_first_and_the_rest_are_derived(imported, tmp_path):
    given = tmp_path / "given.csv"
    given.write_text("Location;Kind;Start;End;Capacity\nFRA;arrival;1.9.2017;13.9.2017;7\n")
    files = {"day.so6": "".join(so6(n) for n in range(1, 12))}
    day = imported("so6", files, capacities=given, capacity_share=0.5).day
    capacity = day.capacities.set_index(["location", "kind"])["capacity"]
    assert (capacity["EDDF", "arrival"], capacity["WEST", "sector"]) == (7, 6)
    assert day.derived_capacities.startswith("Some capacities are derived, not real: 0.5 of")
    alone = imported("so6", files, capacities=given, capacity_share=None)
    assert (len(alone.day.capacities), alone.day.derived_capacities) == (1, None)
    assert (
        "have no hourly capacity (--capacity-share gives them one): EAST, WEST"
        in alone.account.warnings[0]
    )
