"""The cache of compiled code, on a small package of its own."""

import json
import os
import subprocess
import sys

import pytest

pytestmark = pytest.mark.slow

COMPILED = "from airday.system.compiling import compiled\n"
FILES = {
    "far/__init__.py": "",
    "far/limits.py": """\
import numpy as np
LIMIT = 1
BY_MODULE = 2
DEEP = 3
DEFAULT = 4
NESTED = 5
TABLE = np.full(2000, 6)
PAIR = (0, 7)
UNUSED = 8
""",
    "far/shapes.py": """\
from typing import NamedTuple
class Given(NamedTuple):
    left: int
    right: int
class Holder(NamedTuple):
    given: Given
class Made(NamedTuple):
    first: int
    second: int
""",
    "far/inner.py": COMPILED
    + """\
from far.limits import DEEP, DEFAULT
@compiled
def step(n):
    return n + 1
@compiled
def deep(n=DEFAULT):
    return n * DEEP
""",
    "outer.py": COMPILED
    + """\
import far.limits
from far.inner import deep, step
from far.limits import LIMIT, NESTED, PAIR, TABLE
from far.shapes import Made
@compiled
def constant(_): return LIMIT
@compiled
def by_module(_): return far.limits.BY_MODULE
@compiled
def table(_): return TABLE[1000]
@compiled
def pair(_): return PAIR[1]
@compiled
def nested(_):
    def inside(): return NESTED
    return inside()
@compiled
def callee(_): return step(step(0))
@compiled
def callees_constant(_): return deep(1)
@compiled
def callees_default(_): return deep()
@compiled
def taken(holder): return holder.given.left
@compiled
def made(_): return Made(1, 2).first
@compiled
def defined_below(_): return last()
@compiled
def last(): return LAST
LAST = 9
""",
}
FIRST = {
    "constant": 1,
    "by_module": 2,
    "table": 6,
    "pair": 7,
    "nested": 5,
    "callee": 2,
    "callees_constant": 3,
    "callees_default": 12,
    "taken": 1,
    "made": 1,
    "defined_below": 9,
}
# The file, its old and new text, and the results that must change. No others may be compiled.
EDITS = [
    ("far/limits.py", "LIMIT = 1", "LIMIT = 10", {"constant": 10}),
    ("far/limits.py", "BY_MODULE = 2", "BY_MODULE = 20", {"by_module": 20}),
    ("far/limits.py", "PAIR =", "TABLE[1000] = 60\nPAIR =", {"table": 60}),
    ("far/limits.py", "(0, 7)", "(0, 70)", {"pair": 70}),
    ("far/limits.py", "NESTED = 5", "NESTED = 50", {"nested": 50}),
    ("far/limits.py", "DEEP = 3", "DEEP = 30", {"callees_constant": 30, "callees_default": 120}),
    ("far/inner.py", "n + 1", "n + 5", {"callee": 10}),
    ("far/shapes.py", "left: int\n    right", "right: int\n    left", {"taken": 2}),
    ("far/shapes.py", "first: int\n    second", "second: int\n    first", {"made": 2}),
    ("outer.py", "LAST = 9", "LAST = 90", {"defined_below": 90}),
]
CALL = """
import json, sys, outer
from far.shapes import Given, Holder
functions = {name: getattr(outer, name) for name in sys.argv[1:]}
arguments = {"taken": Holder(Given(1, 2))}
results = {name: function(arguments.get(name, 0)) for name, function in functions.items()}
print(json.dumps([results, [name for name in results if not functions[name].stats.cache_hits]]))
"""


@pytest.fixture
def package(tmp_path):
    (tmp_path / "package" / "far").mkdir(parents=True)
    for name, text in FILES.items():
        (tmp_path / "package" / name).write_text(text)
    return tmp_path / "package"


def call(package, names=tuple(FIRST), before=""):
    """The results, and the functions that did not come from the cache."""
    home = {"HOME": str(package.parent), "XDG_CACHE_HOME": str(package.parent / "cache")}
    inherited = {name: value for name, value in os.environ.items() if name != "NUMBA_CACHE_DIR"}
    said = subprocess.check_output(
        [sys.executable, "-Bc", before + CALL, *names], cwd=package, env=inherited | home
    )
    results, compiled = json.loads(said)
    return results, set(compiled)


def edit(file, old, new):
    assert file.read_text().count(old) == 1
    file.write_text(file.read_text().replace(old, new))


def test_code_is_compiled_again_just_when_something_built_into_it_changes(package):
    assert call(package) == (FIRST, set(FIRST))
    edit(package / "far/limits.py", "UNUSED = 8", "UNUSED = 80")
    edit(package / "outer.py", "import far.limits", "# This moves every line.\nimport far.limits")
    assert call(package) == (FIRST, set())

    expected = dict(FIRST)
    # Half at a time, so that each function is also seen to outlast the others' edits.
    for edits in (EDITS[::2], EDITS[1::2]):
        changed = {}
        for name, old, new, results in edits:
            edit(package / name, old, new)
            changed |= results
        expected |= changed
        assert call(package) == (expected, set(changed))

    edit(package / "far/limits.py", "DEFAULT = 4", "DEFAULT = 40")
    assert call(package, ["callees_default"])[0] == {"callees_default": 1200}


def test_a_read_only_installation_has_a_cache_that_survives_damage(package):
    # Permissions would not stop root, but a file in the cache folder's place stops anyone.
    (package / "__pycache__").touch()
    fresh, cached = ({"constant": 1}, {"constant"}), ({"constant": 1}, set())
    assert [call(package, ["constant"]) for _ in range(2)] == [fresh, cached]
    [file] = (package.parent / "cache").rglob("*.nbc")
    file.write_bytes(file.read_bytes()[:200])
    assert [call(package, ["constant"]) for _ in range(2)] == [fresh, cached]


def test_a_full_disk_stops_no_run_and_leaves_no_stale_code(package):
    pytest.importorskip("resource")
    call(package, ["constant"])
    edit(package / "far/limits.py", "LIMIT = 1", "LIMIT = 10")
    # There is room for a stamp, but not for the code.
    limit = "import resource; resource.setrlimit(resource.RLIMIT_FSIZE, (3000, 3000))"
    for before in (limit, ""):
        assert call(package, ["constant"], before) == ({"constant": 10}, {"constant"})
