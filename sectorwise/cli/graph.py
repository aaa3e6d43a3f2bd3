"""The commands about the graph: query, and those under db."""

import sys
from dataclasses import asdict
from typing import Annotated

from typer import Argument, Option, Typer

from airday.system.errors import require
from sectorwise.cli import options as shared
from sectorwise.cli.display import shown_progress
from sectorwise.cli.output import say, say_json, say_table, shell_word, tell, warn

db = Typer(no_args_is_help=True, help="Start, stop or repair the graph's database.")


def query(
    cypher: Annotated[
        str | None,
        Argument(
            metavar="[CYPHER|NAME]",
            help="A Cypher query, or the name of a ready one. Leave it out to list the names.",
        ),
    ] = None,
    param: Annotated[
        list[str] | None,
        Option(
            metavar="NAME=VALUE",
            help="A value for one of the query's parameters. Repeat it for each. run_id and day_id "
            "are the newest run's unless you give either. Queries over days take source, "
            "first_date and last_date.",
        ),
    ] = None,
    json: shared.Json = False,
    csv: Annotated[bool, Option("--csv", help="Print CSV.")] = False,
) -> None:
    """Ask the graph a question, by name or in Cypher.

    The graph holds the days and runs of `plan` and `demo`, but not those of `solve`. A query may
    only read. It says which run it answered for, and warns if a newer one is not in the graph.
    """
    from airday.tables.writing import spreadsheet_csv
    from graphdb.query.questions import answer_and_subject, cypher_of, query_list, typed_parameters
    from graphdb.query.read_only import flat_rows
    from graphdb.server.connection import open_graph

    require(not (json and csv), "Choose --json or --csv, not both.")
    if cypher is None:
        rows, about = query_list(), {}
    else:
        given = typed_parameters(cypher, param or [])
        cypher_of(cypher, given)
        with shown_progress() as progress, open_graph(progress) as graph:
            rows, subject = answer_and_subject(graph, cypher, given)
        if subject.sentence:
            tell(subject.sentence)
        warn(subject.warnings)
        about = subject.fields() if any(subject) else {}
    if json:
        say_json({"rows": rows} | about)
    elif csv:
        sys.stdout.buffer.write(spreadsheet_csv(flat_rows(rows)).encode())
    else:
        say_table(rows)
        if rows.empty:
            tell("No rows.")


@db.command()
def start(json: shared.Json = False) -> None:
    """Keep Neo4j running, so that commands need not wait for it to start."""
    from graphdb.server.address import own_server
    from graphdb.server.embedded.server import EmbeddedServer

    require(
        own_server() is None, "NEO4J_URI names your own server. Unset it to use the embedded one."
    )
    with shown_progress() as progress:
        EmbeddedServer().start(progress)
    status(json)


@db.command()
def stop(json: shared.Json = False) -> None:
    """Stop Neo4j, as soon as no command is using it."""
    from graphdb.server.embedded.server import EmbeddedServer

    if users := EmbeddedServer().stop():
        warn([f"It is in use by process {', '.join(map(str, users))}, and stops after that."])
    status(json)


@db.command()
def status(json: shared.Json = False) -> None:
    """Say whether Neo4j is running, and how to connect to it."""
    from graphdb.server.address import own_server
    from graphdb.server.embedded.server import EmbeddedServer

    state, own = EmbeddedServer().status(), own_server()
    if own is not None:
        warn([f"NEO4J_URI is set, so commands use {own.uri} and not the embedded server."])
    if json:
        say_json(asdict(state))
    elif state.running:
        say(f"The embedded Neo4j is running at {state.uri}, as process {state.pid}.")
        say(f"Connect with: cypher-shell -a {state.uri} -u {state.username}")
        say("or give Neo4j Browser, as in Neo4j Desktop, that address and user.")
        say(f"The password is in {shell_word(str(state.password_file))}")
    else:
        say("The embedded Neo4j is stopped. `sectorwise db start` starts it.")
        say("`db status` then says how to connect cypher-shell or Neo4j Browser.")


@db.command()
def restore(
    runs: Annotated[
        list[str] | None,
        Argument(metavar="[RUN]...", help="The runs' ids or folders.  [default: every run]"),
    ] = None,
    json: shared.Json = False,
) -> None:
    """Put saved runs and their days into the graph.

    Use it for a run of `solve`, or when the graph has lost a run.
    """
    from airday.files.season_runs import list_any_runs, open_any_run
    from flows.admin.upkeep import restore_runs

    chosen = list(map(open_any_run, runs)) if runs else list_any_runs()
    require(len(chosen) > 0, "There are no runs to restore. Name their folders.")
    with shown_progress() as progress:
        restore_runs(chosen, progress)
    if json:
        say_json({"runs": [run.summary.run_id for run in chosen]})
    else:
        say(f"The graph holds {', '.join(run.summary.run_id for run in chosen)}.")


@db.command()
def repair(json: shared.Json = False) -> None:
    """Set a damaged database aside, and build a new one from the saved runs."""
    from flows.admin.upkeep import repair_graph

    with shown_progress() as progress:
        done = repair_graph(progress, lambda place: tell(f"The old store is kept in {place}"))
    warn([f"Run {run_id} is left out. {why}" for run_id, why in done.left_out.items()])
    if json:
        say_json(done._asdict())
    elif done.runs:
        say(f"The graph holds {', '.join(done.runs)}.")
    else:
        say("The graph is empty, since no run could be put into it.")


@db.command()
def serve(
    host: Annotated[str, Option(metavar="ADDRESS", help="The address to listen on.")] = "127.0.0.1",
    port: Annotated[
        int, Option(metavar="N", min=1, max=65535, help="The port to listen on.")
    ] = 7687,
) -> None:
    """Run a separate Neo4j server, until Ctrl-C.

    It has the Graph Data Science library, and takes its password from NEO4J_PASSWORD.
    """
    from airday.system.progress import Progress
    from graphdb.server.embedded.foreground import serve_graph

    serve_graph(host, port, Progress(), lambda: tell(f"Starting Neo4j at bolt://{host}:{port}"))
