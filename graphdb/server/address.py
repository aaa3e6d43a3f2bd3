"""Where a Neo4j server is, and how to sign in to it."""

import os
from dataclasses import dataclass, field
from pathlib import Path

from airday.system.errors import require


@dataclass(frozen=True)
class Address:
    """Only the embedded server has a `log` that we know of."""

    uri: str
    username: str
    password: str | None = field(repr=False)
    database: str | None
    log: Path | None = None


def own_server() -> Address | None:
    """The user's server, if NEO4J_URI names one."""
    if not (uri := os.environ.get("NEO4J_URI")):
        return None
    require(
        "@" not in uri,
        "NEO4J_URI holds a user or password. Put those in NEO4J_USERNAME and NEO4J_PASSWORD.",
    )
    return Address(
        uri=uri,
        username=os.environ.get("NEO4J_USERNAME") or "neo4j",
        password=os.environ.get("NEO4J_PASSWORD") or None,
        database=os.environ.get("NEO4J_DATABASE") or None,
    )
