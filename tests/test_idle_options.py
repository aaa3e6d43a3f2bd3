"""An option that has no effect is refused or warned of. The pairs come from the declarations."""

import sys
import warnings
from contextlib import suppress
from dataclasses import replace
from types import SimpleNamespace

import pytest
from typer.testing import CliRunner

import sectorwise
from airday.system.options import options_of
from flows.options.run_options import GROUPS, RunOptions, command_options
from sectorwise import Aim, InputError, Linking, Rules, Search
from sectorwise.cli.main import app
from tests.support.days import tiny_day
from tests.test_options import RECEIVERS, UNUSUAL, ReceivedError, arguments, receive

SOLVES = [option for _, option in command_options("solve")]
# Each aim that is switched on or chosen makes another kind of run.
KINDS = [{}, {"earlier": ...}] + [
    {option.name: value}
    for option in options_of(Aim)
    for value in ((True,) if option.kind.type is bool else option.kind.choices)
    if value != option.default
]
PLUMBING = ("options.py", "groups.py", "dataclasses.py", "<string>")


@pytest.fixture(scope="module")
def day():
    return sectorwise.example_day(100, units=True, costs=True, transfers=True)


def solved(day, values):
    options = RunOptions.from_record(values)
    with warnings.catch_warnings(record=True) as warned:
        warnings.simplefilter("always")
        run = sectorwise.solve(day, **arguments(options, "solve"))
    return run, [str(warning.message).split()[0] for warning in warned]


@pytest.mark.parametrize("kind", KINDS, ids=str)
def test_each_option_is_used_or_refused_or_warned_of(kind, day, monkeypatch):
    if "earlier" in kind:
        kind = {"earlier": sectorwise.solve(day).folder}
    read = set()

    def spy(group, name):
        caller = sys._getframe(1).f_code
        is_work = not caller.co_filename.endswith(PLUMBING) or caller.co_name == "crew_of"
        if is_work and caller.co_name != "__post_init__":
            read.add(name)
        return object.__getattribute__(group, name)

    with monkeypatch.context() as patch:
        for group in GROUPS.values():
            patch.setattr(group, "__getattribute__", spy, raising=False)
        plain, warned = solved(day, kind)
    assert warned == []

    idle = []
    for option in SOLVES:
        with suppress(InputError):
            options = RunOptions.from_record({option.name: UNUSUAL[option.name]} | kind)
            if any(option.name in w.replace("-", "_") for w in options.warnings("solve", day)):
                idle.append(option)
            else:
                assert option.field in read, f"declare what {option.spelling} needs"
    run, warned = solved(day, {option.name: UNUSUAL[option.name] for option in idle} | kind)
    assert warned == [option.field for option in idle]
    assert run.plan.equals(plain.plan)


def test_a_need_names_an_option_or_a_fact():
    options = [option for group in GROUPS.values() for option in options_of(group)]
    needed = {name for option in options for need in option.flag.needs for name in need.any_of}
    facts = {"command", "what_if", "has_fuel", "has_transfers"}
    assert needed - {option.name for option in options} == facts


@pytest.mark.parametrize(
    ("words", "warning"),
    [
        ("solve --method fcfs --window 30", "--window has no effect with --method fcfs"),
        ("solve --method fcfs --no-reroute", "--no-reroute has no effect with --method fcfs"),
        ("solve --method fcfs --time-limit 5", "--time-limit has no effect with --method fcfs"),
        ("solve --method fcfs --seed 5", "--seed has no effect with --method fcfs"),
        ("solve --robust-share 0.3", "--robust-share has no effect without --robust"),
        ("solve --sector-hour-cost 3", "--sector-hour-cost has no effect without --configure"),
        ("solve --configure --gap 0.1", "--gap has no effect with --configure"),
        ("solve --configure --gap 0", None),
        ("solve --configure --time-limit 5", None),
        ("solve --no-transfers", "--no-transfers has no effect on a day without transfers"),
        ("solve --co2-price 5", "--co2-price has no effect on a day whose routes lack fuel_kg"),
        ("curve --gap 0.1", "--gap has no effect with --configure"),
        ("plan --configure --clustering louvain", "--clustering has no effect with --configure"),
        ("plan --configure --no-reconcile", "--no-reconcile has no effect with --configure"),
        (
            "plan --clustering none --min-cluster 5",
            "--min-cluster has no effect with --clustering none",
        ),
        ("plan --congestion 0.5", "--congestion has no effect with --criterion 1"),
        ("plan --congestion 0.5 --criterion 2", None),
        (
            "plan --clustering none --criterion 3",
            "--criterion has no effect with --clustering none and with --no-store-links",
        ),
        ("serve --interval 5 --timezone UTC", "--timezone has no effect with --interval 5"),
        ("serve --robust-share 0.3", "--robust-share has no effect without --robust"),
    ],
)
def test_the_command_line_warns(words, warning, tiny, monkeypatch):
    command, *flags = words.split()
    monkeypatch.setattr(RECEIVERS[command], receive)
    where = ["--inbox", str(tiny)] if command == "serve" else [str(tiny)]
    ended = CliRunner().invoke(app, [command, *where, *flags])
    assert isinstance(ended.exception, ReceivedError)
    warned = [line for line in ended.stderr.splitlines() if line.startswith("Warning")]
    assert warned == ([f"Warning: {warning}."] if warning else [])


def test_python_warns_in_its_own_words(monkeypatch):
    with pytest.warns(UserWarning, match="window_min has no effect with method='fcfs'") as warned:
        run = sectorwise.solve(tiny_day(), rules=Rules(window_min=5), aim=Aim(method="fcfs"))
    assert warned[0].filename == __file__
    with pytest.warns(UserWarning, match="turnaround_min has no effect with reactionary=False"):
        sectorwise.simulate(tiny_day(), run.plan, turnaround_min=5)
    monkeypatch.setattr("flows.admin.exporting.network_of", lambda *_: None)
    with pytest.warns(UserWarning, match="congestion has no effect with criterion=1"):
        sectorwise.network(run, linking=Linking(congestion=0.5))
    monkeypatch.setattr("sectorwise.api.planning.launch_study", receive)
    with (
        pytest.warns(UserWarning, match="criterion has no effect in study"),
        suppress(ReceivedError),
    ):
        sectorwise.study(tiny_day(), linking=Linking(criterion=2))


def test_a_deployment_logs_the_warning(tiny, monkeypatch):
    from flows import deployments

    logged = []
    logger = SimpleNamespace(warning=lambda form, text: logged.append(form % text))
    monkeypatch.setattr(deployments, "get_run_logger", lambda: logger)
    monkeypatch.setattr(deployments, "run_pipeline", receive)
    # As Prefect hands it over: the gap that the time limit brought is a plain number.
    search = replace(Search(time_limit_s=5), gap=0.001)
    with pytest.raises(ReceivedError):
        deployments.plan_one_day.fn(
            str(tiny), search=search, aim=Aim(robust_share=0.3, configure=True)
        )
    assert logged == ["robust_share has no effect with robust=False."]
