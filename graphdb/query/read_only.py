"""Run a user's Cypher, if the guards let it, and return its rows or give up at the deadline."""

import json
import threading
import time
from collections.abc import Mapping
from concurrent.futures import Future, wait
from datetime import date
from datetime import time as clock_time
from itertools import islice
from typing import Any

import neo4j
import neo4j.time
import pandas as pd
from neo4j.exceptions import BrokenRecordError, Neo4jError
from neo4j.graph import Node, Path, Relationship

from airday.system.errors import InputError
from graphdb.query.cypher_tokens import tokens_of
from graphdb.query.query_guard import check_plan, check_ranges, check_tokens
from graphdb.server.connection import Graph
from graphdb.server.embedded.settings import HEAP_VARIABLE

TIME_LIMIT_S = 60.0


def read_only_query(
    graph: Graph,
    cypher: str,
    parameters: Mapping[str, Any] | None = None,
    time_limit_s: float = TIME_LIMIT_S,
    row_limit: int | None = None,
) -> pd.DataFrame:
    """The rows as plain Python values. A node or relationship comes as its properties."""
    values = dict(parameters or {})
    check_text(cypher, values)
    rows: Future[pd.DataFrame] = Future()

    def fetch() -> None:
        try:
            rows.set_result(_fetch(graph, cypher, values, time_limit_s, row_limit))
        except Exception as error:
            rows.set_exception(error)

    # Neo4j looks at its timeout only between rows, and the driver cannot cancel a wait. So the
    # waiting is left to a thread, which must not keep the process from ending.
    threading.Thread(target=fetch, name="query", daemon=True).start()
    if not wait([rows], time_limit_s).done:
        raise _too_slow(time_limit_s)
    return rows.result()


def flat_rows(rows: pd.DataFrame) -> pd.DataFrame:
    """For a CSV file. A time keeps its seconds and its offset, and a list or a node is JSON."""

    def flat(value: Any) -> Any:
        if isinstance(value, dict | list):
            return json.dumps(value, ensure_ascii=False, default=str)
        return str(value) if isinstance(value, date | clock_time) else value

    cells = [list(map(flat, row)) for row in rows.to_numpy(dtype=object)]
    return pd.DataFrame(cells, columns=rows.columns, dtype=object)


def check_text(cypher: str, values: Mapping[str, Any]) -> None:
    """Refuses what it can without a server."""
    if not (tokens := tokens_of(cypher)):
        raise InputError('The query is empty. Try "MATCH (r:Run) RETURN r.run_id".')
    check_tokens(tokens)
    check_ranges(tokens, values)


def _fetch(
    graph: Graph, cypher: str, values: dict[str, Any], time_limit_s: float, row_limit: int | None
) -> pd.DataFrame:
    deadline_s = time.monotonic() + time_limit_s
    with graph.session(neo4j.READ_ACCESS) as session:
        try:
            with session.begin_transaction(timeout=time_limit_s) as transaction:
                check_plan(transaction.run("EXPLAIN " + cypher, values).consume())
                result, rows = transaction.run(cypher, values), []
                for record in islice(result, row_limit):
                    if time.monotonic() > deadline_s:
                        raise _too_slow(time_limit_s)
                    rows.append(_plain_row(record))
                return pd.DataFrame(rows, columns=list(result.keys()), dtype=object)
        except Neo4jError as error:
            code = error.code or ""
            if "TimedOut" in code:
                raise _too_slow(time_limit_s) from error
            if "Memory" in code:
                more = f"raise {HEAP_VARIABLE}" if graph.address.log else "raise the server's limit"
                raise InputError(
                    "The query needs more memory than Neo4j allows it. "
                    f"Make shorter lists, collect or sort fewer rows, or {more}."
                ) from error
            if "ClientError.Statement." not in code:
                raise
            message = (error.message or "").replace('"EXPLAIN ', '"        ')
            raise InputError(f"Neo4j refused the query: {message}") from error


def _too_slow(time_limit_s: float) -> InputError:
    return InputError(f"The query was stopped after {time_limit_s:g} s. Narrow it, or add a LIMIT.")


def _plain_row(record: neo4j.Record) -> list[Any]:
    row = []
    for at, column in enumerate(record.keys()):
        try:
            row.append(plain(record[at]))
        except (BrokenRecordError, OverflowError, ValueError) as error:
            raise InputError(
                f"The query's column {column!r} has a value that Python cannot hold, such as a "
                f"date outside the years 1 to 9999: {error.__cause__ or error}. "
                "Return it as text, with toString()."
            ) from error
    return row


def plain(value: Any) -> Any:
    match value:
        case None | str() | int() | float():
            return value
        case Path():
            return [plain(node) for node in value.nodes]
        case Node() | Relationship() | dict():
            return {key: plain(item) for key, item in value.items()}
        case neo4j.time.Duration():
            return value.iso_format()
        case neo4j.time.DateTime() | neo4j.time.Date() | neo4j.time.Time():
            return value.to_native()
        case list() | tuple():
            return [plain(item) for item in value]
    # The driver leaves a stand-in for what it could not read. Only a record raises its error.
    return neo4j.Record({"value": value})[0]  # type: ignore[no-untyped-call]
