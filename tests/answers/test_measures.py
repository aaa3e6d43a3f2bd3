"""The regulations and slots of a run, for all and for one operator."""

import io
import json
import zipfile

import pandas as pd
import pytest

from airday.day.limit import Limit
from airday.plans.casa import casa
from airday.plans.traffic import Traffic
from sectorwise import (
    Aim,
    InputError,
    Rules,
    day_from_frames,
    example_day,
    explain,
    export,
    measures,
    solve,
)
from tests.bad_days.test_freedom import EXACT, NOON, THERE_AND_BACK, bad_rules, shuttle
from tests.support.bad_days import random_bad_frames
from tests.support.commands import sectorwise, sectorwise_json
from tests.support.days import tiny_day, tiny_frames
from tests.support.flows import with_random_flows
from tests.support.priced_days import random_priced_frames
from tests.support.tracks import tracked_day

WAITING = Rules(delay_only=True, max_late_min=600)


def assert_adds_up(run):
    found, summary = measures(run), run.summary
    flights, regulations = found.flights, found.regulations.set_index("regulation")
    changed = run.plan.query("departure != requested_departure or route_id != requested_route_id")
    assert sorted(flights["flight_id"]) == sorted(changed["flight_id"])
    assert len(flights) == summary.changed + summary.cancelled
    assert flights["shift_min"].sum() == regulations["shift_min"].sum() == summary.total_shift_min
    assert regulations["cancelled"].sum() == summary.cancelled
    own = flights.groupby("regulation")["shift_min"]
    assert own.sum().to_dict() == regulations["shift_min"].to_dict()
    assert own.size().to_dict() == regulations["flights"].to_dict()
    limited = regulations.drop("unregulated", errors="ignore")
    assert (limited["start"] < limited["end"]).all()
    assert limited["capacity"].notna().all()
    assert limited["shift_min"].is_monotonic_decreasing
    return found


@pytest.mark.parametrize("seed", range(24))
def test_every_change_of_a_best_plan_has_one_regulation(seed):
    day = day_from_frames(**random_bad_frames(seed, flights=8))
    found = assert_adds_up(solve(day, rules=bad_rules(seed), search=EXACT))
    assert "unregulated" not in set(found.flights["regulation"])
    for _, of_limit in found.regulations.sort_values("start").groupby("name"):
        assert (of_limit["start"].array[1:] > of_limit["end"].array[:-1]).all()


@pytest.mark.parametrize("seed", range(4))
def test_the_lists_add_up_with_transfers_and_costs(seed):
    day = day_from_frames(**random_priced_frames(seed))
    run = solve(day, rules=Rules(window_min=6), aim=Aim(objective="cost"))
    cost_eur = assert_adds_up(run).flights["cost_eur"].sum()
    assert cost_eur == pytest.approx(run.summary.cost_eur, abs=0.05)


@pytest.mark.parametrize(
    "aim",
    [{}, {"method": "fcfs"}, {"method": "casa"}, {"robust": True}, {"configure": True}],
    ids=str,
)
def test_the_lists_add_up_for_each_method_and_aim(aim):
    day = example_day(200, real_limits=True, units="configure" in aim)
    run = solve(day, aim=Aim(**aim))
    assert len(assert_adds_up(run).flights) > 0


@pytest.mark.parametrize("seed", range(8))
def test_a_run_of_casa_has_its_own_regulations(seed):
    day = day_from_frames(**random_bad_frames(seed, flights=12))
    run = solve(day, aim=Aim(method="casa"))
    found, allocated = assert_adds_up(run), casa(Traffic(day), Rules())
    columns, is_held = [*Limit.columns(), "start", "end"], allocated.delay_min > 0
    listed = found.flights.merge(found.regulations, on="regulation").set_index("flight_id")
    assert (
        listed.loc[day.flights["flight_id"][is_held], columns].to_numpy().tolist()
        == allocated.regulations.iloc[allocated.regulation[is_held]][columns].to_numpy().tolist()
    )


@pytest.mark.parametrize("method", ["optimise", "fcfs", "casa"])
def test_a_late_aircraft_passes_its_regulation_on(method):
    rules = WAITING if method == "optimise" else Rules()
    run = solve(shuttle(*THERE_AND_BACK), rules=rules, aim=Aim(method=method))
    flights = assert_adds_up(run).flights
    assert set(flights["regulation"]) == {"R1"}
    assert flights["reason"].str.contains("CTOT").tolist() == [True, False, False]
    assert "shares its aircraft with flight back" in flights["reason"][2]


def test_the_lists_add_up_from_now_onwards_and_for_one_operators_priorities():
    day = example_day(200, real_limits=True)
    first = solve(day)
    operator = measures(first).flights["operator"][0]
    for more in ({"now": day.flights["departure"][60]}, {"only_operator": operator}):
        assert_adds_up(solve(day, aim=Aim(earlier=first.folder, **more)))


@pytest.mark.parametrize("method", ["optimise", "casa"])
def test_a_regulation_on_a_flow_names_it_and_has_that_limits_rate(method):
    day = shuttle(("first", "A", "B", 0, ""), ("next", "A", "B", 1, ""), capacity=9)
    on_flow = day.capacities.assign(flow="from A", capacity=1)
    day = day_from_frames(
        **{name: getattr(day, name) for name in ("flights", "routes", "crossings")},
        capacities=pd.concat([day.capacities, on_flow]),
        flows=pd.DataFrame({"flow": ["from A"], "origin": "A"}),
    )
    [row] = assert_adds_up(solve(day, aim=Aim(method=method))).regulations.to_dict("records")
    assert (row["flow"], row["capacity"]) == ("from A", 1)


@pytest.mark.parametrize("seed", range(8))
def test_the_lists_add_up_with_flows(seed):
    day = day_from_frames(**with_random_flows(random_bad_frames(seed, flights=8), seed))
    found = assert_adds_up(solve(day, rules=bad_rules(seed), search=EXACT))
    assert "unregulated" not in set(found.flights["regulation"])


def test_a_flight_that_an_earlier_plan_keeps_moved_is_said_to_have_no_limit():
    first = solve(shuttle(THERE_AND_BACK[0], closed=(55, 61)), rules=WAITING)
    calm = shuttle(THERE_AND_BACK[0], closed=(55, 61), capacity=9)
    found = assert_adds_up(solve(calm, rules=WAITING, aim=Aim(earlier=first.folder)))
    [row] = found.regulations.to_dict("records")
    assert (row["regulation"], row["name"]) == ("unregulated", "No limit holds these flights")
    assert found.flights["reason"][0].startswith("No limit holds it.")
    assert "under 0 regulations" in str(found)


def test_a_closure_is_one_regulation_and_holds_the_aircrafts_later_legs():
    run = solve(shuttle(*THERE_AND_BACK), rules=WAITING)
    found = assert_adds_up(run)
    [row] = found.regulations.to_dict("records")
    assert (row["location"], row["kind"], row["capacity"], row["flights"]) == ("B", "arrival", 0, 3)
    assert [(row[edge] - NOON).seconds // 60 for edge in ("start", "end")] == [60, 400]
    stop = "regulation R1 (a ground stop on B arrivals per 10 min, 13:00 to 18:40, closed)."
    assert found.flights["reason"].tolist()[:2] == [
        f"Its CTOT is 17:40, 340 min late, under {stop}",
        "It leaves at 19:20, 320 min late, because it shares its aircraft with flight out, which "
        f"is under {stop}",
    ]
    why = explain(run, "out")
    assert (why.regulation, why.measure) == ("R1", found.flights["reason"][0])


def test_legs_cancelled_together_share_a_regulation():
    run = solve(shuttle(*THERE_AND_BACK), rules=Rules(cancel_cost_min=100))
    flights = assert_adds_up(run).flights
    assert flights[["flight_id", "action", "regulation"]].to_numpy().tolist() == [
        ["out", "cancel", "R1"],
        ["back", "cancel", "R1"],
    ]
    assert flights[["departure", "arrival", "latest_departure"]].isna().all(axis=None)
    assert explain(run, "on").regulation is None


def test_capacity_is_the_limits_rate_and_not_that_of_a_window_cut_short():
    legs = [(f"F{n}", "A", "B", 0, "") for n in range(3)]
    run = solve(shuttle(*legs, closed=(60, 65), capacity=4), rules=WAITING)
    [row] = assert_adds_up(run).regulations.to_dict("records")
    assert (row["capacity"], row["per_min"], row["flights"], row["rates"]) == (4, 10, 1, "")
    assert "a ground delay programme on B arrivals" in measures(run).flights["reason"][0]


def test_a_queue_through_two_rates_lists_both():
    legs = [(f"F{n}", "A", "B", 0, "") for n in range(2)]
    day = shuttle(*legs, closed=(60, 80))
    tables = {name: getattr(day, name) for name in ("flights", "routes", "crossings")}
    day = day_from_frames(**tables, capacities=day.capacities.replace({"capacity": {99: 1}}))
    [row] = assert_adds_up(solve(day, rules=WAITING)).regulations.to_dict("records")
    assert (row["capacity"], row["rates"]) == (0, "0 from 13:00, 1 from 13:20")


def test_a_run_that_changes_nothing_has_empty_lists(tmp_path):
    run = solve(tiny_day(capacities=tiny_frames()["capacities"].assign(capacity="9")))
    assert str(assert_adds_up(run)) == "No flight is changed."
    export(run, tmp_path / "run.xlsx")
    assert "regulation" in pd.read_excel(tmp_path / "run.xlsx", "changes")
    with pytest.raises(InputError, match="name no operator"):
        measures(run, operator="KL")


@pytest.fixture(scope="module")
def airlines():
    """XB's flight waits for an aircraft that a rival flies first."""
    legs = ("RIVAL1", "A", "B", 0, "N1"), ("own", "B", "A", 120, "N1"), ("calm", "A", "C", 0, "N2")
    return solve(shuttle(*legs, operator=["ZZ", "XB", "XB"]), rules=WAITING)


def test_the_command_gives_both_lists(airlines, tmp_path):
    folder = airlines.folder
    assert "under 1 regulation, for 1,320 min" in sectorwise("measures", folder).stdout
    whole = sectorwise_json("measures", folder, "--out", tmp_path / "lists")
    assert whole["flights"][0]["departure"] == "2017-09-01T17:40:00Z"
    for name in ("flights", "regulations"):
        written = pd.read_csv(tmp_path / "lists" / f"{name}.csv")["shift_min"].tolist()
        assert written == [row["shift_min"] for row in whole[name]]
    joined = pd.read_csv(io.StringIO(sectorwise("measures", folder, "--csv").stdout))
    assert (joined["shift_min"].sum(), set(joined["location"])) == (1320, {"B"})
    assert "not an empty folder" in sectorwise("measures", folder, "--out", folder, status=2).stderr


def test_an_operator_sees_no_other_flight(airlines, tmp_path):
    for command in (["measures", "--json"], ["measures", "--csv"], ["explain"]):
        said = " ".join(sectorwise(*command, airlines.folder, "--operator", "XB").stdout.split())
        assert "another operator's flight" in said
        assert "RIVAL1" not in said
    sectorwise("export", airlines.folder, "--operator", "XB", "--out", tmp_path / "xb.xlsx")
    with zipfile.ZipFile(tmp_path / "xb.xlsx") as packed:
        assert not any(b"RIVAL1" in packed.read(name) for name in packed.namelist())
    sheets = pd.read_excel(tmp_path / "xb.xlsx", sheet_name=None)
    assert list(sheets) == ["changes", "regulations", "flights", "summary"]
    assert sheets["changes"]["flight_id"].tolist() == ["own"]
    assert sheets["regulations"]["shift_min"].tolist() == [640]
    export(airlines, tmp_path / "xb.parquet", operator="XB")
    exported = pd.read_parquet(tmp_path / "xb.parquet")
    assert exported.set_index("flight_id")["regulation"].to_dict() == {"own": "R1", "calm": ""}


def test_an_operators_cancellation_names_no_other_flight(tmp_path):
    legs = ("RIVAL1", "A", "B", 0, "N1"), ("own", "B", "A", 120, "N1")
    run = solve(shuttle(*legs, operator=["ZZ", "XB"]), rules=Rules(cancel_cost_min=100))
    export(run, tmp_path / "xb.parquet", operator="XB")
    [reason] = pd.read_parquet(tmp_path / "xb.parquet")["cancelled_because"]
    assert reason.startswith("It is cancelled because it shares its aircraft with another operator")


def test_an_operators_geojson_has_its_own_tracks(tmp_path):
    day = tracked_day()
    names = ("routes", "crossings", "capacities", "airports", "tracks", "sectors")
    flights = day.flights.assign(operator=["KL", "KL", "BA", "BA"])
    run = solve(day_from_frames(flights=flights, **{name: getattr(day, name) for name in names}))
    drawn = []
    for operator in (None, "BA"):
        export(run, tmp_path / "run.geojson", operator=operator, replace=True)
        features = json.loads((tmp_path / "run.geojson").read_bytes())["features"]
        drawn.append([of for of in features if of["properties"]["kind"] == "flight"])
    assert drawn[1] == drawn[0][2:]


def test_an_unknown_operator_gets_a_suggestion(airlines, tmp_path):
    for command in (["measures"], ["explain"], ["export", "--out", tmp_path / "xb.xlsx"]):
        said = sectorwise(*command, airlines.folder, "--operator", "xb", status=2).stderr
        assert "no operator 'xb'. The nearest is 'XB'." in said
    with pytest.raises(InputError, match="all operators"):
        export(airlines, tmp_path / "xb.graphml", operator="XB")
    assert list(tmp_path.iterdir()) == []
