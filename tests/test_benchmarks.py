"""That the benchmark measures and checks, and not how fast anything is."""

import sys

import pytest

from benchmarks.compare import run_once
from benchmarks.measure import measure
from tests.support.days import write_tiny

pytestmark = pytest.mark.slow


@pytest.mark.parametrize("contender", ["solve", "textbook-cbc", "textbook-highs"])
def test_the_product_and_its_peers_agree_on_the_tiny_day(home, tmp_path, contender):
    row = run_once(contender, write_tiny(tmp_path / "day", flights=("NA", "")), 600, 4000)
    assert (row["failure"], row["shift_min"], row["overloads"]) == (None, 10, 0)


@pytest.mark.parametrize(
    ("code", "limit_s", "limit_mb", "failure"),
    [
        ("while True: pass", 0.1, 1000, "out of time"),
        ("kept = b'x' * 10**8\nwhile True: pass", 600, 50, "out of memory"),
        ("raise SystemExit(1)", 600, 1000, "exit status 1"),
    ],
)
def test_a_peer_that_fails_is_recorded_as_failing(code, limit_s, limit_mb, failure):
    assert measure([sys.executable, "-c", code], {}, limit_s, limit_mb).failure == failure
