"""Have a release write a day, a run, a study and its graph, for tests/stored/.

Run it as a script, with the release's checkout as PYTHONPATH:

    PYTHONPATH=RELEASE python -P tests/support/store_release.py tests/stored/format-N [FLAG...]

The flags are for the example day. It imports nothing from tests/, so all that it stores is the
release's own work.
"""

import gzip
import json
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

from neo4j.time import DateTime

import sectorwise
from graphdb.query.named_queries import NAMED_QUERIES, parameter_names
from graphdb.server import connection

# The workers are named because they are part of a study's folder name.
STUDY_FLAGS = [
    *("--runs", "2", "--scenario", "infomap:1", "--scenario", "louvain:3"),
    *("--draws", "20", "--min-cluster", "10", "--workers", "2"),
]
NODES = "MATCH (n) RETURN elementId(n), labels(n), properties(n)"
RELATIONSHIPS = "MATCH (a)-[r]->(b) RETURN elementId(a), type(r), elementId(b), properties(r)"
# Neo4j makes the two lookup indexes itself.
INDEXES = "SHOW INDEXES YIELD type, createStatement WHERE type <> 'LOOKUP' RETURN createStatement"
SUBJECTS = """
MATCH (f:Flight)-[a:ASSIGNED]->(:Run), (f)-[:REQUESTS]->(h)<-[:REQUESTS]-(other)
WHERE a.shift_min > 0 AND h.requested_load > h.capacity
WITH f, h, other ORDER BY f.number, h.number, other.number LIMIT 1
RETURN {
    flight_id: f.flight_id, other_id: other.flight_id, operator: f.operator,
    sector: h.sector, hour: toString(h.start), hotspot_id: 'H1'
}
"""


def dump_graph(graph):
    """Every index, node and relationship. A relationship names its nodes by their positions."""
    found = [(key, [labels, _plain(values)]) for key, labels, values in graph.run(NODES)]
    found.sort(key=lambda node: json.dumps(node[1]))
    position = {key: n for n, (key, _) in enumerate(found)}
    relationships = [
        [position[start], kind, position[end], _plain(values)]
        for start, kind, end, values in graph.run(RELATIONSHIPS)
    ]
    return {
        "indexes": sorted(statement for (statement,) in graph.run(INDEXES)),
        "nodes": [node for _, node in found],
        "relationships": sorted(relationships, key=json.dumps),
    }


def _plain(value):
    if isinstance(value, DateTime):
        return {"datetime": value.iso_format()}
    if isinstance(value, dict):
        return {name: _plain(value[name]) for name in sorted(value)}
    return [_plain(part) for part in value] if isinstance(value, list) else value


def answer_as_text(name, parameters):
    return sectorwise.query(name, parameters).astype(str).to_dict("list")


def _answers(graph):
    subjects, answers = graph.value(SUBJECTS), {}
    for name, query in NAMED_QUERIES.items():
        if not query.suits_any_day:
            continue  # the stored days have no units, transfers or costs
        given = {key: subjects[key] for key in parameter_names(query.cypher) if key in subjects}
        answers[name] = {"parameters": given, "columns": answer_as_text(name, given)}
    return answers


def _command(*arguments):
    subprocess.run([sys.executable, "-Pm", "sectorwise", *map(str, arguments)], check=True)


def store(out, home, example_flags):
    day = out / "day"
    with connection.open_graph(connection.Progress()) as graph:
        _command("example", "--flights", 100, *example_flags, "--out", day)
        _command("plan", day, "--min-cluster", 10, "--workers", 2)
        _command("study", day, *STUDY_FLAGS)
        dump = json.dumps(dump_graph(graph)).encode()
        (out / "graph.json.gz").write_bytes(gzip.compress(dump, mtime=0))
        (out / "answers.json").write_text(json.dumps(_answers(graph), indent=1) + "\n")
    # The report and its figures are bulky, and resuming the study draws them again.
    bulky = shutil.ignore_patterns("figures", "report.html", ".*")
    for name in ("runs", "studies"):
        shutil.copytree(home / name, out / "home" / name, ignore=bulky)


if __name__ == "__main__":
    for variable in [name for name in os.environ if name.startswith(("NEO4J_", "PREFECT_"))]:
        del os.environ[variable]
    with tempfile.TemporaryDirectory() as scratch:
        os.environ.update(SECTORWISE_HOME=f"{scratch}/home", PREFECT_HOME=f"{scratch}/prefect")
        store(Path(sys.argv[1]).resolve(), Path(scratch, "home"), sys.argv[2:])
