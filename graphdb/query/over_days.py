"""Ready questions about many days. Each follows the current runs, and so counts a date once."""

import re
from collections.abc import Mapping
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from airday.system.errors import InputError, require
from airday.system.wording import counted
from graphdb.server.connection import Graph
from graphdb.write.schema import HOTSPOTS_PART

# Each may be left out, and is then empty text.
FILTERS = ("source", "first_date", "last_date")
# Ends with a row for each date: its `run`, and how many dates there are.
CURRENT_RUNS = """\
MATCH (day:Day)-[:CURRENT]->(run:Run)
WHERE ($source = '' OR replace(run.source, '\\\\', '/') + '/' STARTS WITH $source + '/')
    AND ($first_date = '' OR day.date >= date(nullIf($first_date, '')))
    AND ($last_date = '' OR day.date <= date(nullIf($last_date, '')))
WITH day, run ORDER BY run.created DESC, run.run_id DESC
WITH day.date AS date, collect(run)[0] AS newest
WITH collect(newest) AS runs
UNWIND runs AS run
WITH run, size(runs) AS of_dates
"""
DAYS = (
    CURRENT_RUNS
    + """\
RETURN run.date AS date, run.run_id AS run_id, run.name AS name, run.flights AS flights,
    run.changed AS changed, coalesce(run.cancelled, 0) AS cancelled,
    run.total_shift_min AS shift_min, run.requested_hotspots AS requested_hotspots,
    run.overloads AS overloads, run.source AS source
ORDER BY date"""
)
HOTSPOTS_BY_HOUR = (
    CURRENT_RUNS
    + """\
MATCH (h:Hotspot {day_id: run.day_id})
UNWIND range(h.start.epochSeconds / 3600, (h.end.epochSeconds - 1) / 3600) AS n
WITH of_dates, run, h, right('0' + toString((n % 24 + 24) % 24), 2) + ':00' AS hour
"""
)
RECURRING_HOTSPOTS = (
    HOTSPOTS_BY_HOUR
    + """\
WITH of_dates, h.name AS name, hour, count(DISTINCT run) AS dates_then,
    collect({hotspot: h, date: run.date}) AS found
ORDER BY dates_then DESC, hour
WITH of_dates, name, collect({hour: hour, dates: dates_then})[0] AS usual, collect(found) AS lists
UNWIND lists AS found
UNWIND found AS one
WITH DISTINCT of_dates, name, usual, one.hotspot AS h, one.date AS date
WITH of_dates, name, usual, count(DISTINCT date) AS dates, count(h) AS hotspots,
    sum(h.excess) AS excess, max(date) AS last_seen
WHERE dates > 1
RETURN name, dates, of_dates, usual.hour AS usual_hour, usual.dates AS dates_at_that_hour,
    hotspots, excess, last_seen
ORDER BY dates DESC, excess DESC, name"""
)
HOTSPOT_HOURS = (
    HOTSPOTS_BY_HOUR
    + """\
RETURN h.name AS name, hour, count(DISTINCT run) AS dates, of_dates,
    max(h.peak_load - h.capacity) AS most_over
ORDER BY dates DESC, name, hour"""
)
# Release 0.1 gave its assignments no `change`.
MOVED = (
    CURRENT_RUNS
    + """\
MATCH (f)-[a:ASSIGNED]->(run)
WHERE NOT coalesce(f.carried, false)
WITH of_dates, run, f, a.shift_min AS shift_min, coalesce(a.change, CASE
    WHEN a.departure = f.departure AND a.route_id = f.route_id THEN 'unchanged' ELSE 'changed'
END) AS change
WITH of_dates, %(group)s, count(*) AS flights, sum(shift_min) AS shift_min,
    count(nullIf(change, 'unchanged')) AS moved, sum(toInteger(change = 'cancelled')) AS cancelled,
    count(DISTINCT CASE WHEN change <> 'unchanged' THEN run END) AS dates
WHERE moved > 0
RETURN %(columns)s, dates, of_dates, flights, moved - cancelled AS changed, cancelled,
    shift_min, round(toFloat(shift_min) / flights, 2) AS shift_per_flight_min
ORDER BY shift_min DESC, cancelled DESC, %(columns)s"""
)
MOVED_CITY_PAIRS = MOVED % {
    "group": "f.origin AS origin, f.destination AS destination",
    "columns": "origin, destination",
}
MOVED_OPERATORS = MOVED % {"group": "f.operator AS operator", "columns": "operator"}
# What graphdb.query.meetings works on. A flight is named by what stays the same from day to day.
MEETING_PLACES = (
    CURRENT_RUNS
    + """\
CALL (run) {
    CALL (run) {
        MATCH (h:SectorHour {day_id: run.day_id, congested: true})
        MATCH (h)<-[:REQUESTS]-(f) RETURN h, f
        UNION ALL
        MATCH (h:Hotspot {day_id: run.day_id})<-[:IN_HOTSPOT]-(f) RETURN h, f
    }
    WITH h, collect(f.number) AS group
    RETURN collect(coalesce(h.sector, h.location)) AS places, collect(h.start.hour) AS hours,
        collect(group) AS groups
}
RETURN places, hours, groups, COLLECT {
    MATCH (f:Flight {day_id: run.day_id}) WHERE f.number IS NOT NULL
    RETURN CASE
        WHEN f.carried THEN ''
        WHEN f.callsign IS NOT NULL THEN f.callsign + ' ' + f.origin + '-' + f.destination
        ELSE coalesce(f.operator + ' ', '') + f.origin + '-' + f.destination + ' '
            + right('0' + toString(f.departure.hour), 2) + 'h'
    END ORDER BY f.number
} AS flights
ORDER BY run.date"""
)
CHOSEN_RUNS = CURRENT_RUNS + (
    "RETURN toString(run.date), run.run_id, "
    "EXISTS { (:Part {day_id: run.day_id, name: $part}) } ORDER BY run.date"
)
SOURCES = """
MATCH (:Day)-[:CURRENT]->(run:Run) WHERE run.source IS NOT NULL
RETURN DISTINCT replace(run.source, '\\\\', '/') AS source ORDER BY source
"""
SOURCES_NAMED = 5


class DatedRun(NamedTuple):
    date: str
    run_id: str
    has_hotspots: bool


def sources(graph: Graph) -> list[str]:
    return [source for (source,) in graph.run(SOURCES)]


def checked_filters(graph: Graph, given: Mapping[str, Any]) -> dict[str, str]:
    first, last = (_date_text(name, given.get(name)) for name in ("first_date", "last_date"))
    require(not last or first <= last, f"first_date, {first}, is after last_date, {last}.")
    source = _known_source(graph, str(given["source"])) if given.get("source") else ""
    return {"source": source, "first_date": first, "last_date": last}


def chosen_runs(graph: Graph, filters: Mapping[str, str]) -> list[DatedRun]:
    """One for each date, the earliest first. There is at least one."""
    runs = [DatedRun(*row) for row in graph.run(CHOSEN_RUNS, part=HOTSPOTS_PART, **filters)]
    asked = " and ".join(f"the {name} {value}" for name, value in filters.items() if value)
    require(
        bool(runs),
        f"The graph has no current run with {asked}. `sectorwise query days` lists its dates."
        if asked
        else "The graph has no run that is not a what-if. `sectorwise plan` makes one, and "
        "`sectorwise db restore` adds those on disk.",
    )
    return runs


def check_hotspots(runs: list[DatedRun]) -> None:
    if lacking := [run for run in runs if not run.has_hotspots]:
        raise InputError(
            f"The graph lacks the hotspots of {counted(len(lacking), 'date')}, such as "
            f"{lacking[0].date}, which an earlier release wrote. `sectorwise db restore` adds them."
        )


def _date_text(name: str, value: Any) -> str:
    if not value:
        return ""
    text = f"{value:%Y-%m-%d}" if isinstance(value, date) else str(value).strip()
    try:
        if re.fullmatch(r"\d{4}-\d\d-\d\d", text):
            return date.fromisoformat(text).isoformat()
    except ValueError:
        pass
    raise InputError(f"{name} is {text!r}, which is no date. Write it like 2025-06-27.")


def _known_source(graph: Graph, text: str) -> str:
    """A source or a folder above some, as it is stored or as seen from the working folder."""
    known = sources(graph)
    for spelling in (text.replace("\\", "/").rstrip("/"), Path(text).resolve().as_posix()):
        if any(f"{source}/".startswith(f"{spelling}/") for source in known):
            return spelling
    more = ", and others" if len(known) > SOURCES_NAMED else ""
    listed = f"It has {', '.join(known[:SOURCES_NAMED])}{more}." if known else "Its runs name none."
    raise InputError(f"The graph has no current run from the source {text!r}. {listed}")
