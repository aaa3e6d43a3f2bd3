"""The references: every public name is documented, its examples hold, and the pages are fresh."""

import dataclasses
import doctest
import inspect
import json
import re
import tomllib
from pathlib import Path

import pytest
import typer

import sectorwise
from scripts.reference import PAGES
from scripts.reference.public_names import (
    PUBLIC,
    is_made_by_users,
    methods_of,
    parameters_of,
    properties_of,
    sections_of,
)
from sectorwise.cli.main import app
from tests.support.surface import AIRSPACE

ROOT = Path(__file__).parents[1]
DOCUMENTED = PUBLIC | {
    f"{name}.{method}": function
    for name, thing in PUBLIC.items()
    for method, function in methods_of(thing).items()
}
NEVER_REFUSE = {"list_runs", "Summary.to_json", "Explanation.rivals", "Explanation.table"}
# Each runs one more flow, for which `make test` has no time.
THOROUGH = {"Clustering", "Pipeline", "study", "Study"}
NEED_SERVERS = {"plan", "plan_season", "query", "network", "subgraph", "Linking", *THOROUGH}
MARKS = {name: [pytest.mark.services] for name in NEED_SERVERS} | {
    name: [pytest.mark.services, pytest.mark.thorough] for name in THOROUGH
}
SCHEDULE = """\
flight_id,origin,destination,departure
KL1,EHAM,EDDF,2017-09-01T08:00Z
LH2,EDDF,EHAM,2017-09-01T09:00Z
"""


@pytest.mark.parametrize("path", PAGES, ids=lambda path: path.name)
def test_the_page_is_fresh(path):
    assert path.read_text(encoding="utf-8") == PAGES[path](), "run `make reference`"


@pytest.mark.parametrize("name", DOCUMENTED)
def test_a_public_name_has_its_parameters_results_errors_and_example(name):
    thing = DOCUMENTED[name]
    sections = {section.kind.value: section.value for section in sections_of(thing)}

    def described(kind):
        return [entry.name for entry in sections.get(kind, ()) if entry.description]

    assert sections["text"]
    assert any(example.want for example in examples_of(thing).examples)
    assert [of for of, member in properties_of(thing).items() if not member.__doc__] == []
    if inspect.isfunction(thing) or is_made_by_users(thing):
        assert described("parameters") == list(parameters_of(thing))
        assert ("raises" in sections) == (name not in NEVER_REFUSE)
    elif dataclasses.is_dataclass(thing):
        # Those that it inherits are described by its public base.
        bases = [base for base in thing.__bases__ if base in PUBLIC.values()]
        inherited = {field.name for base in bases for field in dataclasses.fields(base)}
        fields = [f.name for f in dataclasses.fields(thing) if f.name not in inherited]
        assert described("attributes") == [field for field in fields if field[0] != "_"]
    if inspect.isfunction(thing):
        assert ("returns" in sections) == (inspect.signature(thing).return_annotation is not None)


def test_every_command_and_flag_has_help():
    commands = [typer.main.get_command(app)]
    for command in commands:
        commands += getattr(command, "commands", {}).values()
        assert command.help
        helps = {given.name: given.help or "" for given in command.params}
        assert [name for name, text in helps.items() if not text[:1].isalpha()] == []


def test_the_citation_has_the_version_of_the_release():
    version = tomllib.loads((ROOT / "pyproject.toml").read_text())["project"]["version"]
    assert f"\nversion: {version}\n" in (ROOT / "CITATION.cff").read_text()


def examples_of(thing, names=None):
    return doctest.DocTestParser().get_doctest(inspect.getdoc(thing), names or {}, "", None, 0)


def run_examples(thing, names):
    """Returns the names that they leave behind."""
    examples, report = examples_of(thing, names), []
    runner = doctest.DocTestRunner(verbose=False)
    assert not runner.run(examples, out=report.append, clear_globs=False).failed, "".join(report)
    return examples.globs


@pytest.fixture(scope="module")
def own_home(tmp_path_factory):
    """It has no graph, so removing a run starts no server."""
    return tmp_path_factory.mktemp("examples")


@pytest.fixture(scope="module")
def after_examples(own_home):
    """Runs a name's examples once, after any that they say they follow."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("SECTORWISE_HOME", str(own_home))
        common, left = run_examples(sectorwise, {}), {}

    def after(name):
        if name not in left:
            earlier = re.search(r"from the example of `(\w+)`", DOCUMENTED[name].__doc__)
            left[name] = run_examples(DOCUMENTED[name], after(earlier[1]) if earlier else common)
        return left[name]

    return after


@pytest.mark.slow
@pytest.mark.parametrize(
    "name", [pytest.param(name, marks=MARKS.get(name, ())) for name in DOCUMENTED]
)
def test_the_example_gives_what_it_says(
    name, after_examples, own_home, tmp_path, monkeypatch, request
):
    if name in NEED_SERVERS:
        request.getfixturevalue("shared_servers")
    else:
        monkeypatch.setenv("SECTORWISE_HOME", str(own_home))
    monkeypatch.chdir(tmp_path)
    Path("flights.csv").write_text(SCHEDULE)
    Path("sectors.geojson").write_text(json.dumps({"features": [AIRSPACE]}))
    after_examples(name)
