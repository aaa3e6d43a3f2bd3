"""A run's clusters, and how much they compete with each other."""

import numpy as np
import pandas as pd
from scipy.sparse import csr_array

from airday.system.arrays import Ints
from sectorwise_analysis.review.review import Review


def cluster_table(review: Review) -> pd.DataFrame:
    flights = review.flights.assign(changed=review.is_changed)[~review.traffic.is_carried]
    return flights.groupby("cluster", as_index=False).agg(
        flights=("shift_min", "size"),
        changed=("changed", "sum"),
        shift_min=("shift_min", "sum"),
        median_departure=("requested_departure", lambda times: times.median().floor("min")),
    )


def cluster_ties(review: Review, cluster: Ints) -> pd.DataFrame:
    """A meeting is two flights in one requested sector-hour. Each is counted from both sides.

    `share` is the part of the cluster's meetings that are with flights of the other.
    """
    count = int(cluster.max()) + 1
    members = csr_array((np.ones_like(cluster), (cluster, np.arange(len(cluster)))))
    hours = review.traffic.hours
    entering = members @ hours.entry_matrix(hours.request)[:, np.flatnonzero(hours.is_sector)]
    meetings = (entering @ entering.T).toarray() - np.diag(entering.sum(axis=1))
    share = meetings / np.maximum(meetings.sum(axis=1, keepdims=True), 1)
    one, other = np.divmod(np.arange(count**2), count)
    table = {"cluster": one, "other": other, "meetings": meetings.ravel(), "share": share.ravel()}
    return pd.DataFrame(table).query("meetings > 0").round({"share": 4})
