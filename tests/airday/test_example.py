import numpy as np
import pandas as pd
import pytest
import shapely

from sectorwise import InputError, check, example_day, read_day, solve
from tests.support.commands import sectorwise_json

pytestmark = pytest.mark.slow


@pytest.fixture(scope="module")
def day():
    return example_day(3000, seed=1)


@pytest.fixture(scope="module")
def real_day():
    return example_day(3000, seed=1, real_limits=True)


@pytest.mark.parametrize("real_limits", [False, True])
def test_seed_decides_the_day(real_limits):
    ids = [example_day(100, seed, real_limits=real_limits).day_id for seed in (4, 4, 5)]
    assert ids[0] == ids[1] != ids[2]


def test_the_default_day_is_the_first_releases():
    """NumPy 2.5 draws other numbers from a seed, and the release then made the second day."""
    assert example_day().day_id in ("0360367786a5f140", "83618e1d74f77326")


@pytest.mark.parametrize(("flights", "seed"), [(100, 0), (100, 1), (101, 2), (700, 3)])
def test_is_overloaded_but_can_be_met(flights, seed):
    day = example_day(flights, seed)
    assert (len(day.flights), day.warnings) == (flights, ())
    assert check(day).overloads > 0
    assert solve(day).feasible


@pytest.mark.parametrize(("flights", "seed"), [(100, 0), (101, 2), (700, 3), (3000, 0)])
def test_real_limits_are_each_overloaded_but_can_be_met(flights, seed):
    day = example_day(flights, seed, real_limits=True)
    run = solve(day)
    overloaded = run.loads.query("requested_load > capacity")
    assert set(zip(overloaded["kind"], overloaded["per_min"], strict=True)) == {
        *((kind, 60) for kind in ("sector", "departure", "arrival", "movement")),
        *((kind, 15) for kind in ("departure", "arrival")),
        ("occupancy", 1),
    }
    assert ((overloaded["per_min"] == 60) & (overloaded["start"].dt.minute > 0)).any()
    assert (day.warnings, run.feasible, run.summary.rolling_overloads) == ((), True, 0)


def test_real_limits_are_on_the_same_traffic(day, real_day):
    assert real_day.flights.equals(day.flights)
    assert real_day.routes.equals(day.routes)
    entries = ["route_id", "sector", "entry_min"]
    assert real_day.crossings[entries].equals(day.crossings[entries])


def test_a_flight_is_in_one_sector_at_a_time_until_it_lands(real_day):
    crossings = real_day.crossings
    inside_min = (crossings["exit_min"] - crossings["entry_min"]).groupby(crossings["route_id"])
    assert inside_min.min().min() >= 0
    last_exit_min = crossings.groupby("route_id")["entry_min"].min() + inside_min.sum()
    assert last_exit_min.tolist() == real_day.routes["duration_min"].tolist()


def test_the_command_writes_the_real_limits(tmp_path):
    sectorwise_json("example", "--flights", 100, "--real-limits", "--out", tmp_path / "day")
    assert read_day(tmp_path / "day").day_id == example_day(100, real_limits=True).day_id


def test_has_a_morning_and_an_evening_peak(day):
    per_hour = day.flights["departure"].dt.hour.value_counts()
    midday = per_hour[[12, 13]].max()
    assert min(per_hour[[5, 6, 7]].max(), per_hour[[16, 17, 18]].max()) > 1.1 * midday


def test_aircraft_leave_from_where_they_landed(day):
    came_from = day.flights.groupby("registration")["destination"].shift().dropna()
    assert len(came_from) > 1500
    assert came_from.equals(day.flights["origin"][came_from.index])


def test_airports_are_real_and_flights_start_in_their_first_sector(day):
    airports = day.airports.set_index("airport")
    assert airports.loc["EGLL"].tolist() == pytest.approx([51.47, -0.46], abs=0.02)
    outlines = {
        feature["properties"]["sector"]: shapely.geometry.shape(feature["geometry"])
        for feature in day.sectors["features"]
    }
    assert set(day.crossings["sector"]) <= set(outlines)
    first = pd.merge(day.crossings.drop_duplicates("route_id"), day.routes).join(
        airports, on="origin"
    )
    points = shapely.points(first["longitude"], first["latitude"])
    assert shapely.distance(first["sector"].map(outlines), points).max() < 1


def test_tracks_are_in_the_sectors_that_their_routes_cross(real_day):
    stays = real_day.crossings.query("exit_min - entry_min >= 4").sample(1000, random_state=0)
    features = {f["properties"]["sector"]: f for f in real_day.sectors["features"]}
    tracks = real_day.tracks.groupby("route_id")
    for stay in stays.itertuples():
        track, feature = tracks.get_group(stay.route_id), features[stay.sector]
        longitude, latitude, level = (
            np.interp((stay.entry_min + stay.exit_min - 1) / 2, track["minute"], track[name])
            for name in ("longitude", "latitude", "flight_level")
        )
        outline = shapely.geometry.shape(feature["geometry"])
        assert outline.distance(shapely.Point(longitude, latitude)) < 0.15
        assert feature["properties"]["min_fl"] <= level < feature["properties"]["max_fl"]
    ends = tracks.last()
    assert ends["minute"].tolist() == real_day.routes["duration_min"].tolist()
    assert (ends["flight_level"] == 0).all()


def test_the_command_adds_costs_and_transfers_to_the_same_day(tmp_path):
    flags = ("--flights", 300, "--costs", "--transfers")
    sectorwise_json("example", *flags, "--out", tmp_path / "day")
    day, plain = read_day(tmp_path / "day"), example_day(300)
    assert day.day_id == example_day(300, costs=True, transfers=True).day_id != plain.day_id
    assert (day.warnings, day.capacities.equals(plain.capacities)) == ((), True)
    assert day.estimated_fuel.startswith("Fuel is estimated")
    direct_kg, *_, low_kg = day.routes["fuel_kg"].to_numpy().reshape(-1, 4).T
    assert (low_kg > direct_kg).all()


def test_the_transfers_can_be_kept_and_a_plan_that_ignores_them_breaks_some():
    day = example_day(1500, transfers=True)
    assert len(day.transfers) == 3000
    assert check(day).broken_transfers == 0
    assert check(day, solve(example_day(1500)).plan).broken_transfers > 0
    assert check(day, solve(day).plan).feasible


@pytest.mark.parametrize("flights", [99, 300_001])
def test_size_out_of_range(flights):
    with pytest.raises(InputError, match="100 to 300000"):
        example_day(flights)
