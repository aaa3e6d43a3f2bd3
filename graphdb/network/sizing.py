"""Estimate a network's size before deriving it, and refuse one that would not fit."""

import numpy as np
from scipy.sparse import csr_array

from airday.plans.rules import Rules
from airday.plans.traffic import Traffic
from airday.plans.trajectories import hourly_trajectories
from airday.system.errors import require
from airday.system.folders import home_folder
from airday.system.machine import free_bytes, memory_bytes
from graphdb.network.priced_counts import PricedCounts
from graphdb.options import Linking, is_congested, uses_alternatives
from graphdb.server.address import own_server
from graphdb.server.embedded.settings import HEAP_VARIABLE, heap_mb, page_cache_mb, working_heap_mb

SAMPLED_FLIGHTS = 500
# From the peaks in docs/performance.md. Louvain's is what is known to be enough, not the least.
INFOMAP_BYTES_PER_LINK, LOUVAIN_HEAP_BYTES_PER_LINK = 150, 110
# Each link of a NetworkX graph is a dictionary.
NETWORKX_BYTES_PER_LINK = 350
STORED_BYTES_PER_LINK, BYTES_PER_FLIGHT = 160, 20_000


def estimated_links(
    traffic: Traffic, rules: Rules, linking: Linking, prices: PricedCounts | None = None
) -> int:
    """From a sample of flights' exact numbers of links. Connections, being few, are left out."""
    entries = prices.competing.T.tocsr() if prices else _linking_hours(traffic, rules, linking)
    sample = np.random.default_rng(0).permutation(traffic.flight_count)[:SAMPLED_FLIGHTS]
    is_linked = entries @ entries[sample].T >= linking.min_shared
    if linking.airport_links:
        is_linked += _transfer_pairs(traffic)[:, sample]
    pairs = is_linked.tocoo()
    linked = np.sum(pairs.row != sample[pairs.col])
    return round(int(linked) / len(sample) * traffic.flight_count / 2)


def _linking_hours(traffic: Traffic, rules: Rules, linking: Linking) -> csr_array:
    """Flights by the hours that link them."""
    counts = traffic.hours.is_sector | linking.airport_links
    load = traffic.hours.requested_load
    entries: csr_array = traffic.hours.entry_matrix(traffic.request)
    if uses_alternatives(linking):
        shares = hourly_trajectories(traffic, rules).entry_shares(len(load))
        load = shares.sum(axis=0)
        entries = entries if linking.criterion == 2 else (shares > 0).astype(np.int32)
    if linking.criterion == 2:
        counts = counts & is_congested(load, traffic.hours.capacity, linking.congestion)
    return entries[:, np.flatnonzero(counts)]


def _transfer_pairs(traffic: Traffic) -> csr_array:
    """Flights by flights, both ways round."""
    ends, shape = traffic.transfers[:2], (traffic.flight_count,) * 2
    pairs = csr_array((np.ones(len(ends[0]), bool), ends), shape=shape)
    return csr_array(pairs + pairs.T)


def check_fits(
    traffic: Traffic,
    rules: Rules,
    linking: Linking,
    algorithm: str,
    prices: PricedCounts | None = None,
    *,
    stores: bool,
) -> None:
    """The user's own server judges its own memory and disk. An own algorithm takes NetworkX."""
    is_embedded = own_server() is None
    links = estimated_links(traffic, rules, linking, prices)

    def require_room(needed: int, room: int, where: str) -> None:
        require(
            needed <= room,
            f"Criterion {linking.criterion} would give about {links / 1e6:,.1f} million links. "
            f"They need about {needed / 1e9:.1f} GB {where}, and there are {room / 1e9:.1f}. "
            "`sectorwise solve` gives as good a plan without links; --criterion 2 or 5 or a higher "
            "--min-shared gives fewer.",
        )

    if algorithm != "louvain":
        server_bytes = working_heap_mb() + page_cache_mb() << 20 if is_embedded else 0
        per_link = (
            INFOMAP_BYTES_PER_LINK if algorithm in ("infomap", "none") else NETWORKX_BYTES_PER_LINK
        )
        needed = per_link * links + BYTES_PER_FLIGHT * traffic.flight_count
        require_room(needed + server_bytes, memory_bytes(), "of memory")
    elif is_embedded:
        where = f"of Neo4j's heap ({HEAP_VARIABLE})"
        require_room(LOUVAIN_HEAP_BYTES_PER_LINK * links, heap_mb() << 20, where)
    if stores and is_embedded:
        where = "of disk (--no-store-links needs less)"
        require_room(STORED_BYTES_PER_LINK * links, free_bytes(home_folder()), where)
