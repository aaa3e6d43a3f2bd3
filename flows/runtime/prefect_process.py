"""A Prefect API on loopback that lives exactly as long as the command that started it.

Its standard input is a pipe from that command, which closes however the command ends.
The arguments are the port, and "private" or "open". An open one has pages and a scheduler.
"""

import os
import sys
import threading

from airday.system.processes import sweep_garbage_rarely


def serve(port: int, is_private: bool) -> None:
    # Watching starts first, since the imports alone take seconds.
    threading.Thread(target=_exit_with_parent, daemon=True).start()
    sweep_garbage_rarely()
    import uvicorn
    from prefect.server.api.server import create_app

    uvicorn.run(
        create_app(ephemeral=is_private, final=True), host="127.0.0.1", port=port, log_level="error"
    )


def _exit_with_parent() -> None:
    os.read(sys.stdin.fileno(), 1)
    # Its database is SQLite, which loses nothing that was committed.
    os._exit(0)


if __name__ == "__main__":
    serve(int(sys.argv[1]), sys.argv[2] == "private")
