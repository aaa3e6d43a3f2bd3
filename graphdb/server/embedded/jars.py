"""Fetch the jars of Neo4j and GDS once, and verify each against the list in jars.lock."""

import hashlib
import os
import shutil
import tempfile
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from airday.system.errors import SectorwiseError
from airday.system.failures import NO_ROOM
from airday.system.folders import cache_folder
from airday.system.progress import Progress

LOCK_FILE = Path(__file__).with_name("jars.lock")
MIRROR_VARIABLE = "SECTORWISE_MAVEN_MIRROR"
ATTEMPTS = 3
DOWNLOAD_THREADS = 8


class Jar(NamedTuple):
    group: str
    artifact: str
    version: str
    classifier: str
    size_bytes: int
    sha256: str

    @property
    def file_name(self) -> str:
        parts = (self.group, self.artifact, self.version, self.classifier)
        return "-".join(filter(None, parts)) + ".jar"


def locked_jars() -> list[Jar]:
    jars = []
    for line in LOCK_FILE.read_text(encoding="utf-8").splitlines()[1:]:
        name, size_bytes, sha256 = line.split()
        group, artifact, version, classifier = name.split(":")
        jars.append(Jar(group, artifact, version, classifier, int(size_bytes), sha256))
    return jars


def jar_folder() -> Path:
    """One folder per list, so that an upgrade never mixes versions."""
    digest = hashlib.sha256("".join(jar.sha256 for jar in locked_jars()).encode()).hexdigest()
    return cache_folder() / f"neo4j-{digest[:12]}"


def fetch_jars(jars: list[Jar], folder: Path, progress: Progress) -> None:
    """Afterwards every jar is in the folder with the right checksum. A damaged one is replaced."""
    folder.mkdir(parents=True, exist_ok=True)
    with FileLock(folder / "download.lock"):
        for drafts in folder.glob("tmp*"):  # of a command that was killed
            shutil.rmtree(drafts, ignore_errors=True)
        missing = [jar for jar in jars if not _is_intact(jar, folder / jar.file_name)]
        if not missing:
            return
        total_bytes, done_bytes = sum(jar.size_bytes for jar in missing), 0
        pool = ThreadPoolExecutor(DOWNLOAD_THREADS)
        try:
            with progress.stage("download"):
                for jar in pool.map(lambda jar: _download(jar, folder), missing):
                    done_bytes += jar.size_bytes
                    note = f"{done_bytes / 1e6:.0f} of {total_bytes / 1e6:.0f} MB"
                    progress.advanced("download", note, done_bytes / total_bytes)
        finally:
            pool.shutdown(cancel_futures=True)


def _is_intact(jar: Jar, path: Path) -> bool:
    return path.is_file() and hashlib.sha256(path.read_bytes()).hexdigest() == jar.sha256


def _download(jar: Jar, folder: Path) -> Jar:
    from jgo.maven import MavenContext  # slow to import, and needed on first use only

    mirror = os.environ.get(MIRROR_VARIABLE)
    repositories = {"mirror": mirror.rstrip("/")} if mirror else None
    for _ in range(ATTEMPTS):
        with tempfile.TemporaryDirectory(dir=folder) as drafts:
            maven = MavenContext(
                repo_cache=Path(drafts), local_repos=[], remote_repos=repositories, timeout=120
            )
            component = maven.project(jar.group, jar.artifact).at_version(jar.version)
            try:
                draft = component.artifact(classifier=jar.classifier).resolve()
            except (OSError, RuntimeError) as error:
                if getattr(error, "errno", None) in NO_ROOM:
                    raise
                is_absent = type(error) is RuntimeError
                fault = "the repository lacks it" if is_absent else "no connection, or it was cut"
                continue
            if _is_intact(jar, draft):
                shutil.move(draft, folder / jar.file_name)
                return jar
            fault = "its checksum is wrong"
    raise SectorwiseError(
        f"Could not download {jar.file_name} for the embedded Neo4j: {fault}. Check the network "
        f"and run the command again, which resumes; or set {MIRROR_VARIABLE} to a Maven mirror, "
        "or NEO4J_URI to a server of your own."
    )
