"""How long work tells its progress, and keeps the time that each stage took."""

import time
from collections.abc import Iterator
from contextlib import contextmanager


class Progress:
    """Keeps times and shows nothing. The command line overrides the three hooks to show them."""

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

    def began(self, stage: str) -> None:
        pass

    def advanced(self, stage: str, note: str, share: float | None = None) -> None:
        pass

    def ended(self, stage: str) -> None:
        pass
