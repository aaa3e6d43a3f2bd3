"""Make one action one entry in the browser's history, so that Back undoes it."""

from pathlib import Path
from typing import Any

from ui.hosts import App

HEAD, LENGTH = b"<head>", b"content-length"
SCRIPT = b"<script>%b</script>" % Path(__file__).with_suffix(".js").read_bytes()
# These would bring the page compressed, in part, or from the browser's cache without the script.
WITHHELD = (b"accept-encoding", b"range", b"if-none-match", b"if-modified-since")


def with_history_script(app: App) -> App:
    """It goes in the page's head, since an element would load after the address first changes."""

    async def served(scope: Any, receive: Any, send: Any) -> None:
        if scope["type"] != "http" or b"text/html" not in _header(scope, b"accept"):
            await app(scope, receive, send)
            return
        held: list[Any] = []

        async def amended(message: Any) -> None:
            if not held and not _header(message, b"content-type").startswith(b"text/html"):
                await send(message)
                return
            held.append(message)
            if message["type"] == "http.response.body" and not message.get("more_body"):
                start, *parts = held
                page = b"".join(part["body"] for part in parts).replace(HEAD, HEAD + SCRIPT, 1)
                headers = [header for header in start["headers"] if header[0] != LENGTH]
                await send(start | {"headers": [*headers, (LENGTH, b"%d" % len(page))]})
                await send({"type": "http.response.body", "body": page})

        headers = [header for header in scope["headers"] if header[0] not in WITHHELD]
        await app(scope | {"headers": headers}, receive, amended)

    return served


def _header(message: Any, name: bytes) -> bytes:
    return bytes(dict(message.get("headers", ())).get(name, b""))
