"""Every option has a flag, survives its record, and reaches each command that it applies to."""

import inspect
import json
import logging
from dataclasses import fields, make_dataclass

import pytest
from typer.testing import CliRunner

import sectorwise
from airday.system.options import option, options_of
from flows.options import run_options
from flows.options.run_options import COMMAND_GROUPS, GROUPS, RunOptions, command_options
from flows.serving import study_parameters
from sectorwise import Aim, Clustering, Linking, Pipeline, Rules, Search
from sectorwise.cli.main import app
from sectorwise.cli.option_flags import flag_words

pytestmark = pytest.mark.filterwarnings("ignore:.* has no effect")

# For each option, a value other than its default.
UNUSUAL = {
    "window": 7,
    "turnaround": 9,
    "shift": "early-late",
    "delay_only": True,
    "reroute": False,
    "max_early": 4,
    "max_late": 50,
    "cancel_cost": 90.0,
    "equity": 0.5,
    "reroute_cost": 2.0,
    "every": 20,
    "transfers": False,
    "delay_cost": 30.0,
    "fuel_price": 1.5,
    "co2_price": 200.0,
    "gap": 0.2,
    "time_limit": 50.0,
    "seed": 3,
    "earlier": "run",
    "now": "2017-09-01T08:00Z",
    "after": "run",
    "only_operator": "XB",
    "robust": True,
    "robust_share": 0.3,
    "method": "fcfs",
    "configure": True,
    "sector_hour_cost": 4.0,
    "objective": "cost",
    "criterion": 2,
    "congestion": 0.7,
    "expected_load": True,
    "min_shared": 2,
    "airport_links": True,
    "links": "RETURN 'A' AS a, 'B' AS b",
    "clustering": "louvain",
    "clusters": "clusters.csv",
    "min_cluster": 5,
    "reconcile": False,
    "workers": 3,
    "store_links": False,
    "dask": "tcp://127.0.0.1:1",
    "runs": 2,
    "scenarios": ["louvain:2", "infomap:4"],
    "draws": 11,
    "draws_seed": 3,
    "reactionary": True,
}
RULES = {"window", "turnaround", "shift", "delay_only", "reroute", "every", "transfers"}
RULES |= {"max_early", "max_late", "equity", "reroute_cost"}
PRICES = {"delay_cost", "fuel_price", "co2_price", "cancel_cost"}
STUDY_ONLY = {"runs", "scenarios", "draws", "draws_seed", "reactionary"}
AIMS = {"earlier", "robust", "robust_share", "method", "configure", "sector_hour_cost", "objective"}
AIMS |= {"now", "after", "only_operator"}
APPLIES = {
    "check": RULES | PRICES,
    "simulate": {"turnaround", "every", "draws", "draws_seed", "reactionary"},
    "solve": RULES | PRICES | AIMS | {"gap", "time_limit", "seed", "workers"},
    "curve": RULES | PRICES | {"gap", "time_limit", "seed"},
    "plan": UNUSUAL.keys() - STUDY_ONLY - {"method"},
    "serve": UNUSUAL.keys()
    - STUDY_ONLY
    - {"method", "earlier", "now", "after", "only_operator", "clusters"},
    "study": UNUSUAL.keys()
    - AIMS
    - PRICES
    - {"time_limit", "criterion", "clustering", "reconcile", "store_links", "links", "clusters"},
}
# The function that each command hands its options to.
RECEIVERS = {
    "check": "airday.plans.plan_checks.judge",
    "solve": "flows.planning.solving.solve_day",
    "curve": "flows.planning.curves.sector_table",
    "plan": "flows.launch.launch_plan",
    "serve": "flows.serving.serve_deployments",
    "study": "flows.study.launch.launch_study",
}


class ReceivedError(Exception):
    pass


def receive(*arguments):
    raise ReceivedError(*(given for given in arguments if isinstance(given, RunOptions | Rules)))


def unusual(names):
    return RunOptions.from_record({name: UNUSUAL[name] for name in names})


def arguments(options, command):
    """Of all the pipeline, `solve` has only the workers."""
    groups = options.groups(command)
    if command == "solve":
        groups["workers"] = groups.pop("pipeline").workers
    return groups


def test_each_command_takes_the_options_that_apply_to_it():
    declared = {o.name for kind in GROUPS.values() for o in options_of(kind)}
    assert declared == {*UNUSUAL, "algorithms"}  # functions, which no flag can give
    assert {
        command: {o.name for _, o in command_options(command)} for command in COMMAND_GROUPS
    } == APPLIES


@pytest.mark.parametrize("name", UNUSUAL)
def test_an_option_survives_its_record(name):
    options = unusual([name, "earlier"] if name == "only_operator" else [name])
    record = json.loads(json.dumps(options.record("plan") | options.record("study")))
    assert record[name] == UNUSUAL[name]
    assert RunOptions.from_record(record) == options != RunOptions()


@pytest.mark.parametrize("command", RECEIVERS)
def test_every_flag_reaches_the_work(command, tiny, monkeypatch):
    monkeypatch.setattr(RECEIVERS[command], receive)
    where = ["--inbox", str(tiny)] if command == "serve" else [str(tiny)]
    for names in (
        APPLIES[command] - {"method", "configure"},
        *({name} & APPLIES[command] for name in ("method", "configure")),
    ):
        options = unusual(names)
        ended = CliRunner().invoke(app, [command, *where, *flag_words(options, command)])
        assert ended.exception.args == (options.rules if command == "check" else options,)


@pytest.mark.parametrize(("command", "receiver"), [("solve", "solve_day"), ("plan", "launch_plan")])
def test_every_argument_of_the_api_reaches_the_work(command, receiver, tiny, monkeypatch):
    monkeypatch.setattr(f"sectorwise.api.planning.{receiver}", receive)
    options = unusual(
        APPLIES[command] - {"method", "earlier", "after", "only_operator", "objective", "now"}
    )
    with pytest.raises(ReceivedError) as received:
        getattr(sectorwise, command)(tiny, **arguments(options, command))
    assert received.value.args == (options,)


def test_serve_gives_its_studies_every_option_that_a_study_takes(tiny, monkeypatch):
    from flows import deployments

    served = unusual(APPLIES["serve"] - {"objective"})
    monkeypatch.setattr("sectorwise.api.planning.launch_study", receive)
    monkeypatch.setattr(deployments, "run_study", receive)
    monkeypatch.setattr(deployments, "get_run_logger", logging.getLogger)
    for study in (sectorwise.study, deployments.study_one_day.fn):
        with pytest.raises(ReceivedError) as received:
            study(str(tiny), **study_parameters(served))
        changed = {option.name for option, _ in received.value.args[0].changed("study")}
        assert changed == APPLIES["study"] - STUDY_ONLY
    for flow in (deployments.plan_inbox, deployments.plan_one_day):
        assert served.groups("serve").keys() <= inspect.signature(flow.fn).parameters.keys()


def test_a_run_records_all_its_options(tiny):
    left_out = {"method", "earlier", "after", "only_operator", "configure", "objective"}
    options = unusual(APPLIES["solve"] - left_out)
    first = sectorwise.solve(tiny, **arguments(options, "solve"))
    assert RunOptions.from_record(sectorwise.open_run(first.folder).summary.options) == options
    second = sectorwise.solve(tiny, aim=Aim(earlier=first.folder))
    assert second.summary.options["earlier"] == first.summary.run_id


@pytest.mark.parametrize("name", sorted(APPLIES["serve"]))
def test_the_inbox_plans_again_for_any_option_that_shapes_a_plan(name):
    assert (unusual([name]).key == RunOptions().key) == (name in ("workers", "dask"))
    assert RunOptions.from_key(unusual([name]).key).key == unusual([name]).key


def test_a_new_option_changes_neither_the_inbox_key_nor_the_name_of_a_study(monkeypatch):
    before = RunOptions(rules=Rules(window_min=7))
    key, record = before.key, before.study_record()
    new = [("novelty", int, option(1, "Not yet thought of."))]
    later_rules = make_dataclass("Rules", new, bases=(Rules,), frozen=True, kw_only=True)
    monkeypatch.setitem(run_options.GROUPS, "rules", later_rules)
    after = RunOptions(rules=later_rules(window_min=7))
    assert len(fields(after.rules)) == len(fields(Rules)) + 1
    assert (after.key, after.study_record()) == (key, record)
    assert RunOptions(rules=later_rules(window_min=7, novelty=2)).key != key


def test_an_inbox_key_of_the_first_release_is_understood():
    stored = (
        "(Rules(window_min=20, turnaround_min=40, shift='early-late', delay_only=False, "
        "reroute=True), Search(gap=0.001, time_limit_s=60.0, seed=0), Linking(criterion=2, "
        "congestion=0.8, expected_load=False, min_shared=1, airport_links=False), "
        "Clustering(algorithm='louvain', min_cluster=300))"
    )
    assert RunOptions.from_key(stored) == RunOptions(
        rules=Rules(window_min=20, shift="early-late"),
        search=Search(gap=0.001, time_limit_s=60),
        linking=Linking(criterion=2),
        clustering=Clustering(algorithm="louvain"),
        pipeline=Pipeline(),
    )


def test_a_study_is_not_resumed_without_an_option_that_it_was_made_with(tiny, tmp_path):
    from airday.system.progress import Progress
    from sectorwise_analysis.study.folder import StudyFolder

    day, out = sectorwise.read_day(tiny), tmp_path / "study"
    with StudyFolder(day, unusual(["delay_only"]).study_record(), out).held(Progress()):
        pass
    with pytest.raises(sectorwise.InputError, match="delay_only is True there and not set here"):
        StudyFolder(day, RunOptions().study_record(), out)
