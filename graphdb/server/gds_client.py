"""The GDS client, made to send its queries through a Graph.

Left to itself, it tries a lost server for ten minutes, raises errors of its own, and sends some
calls to any member of a cluster, though a projection is in the memory of only one.
"""

import warnings
from typing import Any

import pandas as pd

from graphdb.server.connection import Graph

with warnings.catch_warnings():
    # In a notebook it would ask for widgets, for progress bars that it is never to show.
    warnings.filterwarnings("ignore", "IProgress not found")
    from graphdatascience import GraphDataScience
    from graphdatascience.query_runner.neo4j_query_runner import Neo4jQueryRunner
    from graphdatascience.query_runner.query_type import QueryType
    from graphdatascience.versions import ServerVersion


class _ThroughGraph(Neo4jQueryRunner):
    def __init__(self, graph: Graph) -> None:
        super().__init__(graph.driver, "bolt", database=graph.address.database, show_progress=False)
        self._graph = graph

    def run_cypher(
        self,
        query: str,
        query_type: QueryType,
        params: dict[str, Any] | None = None,
        *_: Any,
        **__: Any,
    ) -> pd.DataFrame:
        with self._graph.result(query, params or {}) as result:
            return result.to_df()

    run_retryable_cypher = run_cypher

    def server_version(self) -> ServerVersion:
        return ServerVersion.from_string(self._graph.value("RETURN gds.version()"))


def gds_client(graph: Graph) -> GraphDataScience:
    return GraphDataScience(_ThroughGraph(graph), arrow=False, show_progress=False)
