"""Answer a user's query, named or their own, about the newest run unless they say which."""

import json
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from airday.system.errors import InputError, require
from airday.system.wording import did_you_mean
from graphdb.query.named_queries import NAMED_QUERIES, parameter_names
from graphdb.query.read_only import check_text, read_only_query
from graphdb.query.subjects import check_subjects
from graphdb.server.connection import Graph
from graphdb.write.schema import check_format

RUN_KEYS = ("run_id", "day_id")
# A user's own database may have nodes with our labels, but not with these properties.
NEWEST_RUN = """
MATCH (r:Run) WHERE r.day_id IS NOT NULL AND r.total_shift_min IS NOT NULL
    AND r.run_id = coalesce($run_id, r.run_id) AND r.day_id = coalesce($day_id, r.day_id)
WITH r ORDER BY r.created DESC LIMIT 1
RETURN r {.run_id, .day_id}
"""


def query_list() -> pd.DataFrame:
    rows = [
        (name, " ".join(n for n in parameter_names(query.cypher) if n not in RUN_KEYS), query.about)
        for name, query in NAMED_QUERIES.items()
    ]
    return pd.DataFrame(rows, columns=["name", "parameters", "answers"])


def typed_parameters(query: str, settings: Iterable[str]) -> dict[str, Any]:
    """From NAME=VALUE. A value is JSON if it is spelt as JSON would spell it, so 007 stays text.

    Ids, and all values of a named query, are text whatever they look like.
    """
    given: dict[str, Any] = {}
    for setting in settings:
        name, equals, text = setting.partition("=")
        require(bool(equals), f"--param is {setting!r}. Write it like flight_id=F000100.")
        given[name] = text
        if query.strip() not in NAMED_QUERIES and not name.endswith("id"):
            with suppress(ValueError):
                value = json.loads(text)
                if text[0] in '"[{' or (json.dumps(value) == text and len(text) < 19):
                    given[name] = value
    return given


def cypher_of(query: str, given: Mapping[str, Any]) -> str:
    """Refuses what it can without a server."""
    name = query.strip()
    if name.replace("-", "_").isidentifier():
        require(
            name in NAMED_QUERIES,
            f"There is no query named {name!r}.{did_you_mean(name, NAMED_QUERIES)} "
            "`sectorwise query` lists them.",
        )
        query = NAMED_QUERIES[name].cypher
    check_text(query, given)
    if missing := [name for name in parameter_names(query) if name not in {*given, *RUN_KEYS}]:
        raise InputError(f"The query needs ${missing[0]}. Give it: --param {missing[0]}=VALUE.")
    return query


def answer(graph: Graph, query: str, given: Mapping[str, Any]) -> pd.DataFrame:
    cypher, defaults = cypher_of(query, given), {}
    if set(RUN_KEYS) & set(parameter_names(cypher)) - set(given):
        asked = {key: given.get(key) for key in RUN_KEYS}
        defaults = graph.value(NEWEST_RUN, **asked)
        which = "".join(f" with the {key} {value!r}" for key, value in asked.items() if value)
        require(
            defaults is not None,
            f"The graph has no run{which}. `sectorwise plan` makes one, and "
            "`sectorwise db restore` adds those on disk.",
        )
    if query.strip() in NAMED_QUERIES:
        check_format(graph)
        # An interrupted command may have left a part of the day, which would give a wrong answer.
        require(
            "day_id" not in given or holds_day(graph, given["day_id"]),
            f"The graph has no whole day with the id {given.get('day_id')!r}. Plan it first.",
        )
    values = {**defaults, **given}
    check_subjects(graph, cypher, values)
    return read_only_query(graph, cypher, values)


def holds_day(graph: Graph, day_id: str) -> bool:
    return bool(graph.value("MATCH (d:Day {day_id: $day_id}) RETURN count(d)", day_id=day_id))


def day_of_run(graph: Graph, run_id: str) -> str | None:
    """None if the graph does not hold the run."""
    found = graph.value(NEWEST_RUN, run_id=run_id, day_id=None)
    return None if found is None else str(found["day_id"])
