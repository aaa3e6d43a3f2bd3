"""Every command that reads a run, on every kind of run. They run in this process, on tiny days."""

import json
import shutil
from pathlib import Path

import pandas as pd
import pytest
from typer.testing import CliRunner

from airday.files.day_files import write_day
from sectorwise import open_run
from sectorwise.cli.main import app
from tests.support.days import tiny_day, tiny_frames
from tests.support.tiny_units import unit_day, unit_frames

STORED = {
    f"stored {path.relative_to(Path(__file__).parent).parts[1]}": path.parent
    for path in sorted(Path(__file__).parent.glob("stored/**/plan.csv"))
}
# The day, and the options that it is solved with.
KINDS = {
    "plain": "tiny",
    "robust": "tiny --robust",
    "fcfs": "tiny --method fcfs",
    "casa": "tiny --method casa",
    "configure": "units --configure",
    "cost": "tiny --objective cost",
    "from": "tiny --from plain --what-if storm.toml",
    "now": "tiny --now 2017-09-01T08:10Z",
    "only-operator": "tiny --from plain --only-operator BAW",
    "cancellations": "closed --cancel-cost 100",
    "flows": "flows",
    "what-if": "tiny --what-if storm.toml",
    "overloaded": "closed",
    "no capacity applying": "elsewhen",
    "no end": "endless --configure",
    "adopted": "tiny edited.csv",
    "adopted and stranding": "tiny stranding.csv --cancel-cost 100",
    "from a file": "tiny --from edited.csv",
}
# It leaves NORTH overloaded, moves A for nothing, and breaks the turnaround from C to D.
EDITED = """flight_id,departure,route_id,cancelled
A,2017-09-01T07:58Z,R1,
007,2017-09-01T08:30Z,R1,
C,2017-09-01T08:37Z,R2,
D,2017-09-01T10:25Z,R4,
"""
# Each kind takes some seconds, so the rest are left to the thorough tests.
USUAL = ("robust", "adopted", "no capacity applying", "stored run-without-slack")


def cases(kinds):
    return [k if k in USUAL else pytest.param(k, marks=pytest.mark.thorough) for k in kinds]


def command(*words, statuses=(0,)):
    done = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    assert done.exit_code in statuses, done.output
    return done.stdout


def days():
    frames = tiny_frames()
    limits = frames["capacities"]
    airports = {
        "airport": ["EHAM", "EDDF", "EGLL"],
        "latitude": [52, 50, 51],
        "longitude": [5, 9, 0],
    }
    common = {
        "flights": frames["flights"].assign(operator=["KLM", "KLM", "BAW", "BAW"]),
        "routes": frames["routes"].assign(fuel_kg=[2000, 3000, 3900, 3100], distance_km=500),
        "airports": pd.DataFrame(airports),
    }
    flows = pd.DataFrame({"flow": ["DUTCH"], "origin": ["EHAM"]})
    of_flow = limits.head(1).assign(flow="DUTCH", capacity="1")
    always = {"start": "0001-01-01", "end": "9999-12-31"}
    endless = {
        name: unit_frames()[name].head(rows).assign(**always)
        for name, rows in (("capacities", 4), ("openings", 1), ("staffing", 1))
    }
    return {
        "tiny": tiny_day(**common),
        "closed": tiny_day(**common, capacities=limits.assign(capacity=["0", "5", "4"])),
        "elsewhen": tiny_day(**common, capacities=limits.replace("2017", "2016", regex=True)),
        "flows": tiny_day(**common, flows=flows, capacities=pd.concat([limits, of_flow])),
        "units": unit_day(**common),
        "endless": unit_day(**common, **endless),
    }


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("runs")
    for name, day in days().items():
        write_day(day, folder / "days" / name)
    (folder / "storm.toml").write_text('[[capacity]]\nlocation = "NORTH"\nset = 1\n')
    (folder / "edited.csv").write_text(EDITED)
    (folder / "stranding.csv").write_text(EDITED.replace("2017-09-01T08:37Z,R2,", ",,1"))
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SECTORWISE_HOME", str(folder / "home"))
        patch.chdir(folder)
        for kind, words in KINDS.items():
            verb = "adopt" if kind.startswith("adopted") else "solve"
            command(verb, *f"days/{words}".split(), "--out", kind, statuses=(0, 3))
        for kind, stored in STORED.items():
            shutil.copytree(stored, kind)
        yield folder


@pytest.mark.parametrize("kind", cases([*KINDS, *STORED]))
def test_every_command_answers(folder, tmp_path, kind):
    run = open_run(kind)
    summary, flight = run.summary, run.day.flights.iloc[0]
    given = (run.folder / "day", run.folder / "plan.csv")
    verdict = json.loads(command("check", *given, "--options", kind, "--json", statuses=(0, 3)))
    assert verdict["total_shift_min"] == summary.total_shift_min
    assert command("simulate", *given, "--draws", 2)
    assert command("explain", kind)
    assert flight["flight_id"] in command("explain", kind, "--flight", flight["flight_id"])
    found = json.loads(command("measures", kind, "--json"))
    assert found["run_id"] == summary.run_id
    assert command("measures", kind, "--out", tmp_path / "measures")
    assert len(pd.read_csv(tmp_path / "measures" / "flights.csv")) == (
        summary.changed + summary.cancelled
    )
    assert command("compare", kind, kind if kind in STORED else "plain")
    same = json.loads(command("compare", kind, kind, "--json"))
    assert not any(total["difference"] for total in same["totals"])
    for ending in ("xlsx", "parquet", *["geojson"] * (run.day.airports is not None)):
        command("export", kind, "--out", tmp_path / f"all.{ending}")
    assert len(pd.read_excel(tmp_path / "all.xlsx", "flights")) == summary.flights
    if operator := flight["operator"]:
        assert command("explain", kind, "--operator", operator)
        command("export", kind, "--operator", operator, "--out", tmp_path / "own.xlsx")


@pytest.mark.parametrize("kind", cases(KINDS))
def test_a_whole_run_passes_the_checks_for_earlier_releases(folder, tmp_path, kind):
    path = shutil.copytree(kind, tmp_path / "run") / "summary.json"
    stored = json.loads(path.read_bytes())
    del stored["fingerprints"]
    path.write_text(json.dumps(stored))
    copy, run = open_run(path.parent), open_run(kind)
    assert copy.plan.equals(run.plan)
    assert copy.loads.equals(run.loads)


def test_all_are_listed(folder):
    assert len(json.loads(command("runs", "--json"))["runs"]) == len(KINDS)
    assert "no capacity applying" in command("runs")
