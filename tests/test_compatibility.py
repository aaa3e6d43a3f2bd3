"""What a release has promised: its public names and options, and the folders that it wrote.

`python -m tests.test_compatibility` adds what is new to public-surface.txt. Never delete a line
from that file, or change a folder under stored/.
"""

import inspect
import shutil
from pathlib import Path

import pytest
import typer

import sectorwise
from sectorwise.cli.main import app

PINNED = Path(__file__).with_name("public-surface.txt")
STORED = sorted(Path(__file__).with_name("stored").iterdir())


def python_surface():
    for name in sectorwise.__all__:
        thing = getattr(sectorwise, name)
        yield name
        if inspect.isclass(thing):
            members = {*vars(thing), *getattr(thing, "__annotations__", ())}
            yield from (f"{name}.{member}" for member in members if not member.startswith("_"))
        else:
            for position, given in enumerate(inspect.signature(thing).parameters.values()):
                place = "keyword" if given.kind is given.KEYWORD_ONLY else position
                yield f"{name}({given.name}) {place}{' required' * (given.default is given.empty)}"


def command_surface(command, words="sectorwise"):
    yield words
    for option in command.params:
        for flag in (*option.opts, *option.secondary_opts):
            yield f"{words} {flag}{' required' * option.required}"
    for name, subcommand in getattr(command, "commands", {}).items():
        yield from command_surface(subcommand, f"{words} {name}")


def surface():
    return {*python_surface(), *command_surface(typer.main.get_command(app))}


def test_the_public_surface_is_the_pinned_one():
    pinned = set(PINNED.read_text().splitlines())
    assert sorted(pinned - surface()) == [], "a program that uses these would break"
    assert sorted(surface() - pinned) == [], "pin these, if they are meant to be public"


@pytest.mark.parametrize("folder", STORED, ids=lambda folder: folder.name)
def test_a_stored_run_opens_whole(folder):
    run = sectorwise.open_run(folder)
    assert run.day.day_id == run.summary.day_id
    assert sectorwise.check(run.day, run.plan).total_shift_min == run.summary.total_shift_min == 20
    assert run.loads["planned_load"].sum() == 7
    assert "NORTH 08:00-09:00 is full" in sectorwise.explain(run, "C").reason
    assert (
        sectorwise.solve(run.day, aim=sectorwise.Aim(earlier=folder)).summary.changed_from_earlier
        == 0
    )


def test_a_day_from_a_newer_release_is_refused(tmp_path):
    day = shutil.copytree(STORED[0] / "day", tmp_path / "day")
    (day / "sectorwise.json").write_text('{"format_version": 1}')
    assert len(sectorwise.read_day(day).flights) == 4
    (day / "sectorwise.json").write_text('{"format_version": 2}')
    with pytest.raises(sectorwise.InputError, match="newer Sectorwise"):
        sectorwise.read_day(day)


if __name__ == "__main__":
    earlier = PINNED.read_text().splitlines() if PINNED.exists() else []
    PINNED.write_text("".join(f"{line}\n" for line in sorted(surface().union(earlier))))
