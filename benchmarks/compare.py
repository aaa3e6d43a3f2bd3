"""Time the product and its peer on some days, as whole processes, and check every plan.

    python -m benchmarks.compare DAY... --contender solve --contender textbook

Every repeat gets an empty home folder, so `plan` meets cold servers and an empty graph.
"""

import argparse
import json
import os
import statistics
import sys
import tempfile
from pathlib import Path
from typing import Any

import pandas as pd

import sectorwise
from benchmarks.measure import measure

CONTENDERS = {
    "solve": "sectorwise solve DAY --out OUT",
    "solve-exact": "sectorwise solve DAY --out OUT --gap 0",
    "plan": "sectorwise plan DAY --out OUT",
    "plan-unstored": "sectorwise plan DAY --out OUT --no-store-links",
    "plan-4-infomap": "sectorwise plan DAY --out OUT --criterion 4",
    "plan-4-louvain": "sectorwise plan DAY --out OUT --criterion 4 --clustering louvain",
    "textbook": "benchmarks.textbook DAY OUT 0.01",
    "textbook-exact": "benchmarks.textbook DAY OUT 0",
}


def run_once(contender: str, day: Path, limit_s: float, limit_mb: float) -> dict[str, Any]:
    with tempfile.TemporaryDirectory() as scratch:
        out = Path(scratch, "run")
        words = [{"DAY": day, "OUT": out}.get(word, word) for word in CONTENDERS[contender].split()]
        environment = os.environ | {"SECTORWISE_HOME": str(Path(scratch, "home"))}
        measured = measure([sys.executable, "-m", *map(str, words)], environment, limit_s, limit_mb)
        if measured.failure:
            return measured._asdict()
        verdict = sectorwise.check(day, out / "plan.csv")
        summary = out / "summary.json"
        figures = json.loads(summary.read_bytes()) if summary.exists() else {}
    print(f"{day.name} {contender}: {figures.get('seconds', measured.seconds)}", file=sys.stderr)
    return measured._asdict() | {
        "shift_min": verdict.total_shift_min,
        "bound_min": figures.get("lower_bound"),
        "links": figures.get("links"),
        "faults": verdict.overloads + verdict.broken_turnarounds + verdict.needless_changes,
    }


def compare(day: Path, options: argparse.Namespace) -> pd.DataFrame:
    """The last column is each contender's median time over the first's."""
    rows = []
    for contender in options.contender or ["solve", "plan"]:
        limits = options.limit_s, options.limit_gb * 1000
        runs = [run_once(contender, day, *limits) for _ in range(options.repeats)]
        seconds = [run["seconds"] for run in runs]
        worst = max(runs, key=lambda run: (run["failure"] is not None, run.get("faults", 0)))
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
    return table.assign(ratio=table["seconds"] / table["seconds"][0]).round(1)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("days", nargs="+", type=Path)
    parser.add_argument("--contender", action="append", choices=CONTENDERS)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--limit-s", type=float, default=900)
    parser.add_argument("--limit-gb", type=float, default=12)
    options = parser.parse_args()
    warm_up()
    table = pd.concat([compare(day, options) for day in options.days])
    print(table.astype(object).fillna("").to_string(index=False))


def warm_up() -> None:
    """Compiling happens once per installation, so it is kept out of the times."""
    with tempfile.TemporaryDirectory() as scratch:
        os.environ["SECTORWISE_HOME"] = scratch
        sectorwise.solve(sectorwise.example_day(100))


if __name__ == "__main__":
    main()
