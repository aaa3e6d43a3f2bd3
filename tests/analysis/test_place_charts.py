"""What the viewer draws of a place, against the oracle, on seeded days with every kind of limit."""

from functools import cache
from itertools import pairwise
from types import SimpleNamespace

import pytest

from sectorwise import Rules, day_from_frames, solve
from sectorwise_analysis.figures.place import curve_charts
from sectorwise_analysis.review import flights, place
from sectorwise_analysis.review.hotspots import ranked_locations
from sectorwise_analysis.review.loads import SIDES, minute_loads, own_loads, rolling_loads
from sectorwise_analysis.review.review import Review
from tests.support.days import random_frames_with_real_limits
from tests.support.oracle import Oracle, as_plan, minute

pytestmark = [pytest.mark.slow, pytest.mark.parametrize("seed", range(5))]
RULES = Rules(window_min=4)


@cache
def planned(seed):
    frames = random_frames_with_real_limits(seed, flights=8)
    review, oracle = Review(solve(day_from_frames(**frames), rules=RULES)), Oracle(frames, RULES)
    own = own_loads(review)
    return SimpleNamespace(
        frames=frames,
        review=review,
        oracle=oracle,
        own=own,
        plans={"requested": oracle.request, "planned": as_plan(review.run.plan)},
        curves={name: place.place_curves(name, own) for name in ranked_locations(own)},
    )


def count_of(row):
    return (row.kind, row.location, minute(row.start), row.capacity, minute(row.end), row.per_min)


def hotspot_of(row):
    return (row.kind, row.location, row.per_min, minute(row.start), minute(row.end))


@pytest.mark.parametrize("counting", ["own", "rolling", "minute"])
def test_curves_hold_the_oracles_loads_and_hotspots(seed, counting):
    case = planned(seed)
    by_minute = case.frames | {"capacities": case.frames["capacities"].assign(every_min=1)}
    rolling = rolling_loads(case.review, case.own)
    oracle, loads_at = {
        "own": (case.oracle, lambda _: case.own),
        "rolling": (Oracle(case.frames, Rules(every_min=20)), lambda _: rolling),
        "minute": (Oracle(by_minute, RULES), lambda name: minute_loads(case.review, name)),
    }[counting]
    curves = [curve for name in case.curves for curve in place.place_curves(name, loads_at(name))]
    for side, plan in case.plans.items():
        used = place.curve_table(curves).query(f"{side}_load > 0")
        found = dict(zip(map(count_of, used.itertuples()), used[f"{side}_load"], strict=True))
        assert found == {key: n for key, n in oracle.loads(plan).items() if key[1] in case.curves}
        hotspots = {hotspot_of(row) for c in curves for row in c.hotspots(side).itertuples()}
        assert hotspots == {key for key in oracle.hotspots(plan) if key[1] in case.curves}


def test_the_lines_stand_at_each_windows_load_and_break_where_there_is_no_limit(seed):
    case = planned(seed)
    loads = [case.oracle.loads(plan) for plan in case.plans.values()]
    for curves in list(case.curves.values())[:3]:
        shown = place.whole_day(curves)
        for curve, chart in zip(curves, curve_charts(curves, shown), strict=True):
            drawn = {}
            for _, stretch in chart.layer[0].data.groupby("stretch"):
                corners = stretch.sort_values("left").to_dict("records")
                for corner, following in pairwise(corners):
                    for at in range(corner["left"] // 60_000, following["left"] // 60_000):
                        drawn[at] = (corner["Requested"], corner["Planned"], corner["Limit"])
            counts = [count_of(row) for row in curve.windows.itertuples()]
            for at in range(minute(shown.start), minute(shown.end)):
                latest = max((count[2] for count in counts if count[2] <= at), default=None)
                begun = {
                    (loads[0][count], loads[1][count], count[3]): count[4]
                    for count in counts
                    if count[2] == latest
                }
                if at in drawn:
                    room = {values: values[2] - max(values[:2]) for values in begun}
                    assert room[drawn[at]] == min(room.values())
                else:
                    assert min(begun.values(), default=at) <= at


def test_a_heat_map_cell_is_the_fullest_window_that_reaches_into_its_hour(seed):
    case = planned(seed)
    for side, plan in case.plans.items():
        fullest = {}
        for (_, location, start, capacity, end, _), load in case.oracle.loads(plan).items():
            for hour in range(start // 60, (end - 1) // 60 + 1):
                share = load / (capacity or 0.01)
                fullest[location, hour] = max(fullest.get((location, hour), 0), share)
        assert fullest == {
            (cell.location, minute(cell.hour) // 60): cell.load / (cell.capacity or 0.01)
            for airports in (False, True)
            for cell in case.own.fullest_by_hour(side, airports=airports).itertuples()
            if cell.load
        }


def flights_in(case, side, hotspot):
    """Those in one of its overloaded windows."""
    kind, location, per_min, start, end = hotspot
    plan = case.plans[side]
    over = {
        count
        for count, load in case.oracle.loads(plan).items()
        if (*count[:2], count[5]) == (kind, location, per_min)
        and load > count[3]
        and start <= count[2] < end
    }
    return {key for key, trajectory in plan.items() if over & case.oracle.hours(trajectory)}


def test_a_hotspot_lists_the_flights_in_its_windows(seed):
    case = planned(seed)
    curves = [curve for of_place in case.curves.values() for curve in of_place][:8]
    checked = 0
    for curve in curves:
        for row in curve.hotspots("requested").itertuples():
            found = place.period_flights(case.review, [curve], place.Period(row.start, row.end))
            asked = set(found["flight_id"][found["outcome"] != "moved in"])
            assert asked == flights_in(case, "requested", hotspot_of(row))
            checked += 1
    assert checked


def test_a_timeline_names_the_hotspots_that_the_flight_is_in(seed):
    case = planned(seed)
    members = [
        flights_in(case, side, hotspot)
        for side in SIDES
        for hotspot in case.oracle.hotspots(case.plans[side])
    ]
    for key in case.oracle.flights:
        timeline = flights.timeline(case.review, case.review.flight_number(key))
        assert len(flights.hotspots_met(timeline)) == sum(key in inside for inside in members)
