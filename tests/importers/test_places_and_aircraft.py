"""Where airports are, against two other sources, and how high made-up routes go."""

import importlib.util
from pathlib import Path

import airportsdata
import numpy as np
import pandas as pd
import pytest

from airday.day.earth import distance_km
from airday.importers.records.airport_history import _uses
from airday.importers.records.airports import Airports

# These have moved to a new site, which only airportsdata knows.
MOVED = {"PAEW", "PAMB", "WALS", "ZSQD"}


@pytest.fixture(scope="module")
def positions():
    """Longitude and latitude of every airport: ours, OpenTravelData's and OpenAP's."""
    codes, airports = list(airportsdata.load()), Airports()
    ours = np.array([airports.find(code)[2:0:-1] for code in codes])
    in_use = {use.icao: use[3:1:-1] for uses in _uses().values() for use in uses if not use.last}
    travel = np.array([in_use.get(code, (np.nan, np.nan)) for code in codes])
    file = Path(importlib.util.find_spec("openap").origin).parent / "data/nav/airports.csv"
    openap = pd.read_csv(file).drop_duplicates("icao").set_index("icao").reindex(codes)
    return np.array(codes), ours, travel, openap[["lon", "lat"]].to_numpy()


def test_no_airport_is_far_from_where_two_other_sources_agree(positions):
    codes, ours, travel, openap = positions
    agree = distance_km(travel, openap) < 4
    is_far = (distance_km(ours, travel) > 5) & (distance_km(ours, openap) > 5)
    assert agree.sum() > 4000
    assert set(codes[agree & is_far]) <= MOVED


def test_no_position_is_minutes_and_seconds_read_as_decimals(positions):
    codes, ours, travel, openap = positions
    fraction, degrees = np.modf(np.abs(ours))
    minutes, seconds = np.divmod((1e4 * fraction).round(2), 100)
    reread = np.sign(ours) * (degrees + minutes / 60 + seconds / 3600)
    now_km, then_km = (
        np.fmin(distance_km(p, travel), distance_km(p, openap)) for p in (ours, reread)
    )
    assert codes[(now_km > 3) & (then_km < 2)].tolist() == []


def test_a_correction_holds_for_the_iata_code_and_in_the_day(schedule):
    day = schedule("flight,from,to,departure\nA1,LGG,LUX,2025-03-04 09:00\n").day
    assert day.airports["latitude"].round(1).tolist() == [50.6, 49.6]


def test_each_kind_of_aircraft_keeps_to_its_levels(schedule):
    tops = {80: ["c152", "M20P", "CN1", "Cessna 172"], 100: ["DHT", "PA34", "BNI"]}
    tops |= {230: ["DH1", "S20", "TBM9", "ATR 72"], 360: ["CR1", "BE40", "ZZZZ"]}
    expected = {name.upper(): top for top, names in tops.items() for name in names}
    rows = [f"F{n},EDDH,LOWW,2025-03-04 09:{n:02},{name}" for n, name in enumerate(expected)]
    day = schedule("\n".join(["flight,from,to,departure,type", *rows])).day
    tracks = day.tracks.merge(day.routes, on="route_id")
    assert tracks.groupby("aircraft_type")["flight_level"].max().to_dict() == expected
    assert day.routes.groupby("aircraft_type")["duration_min"].min()["C152"] > 180
