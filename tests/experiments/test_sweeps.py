"""Sweeps, saved days, NumPy's numbers, and charts that fit a paper."""

import json
from dataclasses import replace

import numpy as np
import pytest
from typer.testing import CliRunner

import sectorwise
from airday.system.options import options_of, record_of
from flows.options.run_options import GROUPS
from sectorwise import InputError, Rules, Search
from sectorwise.cli.main import app
from tests.support.days import tiny_day

pytestmark = pytest.mark.usefixtures("home")
ROOMY = {"capacity": [{"location": "NORTH", "set": np.int64(3)}]}


def test_each_combination_has_a_row_and_no_run_is_kept():
    grid = {"window_min": np.array([0, 30]), "turnaround": [0, 40]}
    table = sectorwise.sweep(tiny_day(), grid, what_ifs={2: None, 3: ROOMY}, workers=2)
    assert table[["what_if", *grid, "excess", "total_shift_min"]].to_numpy().tolist() == [
        [2, 0, 0, 0, 25],
        [2, 0, 40, 1, 0],
        [2, 30, 0, 0, 10],
        [2, 30, 40, 0, 20],
        *([3, window, turnaround, 0, 0] for window in (0, 30) for turnaround in (0, 40)),
    ]
    assert sectorwise.list_runs() == []


def test_kept_runs_are_named_after_their_points():
    table = sectorwise.sweep(tiny_day(), {"gap": [0, 0.5]}, keep=True)
    names = [sectorwise.open_run(run_id).summary.name for run_id in table["run_id"]]
    assert names == ["gap=0", "gap=0.5"]
    assert table["gap"].tolist() == [0, 0.5]
    assert table["proven_gap"][0] == 0


@pytest.mark.parametrize(
    ("grid", "message"),
    [
        ({"windw": [1]}, "nearest is 'window'"),
        ({"window_min": 5}, r"Give a list, such as \[5\]"),
        ({"window_min": []}, "no values"),
        ({"window_min": [5, -1]}, "The window is -1"),
        ({"window_min": [5], "window": [6]}, "twice"),
        ({"window_min": range(101), "seed": range(100)}, "10,100 points"),
        ({}, "nothing to sweep"),
    ],
)
def test_a_faulty_grid_is_refused_before_any_work(grid, message):
    with pytest.raises(InputError, match=message):
        sectorwise.sweep(tiny_day(), grid, keep=True)
    assert sectorwise.list_runs() == []


def test_sweeping_an_idle_option_is_warned_of():
    with pytest.warns(UserWarning, match="co2_price has no effect"):
        sectorwise.sweep(tiny_day(), {"co2_price": [1]})


def test_the_command_sweeps(tiny, tmp_path):
    (storm := tmp_path / "storm.toml").write_text('[[capacity]]\nlocation = "NORTH"\nset = 3\n')
    words = ["sweep", tiny, "--vary", "turnaround=0,40", "--what-if", storm, "--json"]
    done = CliRunner().invoke(app, list(map(str, words)), catch_exceptions=False)
    assert [row["total_shift_min"] for row in json.loads(done.stdout)["points"]] == [10, 20, 0, 0]


def test_a_day_from_frames_is_saved_but_over_nothing(tmp_path):
    sectorwise.save_day(day := tiny_day(), tmp_path / "day")
    assert sectorwise.read_day(tmp_path / "day").day_id == day.day_id
    with pytest.raises(InputError, match="not empty"):
        sectorwise.save_day(day, tmp_path / "day")


@pytest.mark.parametrize("group", GROUPS.values())
def test_every_group_holds_numpys_numbers_as_pythons(group):
    usual, kinds = group(), {bool: np.bool_, int: np.int16, float: np.float32}
    numbers = {
        option.field: kinds[type(option.default)](option.default)
        for option in options_of(group)
        if type(option.default) in kinds
    }
    assert numbers
    assert json.dumps(record_of(replace(usual, **numbers))) == json.dumps(record_of(usual))


def test_public_functions_take_numpys_numbers():
    one, rules = np.int64(1), Rules(window_min=np.float64(10), max_late_min=np.int64(10))
    changes = {"capacity": [{"location": "SOUTH", "scale": np.float32(0.8)}]}
    day = sectorwise.what_if(tiny_day(), changes, seed=one)
    run = sectorwise.solve(day, rules=rules, search=Search(seed=one), workers=one)
    summary = sectorwise.open_run(run).summary
    assert (repr(summary.options["window"]), summary.edits[0]["entry"]["scale"]) == ("10", 0.8)
    sampling = sectorwise.Sampling(draws=2 * one, seed=one)
    assert sectorwise.simulate(day, run.plan, sampling=sampling, every_min=20 * one).draws == 2
    assert len(sectorwise.value_capacity(run, verify=one).hours) == 1
    assert sectorwise.example_day(100 * one, one).name == "example-100-1"
    assert sectorwise.remove_old_runs(one, dry_run=np.True_) == []


def axis_titles(part):
    for name in "xy":
        if (channel := part.get("encoding", {}).get(name)) and "title" in channel:
            yield name, channel["title"]
    for layer in part.get("layer", ()):
        yield from axis_titles(layer)


def test_charts_have_axis_titles_and_take_a_size():
    run = sectorwise.solve(tiny_day())
    for chart in (
        sectorwise.load_chart(run, "NORTH"),
        sectorwise.heat_map(run, rows=np.int64(2)),
        sectorwise.change_chart(run),
        sectorwise.flight_chart(run, "C"),
    ):
        small = chart.properties(width=np.int64(300), height=90).to_dict(validate=False)
        for panel in small["vconcat"]:
            assert (panel["width"], panel["height"]) == (300, 90)
            titles = set(axis_titles(panel))
            assert {name for name, _ in titles} == {"x", "y"}
            assert all(title for _, title in titles)
        assert chart.vconcat[0].width == 700
