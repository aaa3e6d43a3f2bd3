from dataclasses import replace

import pandas as pd
import pytest

from airday.files.day_files import write_day
from airday.plans.plan_checks import load_table
from airday.plans.traffic import Traffic
from sectorwise import check, example_day, read_day, solve
from tests.support.commands import sectorwise_json

pytestmark = pytest.mark.slow


@pytest.mark.parametrize(("flights", "real_limits"), [(100, False), (300, True)])
def test_the_day_is_valid_overloaded_and_can_be_met(tmp_path, flights, real_limits):
    day = example_day(flights, real_limits=real_limits, units=True)
    write_day(day, tmp_path)
    saved = read_day(tmp_path)
    assert (saved.day_id, saved.warnings) == (day.day_id, ())
    for name in ("capacities", "parts", "configurations", "openings", "staffing"):
        pd.testing.assert_frame_equal(getattr(saved, name), getattr(day, name))
    assert day.flights.equals(example_day(flights).flights)
    assert check(day).overloads > 0
    assert solve(day).summary.overloads == 0


def test_each_hour_opens_the_least_excess_and_then_the_fewest_sectors():
    day = example_day(100, units=True)
    traffic = Traffic(replace(day, configurations=None, openings=None, staffing=None))
    excess = {
        (row.location, row.start): max(row.requested_load - row.capacity, 0)
        for row in load_table(traffic, traffic.request).itertuples()
    }
    sectors = day.configurations.groupby(["unit", "configuration"])["sector"].agg(list).to_dict()
    openings, sizes = list(day.openings.itertuples()), set()
    for duty in day.staffing.itertuples():
        for hour in pd.date_range(duty.start, duty.end, freq="h", inclusive="left"):
            costs = {
                name: (sum(excess.get((sector, hour), 0) for sector in held), len(held))
                for (unit, name), held in sectors.items()
                if unit == duty.unit and len(held) <= duty.max_sectors
            }
            [opened] = [o for o in openings if o.unit == duty.unit and o.start <= hour < o.end]
            assert costs[opened.configuration] == min(costs.values())
            sizes.add(costs[opened.configuration][1])
    assert len(sizes) > 2


def test_the_command_writes_the_units(tmp_path):
    told = sectorwise_json("example", "--flights", 100, "--units", "--out", tmp_path / "day")
    day = read_day(tmp_path / "day")
    assert told["day_id"] == day.day_id == example_day(100, units=True).day_id
