"""Answer a user's query, named or their own, about the newest run unless they say which."""

import json
import re
from collections.abc import Iterable, Mapping
from contextlib import suppress
from typing import Any

import pandas as pd

from airday.system.errors import InputError, SectorwiseError, require
from airday.system.wording import did_you_mean
from graphdb.query.cypher_tokens import tokens_of
from graphdb.query.named_queries import NAMED_QUERIES, NamedQuery, parameter_names
from graphdb.query.of_seasons import is_about_a_season, season_subject, season_values
from graphdb.query.over_days import FILTERS, check_hotspots, checked_filters, chosen_runs
from graphdb.query.read_only import check_text, read_only_query
from graphdb.query.subject import Subject, days_subject, run_subject
from graphdb.server.connection import Graph
from graphdb.write.current import settle_current
from graphdb.write.schema import HOTSPOTS_PART, TRANSFERS_PART, UNITS_PART, check_format, has_part

RUN_KEYS = ("run_id", "day_id")
FILLED_IN = (*RUN_KEYS, "season_id")
DECIMAL = re.compile(r"-?\d+\.\d+")
# A user's own database may have nodes with our labels, but not with these properties.
NEWEST_RUN = """
MATCH (r:Run) WHERE r.day_id IS NOT NULL AND r.total_shift_min IS NOT NULL
    AND r.run_id = coalesce($run_id, r.run_id) AND r.day_id = coalesce($day_id, r.day_id)
WITH r ORDER BY r.created DESC LIMIT 1
RETURN r {.run_id, .day_id}
"""
# A run's assignments are written at once, so one stands for all. Release 0.1 gave them no `change`.
HAS_DETAILS = """
MATCH (r:Run {run_id: $run_id, day_id: $day_id})
RETURN COUNT { (r)<-[:ASSIGNED]-() } = r.flights + coalesce(r.carried, 0)
    AND COLLECT { MATCH (r)<-[a:ASSIGNED]-() RETURN a.change LIMIT 1 }[0] IS NOT NULL
"""
# Every changed or cancelled flight has one regulation, unless they were never written, or in part.
REGULATION_IDS = """
MATCH (run:Run {run_id: $run_id, day_id: $day_id})
OPTIONAL MATCH (r:Regulation {run_id: $run_id, day_id: $day_id})
WITH run, collect(r.regulation) AS ids, sum(COUNT { (r)<-[:HELD_BY]-() }) AS held
RETURN CASE WHEN held = run.changed + coalesce(run.cancelled, 0) THEN ids END
"""
RUN_COST = "MATCH (r:Run {run_id: $run_id, day_id: $day_id}) RETURN r.cost_eur"
HOTSPOT_IDS = "MATCH (h:Hotspot {day_id: $day_id}) RETURN collect(h.hotspot_id)"
HAS_FLIGHT = """
MATCH (f:Flight {flight_id: $flight_id, day_id: $day_id}) USING INDEX f:Flight(flight_id)
RETURN count(f) > 0
"""
FLIGHT_IDS = "MATCH (f:Flight {day_id: $day_id}) RETURN collect(f.flight_id)"
HAS_FLOWS = "MATCH (l:Limit {day_id: $day_id}) RETURN count(l.flow) > 0"
UNIT_NAMES = "MATCH (u:Unit {day_id: $day_id}) RETURN collect(u.unit)"


def query_list() -> pd.DataFrame:
    def parameters(query: NamedQuery) -> str:
        names = (name for name in parameter_names(query.cypher) if name not in FILLED_IN)
        return " ".join(f"[{name}]" if query.is_over_days else name for name in names)

    rows = [(name, parameters(query), query.about) for name, query in NAMED_QUERIES.items()]
    return pd.DataFrame(rows, columns=["name", "parameters", "answers"])


def typed_parameters(query: str, settings: Iterable[str]) -> dict[str, Any]:
    """From NAME=VALUE."""
    given: dict[str, Any] = {}
    for setting in settings:
        name, equals, text = setting.partition("=")
        require(bool(equals), f"--param is {setting!r}. Write it like flight_id=F000100.")
        given[name] = typed_value(query, name, text)
    return given


def typed_value(query: str, name: str, text: str) -> Any:
    """A value is JSON if it is spelt as JSON would spell it, so 007 stays text.

    Ids, and all values of a named query, are text whatever they look like.
    """
    is_named = any(query.strip() in (key, q.cypher.strip()) for key, q in NAMED_QUERIES.items())
    if not is_named and not name.endswith("id"):
        with suppress(ValueError):
            value = json.loads(text)
            is_exact = json.dumps(value) == text or DECIMAL.fullmatch(text)
            if text[0] in '"[{' or (is_exact and len(text) < 19):
                return value
    return text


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
    if _is_over_days(query):
        if unknown := [key for key in given if key not in FILTERS]:
            raise InputError(
                f"A query over days has no parameter {unknown[0]!r}. It takes source, first_date "
                "and last_date."
            )
    elif missing := [name for name in parameter_names(query) if name not in {*given, *FILLED_IN}]:
        raise InputError(f"The query needs ${missing[0]}. Give it: --param {missing[0]}=VALUE.")
    return query


def answer(graph: Graph, query: str, given: Mapping[str, Any]) -> pd.DataFrame:
    return _rows(graph, query, *_cypher_and_values(graph, query, given))


def answer_and_subject(
    graph: Graph, query: str, given: Mapping[str, Any]
) -> tuple[pd.DataFrame, Subject]:
    cypher, values = _cypher_and_values(graph, query, given)
    subject = Subject()
    if _is_over_days(cypher):
        subject = days_subject(graph, values)
    elif is_about_a_season(cypher):
        subject = season_subject(graph, values, given)
    elif set(RUN_KEYS) & set(parameter_names(cypher)):
        subject = run_subject(graph, values, given)
    return _rows(graph, query, cypher, values), subject


def _rows(graph: Graph, query: str, cypher: str, values: dict[str, Any]) -> pd.DataFrame:
    if (name := query.strip()) in NAMED_QUERIES and NAMED_QUERIES[name].counts_meetings:
        from graphdb.query.meetings import TABLES, Meetings  # slow to import

        return TABLES[name](Meetings(graph, values))
    return read_only_query(graph, cypher, values)


def _cypher_and_values(
    graph: Graph, query: str, given: Mapping[str, Any]
) -> tuple[str, dict[str, Any]]:
    cypher, defaults = cypher_of(query, given), {}
    if is_about_a_season(cypher):
        return cypher, checked_values(graph, cypher, given)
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
    return cypher, checked_values(graph, cypher, {**defaults, **given})


def checked_values(graph: Graph, cypher: str, values: Mapping[str, Any]) -> dict[str, Any]:
    """The parameters to send, once the graph is known to hold what the query is about."""
    if is_about_a_season(cypher):
        return season_values(graph, cypher, values)
    _settle_if_read(graph, cypher)
    query = _named(cypher)
    if query is None or not query.is_over_days:
        _check_subjects(graph, cypher, values)
        return dict(values)
    filters = checked_filters(graph, values)
    runs = chosen_runs(graph, filters)
    if query.reads_hotspots:
        check_hotspots(runs)
    return filters


def _settle_if_read(graph: Graph, cypher: str) -> None:
    """What an earlier release wrote gets its dates when a query first asks about days."""
    words = {token.text for token in tokens_of(cypher) if token.is_name}
    if words & {"Day", "CURRENT", "date", "what_if"}:
        try:
            check_format(graph)
            settle_current(graph)
        except SectorwiseError:
            # A read-only graph must go on answering what it did before there were dates.
            if "CURRENT" in words:
                raise


def _named(cypher: str) -> NamedQuery | None:
    return next((query for query in NAMED_QUERIES.values() if query.cypher == cypher), None)


def _is_over_days(cypher: str) -> bool:
    return (query := _named(cypher)) is not None and query.is_over_days


def holds_day(graph: Graph, day_id: str) -> bool:
    return bool(graph.value("MATCH (d:Day {day_id: $day_id}) RETURN count(d)", day_id=day_id))


def day_of_run(graph: Graph, run_id: str) -> str | None:
    """None if the graph does not hold the run."""
    found = graph.value(NEWEST_RUN, run_id=run_id, day_id=None)
    return None if found is None else str(found["day_id"])


def _check_subjects(graph: Graph, cypher: str, values: Mapping[str, Any]) -> None:
    """Refuse a named query about something that the graph lacks, where no rows would mislead."""
    query = _named(cypher)
    if query is not None and query.reads_regulations:
        _check_regulations(graph, values, "regulation" in parameter_names(cypher))
    if query is None or (query.suits_any_day and not query.reads_hotspots):
        return
    names, day_id = parameter_names(cypher), values["day_id"]
    if query.reads_units:
        _check_unit(graph, day_id, values["unit"])
    require(
        not query.reads_transfers or has_part(graph, day_id, TRANSFERS_PART, ""),
        f"The graph has no transfers of day {day_id}. If the day has a transfers table, "
        "`sectorwise db restore` adds them.",
    )
    if "run_id" in names:
        _check_run(graph, day_id, values["run_id"])
    require(
        not query.reads_costs
        or graph.value(RUN_COST, day_id=day_id, run_id=values["run_id"]) is not None,
        f"The runs of day {day_id} have no costs. For those, every route needs its fuel_kg.",
    )
    require(
        has_part(graph, day_id, HOTSPOTS_PART, ""),
        f"The graph does not have the hotspots of day {day_id}: an earlier release or an "
        "interrupted command wrote it. `sectorwise db restore` adds them, as does `plan`.",
    )
    require(
        not query.reads_flows or graph.value(HAS_FLOWS, day_id=day_id),
        f"Day {day_id} has no limit on a flow. Its capacities or a what-if can give one.",
    )
    if "hotspot_id" in names:
        _check_hotspot(graph, day_id, values["hotspot_id"])
    if "flight_id" in names:
        _check_flight(graph, day_id, values["flight_id"])


def _check_run(graph: Graph, day_id: str, run_id: str) -> None:
    has_details = graph.value(HAS_DETAILS, day_id=day_id, run_id=run_id)
    require(
        has_details is not None,
        f"The graph has no run {run_id!r} of day {day_id}. `sectorwise db restore` adds those on "
        "disk.",
    )
    require(
        has_details,
        f"The graph does not have the hotspots and reasons of run {run_id}: an earlier release "
        f"wrote it, or its removal was interrupted. `sectorwise db restore {run_id}` adds them.",
    )


def _check_regulations(graph: Graph, values: Mapping[str, Any], names_one: bool) -> None:
    day_id, run_id = values["day_id"], values["run_id"]
    _check_run(graph, day_id, run_id)
    ids = graph.value(REGULATION_IDS, day_id=day_id, run_id=run_id)
    require(
        ids is not None,
        f"The graph does not have the regulations of run {run_id}: an earlier release wrote it, "
        f"or its removal was interrupted. `sectorwise db restore {run_id}` adds them.",
    )
    require(
        not names_one or values["regulation"] in ids,
        f"Run {run_id} has no regulation {values.get('regulation')!r}. "
        "`sectorwise query regulation-list` lists those that it has.",
    )


def _check_unit(graph: Graph, day_id: str, unit: str) -> None:
    require(
        has_part(graph, day_id, UNITS_PART, ""),
        f"The graph has no units of day {day_id}. If the day has a configurations table, "
        "`sectorwise db restore` adds them.",
    )
    units = graph.value(UNIT_NAMES, day_id=day_id)
    require(unit in units, f"Day {day_id} has no unit {unit!r}.{did_you_mean(str(unit), units)}")


def _check_hotspot(graph: Graph, day_id: str, hotspot_id: str) -> None:
    ids = graph.value(HOTSPOT_IDS, day_id=day_id)
    require(bool(ids), f"Day {day_id} has no hotspots: its request overloads nothing.")
    require(
        hotspot_id in ids,
        f"Day {day_id} has no hotspot {hotspot_id!r}. It has {len(ids):,}, numbered from H1. "
        "`sectorwise query hotspot-list` lists them.",
    )


def _check_flight(graph: Graph, day_id: str, flight_id: str) -> None:
    if not graph.value(HAS_FLIGHT, day_id=day_id, flight_id=flight_id):
        hint = did_you_mean(str(flight_id), graph.value(FLIGHT_IDS, day_id=day_id))
        raise InputError(f"Day {day_id} has no flight {flight_id!r}.{hint}")
