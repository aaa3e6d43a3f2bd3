"""The viewer's one connection to the graph. While it is held, no command stops the server."""

import atexit
import threading
from contextlib import ExitStack

import streamlit as st

from airday.system.errors import SectorwiseError
from airday.system.progress import Progress
from graphdb.server.address import own_server
from graphdb.server.connection import Graph, open_graph
from graphdb.server.embedded.server import EmbeddedServer
from ui.display import notice


class _Link:
    def __init__(self) -> None:
        self._lock, self._held = threading.Lock(), ExitStack()
        self._graph: Graph | None = None
        atexit.register(self._held.close)

    def graph(self, *, start: bool) -> Graph | None:
        with self._lock:
            if own_server() is None:
                status = EmbeddedServer().status()
                if self._graph is not None and self._graph.address.uri != status.uri:
                    self._graph = None
                    self._held.close()
                if not status.running and not start:
                    return None
            if self._graph is None:
                self._graph = self._held.enter_context(open_graph(Progress()))
            return self._graph


_link = _Link()


def graph_or_advice() -> Graph | None:
    """The graph if it is up. If not, the page says how to start it."""
    try:
        if (graph := _link.graph(start=False)) is not None:
            return graph
        advice = st.empty()
        with advice.container():
            st.info(
                "This needs the graph, which is stopped. Start it here, "
                "or with `sectorwise db start`."
            )
            is_asked = st.button("Start the graph")
        if is_asked:
            advice.empty()
            with st.spinner("Starting Neo4j. The first time, it is downloaded too."):
                return _link.graph(start=True)
    except SectorwiseError as error:
        notice(st.warning, "This needs the graph, which cannot be used.", str(error))
    return None
