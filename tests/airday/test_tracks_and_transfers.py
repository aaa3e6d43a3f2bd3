"""The tables of tracks and transfers, and routes' costs: their faults and their containers."""

import io
import zipfile

import pandas as pd
import pytest

from airday.files.day_files import format_of, write_day
from airday.files.inbox import Inbox
from airday.files.uploads import read_day_or_archive, read_uploaded_day
from sectorwise import InputError, read_day
from tests.support.days import TINY, write_tiny

TABLES = {
    "routes": """route_id,origin,destination,aircraft_type,duration_min,distance_km,fuel_kg
R1,EHAM,EDDF,A320,50,367,1850
R2,EGLL,EDDF,B738,70,654.5,2900
R3,EGLL,EDDF,B738,95,910,3720
R4,EDDF,EGLL,B738,75,660,2950
""",
    "airports": "airport,latitude,longitude\nEHAM,52.31,4.76\n",
    "tracks": """route_id,minute,latitude,longitude,flight_level
R1,50,50.03,8.57,4
R1,0,52.31,4.76,0
R1,22.5,51.2,6.6,290
""",
    "transfers": "inbound,outbound,min_connect_min,passengers\nA,D,45,12\n007,D,45,\n",
}
FAULTS = [
    ("tracks", "R1,0,", "R9,0,", "row 3: unknown route_id 'R9'"),
    ("tracks", "290", "29000", "row 4: flight_level '29000' is out of range"),
    ("tracks", "51.2", "nan", "row 4: latitude 'nan' is not a number"),
    ("tracks", "51.2", "51N", "row 4: latitude '51N' is not a number"),
    ("tracks", "6.6", "", "row 4: longitude is empty"),
    ("tracks", "22.5", "-1", "row 4: minute '-1' is negative"),
    ("transfers", "A,D", "A,E", "row 2: outbound 'E' is no flight_id"),
    ("transfers", "007,D", "7,D", "row 3: inbound '7' is no flight_id"),
    ("transfers", "A,D", "D,D", "row 2: flight 'D' is both inbound and outbound"),
    ("transfers", "A,D", "A,C", "row 2: flight 'A' lands at EDDF, but 'C' leaves from EGLL"),
    ("transfers", "45,12", "0:45,12", "row 2: min_connect_min '0:45' is not a whole number"),
    ("routes", "1850", "-1850", "row 2: fuel_kg '-1850' is negative"),
    ("routes", "1850", '"1,850"', "row 2: fuel_kg '1,850' may have a thousands separator"),
]
DOUBTS = [
    ("tracks", "R1,50,", "R1,300,", "row 2: minute 300 is after route"),
    ("tracks", "R1,50,", "R2,50,", "row 2: this is the only point of route 'R2'"),
    ("tracks", "latitude,longitude", "lon,lat", "row 3: route 'R1' starts at its origin only if"),
    ("transfers", "A,D", "D,C", "row 2: flight 'C' leaves 185 min before 'D' lands"),
    ("transfers", "passengers", "pax", "the column 'pax' is not read"),
    ("routes", "1850", "", "row 2: fuel_kg is empty, though other routes have it"),
    ("routes", "1850", "1.850", "row 2: fuel_kg '1.850' may have a thousands separator"),
    ("routes", "distance_km", "Distance (NM)", "the column 'Distance (NM)' is not read"),
]


def edited(folder, name, old, new):
    assert old in TABLES[name]
    return write_tiny(folder, **TABLES | {name: TABLES[name].replace(old, new)})


@pytest.mark.parametrize(("name", "old", "new", "fault"), FAULTS)
def test_a_fault_names_its_file_and_row(tmp_path, name, old, new, fault):
    with pytest.raises(InputError) as error:
        read_day(edited(tmp_path, name, old, new))
    assert f"{name}.csv, {fault}" in str(error.value)
    assert len(str(error.value).splitlines()) == 2, "the fault, and its remedy"


@pytest.mark.parametrize(("name", "old", "new", "doubt"), DOUBTS)
def test_a_doubt_is_a_warning(tmp_path, name, old, new, doubt):
    [warning] = read_day(edited(tmp_path, name, old, new)).warnings
    assert f"{name}.csv" in warning
    assert doubt in warning


def test_a_column_with_other_decimals_has_no_thousands(tmp_path):
    day = read_day(edited(tmp_path, "routes", "367", "367.125"))
    assert (day.routes["distance_km"][0], day.warnings) == (367.125, ())


def test_tracks_alone_change_neither_the_id_nor_the_format(tmp_path):
    plain = read_day(write_tiny(tmp_path / "plain"))
    tracked = read_day(write_tiny(tmp_path / "tracked", tracks=TABLES["tracks"]))
    assert (tracked.day_id, format_of(tracked)) == (plain.day_id, 1)
    assert tracked.tracks["minute"].tolist() == [0, 22.5, 50]


def test_every_container_holds_them(tmp_path):
    day = read_day(write_tiny(tmp_path / "day", **TABLES))
    write_day(day, tmp_path / "written")
    (tmp_path / "inbox").mkdir()
    with (
        pd.ExcelWriter(tmp_path / "inbox/day.xlsx") as book,
        zipfile.ZipFile(tmp_path / "inbox/day.zip", "w") as archive,
    ):
        for name, text in (TINY | TABLES).items():
            ids = dict.fromkeys(("flight_id", "inbound", "registration"), str)
            rows = pd.read_csv(io.StringIO(text), dtype=ids, keep_default_na=False)
            rows.to_excel(book, sheet_name=name.title(), index=False)
            archive.writestr(f"{name}.csv", text)
    files = [(f"{name}.csv", text.encode()) for name, text in (TINY | TABLES).items()]
    others = [read_day(tmp_path / "written"), read_uploaded_day(files)]
    others += map(read_day_or_archive, Inbox(tmp_path / "inbox", "", 0).days())
    assert len(others) == 4
    for other in others:
        assert (other.day_id, other.warnings) == (day.day_id, ())
        assert other.tracks.equals(day.tracks)
        assert other.transfers.equals(day.transfers)
