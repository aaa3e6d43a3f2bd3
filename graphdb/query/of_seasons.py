"""The named queries about a season's run, and what must hold for them to answer truly."""

from collections.abc import Mapping
from typing import Any

from airday.files.season_runs import list_season_runs
from airday.system.errors import InputError, require
from airday.system.wording import did_you_mean
from graphdb.query.cypher_tokens import tokens_of
from graphdb.query.subject import Subject
from graphdb.server.connection import Graph

SERIES_RIVALS = """\
MATCH (s:Series {series_id: $series_id, season_id: $season_id})
MATCH (s)-[:COMPETES_FOR]->(w:Window {run_id: $run_id})<-[:COMPETES_FOR]-(other)
MATCH (other)-[a:ALLOCATED]->(:SeasonRun {run_id: $run_id})
RETURN other.series_id AS series_id, other.operator AS operator, other.departure AS departure,
    collect(DISTINCT w.airport) AS airports, count(w) AS windows,
    round(sum(w.price_min), 1) AS price_min, a.status AS status,
    a.displacement_min AS displacement_min
ORDER BY price_min DESC, series_id"""
COUPLED_AIRPORTS = """\
MATCH (w:Window {season_id: $season_id, run_id: $run_id})<-[:COMPETES_FOR]-(s)
WITH s, w.airport AS airport, sum(w.price_min) AS price_min ORDER BY airport
WITH s, collect(airport) AS ends, min(price_min) AS price_min WHERE size(ends) = 2
RETURN ends[0] AS airport, ends[1] AS other_airport, count(s) AS series,
    sum(s.flights) AS flights, round(sum(price_min), 1) AS price_min
ORDER BY price_min DESC, airport, other_airport"""
KNOCK_ON = """\
MATCH (s:Series)-[a:ALLOCATED]->(:SeasonRun {run_id: $run_id}) WHERE a.blocked_at IS NOT NULL
MATCH (s)-[:LEAVES_FROM|LANDS_AT]->(other) WHERE other.airport <> a.blocked_at
RETURN a.blocked_at AS limit_at, other.airport AS moves_flights_at,
    other.has_limits AS has_limits, count(s) AS series, sum(s.flights) AS flights,
    sum(s.flights * abs(a.displacement_min)) AS displacement_min,
    sum(CASE a.status WHEN 'refused' THEN s.flights ELSE 0 END) AS refused_flights
ORDER BY refused_flights DESC, displacement_min DESC, limit_at, moves_flights_at"""
SEASON_QUERIES = {
    "series-rivals": ("A season: the series that compete with one, by price", SERIES_RIVALS),
    "coupled-airports": (
        "A season: the pairs of airports at both of which the same series compete",
        COUPLED_AIRPORTS,
    ),
    "knock-on-airports": (
        "A season: where a limit at one airport moves flights at another",
        KNOCK_ON,
    ),
}
NEWEST_RUN = """
MATCH (r:SeasonRun {whole: true})
WHERE r.run_id = coalesce($run_id, r.run_id) AND r.season_id = coalesce($season_id, r.season_id)
WITH r ORDER BY r.created DESC LIMIT 1
RETURN r {.run_id, .season_id, .season_name, .method}
"""
SERIES_IDS = "MATCH (s:Series {season_id: $season_id}) RETURN collect(s.series_id)"
RUN_IDS = "MATCH (r:SeasonRun {whole: true}) RETURN collect(r.run_id)"


def is_about_a_season(cypher: str) -> bool:
    """Whether its ids are to be those of a season's run, and not of a day's."""
    words = {token.text for token in tokens_of(cypher) if token.is_name}
    names_run = bool(words & {"SeasonRun", "Window"}) and "Run" not in words
    return "$season_id" in cypher or (names_run and "$run_id" in cypher)


def season_values(graph: Graph, cypher: str, given: Mapping[str, Any]) -> dict[str, Any]:
    """With the ids of the newest run of a season, unless they are given."""
    run = graph.value(NEWEST_RUN, run_id=given.get("run_id"), season_id=given.get("season_id"))
    require(
        run is not None,
        "The graph has no such run of a season. `sectorwise season plan` makes one, and "
        "`sectorwise db restore` adds those on disk.",
    )
    require(
        run["method"] == "optimise" or cypher not in (SERIES_RIVALS, COUPLED_AIRPORTS),
        f"In run {run['run_id']} each airport allocated alone, so its windows have no prices. "
        "Name another with --param run_id=RUN.",
    )
    if cypher == SERIES_RIVALS:
        ids, sought = graph.value(SERIES_IDS, **run), str(given["series_id"])
        if sought not in ids:
            raise InputError(f"The season has no series {sought!r}.{did_you_mean(sought, ids)}")
    return {"run_id": run["run_id"], "season_id": run["season_id"], **given}


def season_subject(graph: Graph, values: Mapping[str, Any], given: Mapping[str, Any]) -> Subject:
    run, held = graph.value(NEWEST_RUN, **values), graph.value(RUN_IDS)
    newest = [of.summary.run_id for of in list_season_runs()[: 0 if "run_id" in given else 1]]
    warnings = [
        f"Run {run_id} is newer, and is not in the graph. `sectorwise db restore {run_id}` adds it."
        for run_id in newest
        if run_id not in held
    ]
    sentence = f"Answered for run {run['run_id']} of {run['season_name']}."
    return Subject(sentence, (run["run_id"],), tuple(warnings))
