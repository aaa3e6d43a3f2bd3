"""List what users' programs can rely on, a line for each fact.

Only public names are imported, so this also runs on an earlier release's code. A type that has
no public name is listed by the way to it, as in `Explanation.requested.departure`.
"""

import dataclasses
import inspect
import json
import os
import shutil
import tempfile
import typing
from functools import cached_property
from pathlib import Path

import pandas as pd
import typer

import sectorwise
from sectorwise.cli.main import app

STORED = Path(__file__).parents[1] / "stored" / "format-1"
STORED_STUDY = {
    "experiment": sectorwise.Experiment(runs=2, scenarios=("infomap:1", "louvain:3")),
    "sampling": sectorwise.Sampling(draws=20),
    "min_cluster": 10,
    "workers": 2,
}
PUBLIC = {name: getattr(sectorwise, name) for name in sectorwise.__all__}
FLOWS = ("plan_inbox", "plan_one_day", "study_one_day")
SCHEDULE = "flight_id,origin,destination,departure\nA,EHAM,EDDF,2017-09-01T08:00Z\n"
AIRSPACE = {
    "type": "Feature",
    "properties": {"sector": "ALL", "min_fl": 0},
    "geometry": {"type": "Polygon", "coordinates": [[[0, 45], [15, 45], [15, 55], [0, 55]]]},
}


def python_surface():
    for name, thing in PUBLIC.items():
        yield name
        if inspect.isclass(thing):
            yield from _members(name, thing)
        if not inspect.isclass(thing) or _is_options(thing):
            yield from _parameters(name, thing)


def command_surface():
    return _commands(typer.main.get_command(app), "sectorwise")


def flow_surface():
    from flows import deployments

    for name in FLOWS:
        flow, path = getattr(deployments, name), f"flows.deployments.{name}"
        yield f"{path} is named {flow.name}"
        yield from _parameters(path, flow.fn)


def table_surface():
    """The columns of the tables in real results."""
    with tempfile.TemporaryDirectory() as home:
        os.environ["SECTORWISE_HOME"] = home
        for result in _results(Path(home)):
            yield from _columns(type(result).__name__, result)
            if isinstance(result, sectorwise.Explanation):
                yield from _columns("Explanation.table()", result.table())
                yield from _columns("Explanation.rivals()", result.rivals())


def _is_options(kind):
    """Users make these, so their parameters count as a function's do."""
    return dataclasses.is_dataclass(kind) and all(
        given.default is not given.empty for given in inspect.signature(kind).parameters.values()
    )


def _parameters(name, function):
    required = []
    for position, given in enumerate(inspect.signature(function).parameters.values()):
        place = "keyword" if given.kind is given.KEYWORD_ONLY else position
        if given.default is given.empty:
            required.append(given.name)
            yield f"{name}({given.name}) {place} required"
        else:
            yield f"{name}({given.name}) {place}"
            yield f"{name}({given.name}) = {_value(given.default)}"
    # A new parameter that must be given would otherwise pass for an addition.
    yield f"{name} needs {', '.join(sorted(required)) or 'nothing'}"


def _value(default):
    """Options show only what differs from their own defaults, so that they can gain fields."""
    if not dataclasses.is_dataclass(default):
        return repr(default)
    usual = vars(type(default)())
    changed = [f"{name}={value!r}" for name, value in vars(default).items() if value != usual[name]]
    return f"{type(default).__name__}({', '.join(changed)})"


def _members(path, kind):
    ours = [base for base in kind.__mro__ if base.__module__ != "builtins"]
    hints = typing.get_type_hints(kind)
    for name in {*hints, *(name for base in ours for name in vars(base))}:
        if name.startswith("_"):
            continue
        yield f"{path}.{name}"
        member = inspect.getattr_static(kind, name, None)
        if isinstance(member, property | cached_property):
            getter = member.fget if isinstance(member, property) else member.func
            hints[name] = typing.get_type_hints(getter).get("return")
        for inner in _records_in(hints.get(name)):
            yield from _members(f"{path}.{name}", inner)
    for position, name in enumerate(getattr(kind, "_fields", ())):
        yield f"{path}.{name} {position}"


def _records_in(hint):
    """Those with a public name are listed under it."""
    if _is_record(hint) and hint not in PUBLIC.values():
        yield hint
    for part in typing.get_args(hint):
        yield from _records_in(part)


def _is_record(kind):
    return dataclasses.is_dataclass(kind) or hasattr(kind, "_fields")


def _commands(command, words):
    yield words
    required = sorted(option.opts[0] for option in command.params if option.required)
    yield f"{words} needs {', '.join(required) or 'nothing'}"
    for option in command.params:
        for flag in (*option.opts, *option.secondary_opts):
            yield f"{words} {flag} required" if option.required else f"{words} {flag}"
        if not option.required:
            yield f"{words} {option.opts[0]} = {option.default!r}"
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from _commands(subcommand, f"{words} {name}")


def _results(home):
    day = sectorwise.read_day(STORED / "day")
    run = sectorwise.solve(day)
    [stored] = map(sectorwise.open_run, (STORED / "home" / "runs").iterdir())
    yield from (day, run, stored)
    yield sectorwise.check(day)
    yield sectorwise.simulate(day, stored.plan, sampling=sectorwise.Sampling(draws=10))
    yield sectorwise.explain(stored, stored.plan.nlargest(1, "shift_min")["flight_id"].item())
    yield sectorwise.value_capacity(stored, verify=1)
    yield sectorwise.fairness(stored)
    yield sectorwise.compare(stored, sectorwise.solve(day, rules=sectorwise.Rules(window_min=5)))

    shutil.copytree(STORED / "home" / "studies", home / "studies")
    yield sectorwise.study(day, **STORED_STUDY)

    (home / "schedule.csv").write_text(SCHEDULE)
    (home / "airspace.json").write_text(json.dumps({"features": [AIRSPACE]}))
    files = (home / "schedule.csv", home / "airspace.json")
    importing = sectorwise.Importing(capacity_share=0.9)
    yield sectorwise.import_day("schedule", *files, out=home / "imported", importing=importing)


def _columns(path, value):
    if isinstance(value, pd.DataFrame):
        yield from (f"{path}[{column}]" for column in value.columns)
    elif _is_record(type(value)):
        for name in dir(value):
            if (
                not name.startswith("_")
                and type(part := getattr(value, name)) not in PUBLIC.values()
            ):
                yield from _columns(f"{path}.{name}", part)
