"""Run Infomap, here or in a process of its own.

It holds Python's interpreter lock throughout, so on a large network it would halt the progress
bars and the viewer. As a program it works on the files in its folder.
"""

import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array, load_npz, save_npz

from airday.system.errors import SectorwiseError
from airday.system.processes import watched_child

# With fewer, it is done sooner than a process could start.
APART_FROM_LINKS = 300_000
FLIGHTS_PER_PART = 2000


class Modules(NamedTuple):
    """The top-level module of each linked flight. The time is without loading the network."""

    flights: Any
    modules: Any
    seconds: float
    code_length_bits: float


def top_modules(links: csr_array, seed: int) -> Modules:
    if links.nnz < APART_FROM_LINKS:
        return _run(links, seed)
    with tempfile.TemporaryDirectory(prefix="sectorwise-infomap-") as name:
        folder = Path(name)
        save_npz(folder / "links.npz", links, compressed=False)
        with watched_child([sys.executable, "-Pm", __name__, str(seed)], folder) as process:
            status = process.wait()
        if status:
            raise SectorwiseError(
                f"Infomap ended with status {status}, most likely for lack of memory. "
                "Choose a sparser --criterion, or use `sectorwise solve`."
            )
        with np.load(folder / "modules.npz") as found:
            flights, modules, seconds, bits = (found[name] for name in Modules._fields)
    return Modules(flights, modules, float(seconds), float(bits))


def _run(links: csr_array, seed: int) -> Modules:
    import infomap

    network = infomap.Network()
    for first in range(0, links.shape[0], FLIGHTS_PER_PART):  # in parts, to spare memory
        part = links[first : first + FLIGHTS_PER_PART].tocoo()
        if part.nnz:
            network.add_links(np.column_stack([part.row + first, part.col, part.data]))
    started_s = time.perf_counter()
    result = infomap.run(network, seed=seed + 1)  # its seeds start at 1
    seconds, modules = time.perf_counter() - started_s, result.modules()
    return Modules(list(modules), list(modules.values()), seconds, result.codelength)


if __name__ == "__main__":
    np.savez("modules.npz", **_run(load_npz("links.npz"), int(sys.argv[1]))._asdict())
