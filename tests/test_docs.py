"""The docs' examples print what the docs show. scripts/doc_examples.py says how they are marked.

support/shown_outputs.py says how to refresh the shown outputs. The demo takes long, so the README's
output of it is checked by its own test, in cli/test_commands.py.
"""

import gzip
import io
import re
import shutil
import zipfile
from collections import Counter
from contextlib import redirect_stdout
from pathlib import Path

import pytest
import typer
from typer.testing import CliRunner

from airday.files.day_files import write_day
from scripts.doc_examples import REFUSED, SERVED, US_SCHEDULE, blocks_of, refreshed, shows
from sectorwise import compare, example_day, explain
from sectorwise.cli.main import app
from tests.support.commands import sectorwise
from tests.support.days import sample
from tests.support.shown_outputs import ROOT, assert_shown

pytestmark = pytest.mark.slow

PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
TUTORIAL = ROOT / "docs" / "tutorial.md"
# These are made from the docstrings and the help, whose examples have tests of their own.
GENERATED = ("api.md", "cli.md")


def needs_servers(page):
    return any(block.note == SERVED for block in blocks_of(page))


EXAMPLE_PAGES = [
    pytest.param(page, id=page.name, marks=[pytest.mark.services] if needs_servers(page) else [])
    for page in PAGES
    if page != TUTORIAL and page.name not in GENERATED
    if any(block.is_example for block in blocks_of(page))
]


@pytest.fixture(scope="module")
def small_day(tmp_path_factory):
    write_day(example_day(500), folder := tmp_path_factory.mktemp("docs") / "DAY", suffix=".csv")
    return folder


@pytest.fixture
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def printed_by(words):
    """In this process, so that the libraries and the compiled solver are loaded once."""
    done = CliRunner().invoke(app, words, catch_exceptions=False)
    assert done.exit_code == 0, done.output
    return done.stdout


def output_of(block):
    if block.language == "python":
        with redirect_stdout(io.StringIO()) as printed:
            exec(block.text, {})
        return printed.getvalue()
    if block.note == REFUSED:
        [words] = block.commands
        return sectorwise(*words, status=2, afresh=True).stderr
    return "".join(map(printed_by, block.commands))


def follow(page, blocks):
    """As a reader would, in the working folder."""
    printed = {}
    for block in blocks:
        block.save_if_file(Path.cwd())
        if block.is_example:
            printed[block] = output_of(block)
    assert_shown(page, printed)


@pytest.mark.parametrize("page", EXAMPLE_PAGES)
def test_examples_print_what_is_shown(page, folder, small_day, request):
    if needs_servers(page):
        request.getfixturevalue("shared_servers")
    shutil.copytree(small_day, folder / "DAY")
    follow(page, blocks_of(page))


def test_the_tutorial_tells_a_true_story(folder, shared_servers):
    follow(TUTORIAL, [block for block in blocks_of(TUTORIAL) if block.note != US_SCHEDULE])

    # What its text says of the plans, which no refreshing rewrites.
    flight = explain("first", "F001486")
    assert [full.location for full in flight.requested.full_hours] == ["U026C6"]
    assert flight.reroute.endswith("avoids U026C6")
    assert flight.assigned.shift_min == 0
    storm, split = compare("first", "storm"), compare("storm", "split")
    worse, better = (found.totals.set_index("figure") for found in (storm, split))
    assert worse["difference"]["total_shift_min"] > 0 > better["difference"]["total_shift_min"]
    assert worse["a"]["overloads"] == worse["b"]["overloads"] == better["b"]["overloads"] == 0
    assert better["difference"]["open_sector_hours"] > 0
    assert set(split.openings["unit"]) == {"U026"}
    assert "4B" in set(split.openings["configuration_b"])


def test_the_tutorial_plans_a_real_schedule(folder):
    table = gzip.decompress(sample("us-schedule/ontime-2008-04-18.csv.gz").read_bytes())
    with zipfile.ZipFile(folder / "april.zip", "w") as month:  # packed as its publisher does
        month.writestr("ontime.csv", table)
        month.writestr("readme.html", "<html><body>Record layout</body></html>")
    follow(TUTORIAL, [block for block in blocks_of(TUTORIAL) if block.note == US_SCHEDULE])


PRINTED = "Run 20261224-142503-18f0 of day\n  Changed  12 of 500\n  Shift    40 min\n  Gap  0%\n"


@pytest.mark.parametrize(
    ("shown", "renewed"),
    [
        ("Run ... of day\n  Changed  12 of 500\n...\n", None),
        ("...\nShift 40 ...\n...\n", None),
        ("...\n  Shift    4 min\n...\n", "...\n  Shift    40 min\n...\n"),
        ("...\n  Shift    40 min\n", "...\n  Shift    40 min\n  Gap  0%\n"),
        ("  Changed  12 of 500\n...\n", "Run ... of day\n...\n"),
        ("Run ...\n  Changed  9 of 500\n...\n", "Run ...\n  Changed  12 of 500\n...\n"),
        ("...\n  Gap  10.5%\n...\n", "...\n  Gap  0%\n...\n"),
        ("Run ...\n", PRINTED.replace("20261224-142503-18f0", "...")),
    ],
)
def test_a_stale_output_is_noticed_and_renewed(shown, renewed):
    assert shows(shown, PRINTED) == (renewed is None)
    assert renewed is None or refreshed(shown, PRINTED) == renewed


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_and_options_exist(page):
    for words in (words for block in blocks_of(page) for words in block.commands):
        command = typer.main.get_command(app)
        while hasattr(command, "commands"):
            command = command.commands[words.pop(0)]
        flags = {flag for given in command.params for flag in (*given.opts, *given.secondary_opts)}
        assert {word for word in words if word.startswith("--")} <= flags


def anchors_of(page):
    """As GitHub makes them, which numbers the repeats of a heading."""
    titles = re.findall(r"^#+ (.*)", page.read_text(encoding="utf-8"), re.MULTILINE)
    names = Counter(re.sub(r"[^\w -]", "", title).lower().replace(" ", "-") for title in titles)
    return {*names, *(f"{name}-{n}" for name, count in names.items() for n in range(1, count))}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    for name, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / name if name else page
        assert target.exists()
        if heading:
            assert heading in anchors_of(target)
