from dataclasses import replace

import pytest

from sectorwise import day_from_frames
from tests.solver.test_search import small_rules
from tests.support.days import random_frames_with_real_limits
from tests.support.oracle import Oracle


@pytest.fixture
def seeded(seed):
    """Makes the test's random day of so many flights, with its rules and its oracle."""

    def make(flights, **changes):
        frames = random_frames_with_real_limits(seed, flights)
        rules = replace(small_rules(seed), every_min=(None, 20, 5, None, 1)[seed % 5], **changes)
        return day_from_frames(**frames), rules, Oracle(frames, rules)

    return make
