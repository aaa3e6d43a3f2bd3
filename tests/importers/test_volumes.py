"""Volumes that nearly meet, hold nothing, are drawn as lines, or end by the FAA's codes."""

import pytest
from shapely import GeometryCollection, LineString, MultiLineString, Point, box

from airday.importers.options import Importing
from airday.importers.records.account import Ledger
from airday.importers.sources.inputs import Files, read_airspace
from airday.system.archives import InputFile
from sectorwise import InputError
from tests.support.sources import entries, feature, sky, write_files

HERE, THERE = box(0, 45, 20, 56), box(20, 45, 21, 56)


def block(low, high, sector="A", outline=HERE):
    return feature(outline, sector=sector, min_fl=low, max_fl=high)


@pytest.fixture
def read(tmp_path):
    def run(*features):
        path, ledger = write_files(tmp_path, {"s": sky(*features)}) / "s", Ledger()
        volumes = read_airspace(Files([InputFile(path, "s", "s")]), ledger, Importing())
        return volumes, " ".join(ledger.warnings)

    return run


@pytest.mark.parametrize(
    ("blocks", "tops", "warning"),
    [
        ([block(0, 194), block(195, 344), block(345, 660)], [195, 345, 660], ""),
        ([block(0, "9499 ft"), block("9500 ft", 200)], [95, 200], ""),
        ([block(0, 350), block(351, 600, "B")], [351, 600], ""),
        ([block(0, 99), block(100, 100), block(101, 200)], [100, 101, 200], ""),
        ([block(0, 94), block(95, 200, outline=THERE)], [94, 200], ""),
        ([block(0, 94), block(94, 95, "B"), block(95, 200)], [94, 95, 200], ""),
        ([block(0, 230), block(240, 600)], [230, 600], "A (FL230 to FL240)"),
        ([block(0, 100), block(200, 600)], [100, 600], ""),
        ([block(0, 300), block(70, 70, "B")], [300], "left out: B (FL70 to FL70)"),
        ([block(0, 300), block(0, 70, "B", box(1, 46, 1, 47))], [300], "left out: B"),
    ],
)
def test_gaps_and_empty_volumes(read, blocks, tops, warning):
    volumes, warnings = read(*blocks)
    assert sorted(volume.max_fl for volume in volumes) == tops
    assert warning in warnings
    assert bool(warning) == bool(warnings)


def test_a_climb_through_a_closed_gap_is_one_entry(imported):
    files = {
        "s.csv": "flight,from,to,departure\nA1,EDDH,EDDM,2025-03-04 09:00\n",
        "s.geojson": sky(block(0, 64), block(65, 284), block(285, 660)),
    }
    result = imported("schedule", files, airspace=())
    assert entries(result.day, "A1") == [("A", 0)]
    assert "2 volumes end up to 100 ft under the next" in " ".join(result.account.assumed)


@pytest.mark.parametrize(
    ("drawing", "area"),
    [
        (LineString(HERE.exterior), 220),
        (MultiLineString([[(0, 0), (2, 0), (2, 2)], [(0, 0), (0, 2), (2, 2)]]), 4),
        (MultiLineString([box(1, 46, 2, 47).exterior.coords, HERE.exterior.coords]), 219),
        (GeometryCollection([HERE, LineString(THERE.exterior), Point(1, 50)]), 231),
        (LineString([(179, 0), (-179, 0), (-179, 1), (179, 1), (179, 0)]), 2),
    ],
)
def test_closed_lines_are_outlines(read, drawing, area):
    [volume], _ = read(block(0, 100, outline=drawing))
    assert volume.outline.area == pytest.approx(area)


@pytest.mark.parametrize(
    ("only", "message"),
    [
        (block(0, 9, outline=LineString([(0, 0), (1, 0), (1, 1), (0, 1)])), "ends where it starts"),
        (block(0, 9, outline=Point(0, 0)), "not a polygon"),
        (block(90, 90), "none has a height"),
        (block(90, 80), "from FL90 to FL80"),
    ],
)
def test_what_is_no_volume_is_refused(read, only, message):
    with pytest.raises(InputError, match=f"feature 1: .*{message}"):
        read(only)


@pytest.mark.parametrize(
    ("marks", "top_fl", "is_warned_of"),
    [
        ({"CLASS": "E"}, 180, False),
        ({"LOCAL_TYPE": "CLASS_E2", "UPPER_VAL": "-9998"}, 180, False),
        ({"UPPER_DESC": "AA"}, 180, False),
        ({"CLASS": "E", "UPPER_CODE": "UNLTD"}, 999, False),
        ({"CLASS": "E", "LOWER_VAL": 60000}, 999, True),
        ({"LOCAL_TYPE": "ARTCC", "UPPER_DESC": "AA"}, 999, True),
    ],
)
def test_the_faas_missing_upper_level(read, marks, top_fl, is_warned_of):
    usual = {
        "NAME": "A",
        "LOWER_VAL": 700,
        "LOWER_UOM": "FT",
        "UPPER_VAL": -9998,
        "UPPER_UOM": None,
    }
    [volume], warnings = read(feature(HERE, **usual | marks))
    assert (volume.max_fl, "lack a level" in warnings) == (top_fl, is_warned_of)
