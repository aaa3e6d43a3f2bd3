"""Days with limits on flows: one to work out on paper, and any seeded random one."""

import json
import random
import subprocess
import sys

import pandas as pd
import pytest

from tests.support.days import SHARED, TINY, write_tiny

ALL_DAY = "2017-09-01T00:00Z,2017-09-02T00:00Z"
# The tiny day, but NORTH takes any three flights an hour, and only one from EHAM.
#   A and 007 are from EHAM. A leaves 11 minutes early, a shift of 22. C stays, as it is not.
DUTCH = {
    "flows": "flow,origin\nDUTCH,EH*\n",
    "capacities": (
        "location,kind,start,end,capacity,flow\n"
        f"NORTH,sector,{ALL_DAY},3,\n"
        f"NORTH,sector,{ALL_DAY},1,DUTCH\n"
    ),
}


def write_dutch(folder, **tables):
    """As `write_tiny`."""
    texts = TINY | DUTCH
    edits = {name: texts[name].replace(*e) for name, e in tables.items() if isinstance(e, tuple)}
    return write_tiny(folder, **(DUTCH | tables | edits))


def with_random_flows(frames, seed):
    """Any frames, with three flows, and limits on them of the kinds and lengths that they have.

    Some of the new limits are closures. Some take the place of the limit on all traffic.
    """
    draw, routes, rules = random.Random(f"flows {seed}"), frames["routes"], []
    cells = {name: sorted(set(routes[name])) for name in ("origin", "destination", "aircraft_type")}
    cells["via"] = sorted(set(frames["crossings"]["sector"])) or ["*"]
    names = ["ONE", "007", "to *"]

    def pattern(cell):
        one, other = draw.choice(cells[cell]), draw.choice(cells[cell])
        return draw.choice([one, one, f"{one[0]}*", f"*[{one[-1]}{other[-1]}]", f"?{one[1:]}"])

    for flow in names:
        roles = draw.choice([[""], ["include", ""], ["exclude"], ["", "exclude"], ["exclude"] * 2])
        for role in roles:
            chosen = draw.sample(sorted(cells), 2 if role == "exclude" else draw.randint(1, 2))
            rules.append({"flow": flow, "role": role} | {cell: pattern(cell) for cell in chosen})

    rows, parts = frames["capacities"].reset_index(drop=True).assign(flow=""), []
    for _, series in rows.groupby(
        rows.columns.intersection(["location", "kind", "per_min"]).tolist(), dropna=False
    ):
        flows = draw.sample(names, draw.choice([0, 1, 1, 2]))
        if not flows:
            parts.append(series)
        elif draw.random() < 0.5:
            parts.append(series.assign(capacity=series["capacity"] + 1))
        for flow in flows:
            lower = [draw.choice([n, n, n, -(-n // 2), -(-n // 2), 0]) for n in series["capacity"]]
            parts.append(series.assign(flow=flow, capacity=lower))
    flows = pd.DataFrame(rules, columns=["flow", "role", *cells], dtype="str").fillna("")
    return frames | {"capacities": pd.concat(parts, ignore_index=True), "flows": flows}


def shared_verdict(run, *flags):
    """What the independent checker says of a run's plan, for the day that the run holds."""
    if not (checker := SHARED / "tools" / "check_plan.py").exists():
        pytest.skip("the independent checker is not beside the checkout")
    command = [sys.executable, checker, run.folder / "day", run.folder / "plan.csv", *flags]
    done = subprocess.run(list(map(str, command)), capture_output=True, text=True, check=False)
    assert done.stdout, done.stderr
    return json.loads(done.stdout)
