"""Run the command line in a real process that has its libraries loaded already, which is quick.

A fault can be set to strike right after any function of the product has returned.
"""

import multiprocessing
import os
import pkgutil
import resource
import signal
import sys
import tempfile
from pathlib import Path
from typing import NamedTuple

import psutil

from tests.support.spy import sitecustomize

FORKS = multiprocessing.get_context("forkserver")
FORKS.set_forkserver_preload(["tests.support.preloaded"])
PATIENCE_S = 600
MARK = "SECTORWISE_TEST_COMMAND"


class Ended(NamedTuple):
    status: int
    stdout: str
    stderr: str
    mark: str

    def survivors(self):
        """The processes that the command started, which all inherit its mark."""
        everyone = psutil.process_iter(["environ"])
        return [p for p in everyone if (p.info["environ"] or {}).get(MARK) == self.mark]


def forked(
    *arguments, status=0, after=None, fault=None, largest_file_bytes=None, cwd=None, variables=None
):
    """`fault` is a signal for the command and its children, or a function that it calls."""
    with tempfile.TemporaryDirectory() as logs:
        environment = os.environ | (variables or {}) | {MARK: logs}
        setting = (environment, cwd or Path.cwd(), Path(logs), largest_file_bytes)
        process = FORKS.Process(target=_run, args=(arguments, after, fault, *setting))
        process.start()
        process.join(PATIENCE_S)
        process.kill()
        process.join()
        outputs = [Path(logs, name).read_text(encoding="utf-8") for name in ("out", "err")]
    ended = Ended(process.exitcode, *outputs, logs)
    assert "Traceback" not in ended.stderr, ended.stderr
    assert sitecustomize.COMPLAINT not in ended.stderr, ended.stderr
    assert ended.status == status, (after, ended.stderr)
    return ended


def _run(arguments, after, fault, environment, cwd, logs, largest_file_bytes):
    from sectorwise.cli.main import main

    os.setsid()
    os.chdir(cwd)
    os.environ.clear()
    os.environ.update(environment)
    for number, name in ((1, "out"), (2, "err")):
        os.dup2(os.open(logs / name, os.O_WRONLY | os.O_CREAT), number)
    signal.signal(signal.SIGINT, signal.default_int_handler)
    sitecustomize.keep_to_loopback()
    if largest_file_bytes:
        resource.setrlimit(resource.RLIMIT_FSIZE, (largest_file_bytes, largest_file_bytes))
    if after:
        _strike_after(after, fault)
    sys.argv = ["sectorwise", *map(str, arguments)]
    main()


def _strike_after(name, fault):
    owner_name, _, attribute = name.rpartition(".")
    owner = pkgutil.resolve_name(owner_name)
    original = getattr(owner, attribute)

    def struck(*arguments, **keywords):
        setattr(owner, attribute, original)
        result = original(*arguments, **keywords)
        if callable(fault):
            fault()
        else:
            os.killpg(0, fault)
        return result

    setattr(owner, attribute, struck)
