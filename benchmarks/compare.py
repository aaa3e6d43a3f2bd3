"""Time the product and its peers on some days, as whole processes, and check every plan.

    python -m benchmarks.compare DAY... --contender solve --contender textbook-cbc

A DAY is a folder, or a number of flights to generate. Every repeat gets an empty home folder, so
`plan` meets cold servers and an empty graph. `plan-warm` finds the servers running, and
`plan-next` finds that they have planned another day. `plan-again` finds the day itself planned.
`release` is `solve` in the checkout that SECTORWISE_RELEASE names, to see what a change costs.
"""

import argparse
import json
import os
import statistics
import subprocess
import sys
import tempfile
from contextlib import ExitStack
from pathlib import Path
from typing import Any

import pandas as pd

import sectorwise
from airday.system.progress import Progress
from benchmarks.measure import measure
from flows.runtime.prefect_servers import open_server
from graphdb.options import CRITERIA
from graphdb.server.connection import open_graph
from sectorwise import Rules

ROOT, RELEASE = Path(__file__).parents[1], "SECTORWISE_RELEASE"
SECTORS_AT_80 = '[[capacity]]\nlocation = "*"\nkind = "sector"\nscale = 0.8\n'
CONTENDERS = {
    "solve": "sectorwise solve DAY --out OUT",
    "solve-120": "sectorwise solve DAY --out OUT --time-limit 120",
    **{
        f"every-{step}": f"sectorwise solve DAY --out OUT --every {step}" for step in (20, 10, 5, 1)
    },
    "every-10-alone": "sectorwise solve DAY --out OUT --every 10 --workers 1",
    "sectors-80": "sectorwise solve DAY --out OUT --what-if CUT",
    "release": "sectorwise solve DAY --out OUT",
    "no-transfers": "sectorwise solve DAY --out OUT --no-transfers",
    "configure": "sectorwise solve DAY --out OUT --configure",
    "plan": "sectorwise plan DAY --out OUT",
    "plan-warm": "sectorwise plan DAY --out OUT",
    "plan-next": "sectorwise plan DAY --out OUT",
    "plan-next-5": "sectorwise plan DAY --out OUT --criterion 5",
    "plan-again": "sectorwise plan DAY --out OUT",
    **{
        f"plan-{criterion}-{algorithm}": "sectorwise plan DAY --out OUT --no-store-links "
        f"--criterion {criterion} --clustering {algorithm}"
        for criterion in CRITERIA
        for algorithm in ("infomap", "louvain")
    },
    "fcfs": "sectorwise solve DAY --out OUT --method fcfs",
    "textbook-cbc": "benchmarks.textbook DAY OUT 0.01 cbc",
    "textbook-highs": "benchmarks.textbook DAY OUT 0.01 highs",
    "networkx-1": "benchmarks.networkx_peer DAY OUT 1",
    "networkx-4": "benchmarks.networkx_peer DAY OUT 4",
}


def run_once(contender: str, day: Path, limit_s: float, limit_mb: float) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as scratch, ExitStack() as servers:
        out = Path(scratch, "run")
        paths = {"DAY": day, "OUT": out, "CUT": Path(scratch, "cut.toml")}
        paths["CUT"].write_text(SECTORS_AT_80, encoding="utf-8")
        words = [paths.get(word, word) for word in CONTENDERS[contender].split()]
        os.environ["SECTORWISE_HOME"] = str(Path(scratch, "home"))
        environment, command = dict(os.environ), [sys.executable, "-Pm", *map(str, words)]
        environment["PYTHONPATH"] = os.environ[RELEASE] if contender == "release" else str(ROOT)
        if contender.startswith(("plan-warm", "plan-next", "plan-again")):
            servers.enter_context(open_graph(Progress()))
            environment["PREFECT_API_URL"] = servers.enter_context(open_server(None))
        if contender.startswith("plan-next"):
            other = str(day_folder("10000", Path(scratch)))
            earlier = [other if word == str(day) else word for word in command]
            subprocess.run(earlier, env=environment, capture_output=True, check=True)
        if contender == "plan-again":
            subprocess.run(command, env=environment, capture_output=True, check=True)
        measured = measure(command, environment, limit_s, limit_mb)
        if measured.failure:
            print(f"{day.name} {contender}: {measured.failure}", file=sys.stderr)
            return measured._asdict()
        summary = out / "summary.json"
        figures = json.loads(summary.read_bytes()) if summary.exists() else {}
        row = measured._asdict() | {name: figures.get(name) for name in ("links", "lower_bound")}
        stored = Path(scratch, "home", "graph").rglob("*")
        row["graph_mb"] = sum(file.stat().st_size for file in stored if file.is_file()) // 10**6
        if (out / "plan.csv").exists():
            used = figures.get("options", {})
            rules = Rules(
                window_min=used.get("window", Rules.window_min), every_min=used.get("every")
            )
            verdict = sectorwise.check(out / "day" if used else day, out / "plan.csv", rules=rules)
            row |= {
                "shift_min": verdict.total_shift_min,
                "gap_pct": None if figures.get("gap") is None else 100 * figures["gap"],
                "overloads": verdict.overloads,
                "excess": verdict.excess,
                "faults": verdict.broken_turnarounds + verdict.needless_changes,
                "broken_transfers": verdict.broken_transfers,
            }
    print(f"{day.name} {contender}: {figures.get('seconds', measured.seconds)}", file=sys.stderr)
    return row


def day_folder(name: str, scratch: Path) -> Path:
    if not name.isdecimal():
        return Path(name)
    folder = scratch / f"example-{name}"
    subprocess.run([sys.executable, "-m", "benchmarks.days", name, folder], check=True)
    return folder


def compare(day: Path, options: argparse.Namespace) -> pd.DataFrame:
    """`ratio` is each contender's median time over the first's."""
    rows = []
    for contender in options.contender or ["solve", "plan"]:
        limits = options.limit_s, options.limit_gb * 1000
        runs = [run_once(contender, day, *limits) for _ in range(options.repeats)]
        seconds = [run["seconds"] for run in runs]
        worst = max(
            runs,
            key=lambda run: (
                run["failure"] is not None,
                run.get("overloads", 0),
                run.get("faults", 0),
            ),
        )
        rows.append(
            {"day": day.name, "contender": contender}
            | worst
            | {
                "seconds": statistics.median(seconds),
                "peak_mb": round(max(run["peak_mb"] for run in runs)),
                "range_s": f"{min(seconds):.1f} to {max(seconds):.1f}",
            }
        )
    table = pd.DataFrame(rows)
    return table.assign(ratio=table["seconds"] / table["seconds"][0]).round(2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="+")
    parser.add_argument("--contender", action="append", choices=CONTENDERS)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--limit-s", type=float, default=900)
    parser.add_argument("--limit-gb", type=float, default=12)
    options = parser.parse_args()
    if "release" in (options.contender or []) and RELEASE not in os.environ:
        parser.error(f"Set {RELEASE} to another checkout, one that has solved a day.")
    warm_up()
    for name in options.days:
        with tempfile.TemporaryDirectory() as scratch:
            table = compare(day_folder(name, Path(scratch)), options)
        print(table.astype(object).fillna("").to_string(index=False), flush=True)


def warm_up() -> None:
    """Compiling happens once per installation, so it is kept out of the times."""
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["SECTORWISE_HOME"] = scratch
        sectorwise.solve(sectorwise.example_day(100))


if __name__ == "__main__":
    main()
