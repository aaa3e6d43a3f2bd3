"""The cache of compiled code, on a small package of its own."""

import os
import subprocess
import sys

import pytest

FILES = {
    "inner.py": "from airday.system.compiling import compiled\n"
    "@compiled\ndef step(n):\n    return n + 1\n",
    "outer.py": "from airday.system.compiling import compiled\nfrom inner import step\n"
    "@compiled\ndef twice(n):\n    return step(step(n))\n",
}


@pytest.fixture
def package(tmp_path):
    (tmp_path / "package").mkdir()
    for name, text in FILES.items():
        (tmp_path / "package" / name).write_text(text)
    return tmp_path / "package"


def call(package):
    """The result, and whether it came from the cache."""
    code = "from outer import twice; print(twice(0), len(twice.stats.cache_hits))"
    home = {"HOME": str(package.parent), "XDG_CACHE_HOME": str(package.parent / "cache")}
    said = subprocess.check_output(
        [sys.executable, "-Bc", code], cwd=package, env=os.environ | home
    )
    return tuple(map(int, said.split()))


def test_a_read_only_installation_has_a_cache_that_is_never_stale_or_damaged(package):
    # Permissions would not stop root, but a file in the cache folder's place stops anyone.
    (package / "__pycache__").touch()
    assert [call(package), call(package)] == [(2, 0), (2, 1)]
    (package / "inner.py").write_text(FILES["inner.py"].replace("n + 1", "n + 5"))
    assert call(package) == (10, 0)
    for index in package.parent.rglob("*.nbi"):
        index.write_bytes(index.read_bytes()[:40])
    assert call(package) == (10, 0)
