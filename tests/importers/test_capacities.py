"""Rolling and occupancy limits, derived or given."""

from collections import Counter

import pandas as pd
import pytest

from airday.day.day import capacities_in_force
from sectorwise import Importing, InputError, check, read_day, solve
from tests.support.commands import sectorwise, sectorwise_json
from tests.support.days import sample
from tests.support.sources import GEOJSON, NEST, all_ft, so6, write_files

# They enter WEST from 08:45 to 09:15, three in each clock hour, and each stays for 20 minutes.
CLOCKS = ("08:35", "08:40", "08:45", "08:55", "09:00", "09:05")
BUNCH = {"day.so6": "".join(so6(n, clock) for n, clock in enumerate(CLOCKS, start=1))}
HEADING = "location,kind,start,end,capacity,per_min,every_min"
ALL_DAY = "2017-09-01,2017-09-02"


def limits(day, location):
    """As (kind, capacity, per_min, every_min, derived_share), with None for what is empty."""
    rows = day.capacities[day.capacities["location"] == location]
    rows = rows[["kind", "capacity", "per_min", "every_min", "derived_share"]].astype(object)
    return set(rows.where(rows.notna(), None).itertuples(index=False, name=None))


def staying(*minutes):
    """ALL_FT+ flights of different types, which enter WEST together and stay this long."""
    west = "20170901081000:WEST:2017090108{}00:ES::::::"
    lines = [
        all_ft(f5=f"T{n}", f7=f"AA{n}", f88=west.format(10 + stay_min))
        for n, stay_min in enumerate(minutes)
    ]
    return {"day.ALL_FT+": "4\n" + "".join(lines)}


@pytest.fixture
def given(tmp_path):
    def write(*rows, heading=HEADING):
        return write_files(tmp_path, {"given.csv": "\n".join([heading, *rows])}) / "given.csv"

    return write


@pytest.mark.parametrize(("every_min", "peak"), [(None, 3), (20, 6), (1, 6)])
def test_a_share_is_of_the_busiest_hour_as_it_is_counted(imported, every_min, peak):
    day = imported("so6", BUNCH, capacity_share=1, capacity_every_min=every_min).day
    assert limits(day, "WEST") == {("sector", peak, None, every_min, 1)}
    assert check(day).overloads == 0


def test_a_share_of_the_peak_minute_is_rounded_up_and_planned_to(imported):
    done = imported("so6", BUNCH, capacity_share=0.6, capacity_every_min=20, occupancy="share")
    day = read_day(done.folder)
    assert limits(day, "WEST") == {("sector", 4, None, 20, 0.6), ("occupancy", 2, None, None, 0.6)}
    run = solve(day)
    assert (check(day).overloads > 0, run.feasible) == (True, True)
    assert run.summary.derived_capacities == (
        "All capacities are derived, not real: 0.6 of the busiest requested hour; "
        "for occupancy, 0.6 of the busiest requested minute."
    )


@pytest.mark.parametrize(
    ("minutes", "alert"),
    [
        *(((n,), value) for n, value in enumerate((5, 7, 8, 10, 12, 13, 15, 17, 18), start=3)),
        ((0,), 5),
        ((25,), 18),
        ((4, 4, 5), 7),
        ((4, 5), 8),
    ],
)
def test_the_faas_values_go_by_the_mean_stay(imported, minutes, alert):
    day = imported("so6", staying(*minutes), airspace=(), capacity_share=None, occupancy="faa").day
    assert (limits(day, "WEST"), len(day.capacities)) == ({("occupancy", alert, None, None, 0)}, 1)
    assert day.derived_capacities.endswith("2014 alert values, which are starting values.")


def test_the_mean_stay_is_over_flights_with_their_visits_added_up(imported):
    visit = "2017090108{}00:WEST:2017090108{}00:ES::::::"
    twice = f"{visit.format(10, 12)} {visit.format(20, 22)}"
    lines = [all_ft(f7=f"AA{n}", f88=twice) for n in range(3)]
    files = {"day.ALL_FT+": "4\n" + "".join(lines) + all_ft(f7="B", f88=visit.format(10, 22))}
    day = imported("so6", files, airspace=(), occupancy="faa").day
    assert ("occupancy", 10, None, None, 0) in limits(day, "WEST")  # (4 + 4 + 4 + 12) / 4 = 6


@pytest.mark.parametrize(("flights", "warnings"), [(10, 0), (11, 1)])
def test_an_alert_value_far_below_the_traffic_is_doubted(imported, flights, warnings):
    done = imported("so6", staying(*[3] * flights), airspace=(), occupancy="faa")
    assert sum("over twice the FAA's" in warning for warning in done.account.warnings) == warnings


def test_a_nest_sector_is_limited_only_while_open_and_keeps_its_own_capacity(imported):
    day = imported("nest", NEST, airspace=(), capacity_every_min=20, occupancy="share").day
    assert limits(day, "BOTH") == {
        ("sector", 1, None, None, None),
        ("occupancy", 2, None, None, 0.9),
    }
    assert ("sector", 1, None, 20, 0.9) in limits(day, "EAST")
    both = capacities_in_force(day).query("location == 'BOTH'")
    assert (set(both["start"].dt.hour), set(both["end"].dt.hour)) == ({0}, {12})


def test_given_rows_replace_only_their_own_series(imported, given):
    table = given(
        f"WEST,sector,{ALL_DAY},9,60,10",
        f"WEST,sector,{ALL_DAY},4,20,",
        f"WEST,occupancy,{ALL_DAY},7,,",
        f"EAST,occupancy,{ALL_DAY},8,5,",
        f"FRA,arrival,{ALL_DAY},2,15,",
    )
    done = imported("so6", BUNCH, capacities=table, capacity_share=1, occupancy="share")
    assert limits(done.day, "WEST") == {
        ("sector", 9, 60, 10, None),
        ("sector", 4, 20, None, None),
        ("occupancy", 7, None, None, None),
    }
    assert limits(done.day, "EAST") > {
        ("occupancy", 8, 5, None, None),
        ("occupancy", 2, None, None, 1),
    }
    assert limits(done.day, "EDDF") > {
        ("arrival", 2, 15, None, None),
        ("arrival", 6, None, None, 1),
    }
    assert done.account.warnings == ()


def test_an_imported_days_table_can_be_given_again(imported):
    first = imported("so6", BUNCH, capacity_every_min=20, occupancy="faa")
    table = first.folder / "capacities.csv"
    same = imported("so6", BUNCH, capacities=table, capacity_share=None)
    assert same.day.day_id == first.day.day_id
    halved = imported("so6", BUNCH, capacities=table, capacity_share=0.5)
    assert limits(halved.day, "WEST") == {
        ("sector", 3, None, 20, 0.5),
        ("occupancy", 18, None, None, 0),
    }
    assert "derives its capacity again" in halved.account.warnings[0]


@pytest.mark.parametrize(
    ("row", "message"),
    [
        (f"WEST,sector,{ALL_DAY},9,60,", "overlaps row 2"),
        (f"WEST,sector,{ALL_DAY},9,30,20", "every_min 20 does not divide the window of 30"),
        (f"WEST,sector,{ALL_DAY},9,50,", "per_min 50 does not divide a day"),
        (f"WEST,sector,{ALL_DAY},9,15 min,", "per_min '15 min' is not a whole number"),
    ],
)
def test_a_bad_given_row_is_named(imported, given, row, message):
    with pytest.raises(InputError, match=f"given.csv, row 3: .*{message}"):
        imported("so6", BUNCH, capacities=given(f"WEST,sector,{ALL_DAY},9,,", row))


@pytest.mark.parametrize(
    ("headings", "window", "meant"),
    [
        ("Per (min),EVERY-MIN", (20, 10), []),
        ("per_minutes,Step", (None, None), ["per_min", "every_min"]),
        ("Window (mins),every_min", (None, 10), ["per_min"]),
        ("per_min,period", (20, None), []),
    ],
)
def test_a_heading_that_looks_like_a_window_is_warned_of(imported, given, headings, window, meant):
    heading = f"location,kind,start,end,capacity,{headings}"
    done = imported(
        "so6", BUNCH, capacities=given(f"WEST,sector,{ALL_DAY},9,20,10", heading=heading)
    )
    assert ("sector", 9, *window, None) in limits(done.day, "WEST")
    assert [warning.partition("is not read. ")[2] for warning in done.account.warnings] == [
        f"If it holds {name}, give it that name." for name in meant
    ]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"capacity_share": 0.9, "capacity_every_min": 25}, "minutes that divide an hour"),
        ({"capacity_share": 0.9, "capacity_every_min": 0}, "minutes that divide an hour"),
        ({"capacity_every_min": 20}, "give --capacity-share too"),
        ({"occupancy": "share"}, "needs the share"),
        ({"occupancy": True}, "Choose share or faa"),
    ],
)
def test_bad_options(options, message):
    with pytest.raises(InputError, match=message):
        Importing(**options)


def test_the_command_derives_what_python_does(imported, tmp_path):
    folder = write_files(tmp_path / "own", BUNCH | {"sky.geojson": GEOJSON})
    command = "import so6 day.so6 --airspace sky.geojson --out day --capacity-share 0.9"
    done = sectorwise(*command.split(), "--capacity-every", 20, "--occupancy", "faa", cwd=folder)
    assert "starting values" in done.stdout + done.stderr
    expected = imported("so6", BUNCH, capacity_every_min=20, occupancy="faa").day
    assert read_day(folder / "day").day_id == expected.day_id


@pytest.mark.reference
def test_a_real_day_just_fits_the_whole_of_its_peaks(tmp_path):
    files = sample("so6-day/sample_m3.so6.7z"), "--airspace", sample("firs/ir-406.geojson")
    derived = "--capacity-share", 1, "--capacity-every", 20, "--occupancy", "share"
    sectorwise_json("import", "so6", *files, *derived, "--out", tmp_path)
    day = read_day(tmp_path)
    assert check(day).overloads == 0
    # The flights inside the busiest sector, counted from the tables alone.
    stays = day.flights.merge(day.crossings.query("sector == 'LFFFUIR'"))
    inside = {
        (stay.flight_id, stay.departure.timestamp() // 60 + minute)
        for stay in stays.itertuples()
        for minute in range(stay.entry_min, max(stay.exit_min, stay.entry_min + 1))
    }
    peak = max(Counter(minute for _, minute in inside).values())
    assert ("occupancy", peak, None, None, 1) in limits(day, "LFFFUIR")


FLOW_HEADING = "location,kind,start,end,capacity,flow"
FLOW_ROW, FLOWS = f"WEST,sector,{ALL_DAY},1,OUT", "flow,origin\nOUT,AMS\n"


@pytest.mark.parametrize("way", ["named", "beside", "sheet"])
def test_capacities_bring_their_flows(imported, given, tmp_path, way):
    files = {"capacities": given(FLOW_ROW, heading=FLOW_HEADING)}
    (flows := tmp_path / ("flows.csv" if way == "beside" else "mine.csv")).write_text(FLOWS)
    if way == "named":
        files["flows"] = flows
    elif way == "sheet":
        with pd.ExcelWriter(tmp_path / "limits.xlsx") as book:
            pd.read_csv(flows).to_excel(book, sheet_name="Flows", index=False)
            pd.read_csv(files["capacities"]).to_excel(book, sheet_name="Limits", index=False)
        files["capacities"] = tmp_path / "limits.xlsx"
    done = imported("so6", BUNCH, capacity_share=1, **files)
    day = read_day(done.folder)
    assert (day.flows["origin"].tolist(), day.day_id) == (["EHAM"], done.day.day_id)
    assert limits(day, "WEST") == {("sector", 3, None, None, 1), ("sector", 1, None, None, None)}
    assert check(day).excess == 4


def test_an_import_names_the_row_of_a_bad_flow(imported, given, tmp_path):
    capacities, flows = given(FLOW_ROW, heading=FLOW_HEADING), tmp_path / "mine.csv"
    with pytest.raises(InputError, match=r"given.csv, row 2: .*no flows table.\nGive --flows"):
        imported("so6", BUNCH, capacities=capacities)
    flows.write_text(FLOWS.replace("AMS", "K*"))
    warnings = imported("so6", BUNCH, capacities=capacities, flows=flows).account.warnings
    assert any("mine.csv, row 2: no route is in the flow 'OUT'" in said for said in warnings)


def test_a_given_capacity_may_have_no_start_and_no_end(imported, given):
    table = given("WEST,sector,1900-01-01,9999-12-31,2", heading="location,kind,start,end,capacity")
    day = read_day(imported("so6", BUNCH, capacities=table).folder)
    assert day.capacities.query("location == 'WEST'")["end"].dt.year.tolist() == [2199]
    assert check(day).overloads > 0
