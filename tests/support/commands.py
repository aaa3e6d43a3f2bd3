"""Run the command line as a user does: in a process of its own."""

import json
import os
import subprocess
import sys
import time

import psutil

COMMAND = [sys.executable, "-m", "sectorwise"]


def sectorwise(*arguments, status=0, cwd=None, afresh=False, **environment):
    """Where it can, it is forked with its libraries loaded, unless it is to start `afresh`."""
    variables = {name: str(value) for name, value in environment.items()}
    if not afresh and sys.platform != "win32":
        from tests.support.forks import forked

        return forked(*arguments, status=status, cwd=cwd, variables=variables)
    done = subprocess.run(
        [*COMMAND, *map(str, arguments)],
        env=os.environ | variables,
        cwd=cwd,
        capture_output=True,
        encoding="utf-8",
        timeout=900,
    )
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == status, done.stderr
    return done


def sectorwise_json(*arguments, **options):
    return json.loads(sectorwise(*arguments, "--json", **options).stdout)


def processes_in(home):
    """The servers of this home, which all work in folders inside it."""
    found = []
    for process in psutil.process_iter(["cwd", "status"]):
        is_alive = process.info["status"] != psutil.STATUS_ZOMBIE
        if is_alive and (process.info["cwd"] or "").startswith(str(home.resolve())):
            found.append(process)
    return found


def wait_until(condition, patience_s=300):
    give_up_s = time.monotonic() + patience_s
    while not (result := condition()):
        assert time.monotonic() < give_up_s, "gave up waiting"
        time.sleep(0.1)
    return result
