"""--options reads a TOML file or a run's record, and flags override it."""

import json
from datetime import date
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

import sectorwise
from flows.options.run_options import RunOptions
from sectorwise import Aim, Importing, InputError, Rules, Search
from sectorwise.cli.main import app
from tests.test_options import APPLIES, RECEIVERS, UNUSUAL, ReceivedError, receive, unusual

STORED = sorted(
    run.with_name("summary.json") for run in Path(__file__).parent.glob("stored/**/plan.csv")
)


@pytest.fixture
def toml(tmp_path):
    def written(text):
        (tmp_path / "mine.toml").write_text(text)
        return tmp_path / "mine.toml"

    return written


def run(*words):
    return CliRunner().invoke(app, list(map(str, words)))


@pytest.fixture
def received(tiny, monkeypatch):
    def options_of(command, *words):
        monkeypatch.setattr(RECEIVERS[command], receive)
        ended = run(command, tiny, *words)
        assert isinstance(ended.exception, ReceivedError), ended.exception
        return ended.exception.args[0], ended.stderr

    return options_of


def test_every_command_takes_the_file():
    top = typer.main.get_command(app).commands
    for group in top.values():
        for command in getattr(group, "commands", {"itself": group}).values():
            assert ["--options"] in [flag.opts for flag in command.params]


@pytest.mark.parametrize("command", ["solve", "plan", "study"])
def test_the_file_can_hold_every_option(command, toml, received):
    names = APPLIES[command] - {"method", "configure"}
    lines = [f"{name} = {json.dumps(UNUSUAL[name])}" for name in names - {"draws_seed"}]
    assert received(command, "--options", toml("\n".join(lines)))[0] == unusual(names)


def test_flags_override_the_file(toml, received):
    file = toml("window = 5\ntime-limit = 9\nrobust = true\nreroute = false\nturnaround = 7")
    options, _ = received("solve", "--window", 30, "--options", file, "--no-robust", "--reroute")
    assert options == RunOptions(rules=Rules(turnaround_min=7), search=Search(time_limit_s=9))


def test_an_idle_option_in_the_file_is_warned_of(toml, received):
    assert (
        "--robust-share has no effect"
        in received("solve", "--options", toml("robust_share = 0.3"))[1]
    )


def test_the_file_gives_a_commands_own_flags_too(toml, tmp_path, monkeypatch):
    file = toml(f"out = '{tmp_path / 'day'}'\nflights = 100\njson = true")
    assert json.loads(run("example", "--options", file).stdout)["flights"] == 100

    def import_files(_source, _files, _out, importing, *_, **__):
        raise ReceivedError(importing)

    monkeypatch.setattr("airday.importers.importer.import_files", import_files)
    file = toml("out = 'x'\ndate = 2017-09-01\nkeep = 'all'\ncolumn = ['departure=Leaves']")
    assert run("import", "schedule", "a.csv", "--options", file).exception.args == (
        Importing(date=date(2017, 9, 1), keep=("all",), columns={"departure": "Leaves"}),
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("windwo = 5", "`solve` has no option 'windwo'. The nearest is 'window'."),
        ("no-reroute = true", "Write reroute = false."),
        ("criterion = 2", "It is for plan, serve."),
        ("window = 2.5", "window is 2.5. Give a whole number"),
        ("window = true", "window is true. Give a whole number"),
        ("gap = '1%'", 'gap is "1%". Give a number'),
        ("robust = 'no'", "Give true or false"),
        ("method = 'fcs'", "Choose from optimise, fcfs, casa. The nearest is 'fcfs'."),
        ("[rules]\nwindow = 5", "[rules] is a table."),
        ("time-limit = 5\ntime_limit = 6", "twice"),
        ("window = -5", "The window is -5."),
        ("window 5", "is not TOML"),
    ],
)
def test_a_mistake_names_the_file_and_the_remedy(text, message, toml, tiny):
    error = run("solve", tiny, "--options", toml(text)).exception
    assert isinstance(error, InputError)
    assert message in str(error)
    assert "mine.toml" in str(error)


@pytest.mark.parametrize("name", ["missing.toml", "missing.json", "missing"])
def test_a_missing_file_is_named(name, tiny):
    error = run("solve", tiny, "--options", name).exception
    assert (type(error), name in str(error)) == (InputError, True)


@pytest.mark.parametrize("aim", [{}, {"method": "fcfs"}, {"robust": True}, {"earlier": ...}])
def test_a_runs_record_repeats_it(aim, tiny):
    if "earlier" in aim:
        aim = {"earlier": sectorwise.solve(tiny).folder}
    first = sectorwise.solve(tiny, rules=Rules(turnaround_min=0), aim=Aim(**aim))
    for record in (first.folder, first.folder / "summary.json", first.summary.run_id):
        ended = run("solve", tiny, "--options", record, "--json")
        again = sectorwise.open_run(json.loads(ended.stdout)["run_id"])
        assert (again.summary.options, "Warning" in ended.stderr) == (first.summary.options, False)
        assert again.plan.equals(first.plan)
    assert run("check", tiny, first.folder / "plan.csv", "--options", first.folder).exit_code == 0


@pytest.mark.parametrize("summary", STORED, ids=lambda path: path.parent.name)
def test_the_record_of_an_earlier_release_is_understood(summary, received):
    record = json.loads(summary.read_text())["options"]
    options, told = received("plan", "--options", summary.parent)
    assert options == RunOptions.from_record(record | {"workers": None})
    assert "Warning" not in told
    told = received("solve", "--options", summary)[1]
    assert ("--min-cluster 10 is left out" in told) == (record.get("min_cluster") == 10)
