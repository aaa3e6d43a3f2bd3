"""Which runs an answer is about, and whether newer ones are on disk but not in the graph."""

from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

from airday.files.runs import list_runs
from airday.files.summary import Summary, is_what_if
from airday.system.wording import counted
from graphdb.query.over_days import chosen_runs
from graphdb.server.connection import Graph
from graphdb.write.current import OWN_RUNS

RUN = f"""
{OWN_RUNS} AND r.run_id = $run_id
OPTIONAL MATCH (d:Day {{day_id: r.day_id}})
RETURN coalesce(d.name, r.day_id), r.name LIMIT 1
"""
DAY_NAME = "MATCH (d:Day {day_id: $day_id}) RETURN d.name"
RUN_IDS = OWN_RUNS + "RETURN collect(r.run_id)"
CREATED = OWN_RUNS + "AND r.run_id = $run_id RETURN r.created"


class Subject(NamedTuple):
    """`run_ids` is empty where the query names no run. `sentence` says it for people."""

    sentence: str | None = None
    run_ids: tuple[str, ...] = ()
    warnings: tuple[str, ...] = ()

    def fields(self) -> dict[str, Any]:
        """For programs. `run_id` is None unless there is just one."""
        only = self.run_ids[0] if len(self.run_ids) == 1 else None
        return {"run_id": only, "run_ids": list(self.run_ids), "warnings": list(self.warnings)}


def run_subject(graph: Graph, values: Mapping[str, Any], given: Mapping[str, Any]) -> Subject:
    """Whoever names a run means that one, so only the default is warned of."""
    run_id = values.get("run_id")
    if run_id is None:
        name = graph.value(DAY_NAME, day_id=values["day_id"])
        return Subject(name and f"Answered for the day {name}, {values['day_id']}.")
    if not (found := graph.run(RUN, run_id=run_id)):
        return Subject(warnings=(f"The graph has no run {run_id!r}.",))
    day_name, name = found[0]
    sentence = f"Answered for run {run_id}{f' ({name})' if name else ''} of {day_name}."
    if "run_id" in given:
        return Subject(sentence, (run_id,))
    created = _created(graph, run_id)

    def is_newer(summary: Summary) -> bool:
        return summary.created > created and given.get("day_id") in (None, summary.day_id)

    return Subject(sentence, (run_id,), _missing_runs(graph, is_newer))


def days_subject(graph: Graph, filters: Mapping[str, str]) -> Subject:
    runs = chosen_runs(graph, filters)
    run_ids = {run.date: run.run_id for run in runs}
    span = runs[0].date if len(runs) == 1 else f"{runs[0].date} to {runs[-1].date}"

    def would_count(summary: Summary) -> bool:
        date, source = summary.date, (summary.source or "").replace("\\", "/")
        return (
            date is not None
            and not is_what_if(summary)
            and filters["first_date"] <= date <= (filters["last_date"] or date)
            and (not filters["source"] or f"{source}/".startswith(f"{filters['source']}/"))
            and (date not in run_ids or summary.created > _created(graph, run_ids[date]))
        )

    return Subject(
        f"Answered for the current runs of {counted(len(runs), 'date')}: {span}.",
        tuple(run_ids.values()),
        _missing_runs(graph, would_count),
    )


def _created(graph: Graph, run_id: str) -> str:
    """As summaries spell it."""
    return str(graph.value(CREATED, run_id=run_id).to_native().isoformat(timespec="milliseconds"))


def _missing_runs(graph: Graph, matters: Callable[[Summary], bool]) -> tuple[str, ...]:
    held = set(graph.value(RUN_IDS))
    summaries = (run.summary for run in list_runs())
    missing = [of for of in summaries if of.run_id not in held and matters(of)]
    if not missing:
        return ()
    run_id, others = missing[0].run_id, len(missing) - 1
    return (
        f"Run {run_id} of {missing[0].day_name} is newer, and is not in the graph. "
        f"`sectorwise db restore {run_id}` adds it."
        + (f" The graph also lacks {counted(others, 'other newer run')}." if others else ""),
    )
