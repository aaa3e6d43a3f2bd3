"""Derive in Cypher the links between the series of a class that compete, and find communities."""

from scipy.sparse import csr_array

from airday.season.schema import CLASSES
from graphdb.network.communities import Communities, infomap_communities, louvain_of_matrix
from graphdb.network.links import COUNTED_AND_WEIGHTED, GROUP_POSITIONS, exported_links
from graphdb.options import Algorithm
from graphdb.season.store import StoredSeason

# Through the windows, since the pairs at one airport are too many to list. A turnaround of a series
# that competes is a group of two, worth what moving the smaller by one step costs.
GROUPS = """
CALL () {
    MATCH (w:Window {season_id: $season_id, run_id: $run_id, priority: $priority})
    RETURN w.price_min AS worth, COLLECT {
        MATCH (w)<-[:COMPETES_FOR]-(s) RETURN s.number ORDER BY s.number
    } AS group
    UNION ALL
    MATCH (:Window {season_id: $season_id, run_id: $run_id, priority: $priority})
        <-[:COMPETES_FOR]-(s)
    WITH DISTINCT s
    MATCH (s)-[turn:TURNS_TO]-()
    WITH DISTINCT turn
    WITH startNode(turn) AS a, endNode(turn) AS b
    RETURN 5.0 * CASE WHEN a.flights < b.flights THEN a.flights ELSE b.flights END AS worth,
        CASE WHEN a.number < b.number THEN [a.number, b.number] ELSE [b.number, a.number] END
            AS group
}
"""


def series_links(stored: StoredSeason, rank: int) -> csr_array:
    """Among the class's series, in their order. Each weighs the prices of its shared windows."""
    parameters = stored.key | {"priority": CLASSES[rank], "min_shared": 1}
    is_own = stored.timetable.rank == rank
    derivation = GROUPS + GROUP_POSITIONS + COUNTED_AND_WEIGHTED
    links = exported_links(stored.graph, derivation, parameters, len(is_own), is_weighted=True)
    return links[is_own][:, is_own]


def series_communities(
    stored: StoredSeason, links: csr_array, algorithm: Algorithm, seed: int
) -> Communities:
    if algorithm == "louvain":
        return louvain_of_matrix(stored.graph, links)
    return infomap_communities(links, seed)
