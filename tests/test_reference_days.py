"""The full-size reference days, judged by the independent checker that comes with them."""

import json
import subprocess
import sys

import pytest

from sectorwise import Aim, Pipeline, Rules, plan, solve
from tests.support.days import SHARED, shared_day

pytestmark = pytest.mark.reference

# Overloads requested, the relaxation's value, the best plan published with the day, and our aim.
REFERENCE = {
    "europe-3k": (91, 880, 880, 888),
    "europe-30k": (906, 4765.0, 4783, 4795),
    "europe-30k-tight": (1457, 8846.3, 9000, 9090),
    "us-2008-04-18": (674, 9781.8, 9800, 9830),
}
# By day and step: the request's overloads and excess, the bound, and the best known shift.
REAL_LIMITS = {
    ("europe-3k", 20): (270, 712, 2158, 2165),
    ("europe-30k", 20): (2727, 7548, 11_845, 12_006),
    ("europe-3k-ops", None): (381, 850, 2208, 2215),
    ("europe-30k-ops", None): (4490, 9996, 12_932, 13_154),
    ("us-2008-04-18-ops", None): (4227, 18_281, 26_074, 26_464),
}


def by_size(cases):
    return [
        pytest.param(*case, marks=[] if "-3k" in case[0] else pytest.mark.continent)
        for case in cases
    ]


def assert_checker_agrees(folder, run, *options):
    command = [sys.executable, SHARED / "tools" / "check_plan.py", folder, run.folder / "plan.csv"]
    found = json.loads(subprocess.check_output([*command, *options]))
    assert found.pop("needless_changes") == found.pop("opening_faults", 0) == 0
    assert found == {name: getattr(run.summary, name) for name in found}


def assert_meets_reference(name, run):
    requested, relaxed, best_known, aim = REFERENCE[name]
    assert_checker_agrees(shared_day(name), run)
    assert run.summary.requested_overloads == requested
    assert relaxed - 1 <= run.summary.lower_bound <= min(best_known, run.summary.total_shift_min)
    assert run.summary.total_shift_min <= aim


@pytest.mark.parametrize(
    "name",
    [pytest.param(name, marks=[pytest.mark.thorough] * ("tight" in name)) for name in REFERENCE],
)
def test_solve(name):
    assert_meets_reference(name, solve(shared_day(name)))


@pytest.mark.parametrize(("name", "every_min"), by_size(REAL_LIMITS))
def test_solve_to_real_limits(name, every_min):
    overloads, excess, bound, best_known = REAL_LIMITS[name, every_min]
    run = solve(shared_day(name), rules=Rules(every_min=every_min))
    summary = run.summary
    assert (summary.requested_overloads, summary.requested_excess) == (overloads, excess)
    assert summary.overloads == 0
    assert 0.999 * bound <= summary.lower_bound <= best_known
    assert summary.total_shift_min <= 1.02 * best_known
    # The checker lists every count in Python, which takes minutes on a whole continent's.
    if summary.flights <= 3000:
        assert_checker_agrees(
            shared_day(name), run, *(["--every", str(every_min)] if every_min else [])
        )


@pytest.mark.parametrize(
    ("name", "own_shift", "own_hours", "best_known"),
    by_size([("europe-3k-units", 1924, 1446, 15_949), ("europe-30k-units", 3946, 13_563, 131_537)]),
)
def test_units(name, own_shift, own_hours, best_known):
    own, run = solve(shared_day(name)).summary, solve(shared_day(name), aim=Aim(configure=True))
    assert (own.overloads, own.open_sector_hours) == (0, own_hours)
    assert own.total_shift_min <= 1.01 * own_shift
    assert run.summary.overloads == 0
    assert (
        0.7 * best_known < run.summary.lower_bound < run.summary.shift_and_sectors_min <= best_known
    )
    if own.flights <= 3000:
        assert_checker_agrees(shared_day(name), run, "--openings", run.folder / "openings.csv")


@pytest.mark.thorough
def test_solve_without_turnarounds():
    folder = shared_day("us-2008-04-18")
    run = solve(folder, rules=Rules(turnaround_min=0))
    assert_checker_agrees(folder, run, "--turnaround", "0")
    assert 9564 <= run.summary.lower_bound <= 9582


@pytest.mark.usefixtures("shared_servers")
@pytest.mark.parametrize(
    ("name", "links"), by_size([("europe-3k", 83_958), ("us-2008-04-18", 1_170_678)])
)
def test_plan(name, links):
    run = plan(shared_day(name), pipeline=Pipeline(store_links=False))
    assert run.summary.links == links
    assert_meets_reference(name, run)
