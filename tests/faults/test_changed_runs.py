"""A run's files that were changed after it was saved, or only carried to another system."""

import codecs
import gzip
import json
import shutil
from pathlib import Path

import pytest

from airday.files.runs import check_removable, delete_run, record_source, remains_of
from sectorwise import Aim, InputError, check, export, list_runs, open_run, solve
from tests.support.days import tiny_day
from tests.support.tiny_units import unit_day

pytestmark = pytest.mark.usefixtures("home")
STORED = Path(__file__).parents[1] / "stored"
RELEASED = [next(STORED.glob(f"format-{n}/home/runs/*")) for n in (1, 2)]


@pytest.fixture(scope="module")
def saved(tmp_path_factory):
    return solve(unit_day(), out=tmp_path_factory.mktemp("saved")).folder


@pytest.fixture
def folder(saved, tmp_path):
    return shutil.copytree(saved, tmp_path / "run")


def rewrite(path, change):
    if path.suffix == ".gz":
        path.write_bytes(gzip.compress(change(gzip.decompress(path.read_bytes()))))
    else:
        path.write_bytes(change(path.read_bytes()))


def without_last_line(content):
    return b"".join(content.splitlines(keepends=True)[:-1])


def edit_summary(folder, **values):
    rewrite(folder / "summary.json", lambda text: json.dumps(json.loads(text) | values).encode())


@pytest.mark.parametrize("is_deleted", [False, True])
@pytest.mark.parametrize(
    "name",
    ["plan.csv", "loads.csv", "openings.csv", "day/capacities.csv.gz", "day/sectors.geojson"],
)
def test_any_file_that_is_cut_or_gone_is_named(folder, tmp_path, name, is_deleted):
    (folder / name).unlink() if is_deleted else rewrite(folder / name, without_last_line)
    fault = "is missing" if is_deleted else "has been changed"
    for table in ("plan", "loads", "day"):
        with pytest.raises(InputError, match=f"{name} {fault}.*Restore it from a copy, or plan"):
            getattr(open_run(folder), table)
    with pytest.raises(InputError, match=name):
        export(folder, tmp_path / "run.xlsx")
    assert list(tmp_path.glob("*xlsx*")) == []


def test_a_table_added_to_the_day_is_noticed_but_a_note_is_not(folder):
    (folder / "day" / "notes.txt").write_text("mine")
    assert len(open_run(folder).plan) == 4
    (folder / "day" / "transfers.csv").write_text("inbound,outbound,min_connect_min\nA,D,30")
    with pytest.raises(InputError, match=r"day/transfers\.csv has been added"):
        _ = open_run(folder).plan


def test_a_spoilt_byte_inside_a_packed_table_is_noticed(folder):
    content = bytearray((path := folder / "day" / "flights.csv.gz").read_bytes())
    content[len(content) // 2] ^= 1
    path.write_bytes(content)
    with pytest.raises(InputError, match=r"not as it was saved: .*flights\.csv\.gz"):
        _ = open_run(folder).day


def test_an_edited_figure_is_noticed_but_a_new_name_is_taken(folder):
    edit_summary(folder, name="Friday")
    assert len(record_source(open_run(folder), "other").plan) == 4
    edit_summary(folder, total_shift_min=1)
    with pytest.raises(InputError, match=r"summary\.json has been changed"):
        _ = open_run(folder).plan


def test_an_edited_plan_can_be_checked_but_not_built_on(folder):
    rewrite(folder / "plan.csv", lambda text: text.replace(b"08:00Z", b"07:57Z", 1))
    shift_min = check(folder / "day", folder / "plan.csv").total_shift_min
    assert shift_min == open_run(folder).summary.total_shift_min + 6
    with pytest.raises(InputError, match=r"sectorwise check DAY PLAN\.csv"):
        solve(unit_day(), aim=Aim(earlier=folder))


def test_a_run_opens_after_another_system_has_had_it(folder, saved):
    for path in [*folder.glob("*.*"), *folder.glob("day/*json")]:
        rewrite(path, lambda text: codecs.BOM_UTF8 + text.strip().replace(b"\n", b"\r\n"))
    for path in folder.glob("day/*.gz"):
        rewrite(path, bytes)  # packed anew
    for litter in (".DS_Store", "day/._flights.csv.gz"):
        (folder / litter).write_bytes(b"\0")
    copy, run = open_run(folder), open_run(saved)
    assert copy.plan.equals(run.plan)
    assert copy.loads.equals(run.loads)
    assert copy.day.day_id == run.summary.day_id


def test_a_run_has_nothing_that_the_first_release_would_refuse():
    run = solve(tiny_day())
    assert run.summary.format_version == 1
    assert {f.name for f in run.folder.iterdir()} == {f.name for f in RELEASED[0].iterdir()}


@pytest.mark.parametrize("released", RELEASED, ids=["first", "second"])
@pytest.mark.parametrize(
    ("name", "change", "said"),
    [
        ("loads.csv", lambda text: b"".join(text.splitlines(True)[:50]), "but the summary has"),
        ("plan.csv", without_last_line, "one row for each"),
        ("plan.csv", lambda text: text.replace(b"Z,", b"+01:00,", 1), "do not give its shift_min"),
        ("day/capacities.csv.gz", without_last_line, "day/ has been edited"),
    ],
)
def test_a_released_run_is_held_against_its_summary(tmp_path, released, name, change, said):
    folder = shutil.copytree(released, tmp_path / "run")
    rewrite(folder / name, change)
    with pytest.raises(InputError, match=f"{said}.*plan again"):
        export(folder, tmp_path / "run.xlsx")


@pytest.mark.parametrize(
    ("values", "said"),
    [
        ({"options": None}, "options cannot be null"),
        ({"total_shift_min": "20"}, 'total_shift_min cannot be "20"'),
        ({"flights": True}, "flights cannot be true"),
        ({"gap": float("nan")}, "gap cannot be NaN"),
        ({"seconds": {"total": "long"}}, "seconds cannot be"),
        ({"edits": ["storm"]}, "edits cannot be"),
        ({"options": {"window": "wide"}}, "that no run has"),
        ({"rolling_overloads": None}, "that no run has"),
        ({"created": "today"}, "that no run has"),
    ],
)
def test_an_unfit_value_in_the_summary_is_refused(folder, values, said):
    edit_summary(folder, **values)
    with pytest.raises(InputError, match=f"{said}.*plan again"):
        open_run(folder)


@pytest.mark.parametrize("by_id", [False, True])
@pytest.mark.parametrize(
    "spoil",
    [
        lambda folder: shutil.rmtree(folder / "day"),
        lambda folder: edit_summary(folder, options=None),
        lambda folder: rewrite(folder / "summary.json", without_last_line),
    ],
)
def test_a_damaged_run_can_be_removed(tmp_path, home, spoil, by_id):
    run = solve(tiny_day(), out=tmp_path / "run")
    spoil(run.folder)
    remains = remains_of(run.summary.run_id if by_id else run.folder)
    check_removable(remains)
    delete_run(remains)
    assert not run.folder.exists()
    assert list((home / "runs").iterdir()) == []


def test_a_folder_that_is_no_run_is_not_taken_for_a_damaged_one(tiny):
    with pytest.raises(InputError, match="not a run's folder"):
        remains_of(tiny)


def test_a_damaged_run_can_be_planned_again_in_its_place(folder):
    edit_summary(folder, options=None)
    run_id = solve(tiny_day(), out=folder).summary.run_id
    assert [run.summary.run_id for run in list_runs()] == [run_id]
