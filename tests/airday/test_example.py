import pandas as pd
import pytest
import shapely

from sectorwise import InputError, check, example_day, solve


@pytest.fixture(scope="module")
def day():
    return example_day(3000, seed=1)


def test_seed_decides_the_day():
    assert example_day(100, 4).day_id == example_day(100, 4).day_id != example_day(100, 5).day_id


@pytest.mark.parametrize(("flights", "seed"), [(100, 0), (100, 1), (101, 2), (700, 3)])
def test_is_overloaded_but_can_be_met(flights, seed):
    day = example_day(flights, seed)
    assert (len(day.flights), day.warnings) == (flights, ())
    assert check(day).overloads > 0
    assert solve(day).feasible


def test_has_a_morning_and_an_evening_peak(day):
    per_hour = day.flights["departure"].dt.hour.value_counts()
    midday = per_hour[[12, 13]].max()
    assert min(per_hour[[5, 6, 7]].max(), per_hour[[16, 17, 18]].max()) > 1.2 * midday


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


@pytest.mark.parametrize("flights", [99, 300_001])
def test_size_out_of_range(flights):
    with pytest.raises(InputError, match="100 to 300000"):
        example_day(flights)
