"""Downloading, against a Maven repository of one jar on loopback."""

import hashlib
import io
import socket
import sys
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import pytest

from airday.system.progress import Progress
from graphdb.server.embedded.jars import MIRROR_VARIABLE, Jar, fetch_jars
from sectorwise import SectorwiseError
from tests.support.commands import sectorwise

CONTENT = b"the bytes of a jar"
JAR = Jar("org.example", "tool", "1.0", "", len(CONTENT), hashlib.sha256(CONTENT).hexdigest())


@pytest.fixture
def served_jar(tmp_path, monkeypatch):
    jar = tmp_path / "mirror/org/example/tool/1.0/tool-1.0.jar"
    jar.parent.mkdir(parents=True)
    jar.write_bytes(CONTENT)
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "mirror")
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,)).start()
        monkeypatch.setenv(MIRROR_VARIABLE, f"http://127.0.0.1:{server.server_port}/")
        yield jar
        server.shutdown()


def fetch(folder):
    """Whether anything was downloaded."""
    progress = Progress()
    fetch_jars([JAR], folder, progress)
    assert (folder / JAR.file_name).read_bytes() == CONTENT
    return "download" in progress.seconds


@pytest.mark.usefixtures("served_jar")
def test_fetched_once_and_again_if_damaged(tmp_path):
    assert [fetch(tmp_path), fetch(tmp_path)] == [True, False]
    (tmp_path / JAR.file_name).write_bytes(CONTENT[::-1])
    assert fetch(tmp_path)


def test_wrong_checksum_is_refused_and_not_kept(tmp_path, served_jar):
    served_jar.write_bytes(CONTENT[:-1])
    with pytest.raises(SectorwiseError, match="checksum is wrong"):
        fetch(tmp_path / "cache")
    assert list((tmp_path / "cache").rglob("*.jar")) == []


def test_missing_jar_names_the_remedies(tmp_path, served_jar):
    served_jar.unlink()
    with pytest.raises(SectorwiseError, match=f"lacks it.*{MIRROR_VARIABLE}.*NEO4J_URI"):
        fetch(tmp_path)


def test_a_cut_download_is_tried_again(tmp_path, served_jar, monkeypatch):
    cuts, whole = [1, 1], SimpleHTTPRequestHandler.copyfile

    def cut_twice(handler, source, sink):
        whole(handler, io.BytesIO(CONTENT[: 5 * cuts.pop()]) if cuts else source, sink)

    monkeypatch.setattr(SimpleHTTPRequestHandler, "copyfile", cut_twice)
    (tmp_path / "cache" / "tmp-of-a-killed-command").mkdir(parents=True)
    assert fetch(tmp_path / "cache")
    assert (cuts, list((tmp_path / "cache").glob("tmp*"))) == ([], [])


@pytest.mark.skipif(sys.platform != "linux", reason="moves the cache folder as Linux does")
def test_with_no_network_the_first_use_names_the_remedies(home, tmp_path):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        nowhere = {MIRROR_VARIABLE: f"http://127.0.0.1:{closed.getsockname()[1]}"}
        done = sectorwise("db", "start", status=1, XDG_CACHE_HOME=tmp_path, **nowhere)
    [said] = done.stderr.splitlines()
    assert "no connection" in said
    assert "NEO4J_URI" in said
