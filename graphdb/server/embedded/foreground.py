"""Run the embedded versions of Neo4j and GDS as a server of their own, as a container does."""

import os
import subprocess
import time
from collections.abc import Callable
from pathlib import Path

from airday.system.errors import SectorwiseError, require
from airday.system.folders import home_folder
from airday.system.locks import taken_if_free
from airday.system.processes import listening
from airday.system.progress import Progress
from graphdb.server.embedded.jars import fetch_jars, jar_folder, locked_jars
from graphdb.server.embedded.layout import Layout
from graphdb.server.embedded.logs import Logs
from graphdb.server.embedded.processes import end_server, is_listening
from graphdb.server.embedded.settings import prepare

SHORTEST_PASSWORD = 8
LOOPBACK_OF = {"0.0.0.0": "127.0.0.1", "::": "::1"}


def serve_graph(host: str, port: int, progress: Progress, announce: Callable[[], None]) -> None:
    """Until it is told to stop. Its data are apart from the embedded server's."""
    password = os.environ.get("NEO4J_PASSWORD", "")
    require(
        len(password) >= SHORTEST_PASSWORD,
        f"Set NEO4J_PASSWORD to the server's password, of {SHORTEST_PASSWORD} characters or more.",
    )
    layout = Layout(home_folder() / "graph-server")
    layout.folder.mkdir(parents=True, exist_ok=True, mode=0o700)
    if (held := taken_if_free(Path(layout.lock.lock_file))) is None:
        raise SectorwiseError(f"Another `db serve` uses {layout.folder}. Stop it first.")
    with held:
        end_server(layout.folder)  # Java outlives a `db serve` that is killed
        listening(host, [port]).close()
        fetch_jars(locked_jars(), jar_folder(), progress)
        command = prepare(layout, jar_folder(), port, host, password)
        logs = Logs(layout.log.parent)
        logs.mark_start()
        announce()
        with subprocess.Popen(command, cwd=layout.folder) as java:
            try:
                while java.poll() is None and not is_listening(LOOPBACK_OF.get(host, host), port):
                    time.sleep(0.1)
                if java.poll() is None and not logs.database_failure():
                    layout.store.mark_finished()
                    java.wait()
                elif failure := logs.failure():
                    raise failure.error(
                        "Neo4j",
                        f"Move {layout.store.folder} aside and start it again. Then "
                        "`sectorwise db restore`, with NEO4J_URI set, refills it from the runs.",
                    )
            except KeyboardInterrupt:
                return
            finally:
                java.terminate()
                java.wait()
    raise SectorwiseError(
        f"Neo4j ended with status {java.returncode}. Any reason is above, or in {logs.folder}."
    )
