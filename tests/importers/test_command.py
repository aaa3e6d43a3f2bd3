"""`sectorwise import`, on small files and on the real samples."""

import re
import shlex
import shutil
from pathlib import Path

import pytest

from sectorwise import read_day
from tests.support import sources
from tests.support.commands import sectorwise, sectorwise_json
from tests.support.days import sample, shared_day
from tests.support.sources import NEST, so6, write_files

pytestmark = pytest.mark.slow

MANUAL = (Path(__file__).parents[2] / "docs" / "importing.md").read_text(encoding="utf-8")
EXAMPLES = re.findall(r"\n\n```sh\nsectorwise (.*?)\n```", MANUAL.replace("\\\n", ""), re.DOTALL)


@pytest.fixture
def folder(tmp_path):
    files = NEST | {"day_m3.so6": so6(1, "08:09"), "earlier_m1.so6": so6(9, level=350)}
    files |= {"day.exp2": sources.EXP2, "sectors.geojson": sources.GEOJSON}
    write_files(tmp_path, files | {"flights.csv": "from,to,std\nAMS,FRA,2017-09-01T08:00Z"})
    write_files(tmp_path / "folder", NEST)
    shutil.make_archive(tmp_path / "201709", "zip", write_files(tmp_path / "set", sources.ARCHIVE))
    return tmp_path


@pytest.mark.parametrize("command", EXAMPLES, ids=lambda command: command.split()[1])
def test_the_manuals_commands(folder, command):
    said = sectorwise(*shlex.split(command), cwd=folder).stdout
    assert re.search(rf"Flights kept +{len(read_day(folder / 'day').flights)} ", said)


def test_history_takes_several_files_and_a_day_is_replaced_only_when_asked(folder):
    command = [
        "import",
        "so6",
        "day_m1.so6",
        "--airspace",
        "sectors.geojson",
        "--capacity-share",
        "1",
        "--out",
        "day",
    ]
    account = sectorwise_json(*command, "--history", "day_m3.so6", "earlier_m1.so6", cwd=folder)
    assert account["routes"] == 2
    assert "give --replace" in sectorwise(*command, cwd=folder, status=2).stderr
    (folder / "day_m1.so6").write_text(so6(1) + "cut short")
    assert "day_m1.so6, line 3" in sectorwise(*command, "--replace", cwd=folder, status=2).stderr
    assert read_day(folder / "day").day_id == account["day_id"]
    assert "derived, not real" in sectorwise("solve", "day", cwd=folder).stdout


@pytest.mark.reference
def test_a_real_so6_day(tmp_path):
    files = sample("so6-day/sample_m3.so6.7z"), "--airspace", sample("firs/ir-406.geojson")
    account = sectorwise_json("import", "so6", *files, "--capacity-share", 0.95, "--out", tmp_path)
    assert account["flights_read"] == 11_043
    assert account["repaired"]["its date does not change at midnight"] >= 26
    day = read_day(tmp_path)
    assert day.crossings["exit_min"].notna().all()
    entering = day.flights.merge(day.crossings).groupby("sector")["flight_id"].nunique()
    known = {"LFFFUIR": 3791, "EDUUUIR": 2906, "EGTTFIR": 2624, "EHAAFIR": 1821, "LOVVFIR": 1344}
    assert entering[list(known)].tolist() == pytest.approx(list(known.values()), rel=0.05)
    assert sectorwise_json("solve", tmp_path, "--gap", 0.05)["overloads"] == 0


@pytest.mark.reference
@pytest.mark.thorough
def test_a_real_on_time_table(tmp_path):
    """The tutorial's test imports and plans the same table."""
    reference = shared_day("us-2008-04-18")
    files = sample("us-schedule"), "--airspace", reference / "sectors.geojson"
    account = sectorwise_json(
        "import", "schedule", *files, "--capacity-share", 0.9, "--out", tmp_path
    )
    assert (account["flights_kept"], account["left_out"]) == (20_757, {})
    both = read_day(tmp_path).flights.merge(read_day(reference).flights, on="flight_id")
    assert len(both) == 20_735
    assert (both["departure_x"] - both["departure_y"]).abs().max().total_seconds() <= 5 * 60
    assert sectorwise_json("solve", tmp_path, "--gap", 0.05)["overloads"] == 0
