"""One malformed day per input error. Each message names the file, the row and the remedy."""

import gzip

import pytest

from sectorwise import InputError, check, day_from_frames, read_day
from tests.support.days import TINY, tiny_frames, write_tiny

LATER_ROW = "NORTH,sector,2017-09-01T23:30Z,2017-09-02T04:00Z,1\n"
FAULTS = {
    "missing column": (
        {"routes": ("duration_min", "minutes")},
        ["routes.csv", "missing column duration_min", "'minutes'", "Add the column"],
    ),
    "repeated column": (
        {"flights": ("registration", "Flight ID")},
        ["flights.csv", "two columns named flight_id"],
    ),
    "duplicate flight": (
        {"flights": ("D,EDDF", "A,EDDF")},
        ["flights.csv, row 5", "duplicate flight_id 'A'", "row 2", "its own flight_id"],
    ),
    "duplicate route": ({"routes": ("R3", "R2")}, ["routes.csv, row 4", "duplicate route_id 'R2'"]),
    "empty id": ({"flights": ("007,", ",")}, ["flights.csv, row 3", "flight_id is empty"]),
    "unknown route": (
        {"flights": ("R4", "R9")},
        ["flights.csv, row 5", "unknown route_id 'R9'", "Add the route"],
    ),
    "unknown crossed route": (
        {"crossings": ("R3", "R8")},
        ["crossings.csv, row 4", "unknown route_id 'R8'"],
    ),
    "other city pair": (
        {"flights": ("R4", "R2")},
        ["flights.csv, row 5", "'R2' is for EGLL EDDF B738", "'D' is EDDF EGLL B738"],
    ),
    "other aircraft": (
        {"routes": ("R4,EDDF,EGLL,B738", "R4,EDDF,EGLL,A320")},
        ["flights.csv, row 5", "'R4' is for EDDF EGLL A320"],
    ),
    "overlap": (
        {"capacities": TINY["capacities"] + LATER_ROW},
        ["capacities.csv, row 5", "'NORTH'", "overlaps row 2", "Shorten or split"],
    ),
    "backward period": (
        {"capacities": ("2017-09-02T00:00Z,5", "2017-09-01T00:00Z,5")},
        ["capacities.csv, row 3", "is not after start"],
    ),
    "unknown kind": (
        {"capacities": ("arrival", "landing")},
        ["capacities.csv, row 4", "'landing'", "sector, departure, arrival, movement"],
    ),
    "negative capacity": (
        {"capacities": (",5", ",-5")},
        ["capacities.csv, row 3", "capacity '-5' is negative"],
    ),
    "negative entry": ({"crossings": (",15", ",-1")}, ["crossings.csv, row 5", "'-1' is negative"]),
    "fraction": ({"routes": (",95", ",95.5")}, ["routes.csv, row 4", "'95.5' is not a whole"]),
    "thousand or one": ({"capacities": (",5", ",1.000")}, ["row 3", "'1.000'", "thousands"]),
    "infinite": ({"capacities": (",5", ",inf")}, ["row 3", "'inf' is not a whole number"]),
    "time with no date": (
        {"flights": ("2017-09-01T08:30Z", "08:30")},
        ["flights.csv, row 3", "'08:30' is not a date and time", "Write it like"],
    ),
    "zone abbreviation": ({"flights": ("08:30Z", "08:30 CST")}, ["row 3", "not a date and time"]),
    "mistyped year": (
        {"flights": ("2017-09-01T08:30Z", "2071-09-01T08:30Z")},
        ["flights.csv, row 3", "2071-09-01T08:30Z", "Correct the date"],
    ),
    "extra cell": ({"crossings": ("SOUTH,15", "SOUTH,EAST,15")}, ["row 5", "beyond the last"]),
    "open quote": ({"flights": ("007,", '"007,')}, ["flights.csv, row 3", "quote is not closed"]),
    "no flights": ({"flights": TINY["flights"].partition("\n")[0]}, ["flights.csv has 0 flights"]),
    "empty file": ({"routes": ""}, ["routes.csv is empty", "route_id, origin"]),
    "negative delay": ({"delays": "delay_min\n0\n-3\n"}, ["delays.csv, row 3", "'-3' is negative"]),
    "no delays": ({"delays": "delay_min\n"}, ["delays.csv is empty"]),
    "latitude": (
        {"airports": "airport,latitude,longitude\nEHAM,152.3,4.8\n"},
        ["airports.csv, row 2", "'152.3' is out of range", "-90 to 90"],
    ),
}


@pytest.mark.parametrize(("tables", "expected"), FAULTS.values(), ids=FAULTS)
def test_fault_is_refused_with_its_place(tmp_path, tables, expected):
    with pytest.raises(InputError) as refusal:
        read_day(write_tiny(tmp_path, **tables))
    assert [part for part in expected if part not in str(refusal.value)] == []


def test_row_numbers_count_titles_and_empty_rows(tmp_path):
    routes = "Routes of the day\n\n" + TINY["routes"].replace("R3", "\nR3").replace(",95", ",x")
    with pytest.raises(InputError, match=r"routes\.csv, row 7: duration_min 'x'"):
        read_day(write_tiny(tmp_path, routes=routes))


def test_a_long_list_of_rows_is_cut_short(tmp_path):
    crossings = TINY["crossings"] + "".join(f"X{n},NORTH,1\n" for n in range(12))
    with pytest.raises(
        InputError, match=r"row 10: unknown route_id 'X4'\.\n\.\.\. and 7 more rows"
    ):
        read_day(write_tiny(tmp_path, crossings=crossings))


def test_missing_table(tiny):
    (tiny / "crossings.csv").unlink()
    with pytest.raises(InputError, match="has no crossings table"):
        read_day(tiny)


def test_table_given_twice(tiny):
    (tiny / "routes.csv.gz").write_bytes(gzip.compress(TINY["routes"].encode()))
    with pytest.raises(InputError, match="routes table twice"):
        read_day(tiny)


@pytest.mark.parametrize("suffix", [".csv.gz", ".parquet", ".xlsx"])
def test_damaged_file(tiny, suffix):
    (tiny / "routes.csv").unlink()
    (tiny / f"routes{suffix}").write_bytes(gzip.compress(TINY["routes"].encode())[:-12])
    with pytest.raises(InputError, match=f"routes{suffix} is (damaged|not a readable)"):
        read_day(tiny)


@pytest.mark.parametrize("text", ["{", "[]", '{"features": [{"properties": {}}]}'])
def test_bad_outlines(tiny, text):
    (tiny / "sectors.geojson").write_text(text)
    with pytest.raises(InputError, match=r"sectors\.geojson"):
        read_day(tiny)


def test_frames_are_checked_as_files_are():
    frames = tiny_frames()
    frames["flights"].loc[2, "route_id"] = "R9"
    with pytest.raises(InputError, match="the flights DataFrame, row 3: unknown route_id 'R9'"):
        day_from_frames(**frames)


@pytest.mark.parametrize(
    ("tables", "expected"),
    [
        (
            {"capacities": ("SOUTH", "SOUHT")},
            "row 3: no route uses 'SOUHT' as a sector location (did you mean 'SOUTH'?)",
        ),
        ({"capacities": ("EDDF,arrival", "EHAM,arrival")}, "row 4: no route uses 'EHAM'"),
        (
            {"crossings": ("R1,NORTH", "R1,north.")},
            "row 2: sector 'north.' has no capacity, but 'NORTH' has",
        ),
        ({"routes": ("R3,EGLL,EDDF", "R3,EGLL,eddf")}, "row 4: destination 'eddf' has no capacity"),
        ({"capacities": ("2017", "2016")}, "days away from every flight"),
        ({"crossings": (",15", ",99")}, "row 5: entry_min 99 is after route 'R4' has landed"),
        (
            {"flights": ("08:30Z", "08:30:20Z")},
            "row 3: departure '2017-09-01T08:30:20Z' has seconds",
        ),
    ],
)
def test_doubt_gets_a_warning(tmp_path, tables, expected):
    [warning] = read_day(write_tiny(tmp_path, **tables)).warnings
    assert expected in warning


def test_api_that_reads_the_day_itself_passes_the_warning_on(tmp_path):
    with pytest.warns(UserWarning, match="no route uses 'SOUHT'"):
        check(write_tiny(tmp_path, capacities=("SOUTH", "SOUHT")))
