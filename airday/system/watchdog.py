"""End a child process, and clear its folder away, if the command that started it is killed.

Run as a script, with the child's id and its folder. Its standard input is a pipe from that
command, which ends this process first unless it is killed.
"""

import os
import sys

if __name__ == "__main__":
    os.read(0, 1)
    # Only now, since nearly every watchdog is ended before this.
    import contextlib
    import shutil
    import signal

    with contextlib.suppress(OSError):
        os.kill(int(sys.argv[1]), signal.SIGTERM)
    os.chdir(os.pardir)
    shutil.rmtree(sys.argv[2], ignore_errors=True)
