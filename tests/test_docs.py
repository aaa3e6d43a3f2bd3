"""The docs' examples. A comment on the line before a block says how it is tested.

<!-- file: NAME -->          saved under that name, for the page's commands
<!-- runs -->                its commands are run, in a folder that holds an example day, DAY
<!-- needs the servers -->   likewise, or for Python, with Neo4j and Prefect

All Python is run, and every other command is at least parsed.
"""

import re
import shlex
from pathlib import Path

import pytest
import typer

from airday.files.day_files import write_day
from sectorwise import example_day
from sectorwise.cli.main import app
from tests.support.commands import sectorwise

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/*.md"))]
BLOCK = re.compile(r"(?:<!-- ([^\n]*) -->\n)?```(\w+)\n(.*?)```", re.DOTALL)
SERVED = "needs the servers"


def blocks(page):
    return BLOCK.findall(page.read_text(encoding="utf-8"))


def commands(text):
    lines = (shlex.split(line, comments=True) for line in text.replace("\\\n", "").splitlines())
    return [words[1:] for words in lines if words[:1] == ["sectorwise"]]


def is_run(note, language):
    return language == "python" or note in ("runs", SERVED)


EXAMPLES = [
    pytest.param(
        page, SERVED in notes, id=page.name, marks=[pytest.mark.services] if SERVED in notes else []
    )
    for page in PAGES
    if (notes := [note for note, language, _ in blocks(page) if is_run(note, language)])
]


@pytest.mark.parametrize(("page", "needs_servers"), EXAMPLES)
def test_examples_run(page, needs_servers, tmp_path, capsys, request):
    if needs_servers:
        request.getfixturevalue("shared_servers")
    write_day(example_day(500), tmp_path / "DAY", suffix=".csv")
    for note, language, text in blocks(page):
        if note.startswith("file: "):
            (file := tmp_path / note.removeprefix("file: ")).parent.mkdir(exist_ok=True)
            file.write_text(text, encoding="utf-8")
        elif language == "python":
            exec(text, {})
            assert capsys.readouterr().out
        elif is_run(note, language):
            assert all(sectorwise(*words, cwd=tmp_path).stdout for words in commands(text))


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_commands_and_options_exist(page):
    for words in commands("".join(text for _, language, text in blocks(page) if language == "sh")):
        command = typer.main.get_command(app)
        while hasattr(command, "commands"):
            command = command.commands[words.pop(0)]
        flags = {flag for given in command.params for flag in (*given.opts, *given.secondary_opts)}
        assert {word for word in words if word.startswith("--")} <= flags


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    text = page.read_text(encoding="utf-8")
    for name, heading in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text):
        target = page.parent / name if name else page
        assert target.exists()
        if heading:
            titles = re.findall(r"^#+ (.*)", target.read_text(encoding="utf-8"), re.MULTILINE)
            assert heading in [re.sub(r"[^\w -]", "", t).lower().replace(" ", "-") for t in titles]
