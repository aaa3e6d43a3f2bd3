"""Run a user's Cypher so that it cannot write, read files, reach the network or go on for ever."""

import re
from collections.abc import Iterator, Mapping
from itertools import islice
from typing import Any

import neo4j
import neo4j.time
import pandas as pd
from neo4j.exceptions import ClientError
from neo4j.graph import Node, Path, Relationship

from airday.system.errors import InputError
from graphdb.connection import Graph

TIME_LIMIT_S = 60.0
SAFE_PROCEDURE = re.compile(
    r"(db\.(labels|relationshipTypes|propertyKeys|schema\.\w+)|dbms\.components)\("
)
# Plugins' functions can run other Cypher or fill the server's memory. Cypher's own cannot.
DOTTED_CALL = re.compile(r"(\w+)`?(?:\.`?\w+`?)+\(")
SAFE_NAMESPACES = {
    *("date", "datetime", "duration", "localdatetime", "localtime", "point", "time", "vector"),
    *("db", "dbms"),
}
STRING = re.compile(r'"(?:[^"\\]|\\.)*"')


def read_only_query(
    graph: Graph,
    cypher: str,
    parameters: Mapping[str, Any] | None = None,
    time_limit_s: float = TIME_LIMIT_S,
    row_limit: int | None = None,
) -> pd.DataFrame:
    """The rows as plain Python values. A node or relationship comes as its properties."""
    if not cypher.strip():
        raise InputError('The query is empty. Try "MATCH (r:Run) RETURN r.run_id".')
    values = dict(parameters or {})
    with graph.session(neo4j.READ_ACCESS) as session:
        try:
            with session.begin_transaction(timeout=time_limit_s) as transaction:
                _refuse_unsafe(transaction.run("EXPLAIN " + cypher, values).consume())
                result = transaction.run(cypher, values)
                rows = [list(map(plain, record)) for record in islice(result, row_limit)]
                return pd.DataFrame(rows, columns=list(result.keys()), dtype=object)
        except ClientError as error:
            if "TimedOut" in (error.code or ""):
                raise InputError(
                    f"The query was stopped after {time_limit_s:g} s. Narrow it, or add a LIMIT."
                ) from error
            if ".Statement." not in (error.code or ""):
                raise
            message = (error.message or "").replace('"EXPLAIN ', '"        ')
            raise InputError(f"Neo4j refused the query: {message}") from error


def _refuse_unsafe(explained: neo4j.ResultSummary) -> None:
    """Judged from the server's own plan, which comments and odd spacing cannot disguise."""
    if explained.query_type != "r" or explained.plan is None:
        raise InputError("Queries are read-only, and this one would write or run a command.")
    for operator, details in _steps(explained.plan):
        if operator.startswith(("LoadCSV", "Terminate")):
            raise InputError("Queries are read-only, and may not load files or end transactions.")
        code = STRING.sub("", details)
        calls = [call[0] for call in DOTTED_CALL.finditer(code) if call[1] not in SAFE_NAMESPACES]
        if operator.startswith("ProcedureCall") and not SAFE_PROCEDURE.match(details):
            calls.append(details)
        if calls:
            name = calls[0].partition("(")[0]
            raise InputError(f"Queries are read-only, and may not call {name}. Use plain Cypher.")


def _steps(plan: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    yield plan["operatorType"], plan.get("args", {}).get("Details", "")
    for child in plan.get("children", ()):
        yield from _steps(child)


def plain(value: Any) -> Any:
    match value:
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
    return value
