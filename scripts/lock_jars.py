"""Renew graphdb/server/embedded/jars.lock, the jars of Neo4j and GDS with their checksums.

Run `python scripts/lock_jars.py` after changing a version below. Resolving the
tree takes minutes, which is why users get the finished list instead.
"""

import hashlib
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from jgo.maven import Artifact, Dependency, MavenContext

NEO4J_VERSION = "5.26.30"
GDS_VERSION = "2.13.9"
GDS_PARTS = (
    "proc",
    "proc-sysinfo",
    "opengds-extension",
    "open-model-catalog",
    "open-write-services",
)
LOCK_FILE = Path(__file__).parents[1] / "graphdb/server/embedded/jars.lock"
HEADER = "# Written by scripts/lock_jars.py. group:artifact:version:classifier bytes sha256\n"


def lock_line(artifact: Artifact) -> str:
    content = artifact.resolve().read_bytes()
    name = f"{artifact.groupId}:{artifact.artifactId}:{artifact.version}:{artifact.classifier}"
    return f"{name} {len(content)} {hashlib.sha256(content).hexdigest()}\n"


def main() -> None:
    roots = [("org.neo4j", "neo4j", NEO4J_VERSION)]
    roots += [("org.neo4j.gds", part, GDS_VERSION) for part in GDS_PARTS]
    with tempfile.TemporaryDirectory() as repository:
        maven = MavenContext(repo_cache=Path(repository), timeout=120)
        direct, indirect = maven.resolver.resolve(
            [
                Dependency(maven.project(group, name).at_version(version).artifact())
                for group, name, version in roots
            ]
        )
        jars = [needed.artifact for needed in direct + indirect if needed.type == "jar"]
        with ThreadPoolExecutor(8) as pool:
            lines = sorted(set(pool.map(lock_line, jars)))
    LOCK_FILE.write_text(HEADER + "".join(lines), encoding="utf-8")
    print(f"{len(lines)} jars locked in {LOCK_FILE}")


if __name__ == "__main__":
    main()
