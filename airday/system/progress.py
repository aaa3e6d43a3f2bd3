"""How long work tells its progress, and keeps the time that each stage took."""

import time
from collections.abc import Iterator
from contextlib import contextmanager

STAGE_TITLES = {
    "example": "Make an example day",
    "unpack": "Unpack the files",
    "airspace": "Read the airspace",
    "traffic": "Read the traffic",
    "cut": "Cut tracks by sector",
    "assemble": "Build routes and capacities",
    "write_day": "Write the day",
    "read": "Read the day",
    "read_requests": "Read the requests",
    "make_season": "Make the season",
    "read_season": "Read the season",
    "allocate": "Allocate the series",
    "check_season": "Check it and find reasons",
    "download": "Download Neo4j and GDS, once",
    "wait": "Wait for another command",
    "configure": "Choose the sectors",
    "curve": "Plan at each cost",
    "sweep": "Plan each combination",
    "prepare": "Prepare the solver",
    "start": "Start the servers",
    "ingest": "Ingest into Neo4j",
    "links": "Derive links in Cypher",
    "store_links": "Store the links",
    "cluster": "Find clusters",
    "solve": "Solve",
    "reconcile": "Reconcile",
    "slots": "Allocate slots",
    "robust": "Add margins",
    "prices": "Price the counts",
    "staffing": "Try more staff",
    "verify": "Verify the best savings",
    "check": "Check the plan",
    "write": "Write the run's folder",
    "write_back": "Write back to the graph",
    "remove": "Remove from the graph",
    "baseline": "Solve the whole day",
    "runs": "Run the scenarios",
    "knock_on": "Compare knock-on delay",
    "report": "Draw the report",
}


class Progress:
    """Keeps times and shows nothing. A display overrides the four hooks."""

    def __init__(self) -> None:
        self.seconds: dict[str, float] = {}
        self.started_s = time.perf_counter()

    @contextmanager
    def stage(self, name: str) -> Iterator[None]:
        """Stages may overlap, in different threads."""
        started_s = time.perf_counter()
        self.began(name)
        yield
        self.seconds[name] = round(self.seconds.get(name, 0) + time.perf_counter() - started_s, 3)
        self.ended(name)

    def __reduce__(self) -> tuple[type["Progress"], tuple[()]]:
        """In another process it starts anew, and shows nothing."""
        return Progress, ()

    def began(self, stage: str) -> None:
        pass

    def advanced(self, stage: str, note: str, share: float | None = None) -> None:
        pass

    def ended(self, stage: str) -> None:
        pass

    def saved(self, run_id: str, summary: str) -> None:
        """The run can be opened from now on, though stages may follow."""


class Countdown:
    """Tells how many of a stage's steps are done, and how long the rest will take at this pace."""

    def __init__(self, progress: Progress, stage: str, steps: int) -> None:
        self._progress, self._stage, self._steps = progress, stage, steps
        self._started_s, self._done = time.perf_counter(), 0

    def tick(self, what: str) -> None:
        self._done += 1
        note = f"{self._done} of {self._steps}"
        if self._done < self._steps:
            left_s = (time.perf_counter() - self._started_s) * (self._steps / self._done - 1)
            left = f"{left_s / 60:.0f} min" if left_s > 90 else f"{left_s:.0f} s"
            note += f" ({what}), about {left} left"
        self._progress.advanced(self._stage, note, self._done / self._steps)
