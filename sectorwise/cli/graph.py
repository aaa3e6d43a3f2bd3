"""The commands about the graph: query, and db start, stop and status."""

import sys
from dataclasses import asdict
from typing import Annotated

from typer import Argument, Option, Typer

from airday.errors import require
from sectorwise.cli import options as shared
from sectorwise.cli.display import shown_progress
from sectorwise.cli.output import say, say_json, say_table, shell_word, warn

db = Typer(no_args_is_help=True, help="Start, stop or look at the embedded Neo4j.")


def query(
    cypher: Annotated[str, Argument(metavar="CYPHER", show_default=False)],
    json: shared.Json = False,
    csv: Annotated[bool, Option("--csv", help="Print CSV.")] = False,
) -> None:
    """Run read-only Cypher on the graph."""
    from airday.tables.writing import spreadsheet_csv
    from graphdb.connection import open_graph
    from graphdb.read_only import read_only_query

    require(not (json and csv), "Choose --json or --csv, not both.")
    with shown_progress() as progress, open_graph(progress) as graph:
        rows = read_only_query(graph, cypher)
    if json:
        say_json({"rows": rows.to_dict("records")})
    elif csv:
        sys.stdout.buffer.write(spreadsheet_csv(rows).encode())
    else:
        say_table(rows)


@db.command()
def start(json: shared.Json = False) -> None:
    """Keep it running until `db stop`, which spares each command the start-up."""
    from graphdb.address import own_server
    from graphdb.embedded.server import EmbeddedServer

    require(
        own_server() is None, "NEO4J_URI names your own server. Unset it to use the embedded one."
    )
    with shown_progress() as progress:
        EmbeddedServer().start(progress)
    status(json)


@db.command()
def stop(json: shared.Json = False) -> None:
    """Stop it, as soon as no command is using it."""
    from graphdb.embedded.server import EmbeddedServer

    if users := EmbeddedServer().stop():
        warn([f"It is in use by process {', '.join(map(str, users))}, and stops after that."])
    status(json)


@db.command()
def status(json: shared.Json = False) -> None:
    """Say whether it is running, and how to connect."""
    from graphdb.address import own_server
    from graphdb.embedded.server import EmbeddedServer

    state, own = EmbeddedServer().status(), own_server()
    if own is not None:
        warn([f"NEO4J_URI is set, so commands use {own.uri} and not the embedded server."])
    if json:
        say_json(asdict(state))
    elif state.running:
        say(f"The embedded Neo4j is running at {state.uri}, as process {state.pid}.")
        say(f"Connect with: cypher-shell -a {state.uri} -u {state.username}")
        say(f"The password is in {shell_word(str(state.password_file))}")
    else:
        say("The embedded Neo4j is stopped. `sectorwise db start` starts it.")
