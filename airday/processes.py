"""What starting a server of our own takes, on any system."""

import socket
import subprocess
import sys
from typing import Any

# Popen arguments that keep Ctrl-C from reaching the child, so that it can be stopped in order.
DETACHED: dict[str, Any]
if sys.platform == "win32":
    DETACHED = {"creationflags": subprocess.CREATE_NEW_PROCESS_GROUP | subprocess.CREATE_NO_WINDOW}
else:
    DETACHED = {"start_new_session": True}


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])
