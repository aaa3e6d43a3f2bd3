"""Write a run's whole model as free-format MPS."""

from collections.abc import Iterator
from itertools import pairwise
from pathlib import Path

import numpy as np

from airday.day.day import Day
from airday.day.limit import Limit
from airday.files.solution_files import column_names
from airday.files.summary import LEAST_COST, LEAST_SHIFT
from airday.plans.costs import shift_eur_per_min
from airday.plans.trajectories import routing_of
from airday.system.errors import require
from sectorwise_analysis.review.review import Review
from solver.day.whole_model import WholeModel, whole_model

BLOCK_COLUMNS = 10_000


def write_mps(review: Review, path: Path) -> None:
    """The objective is in the run's own unit, minutes or euros, and has no constant."""
    summary, traffic, rules = review.summary, review.traffic, review.rules
    require(
        summary.objective in (LEAST_SHIFT, LEAST_COST),
        f"A model can state the least shift or the least cost, but run {summary.run_id} aimed at "
        f"{summary.objective}. Solve its day/ for one of those, and export that run.",
    )
    model, unit = whole_model(traffic, rules), 1.0
    if summary.objective == LEAST_COST:
        model = model._replace(problem=model.problem.with_route_costs(traffic, rules))
        unit = shift_eur_per_min(rules)
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.write(f"* Run {summary.run_id} of Sectorwise, for {summary.objective}\n")
        file.writelines(_sections(model, traffic.day, unit))


def _sections(model: WholeModel, day: Day, unit: float) -> Iterator[str]:
    problem, all_, columns = model.problem, model.problem.trajectories, model.columns
    sizes = {"limit": len(model.limits), "tie": problem.transfer_counts}
    sizes |= {"one": len(problem.flights), "parked": model.parking.shape[1]}
    rows = [f"{kind}{n}" for kind, size in sizes.items() for n in range(size)]

    # CBC needs the last word to read names of more than eight characters.
    yield "NAME sectorwise FREE\nROWS\n N objective\n"
    limits = model.limits.table(np.arange(len(model.limits)))
    about = list(zip(Limit.names(limits), limits["start"], limits["end"], strict=True))
    for n, row in enumerate(rows):
        if n < len(about):
            name, start, end = about[n]
            yield f"* {name!a} from {start:%Y-%m-%dT%H:%MZ} to {end:%Y-%m-%dT%H:%MZ}\n"
        yield f" {'L' if n < len(problem.capacity) else 'E'} {row}\n"

    yield "COLUMNS\n MARKER 'MARKER' 'INTORG'\n"
    journeys, parked = all_.plan(columns, model.limits.request), all_.parked_before
    names = column_names(day, all_.flight_of(columns), journeys, parked[routing_of(columns)])
    costs = (unit * problem.cost(columns)).tolist()
    entries = np.array([f"{row} {sign}\n" for sign in (1, -1) for row in rows], dtype=object)
    for first in range(0, len(columns), BLOCK_COLUMNS):
        block = model.coefficients(columns[first : first + BLOCK_COLUMNS])
        texts = entries[block.indices + len(rows) * (block.data < 0)].tolist()
        for n, (begin, stop) in enumerate(pairwise(block.indptr.tolist()), start=first):
            yield f" {names[n]} ".join(["", f"objective {costs[n]:.12g}\n", *texts[begin:stop]])
    yield " MARKER 'MARKER' 'INTEND'\nRHS\n"
    sides = [*problem.capacity.tolist(), *[1] * sizes["one"], *[0] * sizes["parked"]]
    yield from (f" RHS {row} {side}\n" for row, side in zip(rows, sides, strict=True))
    yield "BOUNDS\n"
    yield from (f" BV BOUND {name}\n" for name in names)
    yield "ENDATA\n"
