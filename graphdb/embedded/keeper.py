"""The small process that runs Java, and stops it once no command wants it.

A command that is killed cannot clean up, so the server's life is in this process's hands.
Arguments: the server's folder, its port, then the Java command.
"""

import os
import subprocess
import sys
import time
from pathlib import Path

from graphdb.embedded.layout import Layout, ProcessId, Running

POLL_S = 0.5


def keep(layout: Layout, port: int, command: list[str]) -> None:
    java = subprocess.Popen(command, cwd=layout.folder)
    try:
        layout.record(Running(ProcessId.of(os.getpid()), ProcessId.of(java.pid), port))
        while java.poll() is None and layout.password.exists():
            time.sleep(POLL_S)
            if layout.password.exists() and not layout.is_wanted():
                with layout.lock:
                    if java.poll() is None and not layout.is_wanted():
                        layout.stop_server()
    finally:
        # Java is still alive here only if its folder was deleted, or this process failed.
        java.kill()
        java.wait()


if __name__ == "__main__":
    keep(Layout(Path(sys.argv[1])), int(sys.argv[2]), sys.argv[3:])
