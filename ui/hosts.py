"""Answer only to known host names. Any web page can point a name of its own at this machine."""

import ipaddress
import re
from collections.abc import Awaitable, Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

from airday.system.errors import require

HOSTS_VARIABLE = "SECTORWISE_ALLOWED_HOSTS"
LOOPBACK = ["127.0.0.1", "localhost", "::1"]
EVERY_ADDRESS = ("0.0.0.0", "::")
ANY = "*"
PATTERN = re.compile(r"\*|(\*\.)?[a-z0-9_-]+(\.[a-z0-9_-]+)*")
HOST_HEADER = re.compile(r"(?:\[([0-9a-f:.]+)\]|([a-z0-9_.-]+?)\.?)(?::[0-9]*)?")
REFUSAL = (
    "The viewer does not answer to this host name. "
    f"Start it with --allow-host NAME, or add the name to {HOSTS_VARIABLE}.\n"
)

App = Callable[[Any, Any, Any], Awaitable[None]]


def allowed_hosts(address: str, given: Iterable[str]) -> list[str]:
    """For a viewer that listens on `address`. Empty if it is open and no names are given."""
    names = [_checked(name) for text in given for name in text.replace(",", " ").split()]
    if not names and address not in LOOPBACK:
        return []
    own = [] if address in EVERY_ADDRESS else [address.lower()]
    return list(dict.fromkeys([*LOOPBACK, *own, *names]))


def answering_only(hosts: Sequence[str], app: App) -> App:
    """Streamlit's own setting guards the websocket, but not downloads and uploads."""

    async def guarded(scope: Any, receive: Any, send: Any) -> None:
        header = dict(scope.get("headers", ())).get(b"host", b"").decode("latin-1")
        if scope["type"] == "lifespan" or is_allowed(header, hosts):
            await app(scope, receive, send)
        elif scope["type"] == "websocket":
            await send({"type": "websocket.close"})
        else:
            headers = [(b"content-type", b"text/plain")]
            await send({"type": "http.response.start", "status": 403, "headers": headers})
            await send({"type": "http.response.body", "body": REFUSAL.encode()})

    return guarded if hosts else app


def is_allowed(header: str, hosts: Sequence[str]) -> bool:
    if (found := HOST_HEADER.fullmatch(header.lower())) is None:
        return False
    name = found[1] or found[2]
    return any(name.endswith(host[1:]) if host.startswith(ANY) else name == host for host in hosts)


def _checked(given: str) -> str:
    with suppress(ValueError):
        return str(ipaddress.ip_address(given.strip("[]")))
    name = given.lower().removesuffix(".")
    require(
        PATTERN.fullmatch(name) is not None,
        f"{given!r}, in --allow-host or {HOSTS_VARIABLE}, is not a host name. Write it like "
        "plans.example.org or *.example.org, with no scheme or port.",
    )
    return name
