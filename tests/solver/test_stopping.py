"""When a search stops, and what it says that more time could gain."""

import math
from dataclasses import replace
from itertools import islice

import pytest

from airday.files.summary import LEAST_COST
from sectorwise import Search, example_day, solve
from solver.core import search
from solver.core.model import Score
from solver.core.rounds import Standing, rounds, stops_after
from tests.support.days import tiny_day

SMALL, LARGE = 500, 5000


@pytest.mark.parametrize(
    ("number", "gained", "gap", "split_columns", "stops"),
    [
        (1, 500, 0.01, SMALL, True),
        (1, 500, 0.02, SMALL, False),
        (1, 500, 0.03, LARGE, True),
        (1, 0, 0.04, LARGE, False),
        (2, 99, 0.04, LARGE, True),
        (2, 101, 0.04, LARGE, False),
        (2, 0, math.inf, LARGE, False),
        (3, 500, math.inf, SMALL, True),
    ],
)
def test_the_stopping_rule(number, gained, gap, split_columns, stops):
    [round_] = islice(rounds(0), number, number + 1)
    now = Standing(Score(0, 10_000 + gained), Score(0, 10_000), gap, split_columns)
    assert stops_after(round_, now, Search(gap=0.01)) == stops
    assert stops_after(round_, now, Search(gap=0.01, time_limit_s=9)) == (gap <= 0.01)


def test_a_search_that_cannot_prove_a_gap_of_zero_makes_every_round(monkeypatch):
    numbers, anneal = [], search._Incumbent.anneal

    def counted(best, round_, random):
        numbers.append(round_.number)
        return anneal(best, round_._replace(sweeps=100), random)

    monkeypatch.setattr(search._Incumbent, "anneal", counted)
    monkeypatch.setattr(search.Relaxation, "bound", lambda *_: 0)
    monkeypatch.setattr(search._Incumbent, "try_proof", lambda *_: None)
    assert solve(example_day(300), search=Search(gap=0)).summary.gap == 1
    assert numbers[-4:] == [0, 1, 2, 3]


@pytest.mark.parametrize(
    ("figures", "ending"),
    [
        ({}, "can save 5 min at most, and usually far less."),
        ({"weighted_shift_min": 40.5}, "can save 26 min at most, and usually far less."),
        ({"objective": LEAST_COST, "cost_eur": 2015}, "2,000 EUR at most, and usually far less."),
        ({"excess": 2}, "may remove more of the excess."),
    ],
)
def test_a_gap_above_the_wanted_one_says_what_more_time_could_gain(figures, ending):
    proven = solve(tiny_day()).summary
    assert (proven.total_shift_min, proven.time_limit_note) == (20, None)
    unproven = replace(proven, lower_bound=15, gap=0.25, **figures)
    assert unproven.time_limit_note.endswith(ending)
    assert " " * 15 + unproven.time_limit_note in str(unproven).splitlines()
    assert replace(unproven, options=proven.options | {"gap": 0.25}).time_limit_note is None
