"""The workbook and GeoJSON, where a place has several limits."""

import json
from collections import Counter

import pandas as pd
import pytest

from sectorwise import Rules, day_from_frames, export, solve
from tests.support.days import random_frames_with_real_limits, tiny_day, tiny_frames
from tests.support.oracle import Oracle, as_plan, minute

RULES = Rules(window_min=8)


def placed(*airports):
    return pd.DataFrame({"airport": airports, "latitude": 50.0, "longitude": range(len(airports))})


def sectors_in(run, file):
    export(run, file)
    properties = [feature["properties"] for feature in json.loads(file.read_bytes())["features"]]
    return [of for of in properties if of["kind"] != "flight"]


@pytest.fixture(scope="module", params=[0, 1])
def case(request):
    frames = random_frames_with_real_limits(request.param, flights=14)
    run = solve(day_from_frames(**frames, airports=placed("AAAA", "BBBB", "CCCC")), rules=RULES)
    oracle = Oracle(frames, RULES)
    return run, oracle, {"requested": oracle.request, "planned": as_plan(run.plan)}


def test_the_workbook_lists_the_hotspots_of_request_and_plan(case, tmp_path):
    run, oracle, plans = case
    export(run, tmp_path / "run.xlsx")
    sheet = pd.read_excel(tmp_path / "run.xlsx", "hotspots")
    columns = ["side", "kind", "location", "per_min", "start (UTC)", "end (UTC)"]
    assert sorted(
        (*row, minute(start), minute(end)) for *row, start, end in sheet[columns].to_numpy()
    ) == sorted((side, *hotspot) for side in plans for hotspot in oracle.hotspots(plans[side]))
    ids = sheet["hotspot_id"].dropna().tolist()
    assert ids == [f"H{n + 1}" for n in range(run.summary.requested_hotspots)]


def test_geojson_has_each_sector_once_with_all_its_limits(case, tmp_path):
    run, oracle, plans = case
    sectors = sectors_in(run, tmp_path / "run.geojson")
    assert sorted(sector["location"] for sector in sectors) == ["S1", "S2", "S3", "S4"]
    expected = Counter()
    for side, plan in plans.items():
        for (kind, place, _, capacity, *_), load in oracle.loads(plan).items():
            if kind in ("sector", "occupancy") and load > capacity:
                expected[place, f"{side}_overloads"] += 1
                expected[place, f"{side}_excess"] += load - capacity
        for kind, place, *_ in oracle.hotspots(plan):
            expected[place, f"{side}_hotspots"] += kind in ("sector", "occupancy")
    assert +expected == {
        (sector["location"], name): value
        for sector in sectors
        for name, value in sector.items()
        if name.endswith(("overloads", "excess", "hotspots")) and value
    }


def test_a_calm_day_with_only_occupancy_limits_is_exported(tmp_path):
    frames = tiny_frames()
    day = tiny_day(
        capacities=frames["capacities"].head(2).assign(kind="occupancy"),
        crossings=frames["crossings"].assign(exit_min="21"),
        airports=placed("EHAM", "EDDF", "EGLL"),
    )
    run = solve(day)
    found = [
        (sector["location"], sector["requested_overloads"], sector["requested_peak_pct"])
        for sector in sectors_in(run, tmp_path / "run.geojson")
    ]
    assert found == [("NORTH", 0, None), ("SOUTH", 0, None)]
    export(run, tmp_path / "run.xlsx")
    assert pd.read_excel(tmp_path / "run.xlsx", "hotspots").empty
