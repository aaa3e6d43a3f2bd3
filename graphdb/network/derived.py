"""Keep what was derived from a day, so that planning it again derives and clusters nothing.

These are files in the home folder, since reading links back from the graph is no quicker than
deriving them. Any that is missing or damaged is made again, so they may be deleted at any time.
"""

import hashlib
import shutil
from contextlib import suppress
from importlib.metadata import version
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from scipy.sparse import csr_array

from airday.system.folders import home_folder, whole_file
from graphdb.network.communities import Communities
from graphdb.network.links import Network

# Another version of these might give another result.
MAKERS = ("sectorwise", "infomap")


class CachedCommunities(NamedTuple):
    communities: Communities
    link_count: int


def links_of(network: Network) -> csr_array:
    """What `network.export` gives, and the graph gains what it would."""
    network.make_derivable()
    return kept_or_exported_links(network)


def kept_or_exported_links(network: Network) -> csr_array:
    """Links that were kept need nothing of the graph, which may then be read-only."""
    if not network.is_repeatable:
        return network.export()
    file, count = _file(network, "links"), network.traffic.flight_count
    if (cached := _load(file)) is not None:
        return csr_array((cached["weight"], cached["other"], cached["start"]), shape=(count, count))
    links = network.export()
    _save(file, weight=links.data, other=links.indices.astype(np.int32), start=links.indptr)
    return links


def cached_communities(network: Network, algorithm: str, seed: int) -> CachedCommunities | None:
    if (cached := _load(_file(network, f"{algorithm}-{seed}"))) is None:
        return None
    network.make_derivable()
    return CachedCommunities(Communities(cached["label"]), int(cached["link_count"]))


def cache_communities(
    network: Network, algorithm: str, seed: int, found: CachedCommunities
) -> None:
    file = _file(network, f"{algorithm}-{seed}")
    _save(file, label=found.communities.label, link_count=found.link_count)


def forget_day(day_id: str) -> None:
    for folder in _folder().glob("*"):
        if folder.name == day_id:
            shutil.rmtree(folder)


def _folder() -> Path:
    return home_folder() / "derived"


def _file(network: Network, name: str) -> Path:
    shaped_by = " ".join([network.variant, *map(version, MAKERS)])
    digest = hashlib.sha256(shaped_by.encode()).hexdigest()[:12]
    return _folder() / network.traffic.day.day_id / f"{digest}-{name}.npz"


def _load(file: Path) -> dict[str, Any] | None:
    try:
        with file.open("rb") as stream, np.load(stream) as arrays:
            return dict(arrays)
    except Exception:  # a damaged file can fail in nearly any way
        return None


def _save(file: Path, **arrays: Any) -> None:
    # The run itself needs less room than this, so it goes on.
    with suppress(OSError), whole_file(file) as draft, draft.open("wb") as stream:
        np.savez(stream, **arrays)
