"""Threads that share some work. The compiled loops release the GIL, so they run side by side.

Work is cut into pieces by the problem alone, so no result depends on the size of the crew.
"""

from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import TypeVar

Piece = TypeVar("Piece")
Result = TypeVar("Result")
LEAST_BLOCK, MOST_BLOCKS = 2000, 16


class Crew:
    """The calling thread is one of the workers. The others end when the crew is dropped."""

    def __init__(self, workers: int = 1) -> None:
        self.workers = workers
        self._others = ThreadPoolExecutor(max(workers - 1, 1), "crew")

    def __reduce__(self) -> tuple[type["Crew"], tuple[int]]:
        return Crew, (self.workers,)

    def each_block(self, work: Callable[[int, int], Result], size: int) -> list[Result]:
        """`work` gets the start and the end of each block of the numbers below `size`."""
        count = min(size // LEAST_BLOCK + 1, MOST_BLOCKS)
        return self.map(lambda n: work(size * n // count, size * (n + 1) // count), range(count))

    def map(self, work: Callable[[Piece], Result], pieces: Sequence[Piece]) -> list[Result]:
        """The results are in the pieces' order."""
        waiting, done = iter(enumerate(pieces)), {}

        def take_pieces() -> None:
            for number, piece in waiting:
                done[number] = work(piece)

        others = min(self.workers, len(pieces)) - 1
        helping = [self._others.submit(take_pieces) for _ in range(others)]
        take_pieces()
        for other in helping:
            other.result()
        return [done[number] for number in range(len(pieces))]


ALONE = Crew()
