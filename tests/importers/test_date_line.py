import pytest
import shapely
from shapely import Polygon, box

from airday.importers.geometry.date_line import valid_area
from sectorwise import read_day
from sectorwise_analysis.geography import sector_outlines
from tests.support.sources import feature, sky, stays, write_files

HALVES = box(170, 40, 180, 55) | box(-180, 40, -170, 55)
JUMPING = [(170, 40), (-170, 40), (-170, 55), (170, 55)]
HOLE = [(-175, 45), (175, 45), (175, 50), (-175, 50)]
WORLD = box(-180, -90, 180, 90)


def circle(latitude):
    return [(longitude, latitude) for longitude in (10.1, 100, -170, -80)]


SHAPES = {
    "jumping": (Polygon(JUMPING), HALVES),
    "0 to 360": (box(170, 40, 190, 55), HALVES),
    "below -180": (box(-190, 40, -170, 55), HALVES),
    "split": (HALVES, HALVES),
    "0 to 360, all west": (box(280, 0, 290, 5), box(-80, 0, -70, 5)),
    "0 to 360, over Greenwich": (box(5, 0, 355, 5), box(-5, 0, 5, 5)),
    "with 180 for -180": (box(-170, 0, 180, 5), box(-180, 0, -170, 5)),
    "points on both sides of the line": (
        Polygon(
            [(170, 40), (180, 40), (-180, 40), *JUMPING[1:3], (-180, 55), (180, 55), (170, 55)]
        ),
        HALVES,
    ),
    "a hole across": (
        Polygon(JUMPING, [HOLE]),
        HALVES - box(175, 45, 180, 50) - box(-180, 45, -175, 50),
    ),
    "a hole on one side": (
        Polygon(JUMPING, [box(-176, 45, -174, 50).exterior]),
        HALVES - box(-176, 45, -174, 50),
    ),
    "north pole": (Polygon(circle(80)), box(-180, 80, 180, 90)),
    "south pole": (Polygon(circle(-70)), box(-180, -90, 180, -70)),
    "a ring round the pole": (Polygon(circle(70), [circle(80)]), box(-180, 70, 180, 80)),
    "a cap from -180 to 180": (
        Polygon([(x, 80) for x in range(-180, 181, 60)]),
        box(-180, 80, 180, 90),
    ),
    "a wedge to the pole": (
        Polygon([(-100, 80), (0, 80), (100, 80), (100, 90), (-100, 90)]),
        box(-100, 80, 100, 90),
    ),
    "the world": (WORLD, WORLD),
    "the world from 0 to 360": (box(0, -90, 360, 90), WORLD),
    "a belt with one straight side": (
        Polygon([(-180, 0), (180, 0), (180, 9), (60, 9), (-60, 9), (-180, 9)]),
        box(-180, 0, 180, 9),
    ),
    "a wide area with one straight side": (
        Polygon([(-100, 0), (100, 0), (100, 9), (0, 9), (-100, 9)]),
        box(-100, 0, 100, 9),
    ),
}


@pytest.mark.parametrize("name", SHAPES)
def test_an_outline_lands_on_the_flat_map_and_stays_there(name):
    given, right = SHAPES[name]
    for outline in (given, shapely.reverse(given)):
        area = valid_area(outline)
        assert area.is_valid
        assert (area ^ right).area < 1e-6
        assert (valid_area(area) ^ right).area < 1e-6


def pacific_files(form):
    ring = [*JUMPING, JUMPING[0]]
    return {
        "geojson": {"p.geojson": sky(feature(Polygon(ring), sector="P", min_fl=0, max_fl=999))},
        "are": {
            "p.are": "5 0 0 0 0 660 0 0 0 0 0 0 0 0 P\n"
            + "".join(f"{60 * y} {60 * x}\n" for x, y in ring)
        },
        "gar": {
            "p.gar": "A;B;5\n" + "".join(f"P;{y};{x % 360}\n" for x, y in ring),
            "p.gsl": "S;P;_;1;_;ES\nA;B;+;0;999\n",
        },
    }[form]


def track(number, pair, latitude, start, end):
    """One segment of an hour."""
    return (
        f"A_B {pair} B77W 080000 090000 350 350 2 X{number} 170901 170901 "
        f"{60 * latitude} {60 * start} {60 * latitude} {60 * end} {number} 1 75 0\n"
    )


@pytest.mark.parametrize("form", ["geojson", "are", "gar"])
def test_tracks_cross_a_pacific_sector_once_and_europe_misses_it(imported, form):
    tracks = track(1, "RJAA KSFO", 47, 160, -160) + track(2, "KSFO RJAA", 47, -160, 160)
    tracks += track(3, "LFRS LSZH", 47, -1, 8)
    done = imported("so6", {"d.so6": tracks} | pacific_files(form), airspace=(), keep="all")
    assert [stays(done.day, n) for n in "123"] == [[("P", 15, 45)], [("P", 15, 45)], []]
    [written] = read_day(done.folder).sectors["features"]
    assert shapely.geometry.shape(written["geometry"]).equals(HALVES)
    assert sector_outlines(done.day)["P"].equals(HALVES)


def test_a_flight_over_the_pole_enters_its_cap_once(imported, tmp_path):
    write_files(tmp_path, {"cap.json": sky(feature(Polygon(circle(80)), sector="CAP"))})
    rows = "flight,from,to,departure\nA,DXB,LAX,2025-06-27 06:00\nB,ANC,OSL,2025-06-27 06:00\n"
    done = imported("schedule", {"s.csv": rows}, airspace=tmp_path / "cap.json", keep="all")
    assert [[stay[0] for stay in stays(done.day, n)] for n in "AB"] == [["CAP"], ["CAP"]]


def test_a_track_that_leaps_far_round_the_pole_meets_the_other_side(imported):
    files = {"d.so6": track(1, "RJAA EGLL", 89, 160, -40)}
    files["s.json"] = sky(feature(box(-80, 85, -40, 90), sector="W"))
    assert stays(imported("so6", files, airspace=(), keep="all").day, "1") == [("W", 45, 60)]


def test_an_edge_that_is_long_both_ways_is_reported(imported):
    files = {"d.so6": track(1, "RJAA KSFO", 47, 160, -160)}
    files["s.json"] = sky(feature(box(-120, 0, 120, 60), sector="W"))
    warnings = imported("so6", files, airspace=()).account.warnings
    assert any("add a point in its middle: feature 1" in warning for warning in warnings)
