from datetime import date

import pytest

from airday.day.day import capacities_in_force
from airday.importers.formats import archive
from sectorwise import InputError, check
from tests.support.sources import ARCHIVE, NEST, entries, times

FIRST = date(2017, 9, 1)
FLIGHTS, POINTS, FIRS = ARCHIVE


def periods(day):
    return [
        (row.location, f"{row.start:%d %H:%M}", f"{row.end:%d %H:%M}", row.capacity)
        for row in capacities_in_force(day).itertuples()
    ]


def test_only_open_sectors_count(imported):
    done = imported("nest", NEST, airspace=(), capacity_share=None)
    assert entries(done.day, "1") == [("WEST", 10), ("EAST", 30)]
    assert periods(done.day) == [
        ("EDDF", "01 06:00", "01 10:00", 40),
        ("BOTH", "01 00:00", "01 12:00", 1),
        ("WEST", "01 12:00", "01 15:00", 30),
        ("WEST", "01 15:00", "02 00:00", 20),
    ]
    assert check(done.day).excess == 1
    named = [warning.rpartition(": ")[2] for warning in done.account.warnings]
    assert named == ["9 of OTHER.", "TVFLOW.", "EAST."]


def test_a_share_fills_in_only_while_a_sector_is_open(imported):
    day = imported("nest", NEST, airspace=()).day
    assert [row for row in periods(day) if row[0] == "EAST"] == [
        ("EAST", "01 12:00", "02 00:00", 1)
    ]


def test_a_folder_of_several_days_gives_the_date_asked_for(imported):
    files = {name: text for name, text in NEST.items() if name != "day_m1.so6"}
    for day in ("0901", "0902"):
        files[f"2017{day}_m1.so6"] = NEST["day_m1.so6"].replace("0901", day)
    done = imported("nest", files, airspace=(), capacity_share=None, date=date(2017, 9, 2))
    assert periods(done.day) == [("WEST", "02 00:00", "03 00:00", 5)]


def test_an_opening_scheme_of_another_cycle_is_refused(imported):
    files = NEST | {"scheme.cos": NEST["scheme.cos"].replace("/09/", "/10/")}
    with pytest.raises(InputError, match="has no row for 2017-09-01"):
        imported("nest", files, airspace=())


@pytest.mark.parametrize("large_bytes", [0, 10**9], ids=["sifted", "read whole"])
def test_archive_points_are_cut_from_take_off(imported, monkeypatch, large_bytes):
    monkeypatch.setattr(archive, "LARGE_BYTES", large_bytes)
    done = imported("archive", ARCHIVE, date=FIRST)
    assert entries(done.day, "007") == [("WEST", 10), ("EAST", 30)]
    assert (times(done.day), times(done.day, "actual_departure")) == (
        {"007": "01 08:00"},
        {"007": "01 08:05"},
    )
    assert (done.account.flights_read, done.account.flights_repaired) == (2, 1)
    for damage, row in ((("200,51,8", "200,95,8"), 7), (("0,51,4\n007,1", "0,51,4,9\n007,1"), 4)):
        with pytest.raises(InputError, match=f"Points_Filed_20170901_20170930.csv, row {row}:"):
            imported("archive", ARCHIVE | {POINTS: ARCHIVE[POINTS].replace(*damage)}, date=FIRST)


def test_archive_regions_stand_in_for_sectors(imported):
    files = {name: ARCHIVE[name] for name in (FLIGHTS, FIRS)}
    day = imported("archive", files, airspace=(), date=FIRST).day
    assert entries(day, "007") == [("EHAAFIR", 0), ("EDGGFIR", 15)]


def test_archive_history_and_actual_points(imported):
    flown = ARCHIVE[POINTS].replace("01-09-2017 08:00", "01-09-2017 08:07")
    files = ARCHIVE | {POINTS.replace("Filed", "Actual"): flown}
    day = imported("archive", files, ARCHIVE, date=FIRST).day
    assert times(day, "actual_departure") == {"007": "01 08:07"}
    assert day.routes["aircraft_type"].tolist() == ["A320", "A320", "A320 (actual)"]


def test_a_month_needs_a_date(imported):
    with pytest.raises(InputError, match=r"row 3: flight '8' leaves on 2017-09-09.*--date"):
        imported("archive", ARCHIVE)
