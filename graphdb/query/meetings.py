"""The flights that meet day after day, and the communities of the network that they form.

Cypher finds who is in each crowded place. The pairs are counted here, as products of sparse
matrices, since a month has millions of them.
"""

import math
from collections import Counter
from collections.abc import Mapping
from functools import cached_property
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd
from scipy.sparse import csr_array, triu, vstack

from airday.system.arrays import Ints, ints
from graphdb.network.communities import UNLINKED, clusters_of, louvain_of_matrix, require_gds
from graphdb.query.over_days import MEETING_PLACES
from graphdb.server.connection import Graph

MOST_PAIRS, PLACES_NAMED = 100, 3
COMMUNITY_COLUMNS = [
    *("community", "flights", "dates", "of_dates", "inside_share", "lowest_inside_share"),
    *("usual_hour", "places"),
]


class Meetings:
    """A flight here is all the flights, on any date, that have one name. Carried ones have none."""

    def __init__(self, graph: Graph, filters: Mapping[str, Any]) -> None:
        self.graph = graph
        days = graph.run(MEETING_PLACES, **filters)
        self.names = pd.Index(sorted({name for day in days for name in day["flights"]} - {""}))
        self.places = np.array([place for day in days for place in day["places"]], object)
        self.hours = ints([hour for day in days for hour in day["hours"]])
        # For each date, its crowded places by flights.
        self.daily = [self._members(day["groups"], day["flights"]) for day in days]

    def _members(self, groups: list[list[int]], names: list[str]) -> csr_array:
        place = np.repeat(np.arange(len(groups)), [len(group) for group in groups])
        numbers = np.fromiter(chain.from_iterable(groups), np.int64)
        flight = self.names.get_indexer(pd.Index(names))[numbers]
        is_own = flight >= 0
        entries = (np.ones(is_own.sum(), bool), (place[is_own], flight[is_own]))
        return csr_array(entries, shape=(len(groups), len(self.names)))

    @cached_property
    def _daily_pairs(self) -> list[csr_array]:
        return [triu(members.T @ members, 1, "csr") for members in self.daily]

    @cached_property
    def _dates_met(self) -> csr_array:
        """Flights by flights, above the diagonal."""
        total = csr_array((len(self.names),) * 2, dtype=np.int32)
        for pairs in self._daily_pairs:
            total += pairs
        total.sort_indices()
        return total

    @cached_property
    def _places_of(self) -> csr_array:
        """Flights by the crowded places of all dates."""
        return vstack(self.daily).T.tocsr().astype(np.int32)

    @cached_property
    def _community(self) -> Ints:
        """From 0, largest first, or UNLINKED. A link is a pair that meets on half of the dates."""
        require_gds(self.graph, "ask for recurring-meetings, which does without")
        links = self._dates_met.copy()
        links.data[links.data < max(2, math.ceil(len(self.daily) / 2))] = 0
        links.eliminate_zeros()
        found = louvain_of_matrix(self.graph, links)
        return np.where(found.label == UNLINKED, UNLINKED, clusters_of(found, 1))

    def pairs(self) -> pd.DataFrame:
        """Of those that meet on as many dates, the ones that share the most places come first."""
        met = self._dates_met.tocoo()
        least = max(2, np.sort(met.data)[-MOST_PAIRS:].min(initial=len(self.daily)))
        one, other, dates = (values[met.data >= least] for values in (met.row, met.col, met.data))
        shared = self._places_of[one].multiply(self._places_of[other]).tocsr()
        rows = []
        for n in np.lexsort((-np.diff(shared.indptr), -dates))[:MOST_PAIRS]:
            where = shared.indices[shared.indptr[n] : shared.indptr[n + 1]]
            place, hour = min(Counter(self._spots(where)).items(), key=_commonest)[0]
            names = self.names[one[n]], self.names[other[n]]
            rows.append((*names, int(dates[n]), len(self.daily), place, f"{hour:02}:00"))
        columns = ["flight", "meets", "dates", "of_dates", "usual_place", "usual_hour"]
        return pd.DataFrame(rows, columns=columns, dtype=object)

    def _spots(self, places: Ints) -> list[tuple[str, int]]:
        return list(zip(self.places[places], self.hours[places].tolist(), strict=True))

    def communities(self) -> pd.DataFrame:
        community = self._community
        count = int(community.max(initial=UNLINKED)) + 1
        inside, every = np.zeros((2, len(self.daily), count))
        for date, pairs in enumerate(self._daily_pairs):
            one, other = (community[ends] for ends in pairs.nonzero())
            inside[date] = np.bincount(one[(one == other) & (one >= 0)], minlength=count)
            ends = np.concatenate([one, other[one != other]])
            every[date] = np.bincount(ends[ends >= 0], minlength=count)
        rows = []
        for number in range(count):
            members = np.flatnonzero(community == number)
            entries = pd.Series(self._places_of[members].sum(axis=0))
            by_place = (
                entries.groupby(self.places).sum().sort_values(ascending=False, kind="stable")
            )
            own, total = inside[:, number], every[:, number]
            rows.append(
                (
                    *(number, len(members), int(np.count_nonzero(own)), len(self.daily)),
                    round(float(own.sum() / total.sum()), 2),
                    round(float((own[total > 0] / total[total > 0]).min()), 2),
                    f"{entries.groupby(self.hours).sum().idxmax():02}:00",
                    ", ".join(by_place[by_place > 0].index[:PLACES_NAMED]),
                )
            )
        return pd.DataFrame(rows, columns=COMMUNITY_COLUMNS, dtype=object)

    def members(self) -> pd.DataFrame:
        table = pd.DataFrame({"community": self._community, "flight": self.names})
        linked = table[table["community"] != UNLINKED]
        return linked.sort_values("community", kind="stable", ignore_index=True).astype(object)


def _commonest(counted: tuple[tuple[str, int], int]) -> tuple[int, tuple[str, int]]:
    return -counted[1], counted[0]


TABLES = {
    "recurring-meetings": Meetings.pairs,
    "lasting-communities": Meetings.communities,
    "community-flights": Meetings.members,
}
