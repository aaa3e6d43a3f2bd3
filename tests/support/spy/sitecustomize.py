"""With this folder on PYTHONPATH, every Python process refuses to call on another host."""

import ipaddress
import os
import sys

COMPLAINT = "called on another host"
LOG_VARIABLE = "SECTORWISE_TEST_CALLS"


def keep_to_loopback():
    def check(event, arguments):
        if event in ("socket.connect", "socket.sendto") and isinstance(arguments[1], tuple):
            _check_host(arguments[1][0])
        elif event in ("socket.getaddrinfo", "socket.gethostbyname"):
            _check_host(arguments[0])

    sys.addaudithook(check)


def _check_host(host):
    host = host.decode() if isinstance(host, bytes) else host
    try:
        is_local = host in (None, "localhost") or ipaddress.ip_address(host).is_loopback
    except ValueError:
        is_local = False
    if not is_local:
        # Libraries swallow the error, so it is told as well.
        _note(f"{COMPLAINT}: {host}")
        print(f"{COMPLAINT}: {host}", file=sys.stderr)
        raise OSError(COMPLAINT)


def _note(line):
    if log := os.environ.get(LOG_VARIABLE):
        with open(log, "a", encoding="utf-8") as file:  # noqa: PTH123
            print(line, file=file)


if __name__ == "sitecustomize":
    _note(f"watching {' '.join(sys.orig_argv[1:3])}")
    keep_to_loopback()
