from dataclasses import fields

import pandas as pd

from airday.day.limit import Limit
from airday.tables.schema import CAPACITIES, LOADS
from sectorwise_analysis.review.obstacles import FullHour

ROWS = (
    pd.DataFrame(
        [
            ("ZNY42", "sector", None),
            ("ZNY42", "sector", 60),
            ("ZNY42", "occupancy", None),
            ("ZNY42", "occupancy", 60),
            ("KJFK", "arrival", 15),
        ],
        columns=["location", "kind", "per_min"],
    )
    .astype({"per_min": "Int64"})
    .assign(flow="")
)


def test_a_default_that_is_spelt_out_is_the_same_limit():
    assert Limit.names(ROWS) == [
        "ZNY42",
        "ZNY42",
        "ZNY42 occupancy",
        "ZNY42 occupancy per 60 min",
        "KJFK arrivals per 15 min",
    ]
    assert Limit.among(ROWS, ROWS.head(1)).tolist() == [True, True, False, False, False]
    assert not Limit.among(ROWS, ROWS.head(0)).any()


def test_a_limit_on_a_flow_is_another_limit():
    on_flow = ROWS.assign(flow="WEST")
    assert Limit.names(on_flow)[::4] == [
        "ZNY42 (flow WEST)",
        "KJFK arrivals per 15 min (flow WEST)",
    ]
    assert not Limit.among(on_flow, ROWS).any()


def test_every_record_of_a_limit_has_all_its_fields():
    figures = ("capacity", "requested_load", "planned_load")
    assert [column.name for column in LOADS.columns] == Limit.window_columns(*figures)
    assert set(Limit.columns()) <= {column.name for column in CAPACITIES.columns}
    assert set(Limit.columns()) <= {field.name for field in fields(FullHour)}
