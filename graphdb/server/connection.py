"""A connection to Neo4j, whose failures come out as messages with a remedy."""

import logging
import secrets
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from typing import Any

import neo4j
from neo4j.api import BookmarkManager
from neo4j.exceptions import ConfigurationError, DriverError, Neo4jError

from airday.system.errors import InputError, SectorwiseError
from airday.system.failures import root_reason
from airday.system.progress import Progress
from graphdb.server.address import Address, own_server
from graphdb.server.embedded.server import EmbeddedServer
from graphdb.server.failures import explained_failure, is_about_bookmarks

# With no handler, Python would print the driver's warnings beside our own message.
logging.getLogger("neo4j").addHandler(logging.NullHandler())

TERMINATE_OWN = """
SHOW TRANSACTIONS YIELD transactionId, metaData WHERE metaData.sectorwise = $sectorwise
TERMINATE TRANSACTIONS transactionId YIELD message RETURN message
"""

# By URI. A member of a cluster answers only once it has the writes that these name. They outlast
# a Graph, since each call of the API opens its own.
_bookmarks: dict[str, BookmarkManager] = {}


class Graph:
    """Safe to share between threads: each call has a session of its own."""

    def __init__(self, address: Address) -> None:
        self.address = address
        self._tag = {"sectorwise": secrets.token_hex(8)}
        self._is_interrupted = False
        auth = (address.username, address.password) if address.password else None
        try:
            self.driver = neo4j.GraphDatabase.driver(
                address.uri,
                auth=auth,
                notifications_min_severity="OFF",
                telemetry_disabled=True,
                connection_timeout=10,
                initial_retry_delay=0.1,
                max_transaction_retry_time=15,
            )
        except (ConfigurationError, ValueError) as error:
            raise InputError(
                f"NEO4J_URI is {address.uri!r}: {root_reason(error)}. "
                "Write it like bolt://localhost:7687."
            ) from error

    def run(self, cypher: str, **parameters: Any) -> list[neo4j.Record]:
        return list(self.stream(cypher, **parameters))

    def value(self, cypher: str, **parameters: Any) -> Any:
        """The first value of the first row, or None if there is no row."""
        rows = self.run(cypher, **parameters)
        with self.explained_failures():  # a value that cannot be read fails only when it is taken
            return rows[0][0] if rows else None

    def stream(self, cypher: str, **parameters: Any) -> Iterator[neo4j.Record]:
        with self.result(cypher, parameters) as result:
            yield from result

    @contextmanager
    def result(self, cypher: str, parameters: dict[str, Any]) -> Iterator[neo4j.Result]:
        self._check_not_interrupted()
        with self.session() as session:
            yield session.run(neo4j.Query(cypher, metadata=self._tag), parameters)

    def write(self, cypher: str, **parameters: Any) -> None:
        """One transaction, tried again if it deadlocks with another writer."""
        self._check_not_interrupted()
        with self.session() as session:
            session.execute_write(lambda transaction: transaction.run(cypher, parameters).consume())

    def interrupt(self) -> None:
        """End the queries that this connection has running in other threads, and refuse more."""
        self._is_interrupted = True
        with suppress(SectorwiseError), self.session() as session:
            session.run(TERMINATE_OWN, self._tag).consume()

    @contextmanager
    def session(self, access_mode: str = neo4j.WRITE_ACCESS) -> Iterator[neo4j.Session]:
        bookmarks = _bookmarks.setdefault(self.address.uri, neo4j.GraphDatabase.bookmark_manager())
        with (
            self.explained_failures(),
            self.driver.session(
                database=self.address.database,
                default_access_mode=access_mode,
                bookmark_manager=bookmarks,
            ) as session,
        ):
            yield session

    @contextmanager
    def explained_failures(self) -> Iterator[None]:
        try:
            yield
        except (Neo4jError, DriverError) as error:
            if is_about_bookmarks(error):
                # A database that was restored from a backup would never catch up with them.
                _bookmarks.pop(self.address.uri, None)
            raise explained_failure(error, self.address) from error

    def close(self) -> None:
        self.driver.close()

    def _check_not_interrupted(self) -> None:
        if self._is_interrupted:
            raise SectorwiseError("Interrupted.")


@contextmanager
def starting_graph(progress: Progress) -> Iterator[Callable[[], Graph]]:
    """Set the server starting. Call what this yields to wait for it, after any other work."""
    with ExitStack() as stack:
        own, embedded = own_server(), EmbeddedServer()
        if own is None:
            stack.enter_context(embedded.leased(progress))

        def connect() -> Graph:
            graph = Graph(own or embedded.address())
            stack.callback(graph.close)
            graph.run("RETURN 1")
            stack.push(lambda kind, *_: graph.interrupt() if kind is KeyboardInterrupt else None)
            return graph

        yield connect


@contextmanager
def open_graph(progress: Progress) -> Iterator[Graph]:
    with starting_graph(progress) as connect:
        with progress.stage("start"):
            graph = connect()
        yield graph
