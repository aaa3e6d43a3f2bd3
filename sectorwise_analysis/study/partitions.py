"""How alike two partitions of the flights are, and whether one parts them by time or by region."""

from collections.abc import Mapping
from functools import cache
from itertools import combinations

import numpy as np
import pandas as pd

from airday.day.day import Day
from airday.day.earth import unit_vectors
from airday.system.arrays import Ints
from sectorwise_analysis.geography import flight_ends

COLUMNS = ["kind", "scenario_a", "seed_a", "scenario_b", "seed_b", "ari", "ami"]


def similarity(one: Ints, other: Ints) -> tuple[float, float]:
    """The adjusted Rand index, and the adjusted mutual information over the larger entropy."""
    from sklearn.metrics import adjusted_mutual_info_score, adjusted_rand_score  # slow to import

    return (
        float(adjusted_rand_score(one, other)),
        float(adjusted_mutual_info_score(one, other, average_method="max")),
    )


def similarity_table(partitions: Mapping[tuple[str, int], Ints]) -> pd.DataFrame:
    """Every two runs of a scenario, and every two scenarios at one seed. Keys are those two."""
    # Seeds often agree on a partition, which then need be compared only once.
    first_with: dict[bytes, tuple[str, int]] = {}
    same_as = {run: first_with.setdefault(partitions[run].tobytes(), run) for run in partitions}

    @cache
    def measure(one: tuple[str, int], other: tuple[str, int]) -> tuple[float, float]:
        return similarity(partitions[one], partitions[other])

    rows = []
    for a, b in combinations(partitions, 2):
        if a[0] == b[0] or a[1] == b[1]:
            kind = "within" if a[0] == b[0] else "between"
            rows.append((kind, *a, *b, *measure(*sorted((same_as[a], same_as[b])))))
    return pd.DataFrame(rows, columns=COLUMNS)


def time_separation(day: Day, cluster: Ints) -> float:
    departures = day.flights["departure"]
    return explained_share((departures - departures.min()).dt.total_seconds().to_frame(), cluster)


def region_separation(day: Day, cluster: Ints) -> float | None:
    """Judged by each flight's midpoint, as a point in space."""
    if (ends := flight_ends(day)) is None:
        return None
    return explained_share(pd.DataFrame(unit_vectors(ends).mean(axis=1)), cluster)


def explained_share(values: pd.DataFrame, cluster: Ints) -> float:
    """The share of the variance that lies between the clusters: 0 for none, 1 for all."""
    total = float(np.nansum((values - values.mean()) ** 2))
    within = float(np.nansum((values - values.groupby(cluster).transform("mean")) ** 2))
    return 1 - within / total if total > 1e-12 else 0.0
