import datetime
from itertools import pairwise

import numpy as np
import pandas as pd
import pytest

from airday.importers.build.tracks import thinned
from sectorwise import InputError
from tests.support.days import sample
from tests.support.sources import ARCHIVE, NEST, all_ft, so6

SCHEDULE = "flight,from,to,departure,type{}\nKL1,AMS,MAD,2025-06-27 05:20,A320{}\n"
FILED = (
    "20170901080000:EHAM:DCT:0:0:A:521829N0044551E::Y 20170901081000:X:DCT:200:0:A:x::Y "
    "20170901082000:Y:DCT:{}:0:A:{}::Y 20170901084000:EDDF:DCT:4:300:A:500200N0083414E::Y"
)


def points(day, route_id="R000001"):
    return day.tracks[day.tracks["route_id"] == route_id].drop(columns="route_id").values.tolist()


def so6_track(flight_id, *points):
    """From minutes after 08:00, latitudes, longitudes and levels."""
    return "".join(
        f"A_B EHAM EDDF A320 08{a[0]:02}00 08{b[0]:02}00 {a[3]} {b[3]} 2 KLM{flight_id} 170901 "
        f"170901 {60 * a[1]} {60 * a[2]} {60 * b[1]} {60 * b[2]} {flight_id} 1 1 0\n"
        for a, b in pairwise(points)
    )


@pytest.mark.parametrize(
    ("source", "files", "track"),
    [
        ("so6", {"a.so6": so6(1)}, [[0, 51, 4, 0], [20, 51, 6, 200], [40, 51, 8, 200]]),
        ("nest", NEST, [[0, 51, 4, 0], [20, 51, 6, 200], [40, 51, 8, 200]]),
        ("archive", ARCHIVE, [[0, 51, 4, 0], [40, 51, 8, 200]]),
        (
            "so6",
            {"a.ALL_FT+": "5\n" + all_ft(f86=FILED.format(250, "513000N0003000W"))},
            [[0, 52.308, 4.764, 0], [20, 51.5, -0.5, 250], [40, 50.033, 8.571, 4]],
        ),
    ],
)
def test_each_source_keeps_its_tracks(imported, source, files, track):
    day = imported(source, files, date=datetime.date(2017, 9, 1)).day
    assert points(day) == track
    assert (day.routes["fuel_kg"] > 1500).all()
    assert set(day.routes["fuel_estimated_as"]) == {"A320"}


def test_a_schedules_other_routes_cost_more_than_the_direct_one(imported):
    day = imported("schedule", {"s.csv": SCHEDULE.format("", "").replace("MAD", "MXP")}).day
    direct, *others = day.routes.itertuples()
    assert direct.distance_km == pytest.approx(797, abs=2)
    assert len(others) >= 2
    assert all(1.01 < other.fuel_kg / direct.fuel_kg < 1.1 for other in others)
    assert day.tracks.groupby("route_id")["minute"].max().tolist() == [*day.routes["duration_min"]]


def test_a_schedules_own_figures_set_the_basis_of_its_alternatives(imported):
    plain, own = (
        imported("schedule", {"s.csv": SCHEDULE.format(*more).replace("MAD", "MXP")}).day.routes
        for more in (("", ""), (",Fuel (kg),charges_eur", ",4000,600"))
    )
    assert own.loc[0, ["fuel_kg", "charges_eur", "fuel_estimated_as"]].tolist() == [4000, 600, ""]
    assert set(own["fuel_estimated_as"][1:]) == {"A320"}
    for name, like in (("fuel_kg", "fuel_kg"), ("charges_eur", "distance_km")):
        assert [*own[name] / own[name][0]] == pytest.approx([*plain[like] / plain[like][0]], 1e-3)


def test_fuel_in_another_unit_is_doubted_and_a_negative_one_refused(schedule):
    [warning] = schedule(SCHEDULE.format(",fuel_kg", ",5.2")).account.warnings
    assert "Check its unit" in warning
    assert "EHAM-LEMD" in warning
    with pytest.raises(InputError, match="row 2: fuel_kg '-5' is negative"):
        schedule(SCHEDULE.format(",fuel_kg", ",-5"))


def test_filed_fuel_wins_and_a_route_without_it_is_in_proportion(imported):
    filed = all_ft(f83="2500", f84="300", f86=FILED.format(250, "511200N0064000E"))
    lower = all_ft(
        f7="AA2",
        f86=FILED.format(100, "511200N0064000E"),
        f88="20170901081000:LOW:20170901083000:ES::::::",
    )
    own, other = imported("so6", {"a.ALL_FT+": "5\n" + filed + lower}).day.routes.itertuples()
    assert (own.fuel_kg, own.charges_eur, own.fuel_estimated_as) == (2500, 300, "")
    assert (other.charges_eur, other.fuel_estimated_as) == (300, "A320")
    assert 2550 < other.fuel_kg < 3000


def test_a_part_of_a_track_is_no_saving_and_a_stray_point_no_detour(imported):
    start, top, end = (0, 52.31, 4.76, 0), (20, 51.2, 6.7, 280), (40, 50.03, 8.57, 0)
    whole, part = so6_track(1, start, top, end), so6_track(2, top, end)
    stray = so6_track(3, start, (9, 60, 30, 100), top, (50, *end[1:]))
    result = imported("so6", {"a.so6": whole + part + stray})
    routes = result.day.routes
    assert routes["distance_km"].tolist() == pytest.approx([367] * 3, rel=0.01)
    assert routes["fuel_kg"].tolist() == pytest.approx([routes["fuel_kg"][0]] * 3, rel=0.04)
    assert any("1 routes have no track, or one that strays" in s for s in result.account.assumed)


def test_stand_ins_are_counted(schedule):
    rows = [("KL2", "WXYZ"), ("KL3", ""), ("KL4", "AT76")]
    more = "".join(f"{name},AMS,CDG,2025-06-27 06:2{name[2]},{kind}\n" for name, kind in rows)
    account = schedule(SCHEDULE.format("", "") + more).account
    assert account.stand_ins == {
        "of unknown type, flown as A320": 2,
        "flown as E145, scaled to the published fuel of their own or a similar type": 1,
    }
    assert "2  of unknown type, flown as A320" in str(account)


def test_a_track_over_the_date_line_goes_the_short_way(schedule):
    day = schedule(SCHEDULE.format("", "").replace("AMS,MAD", "AKL,HNL")).day
    assert day.routes["distance_km"][0] == pytest.approx(7090, rel=0.01)
    longitudes = np.array(points(day))[:, 2]
    assert (np.abs(longitudes) > 157).all()
    assert len(longitudes) < 20


def test_thinning_keeps_every_point_near_the_track():
    random = np.random.default_rng(0)
    heading = np.cumsum(random.normal(0, 0.03, (20, 400)), axis=1)
    east, north = 170 + np.cumsum(0.06 * np.cos(heading), 1), np.cumsum(0.06 * np.sin(heading), 1)
    minute = np.arange(400) / 2
    level = np.minimum(20 * np.minimum(minute, minute[::-1]), 340 + 20 * (minute > 90))
    columns = {"minute": np.tile(minute, 20), "flight_level": np.tile(level, 20)}
    columns |= {"longitude": (east.ravel() + 180) % 360 - 180, "latitude": north.ravel()}
    kept = thinned(pd.DataFrame(columns).assign(route=np.arange(20).repeat(400)))
    assert len(kept) < 8000 / 10
    for route, track in kept.groupby("route"):
        x, y, z = (
            np.interp(minute, track["minute"], values)
            for values in (track["longitude"] % 360, track["latitude"], track["flight_level"])
        )
        assert 111 * np.hypot(x - east[route], y - north[route]).max() < 16
        assert np.abs(z - level).max() <= 4


def test_real_filed_fuel_and_tracks(imported):
    text = (sample("ddr2-excerpts") / "test2.ALL_FT+").read_text()
    day = imported("so6", {"a.ALL_FT+": text}).day
    filed = day.flights.merge(day.routes[["route_id", "fuel_kg", "charges_eur", "distance_km"]])
    [flight] = filed.query("origin == 'EDDK'").itertuples()
    assert (flight.fuel_kg, flight.charges_eur) == (4073, 913)
    assert flight.distance_km == pytest.approx(1371, rel=0.01)
    assert set(day.tracks["route_id"]) == set(day.routes["route_id"])
