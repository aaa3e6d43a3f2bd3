import io
import re
import shutil
import unicodedata

import pandas as pd
import pytest

from airday.files.day_files import write_day
from airday.files.inbox import Inbox
from airday.files.uploads import read_day_or_archive, read_uploaded_day
from sectorwise import InputError, check, read_day
from tests.support.unit_days import TINY_UNIT, unit_day, write_unit_day

UNIT_TABLES = ("parts", "configurations", "openings", "staffing")
# The changed tables, and the message's file and row, fault and remedy.
FAULTS = {
    "a missing part": (
        {"configurations": ("ACC,TWO,SOUTH\n", "")},
        ("configurations.csv, row 3", "'TWO' of 'ACC' misses 'SOUTH'", "Add a sector"),
    ),
    "a part held twice": (
        {"configurations": ("ACC,TWO,SOUTH", "ACC,TWO,BOTH")},
        ("configurations.csv, row 4", "'TWO' of 'ACC' holds 'NORTH' twice", "do not overlap"),
    ),
    "a part in two units": (
        {"configurations": ("ACC,TWO,SOUTH\n", "ACC,TWO,SOUTH\nAPP,ONE,SOUTH\n")},
        ("configurations.csv, row 5", "'SOUTH' is in both 'ACC' and 'APP'", "to one unit"),
    ),
    "an unknown sector": (
        {"configurations": ("SOUTH", "SUOTH")},
        ("configurations.csv, row 4", "sector 'SUOTH'. The nearest is 'SOUTH'.\n", "Correct"),
    ),
    "an unknown unit opened": (
        {"openings": ("ACC,2017-09-01T06", "AC,2017-09-01T06")},
        ("openings.csv, row 3", "unit 'AC'. The nearest is 'ACC'.\n", "Correct the name"),
    ),
    "an unknown unit staffed": (
        {"staffing": ("ACC,2017-09-01T06", "AC,2017-09-01T06")},
        ("staffing.csv, row 3", "unknown unit 'AC'", "Correct the name"),
    ),
    "an unknown configuration": (
        {"openings": ("TWO", "TOO")},
        ("openings.csv, row 3", "no configuration 'TOO'. The nearest is 'TWO'.\n", "Correct"),
    ),
    "overlapping openings": (
        {"openings": ("12:00Z,TWO", "12:30Z,TWO")},
        ("openings.csv, row 4", "overlaps row 3, which runs to 2017-09-01T12:30Z", "Shorten"),
    ),
    "overlapping staffing": (
        {"staffing": ("06:00Z,1", "07:00Z,1")},
        ("staffing.csv, row 3", "overlaps row 2", "Shorten"),
    ),
    "a period that ends as it starts": (
        {"openings": ("12:00Z,TWO", "06:00Z,TWO")},
        ("openings.csv, row 3", "is not after start", "Correct the period"),
    ),
    "too few staff": (
        {"staffing": ("Z,3", "Z,0")},
        ("staffing.csv, row 3", "is 0, but the smallest configuration of 'ACC' has 1", "Raise it"),
    ),
    "a part without an exit": (
        {"crossings": ("R3,SOUTH,20,45", "R3,SOUTH,20,")},
        ("crossings.csv, row 4", "parts.csv, row 3", "Give every crossing of a part its exit_min"),
    ),
    "a crossing of a collapsed sector": (
        {"crossings": ("R3,SOUTH", "R3,BOTH")},
        ("crossings.csv, row 4", "'BOTH' is a collapsed sector", "its elementary parts"),
    ),
    "a repeated part": (
        {"parts": ("BOTH,SOUTH\n", "BOTH,SOUTH\nBOTH,NORTH\n")},
        ("parts.csv, row 4", "'BOTH' holds 'NORTH' twice", "Delete the repeat"),
    ),
    "a collapsed part": (
        {"parts": ("BOTH,SOUTH\n", "BOTH,SOUTH\nALL,BOTH\n")},
        ("parts.csv, row 4", "'BOTH' is a collapsed sector itself", "List its elementary"),
    ),
    "no configurations": (
        {"configurations": None},
        ("openings.csv", "needs a configurations table", "Add one"),
    ),
    "empty configurations": (
        {"configurations": "unit,configuration,sector\n"},
        ("openings.csv", "needs a configurations table", "Add one"),
    ),
}
DOUBTS = {
    "nothing open for a while": (
        {"openings": ("12:00Z,TWO", "10:40Z,TWO")},
        ("flights.csv, row 5", "'D' enters unit 'ACC' while it has nothing open", "Add openings"),
    ),
    "no openings": (
        {"openings": None},
        ("flights.csv, row 2", "'A' enters unit 'ACC' while it has nothing open", "--configure"),
    ),
    "openings without the staff": (
        {"staffing": ("Z,3", "Z,1")},
        ("'ACC' opens 2 sectors from 2017-09-01T06:00Z", "staff for 1", "--configure"),
    ),
    "a part in another spelling": (
        {"parts": ("SOUTH", "south"), "configurations": None, "openings": None, "staffing": None},
        ("parts.csv, row 3", "no route crosses 'south', but some cross 'SOUTH'", "spell them"),
    ),
}


def in_order(texts):
    return "(?s)" + ".*".join(map(re.escape, texts))


@pytest.mark.parametrize("case", FAULTS)
def test_a_fault_is_refused_with_its_row_and_remedy(tmp_path, case):
    tables, texts = FAULTS[case]
    with pytest.raises(InputError, match=in_order(texts)):
        unit_day(tmp_path, **tables)


@pytest.mark.parametrize("case", DOUBTS)
def test_a_doubt_is_warned_of_with_its_remedy(tmp_path, case):
    tables, texts = DOUBTS[case]
    [warning] = unit_day(tmp_path, **tables).warnings
    assert re.search(in_order(texts), warning), warning


@pytest.mark.parametrize("first", range(len(UNIT_TABLES)))
def test_a_table_of_headings_alone_is_as_none(tmp_path, first):
    names = UNIT_TABLES[first:]
    headings = {name: TINY_UNIT[name].partition("\n")[0] for name in names}
    empty = unit_day(tmp_path / "empty", **headings)
    without = unit_day(tmp_path / "without", **dict.fromkeys(names))
    assert all(getattr(empty, name) is None for name in names)
    assert (empty.day_id, check(empty)) == (without.day_id, check(without))


def test_a_day_keeps_its_id_however_it_is_saved(tmp_path, home):
    day, inbox = unit_day(tmp_path / "given"), tmp_path / "inbox"
    assert day.warnings == ()
    (inbox / "folder").mkdir(parents=True)
    write_day(day, inbox / "folder")
    shutil.make_archive(inbox / "packed", "zip", tmp_path / "given")
    with pd.ExcelWriter(inbox / "book.xlsx") as book:
        for name, text in TINY_UNIT.items():
            table = pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False)
            table[::-1].to_excel(book, sheet_name=name.capitalize(), index=False)
    saved = [read_day_or_archive(path) for path in Inbox(inbox, "", settle_s=0).days()]
    saved.append(read_uploaded_day([(f"{n}.csv", text.encode()) for n, text in TINY_UNIT.items()]))
    assert [of.day_id for of in saved] == [day.day_id] * 4


@pytest.mark.parametrize("change", [{"openings": ("TWO", "ONE")}, {"staffing": ("Z,3", "Z,2")}])
def test_other_openings_or_staffing_make_another_day(tmp_path, change):
    assert unit_day(tmp_path / "a").day_id != unit_day(tmp_path / "b", **change).day_id


@pytest.mark.parametrize("parted", UNIT_TABLES)
def test_names_meet_in_one_unicode_form(tmp_path, parted):
    texts = {name: re.sub("(ACC|TWO|NORTH|BOTH)", r"\1É", text) for name, text in TINY_UNIT.items()}
    whole = unit_day(tmp_path / "whole", **texts)
    texts[parted] = unicodedata.normalize("NFD", texts[parted])
    day = read_day(write_unit_day(tmp_path / "mixed", **texts))
    assert day.warnings == ()
    assert all(getattr(day, name).equals(getattr(whole, name)) for name in UNIT_TABLES)
    (tmp_path / "saved").mkdir()
    write_day(day, tmp_path / "saved")
    assert read_day(tmp_path / "saved").day_id == day.day_id
