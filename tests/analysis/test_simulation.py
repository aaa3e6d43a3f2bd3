"""The simulation, against answers that can be worked out on paper."""

from dataclasses import astuple
from statistics import fmean, pvariance

import numpy as np
import pandas as pd
import pytest
from scipy.stats import binom

from airday.plans.traffic import Traffic
from sectorwise import InputError, Rules, Sampling, day_from_frames, simulate
from sectorwise_analysis.delays import delays_from
from sectorwise_analysis.violations import exposure_of, tally
from tests.support.days import random_frames, tiny_day, tiny_frames
from tests.support.oracle import Oracle


def delay_table(*delay_min, weight=np.nan):
    return pd.DataFrame({"delay_min": delay_min, "weight": weight})


def edge_of_the_hour(flights, minutes_before, capacity):
    """Flights that enter NORTH just before nine, when its capacity falls."""
    frames = tiny_frames()
    departure = pd.Timestamp("2017-09-01T08:50Z") - pd.Timedelta(minutes=minutes_before)
    alike = (
        frames["flights"].iloc[[0] * flights].assign(flight_id=range(flights), departure=departure)
    )
    limit = frames["capacities"].head(1).assign(start="2017-09-01T09:00Z", capacity=capacity)
    return tiny_day(flights=alike, capacities=limit)


def test_overloads_follow_the_binomial_distribution():
    day, late = edge_of_the_hour(10, 5, capacity=3), binom(10, 0.3)
    delays = delay_table(0, 4.9, 5, weight=[5, 2, 3])
    result = simulate(day, day.flights, delays=delays, sampling=Sampling(draws=40_000))
    chance = late.sf(3)
    size = sum((count - 3) * late.pmf(count) for count in range(4, 11)) / chance

    low, high = result.sector_overloads_interval
    assert result.tactical.sector_overloads == pytest.approx(chance, abs=0.008)
    assert high - low == pytest.approx(2 * 1.96 * (chance * (1 - chance) / 40_000) ** 0.5, rel=0.02)
    assert result.tactical.mean_excess == pytest.approx(size, abs=0.025)
    assert result.tactical.mean_excess_pct == pytest.approx(100 * result.tactical.mean_excess / 3)
    assert astuple(result.strategic) == (0,) * 6
    [hotspot] = result.hotspots.itertuples()
    assert (hotspot.location, hotspot.start.hour) == ("NORTH", 9)
    assert hotspot.probability == result.tactical.sector_overloads


def test_assumed_delays_are_geometric():
    day = edge_of_the_hour(1, 10, capacity=0)
    result = simulate(day, day.flights, sampling=Sampling(draws=200_000))
    assert result.tactical.sector_overloads == pytest.approx(0.14 * (1 - 1 / 14.5) ** 9, abs=0.002)
    assert (
        result.delays
        == "14% of flights are late, by 14.5 min on average (assumed, with a geometric shape)"
    )


def test_seed_decides_the_draws():
    day = edge_of_the_hour(10, 5, capacity=1)
    one, other, again = (
        simulate(day, day.flights, sampling=Sampling(seed=s)).tactical for s in (1, 2, 1)
    )
    assert one == again != other


def test_with_no_delay_tactical_is_strategic():
    day = tiny_day(delays=delay_table(0))
    result = simulate(day, day.flights, sampling=Sampling(draws=1))
    assert astuple(result.tactical) == astuple(result.strategic) == (1, 0, 1, 0, 50, 0)
    assert result.sector_overloads_interval is result.actual is result.knock_on is None


@pytest.mark.parametrize("seed", range(10))
def test_recounting_moved_entries_equals_recounting_all(seed):
    frames = random_frames(seed, flights=30)
    oracle, traffic = Oracle(frames, Rules()), Traffic(day_from_frames(**frames))
    delays = delays_from(delay_table(0, 0, 0, 1, 7, 30, 75, 150))
    delay_min = delays.draw(4, 30, np.random.default_rng(seed))
    exposure = exposure_of(traffic.limits, traffic.request)
    tallies = tally(exposure, delay_min, np.zeros_like(exposure.load))
    for row, counted in zip(delay_min.T.tolist(), tallies, strict=True):
        late = dict(zip(traffic.day.flights["flight_id"], row, strict=True))
        plan = {key: (at + late[key], route) for key, (at, route) in oracle.request.items()}
        over = [
            (hour, load - hour[3]) for hour, load in oracle.loads(plan).items() if load > hour[3]
        ]
        sizes = [size for hour, size in over if hour[0] == "sector"]
        percent = [100 * size / max(hour[3], 1) for hour, size in over if hour[0] == "sector"]
        moments = [f(values or [0]) for values in (sizes, percent) for f in (fmean, pvariance)]
        assert counted == pytest.approx([len(sizes), len(over) - len(sizes), *moments], abs=1e-6)


def test_actual_counts_what_was_flown():
    frames = tiny_frames()
    flights = frames["flights"].assign(
        actual_departure=["2017-09-01T08:00Z", "", "2017-09-01T10:00Z", "2017-09-01T10:30Z"],
        actual_route_id=["", "", "R3", ""],
    )
    # 007 did not fly, and C went through SOUTH in the same hour as D.
    day = tiny_day(flights=flights, capacities=frames["capacities"].assign(capacity=[1, 0, 9]))
    assert astuple(simulate(day, day.flights).actual) == (1, 0, 2, 0, 200, 0)


@pytest.mark.parametrize(
    ("clusters", "turnaround_min", "knock_on_min", "share"),
    [
        # 30 minutes less 10 spare reach the second flight, and its 50 less 0 the third.
        ("aab", 40, 20 + 50, 20 / 70),
        ("abb", 40, 20 + 50, 50 / 70),
        # With no turnaround to keep, the 50 and 35 minutes on the ground are all spare.
        ("aaa", 0, 0, None),
    ],
)
def test_knock_on_delay_passes_down_a_rotation(clusters, turnaround_min, knock_on_min, share):
    times = ["2017-09-01T08:00Z", "2017-09-01T10:00Z", "2017-09-01T11:50Z"]
    flights = (
        tiny_frames()["flights"].iloc[[2, 3, 2]].assign(flight_id=list("XYZ"), departure=times)
    )
    closed = tiny_frames()["capacities"].head(1).assign(start="2017-09-01T13:30Z", capacity=0)
    result = simulate(
        tiny_day(flights=flights, capacities=closed),
        flights.assign(cluster=list(clusters)),
        delays=delay_table(30),
        sampling=Sampling(draws=3, reactionary=True),
        turnaround_min=turnaround_min,
    )
    assert astuple(result.knock_on) == (2, 90, knock_on_min, share)
    # The third flight enters NORTH at 12:10, and meets the closure only if it is 80 minutes late.
    assert result.tactical.sector_overloads == (knock_on_min > 0)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("", "is empty"),
        ("delay_min\n", "is empty"),
        ("delay_min\n0\n-5\n", "row 3: delay_min '-5' is negative"),
        ("delay_min\nten\n", "row 2: delay_min 'ten' is not a number"),
        ("delay_min\n1\n2,5\n", "row 3: '5' stands beyond the last column"),
        ("delay_min,weight\n0,0\n5,0\n", "every weight is 0"),
        ("delay_min,weight\n0,1\n5,\n", "row 3: weight is empty"),
    ],
)
def test_bad_delay_table(tmp_path, text, expected):
    (tmp_path / "late.csv").write_text(text)
    with pytest.raises(InputError, match=rf"late\.csv.*{expected}"):
        simulate(tiny_day(), tiny_frames()["flights"], delays=tmp_path / "late.csv")
