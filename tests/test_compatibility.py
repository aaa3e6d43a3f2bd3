"""What a release has promised: its public names, options and defaults, and what it returns.

`python -m tests.test_compatibility` adds what is new to public-surface.txt. Never delete a line
from that file. test_stored.py has the promises about data on disk.
"""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import pytest

from tests.support.surface import command_surface, flow_surface, python_surface, table_surface

PINNED = Path(__file__).with_name("public-surface.txt")
PARTS = {
    "python": python_surface,
    "cli": command_surface,
    "flows": flow_surface,
    "tables": table_surface,
}
# Prefect reads its settings on import, and the tables' runs need a home folder of their own.
IN_OWN_PROCESS = ("flows", "tables")


def part_of(line):
    if line.startswith("sectorwise"):
        return "cli"
    if line.startswith("flows."):
        return "flows"
    return "tables" if line.endswith("]") and " = " not in line else "python"


def surface(part):
    return set(PARTS[part]())


@pytest.mark.parametrize(
    "part",
    [pytest.param(p, marks=pytest.mark.slow) if p in IN_OWN_PROCESS else p for p in PARTS],
)
def test_the_public_surface_is_the_pinned_one(part):
    pinned = {line for line in PINNED.read_text().splitlines() if part_of(line) == part}
    if part in IN_OWN_PROCESS:
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as process:
            present = process.submit(surface, part).result()
    else:
        present = surface(part)
    assert sorted(pinned - present) == [], "a program that relies on these would break"
    assert sorted(present - pinned) == [], "pin these, if they are meant to be public"


if __name__ == "__main__":
    lines = set(PINNED.read_text().splitlines()).union(*map(surface, PARTS))
    PINNED.write_text("".join(f"{line}\n" for line in sorted(lines)))
