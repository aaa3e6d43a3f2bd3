"""A moment by which a search must stop."""

import math
import time
from collections.abc import Iterator
from contextlib import contextmanager


class Deadline:
    """With no seconds it never comes, unless it is cancelled."""

    def __init__(self, seconds: float | None = None, within: "Deadline | None" = None) -> None:
        self._end = math.inf if seconds is None else time.monotonic() + seconds
        self._within = within

    def __reduce__(self) -> tuple[type["Deadline"], tuple[float]]:
        """Another machine has another clock, so it is told the time that is left."""
        return Deadline, (self.seconds_left,)

    @property
    def seconds_left(self) -> float:
        own = max(self._end - time.monotonic(), 0.0)
        return min(own, self._within.seconds_left) if self._within else own

    @property
    def is_set(self) -> bool:
        return self.seconds_left < math.inf

    @property
    def passed(self) -> bool:
        return self.seconds_left == 0

    def share(self, fraction: float) -> "Deadline":
        """An earlier deadline, which leaves the rest of the time to later steps."""
        return Deadline(self.seconds_left * fraction, within=self)

    @contextmanager
    def paused(self) -> Iterator[None]:
        """The time that is spent within does not count, here or in what this is a share of."""
        started_s = time.monotonic()
        yield
        deadline: Deadline | None = self
        while deadline is not None:
            deadline._end += time.monotonic() - started_s
            deadline = deadline._within

    def cancel(self) -> None:
        """Stop every search that works to this deadline or a share of it, in any thread."""
        self._end = -math.inf
