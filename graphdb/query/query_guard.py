"""Refuse Cypher that would write, load a file or URL, call a plugin, or make a huge list.

Both the tokens and the plan are judged. A subquery inside an expression may be only text in the
plan, and only the plan says whether a query writes.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import neo4j

from airday.system.errors import InputError, require
from graphdb.query.cypher_tokens import Token

SAFE_PROCEDURE = re.compile(
    r"db\.(labels|relationshipTypes|propertyKeys|schema\.\w+)|dbms\.components"
)
# Plugins' functions can run other Cypher or reach the network. Each must have a namespace, and
# these are Cypher's own.
SAFE_NAMESPACES = {
    *("date", "datetime", "duration", "localdatetime", "localtime", "time"),
    *("coll", "db", "graph", "point", "string", "vector"),
}
# No word is reserved, so `call` may be a variable, a label or a property. One of these then
# follows it, or a sign. Any other name is a procedure's.
AFTER_A_VALUE = {
    *("AND", "AS", "CONTAINS", "ENDS", "IN", "IS", "OR", "STARTS", "XOR"),
    *("ELSE", "END", "THEN", "WHEN", "ASC", "ASCENDING", "DESC", "DESCENDING", "FROM"),
    *("GROUP", "LIMIT", "OFFSET", "ORDER", "SKIP", "USING", "WHERE", "YIELD"),
    *("CALL", "FILTER", "FINISH", "FOR", "LET", "MATCH", "NEXT", "OPTIONAL", "RETURN", "SEARCH"),
    *("UNION", "UNWIND", "USE", "WITH"),
}
LOADS = "Queries are read-only, and may not load files or URLs. Give the data as a parameter."
TERMINATES = "Queries are read-only, and may not end transactions."
MOST_ITEMS = 5_000_000
LONGEST_CALL_TOKENS = len("(-1,-2,-3)")


def check_tokens(tokens: Sequence[Token]) -> None:
    for start, end in _dotted_names(tokens):
        name = "".join(token.text for token in tokens[start:end])
        before = tokens[start - 1].syntax if start else ""
        after = tokens[end].syntax if end < len(tokens) else ""
        keyword = tokens[start].syntax if end == start + 1 else ""
        require((before, keyword) != ("LOAD", "CSV"), LOADS)
        require(before != "TERMINATE" or not keyword.startswith("TRANSACTION"), TERMINATES)
        if before == "CALL" and keyword not in AFTER_A_VALUE:
            _check_procedure(name)
        elif after == "(" and "." in name and name.partition(".")[0].lower() not in SAFE_NAMESPACES:
            raise _forbidden_call(name)


def check_plan(explained: neo4j.ResultSummary) -> None:
    if explained.query_type != "r" or explained.plan is None:
        raise InputError("Queries are read-only, and this one would write or run a command.")
    for operator, details in _steps(explained.plan):
        require(not operator.startswith("LoadCSV"), LOADS)
        require(not operator.startswith("Terminate"), TERMINATES)
        if operator.startswith("ProcedureCall"):
            _check_procedure(details.partition("(")[0])


def _dotted_names(tokens: Sequence[Token]) -> Iterator[tuple[int, int]]:
    """Where each word, or run of them such as `gds.graph.drop`, starts and ends."""
    start = 0
    while start < len(tokens):
        end = start + 1
        if tokens[start].is_name:
            while end + 1 < len(tokens) and tokens[end].syntax == "." and tokens[end + 1].is_name:
                end += 2
            yield start, end
        start = end


def _check_procedure(name: str) -> None:
    if not SAFE_PROCEDURE.fullmatch(name):
        raise _forbidden_call(name)


def _forbidden_call(name: str) -> InputError:
    return InputError(f"Queries are read-only, and may not call {name}. Use plain Cypher.")


def _steps(plan: Mapping[str, Any]) -> Iterator[tuple[str, str]]:
    yield plan["operatorType"], plan.get("args", {}).get("Details", "")
    for child in plan.get("children", ()):
        yield from _steps(child)


def check_ranges(tokens: Sequence[Token], values: Mapping[str, Any]) -> None:
    """Neo4j counts no list that one expression builds towards a memory limit, so one can fill the
    heap first. Only bounds that are numbers or parameters can be judged before the query runs.
    """
    # What stands before each bracket that is open, such as REDUCE.
    openers: list[str] = []
    for at, token in enumerate(tokens):
        before = tokens[at - 1].syntax if at else ""
        if token.syntax in ("(", "[", "{"):
            openers.append(before)
        elif token.syntax in (")", "]", "}"):
            del openers[-1:]
        elif token.syntax == "RANGE":
            is_streamed = before == "UNWIND" or (before == "IN" and openers[-1:] == ["REDUCE"])
            items = _length(tokens[at + 1 : at + 1 + LONGEST_CALL_TOKENS], values)
            require(
                is_streamed or items <= MOST_ITEMS,
                f"The query makes a list of {items:,} numbers, and {MOST_ITEMS:,} is the most. "
                "Shorten the range, or UNWIND it.",
            )


def _length(call: Sequence[Token], values: Mapping[str, Any]) -> int:
    """Of the range whose brackets `call` starts with, or 0 if it cannot be told."""
    text = "".join(
        str(values.get(token.text)) if token.kind == "parameter" else token.text for token in call
    )
    if not text.startswith("("):
        return 0
    try:
        first, last, step, *_ = *map(int, text[1 : text.index(")")].split(",")), 1
        return (last - first) // step + 1
    except (ValueError, ZeroDivisionError):
        return 0
