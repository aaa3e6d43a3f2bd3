"""What starting a server or a child process of our own takes, on any system."""

import atexit
import gc
import os
import socket
import subprocess
import sys
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any

from airday.system.errors import InputError, SectorwiseError

# Popen arguments that keep Ctrl-C from reaching the child, so that it can be stopped in order.
DETACHED: dict[str, Any]
if sys.platform == "win32":
    DETACHED = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
else:
    DETACHED = {"start_new_session": True}


HAS_VENV_LAUNCHER = sys.platform == "win32"


def start_detached(command: Sequence[str | Path], **options: Any) -> "subprocess.Popen[bytes]":
    """Popen, where the process that is returned is the one that does the work.

    In a Windows venv, sys.executable only launches the real Python, which killing the launcher may
    leave running. So the real one is started and told of the venv, as multiprocessing does.
    """
    real_python = getattr(sys, "_base_executable", sys.executable)
    if HAS_VENV_LAUNCHER and command[0] == sys.executable != real_python:
        command = [real_python, *command[1:]]
        options["env"] = {**options.get("env", os.environ), "__PYVENV_LAUNCHER__": sys.executable}
    return subprocess.Popen(command, **options, **DETACHED)


def sweep_garbage_rarely() -> None:
    """Libraries make very many lasting objects as they load, and sweeping those takes seconds."""
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)


@contextmanager
def watched_child(command: Sequence[str], folder: Path) -> Iterator["subprocess.Popen[bytes]"]:
    """A silent process in a temporary folder. It outlives neither the block nor this process."""
    quiet = {"cwd": folder, "stdout": subprocess.DEVNULL, "stderr": subprocess.DEVNULL}
    with killed_after(start_detached(command, stdin=subprocess.DEVNULL, **quiet)) as child:
        script = Path(__file__).with_name("watchdog.py")
        watchdog = [sys.executable, "-IS", str(script), str(child.pid), str(folder)]
        with killed_after(start_detached(watchdog, stdin=subprocess.PIPE, **quiet)):
            yield child


@contextmanager
def killed_after(process: "subprocess.Popen[bytes]") -> Iterator["subprocess.Popen[bytes]"]:
    with process:
        try:
            yield process
        finally:
            process.kill()
            process.wait()


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


def listening(host: str, ports: Sequence[int]) -> socket.socket:
    """On the first of the ports that is free."""
    try:
        family = socket.getaddrinfo(host, 0)[0][0]
        socket.create_server((host, 0), family=family).close()
    except OSError as error:
        raise InputError(f"{host} is not an address of this machine. Check --host.") from error
    for port in ports:
        with suppress(OSError):
            return socket.create_server((host, port), family=family)
    raise SectorwiseError(f"Port {ports[0]} is taken, or not allowed. Choose another with --port.")
