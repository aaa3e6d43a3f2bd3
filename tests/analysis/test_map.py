"""Tracks and what the maps make of them, here and across 180 degrees."""

import json

import numpy as np
import pandas as pd
import pytest
import shapely

from sectorwise import Rules, day_from_frames, export, solve
from sectorwise_analysis.figures.atlas import UNITS_PER_DEG, Atlas
from sectorwise_analysis.figures.clusters import cluster_panels, routes_drawn_as
from sectorwise_analysis.geography import Tracks, cut_at_date_line
from sectorwise_analysis.review import situation
from sectorwise_analysis.review.flights import AVOIDED, journey_of
from sectorwise_analysis.review.loads import own_loads
from sectorwise_analysis.review.review import Review
from sectorwise_analysis.review.situation import STEP_MIN, Levels
from tests.support.days import random_frames_with_real_limits
from tests.support.oracle import Oracle, minute
from tests.support.tiny_units import at, unit_day
from tests.support.tracks import UPPER, tracked_day

ACROSS_DEG = 176


@pytest.fixture(scope="module")
def reviews():
    return {east_deg: Review(solve(tracked_day(east_deg))) for east_deg in (0, ACROSS_DEG)}


@pytest.mark.parametrize(("east_deg", "longitude"), [(0, 4.5), (ACROSS_DEG, -179.5)])
def test_flights_are_where_their_tracks_put_them(reviews, east_deg, longitude):
    review = reviews[east_deg]

    def flying(side, clock):
        found = situation.airborne(review, Tracks(review.run.day), side, minute(at(clock)))
        return found.set_index("flight_id").iloc[:, :4].T.to_dict("list")

    assert list(flying("requested", "09:10")) == ["007", "C"]
    assert flying("requested", "09:10")["C"] == [longitude, 52, 340, 90]
    assert flying("planned", "09:10")["C"] == [longitude, 50, 300, 90]
    assert flying("planned", "08:10")["A"][1:] == [53, 100, 180]
    assert flying("planned", "09:45")["C"][1:3] == [50, 0]
    assert flying("planned", "07:59") == flying("planned", "11:00") == {}


@pytest.mark.parametrize("east_deg", [0, ACROSS_DEG])
def test_a_reroute_shows_the_hotspot_that_it_avoids(reviews, east_deg):
    review = reviews[east_deg]
    atlas, journey = Atlas(review.run.day), journey_of(review, review.flight_number("C"))
    assert journey.sectors() == {
        "NORTH": (
            AVOIDED,
            ["NORTH is overloaded from 08:00 to 09:00 (peak 3, limit 2)"],
        ),
        "SOUTH": ("Assigned only", []),
    }
    boxes = journey.hotspot_boxes(atlas.tracks, atlas.volumes)
    assert boxes.to_numpy().tolist() == [["NORTH", AVOIDED, 20, 50.25, 0, 400]]
    highest = journey.profiles(atlas.tracks).groupby("side")["flight_level"].max()
    assert highest.to_dict() == {"Requested": 340, "Assigned": 300}

    start, _, steps = atlas.line(atlas.tracks.line(journey.routes["Assigned"])).partition("l")
    assert sum(map(int, steps.split()[::2])) == 8 * UNITS_PER_DEG
    assert start[1:].split() == [str(n) for n in atlas.positions(np.array([[east_deg, 52.0]]))[0]]
    assert atlas.whole_frame[2] < 10 * UNITS_PER_DEG


def test_levels_tell_stacked_sectors_apart(reviews):
    atlas = Atlas(reviews[0].run.day)
    for levels, drawn in {
        Levels(): ["NORTH", "SOUTH", UPPER],
        Levels(390, 390): ["NORTH", "SOUTH"],
        Levels(400, 400): [UPPER],
    }.items():
        assert [sector for sector in atlas.volumes if atlas.outline(sector, levels)] == drawn
    assert Levels(300, 300).hold(np.array([294, 296, 304, 306])).tolist() == [0, 1, 1, 0]


def test_only_open_sectors_are_drawn():
    day, sectors = unit_day(), ["BOTH", "NORTH", "SOUTH"]
    assert situation.open_sectors(day, sectors, minute(at("08:55"))) == ["BOTH"]
    assert situation.open_sectors(day, sectors, minute(at("09:00"))) == ["NORTH", "SOUTH"]


def test_a_sector_is_over_on_the_map_just_when_one_of_its_limits_is():
    frames, rules = random_frames_with_real_limits(0, flights=14), Rules(window_min=8)
    review, oracle = Review(solve(day_from_frames(**frames), rules=rules)), Oracle(frames, rules)
    hotspots = [of for of in oracle.hotspots(oracle.request) if of[0] in ("sector", "occupancy")]
    assert {kind for kind, *_ in hotspots} == {"sector", "occupancy"}
    loads = own_loads(review)
    for step in situation.time_steps(review):
        fullest = situation.fullest_at(loads, "requested", step, airports=False)
        assert set(fullest.query("load > capacity")["location"]) == {
            place for _, place, _, start, end in hotspots if start < step + STEP_MIN and step < end
        }


@pytest.mark.parametrize(
    ("line", "pieces"),
    [
        ([[170, 0], [-170, 10]], [[[170, 0], [180, 5]], [[-180, 5], [-170, 10]]]),
        ([[-170, 0], [180, 1], [170, 2]], [[[-170, 0], [-180, 1]], [[180, 1], [170, 2]]]),
        ([[170, 0], [-180, 1]], [[[170, 0], [180, 1]]]),
        (
            [[179, 0], [-179, 2], [179, 4]],
            [[[179, 0], [180, 1]], [[-180, 1], [-179, 2], [-180, 3]], [[180, 3], [179, 4]]],
        ),
    ],
)
def test_lines_are_cut_at_the_date_line(line, pieces):
    assert [piece.tolist() for piece in cut_at_date_line(np.array(line, float))] == pieces


def test_cluster_maps_follow_the_tracks_wherever_they_are(reviews):
    def routes(day):
        chart = cluster_panels(day, np.array([0, 0, 1, 2])).to_dict(validate=False)
        texts = [text for text in strings_in(chart) if "LineString" in text]
        return [shapely.geometry.shape(json.loads(text)[0]["geometry"]) for text in texts]

    def strings_in(value):
        if isinstance(value, dict | list):
            for part in value.values() if isinstance(value, dict) else value:
                yield from strings_in(part)
        elif isinstance(value, str):
            yield value

    here, across = (routes(review.run.day) for review in reviews.values())
    assert shapely.get_num_coordinates(here).tolist() == [6, 3, 2]
    assert shapely.length(across) == pytest.approx(shapely.length(here), abs=0.5)
    assert "or as straight lines where they have none" in routes_drawn_as(reviews[0].run.day)


def test_geojson_has_both_tracks_of_a_reroute_and_what_it_costs(reviews, tmp_path):
    export(reviews[ACROSS_DEG].run, tmp_path / "run.geojson")
    found = json.loads((tmp_path / "run.geojson").read_bytes())
    features = {
        (of["properties"]["kind"], of["properties"].get("flight_id")): of
        for of in found["features"]
    }
    assert features["flight", "C"]["geometry"] == {
        "type": "MultiLineString",
        "coordinates": [
            [[176, 52, 0], [178, 50, 9144], [180, 50, 9144]],
            [[-180, 50, 9144], [-177, 50, 9144], [-176, 50, 0]],
        ],
    }
    assert features["requested_track", "C"]["geometry"]["coordinates"][0][1] == [178, 52, 10363.2]
    assert ("requested_track", "A") not in features
    assert features["flight", "D"]["geometry"]["coordinates"] == [[-176, 50], [-184, 52]]
    names = ["extra_distance_km", "extra_fuel_kg", "extra_co2_kg", "cost_eur", "fuel_is_estimated"]
    # 100 kg at 0.80 EUR, and 315 kg of CO2 at 80 EUR a tonne.
    assert [features["flight", "C"]["properties"][n] for n in names] == [38, 100, 315, 105.2, True]
    assert [features["flight", "A"]["properties"][n] for n in names] == [0, 0, 0, 0, False]
    assert found["estimated_fuel"].startswith("Some fuel is estimated")


def test_tables_of_flights_have_their_costs(reviews, tmp_path):
    for name in ("run.parquet", "run.xlsx"):
        export(reviews[0].run, tmp_path / name)
    parquet = pd.read_parquet(tmp_path / "run.parquet")
    for flights in (parquet, pd.read_excel(tmp_path / "run.xlsx", "flights")):
        assert flights["cost_eur"].tolist() == [0, 0, 105.2, 0]
    assert parquet.attrs["estimated_fuel"].startswith("Some fuel is estimated")
