"""Among equal schemes, the one that changes least."""

import numpy as np
import pandas as pd

from airday.units.schemes import periods_of
from airday.units.switched_counts import switched_counts
from solver.schemes.settling import steadied_scheme
from tests.support.days import tiny_day, tiny_frames


def test_a_configuration_that_one_hour_needs_is_kept_through_the_hours_beside_it():
    """Two names for one airspace. Only HIGH takes the three flights of 08:00."""
    hours = {"start": "2017-09-01T06:00Z", "end": "2017-09-01T11:00Z"}
    names = ["LOW", "HIGH"]
    day = tiny_day(
        crossings=tiny_frames()["crossings"].assign(exit_min=45),
        capacities=pd.DataFrame({"location": names, "kind": "sector", "capacity": [2, 3]} | hours),
        parts=pd.DataFrame({"sector": names, "part": "NORTH"}),
        configurations=pd.DataFrame({"unit": "U", "configuration": ["a", "b"], "sector": names}),
        staffing=pd.DataFrame([{"unit": "U", "max_sectors": 1} | hours]),
    )
    periods = periods_of(day)
    limits, switches = switched_counts(day, periods)
    scheme, over = np.array([-1, 0, 0, 1, 0, 0, -1]), limits.requested_load - limits.capacity
    assert steadied_scheme(periods, switches, scheme, over).tolist() == [-1, 1, 1, 1, 1, 1, -1]
