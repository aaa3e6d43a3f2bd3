"""Run CBC so that it stops when told to, and claims only what it has proven."""

import tempfile
import time
from enum import Enum, auto
from pathlib import Path

import pulp

from airday.system.errors import SectorwiseError
from airday.system.processes import watched_child
from solver.core.cbc_program import REMEDY, Program, cbc_program
from solver.core.deadline import Deadline

POLL_S = 0.005
# Node limits end a healthy CBC long before this.
PATIENCE_S = 600.0


class Outcome(Enum):
    OPTIMAL = auto()
    FEASIBLE = auto()
    NOTHING = auto()


def run_cbc(model: pulp.LpProblem, cutoff: float, nodes: int, deadline: Deadline) -> Outcome:
    """Look for a solution below the cutoff, and leave it in the model's variables.

    PuLP's own call cannot be interrupted, splits paths at spaces, and reports a search that ran
    out of time as optimal. So PuLP writes and reads the files, and CBC is started here.
    """
    program = cbc_program()
    arguments = ["model.mps", "-cutoff", str(cutoff), "-maxNodes", str(nodes)]
    deadline = Deadline(PATIENCE_S, within=deadline)
    # CBC overruns its own limit, so it is asked to stop early enough to hand in what it has.
    arguments += ["-timeMode", "elapsed", "-seconds", f"{0.7 * deadline.seconds_left:.2f}"]
    with tempfile.TemporaryDirectory(prefix="sectorwise-cbc-") as folder:
        *names, _ = model.writeMPS(str(Path(folder, "model.mps")), rename=True)
        arguments += ["-solve", "-solution", "solution.txt"]
        if not _finishes(program, arguments, Path(folder), deadline):
            return Outcome.NOTHING
        solution = Path(folder, "solution.txt")
        verdict = solution.read_text().partition("\n")[0]
        if "infeasible" in verdict.lower() or "no integer solution" in verdict:
            return Outcome.NOTHING
        reader = pulp.COIN_CMD(path=program.path)
        model.assignVarsVals(reader.readsol_MPS(str(solution), model, *names)[1])
    return Outcome.OPTIMAL if verdict.startswith("Optimal -") else Outcome.FEASIBLE


def _finishes(program: Program, arguments: list[str], folder: Path, deadline: Deadline) -> bool:
    try:
        with watched_child([program.path, *arguments], folder) as process:
            while process.poll() is None:
                if deadline.passed:
                    return False
                time.sleep(POLL_S)
    except OSError as error:
        raise SectorwiseError(f"Cannot start the CBC at {program}: {error}. {REMEDY}") from error
    if process.returncode or not (folder / "solution.txt").exists():
        raise SectorwiseError(
            f"CBC ended with status {process.returncode} and no answer. It is {program}. "
            "Check that memory and the temporary folder have room, or try another --seed."
        )
    return True
