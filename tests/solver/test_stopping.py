"""When a search stops, and what it says that more time could gain."""

from dataclasses import replace

import pytest

from airday.files.summary import LEAST_COST
from sectorwise import Search, example_day, solve
from solver.core import search
from tests.support.days import tiny_day


@pytest.mark.parametrize(
    ("costly_columns", "near_gaps", "rounds"), [(0, 900, 1), (0, 1, 3), (10**6, 900, 3)]
)
def test_a_costly_round_is_left_out_once_the_plan_is_near(
    monkeypatch, costly_columns, near_gaps, rounds
):
    annealed, anneal = [], search.anneal

    def counted(*arguments, sweeps, **keywords):
        annealed.append(sweeps)
        return anneal(*arguments, sweeps=sweeps, **keywords)

    monkeypatch.setattr(search, "anneal", counted)
    monkeypatch.setattr(search, "COSTLY_SPLIT_COLUMNS", costly_columns)
    monkeypatch.setattr(search, "COSTLY_NEAR_GAPS", near_gaps)
    # With no bound the gap is 100%, so only this rule can end the search early.
    monkeypatch.setattr(search.Relaxation, "bound", lambda *_: 0)
    monkeypatch.setattr(search._Incumbent, "try_proof", lambda *_: None)
    assert solve(example_day(600, real_limits=True), search=Search(gap=0.01)).feasible
    assert len([sweeps for sweeps in annealed if sweeps > 1]) == rounds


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
