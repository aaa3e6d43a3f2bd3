from math import log

import numpy as np
import pandas as pd
import pytest

from sectorwise_analysis.study.partitions import explained_share, similarity, similarity_table

HALVES, CROSSED, SPLIT = np.array([[0, 0, 1, 1], [0, 1, 0, 1], [0, 0, 1, 2]])


@pytest.mark.parametrize(
    ("other", "expected"),
    [
        (1 - HALVES, (1, 1)),
        (CROSSED, (-0.5, -0.5)),
        (np.zeros(4, int), (0, 0)),
        # Information log 2, by chance 2/3 of that, and the larger entropy 3/2 of it.
        (SPLIT, (4 / 7, (log(2) / 3) / (1.5 * log(2) - 2 / 3 * log(2)))),
    ],
)
def test_known_values(other, expected):
    assert similarity(HALVES, other) == pytest.approx(expected)


def test_scenarios_are_compared_at_the_same_seed_only():
    table = similarity_table(
        {("a", 0): HALVES, ("a", 1): CROSSED, ("b", 0): SPLIT, ("b", 1): CROSSED}
    )
    assert table.drop(columns="ami").round(2).to_numpy().tolist() == [
        ["within", "a", 0, "a", 1, -0.5],
        ["between", "a", 0, "b", 0, 0.57],
        ["between", "a", 1, "b", 1, 1],
        ["within", "b", 0, "b", 1, -0.29],
    ]


def test_share_of_variance_between_clusters():
    values = pd.DataFrame({"x": [0.0, 1, 3, 4]})
    assert [explained_share(values, cluster) for cluster in (HALVES, CROSSED)] == pytest.approx(
        [0.9, 0.1]
    )
