"""The command that opens the viewer."""

import sys
from typing import Annotated

from typer import Option

from airday.system.errors import SectorwiseError
from sectorwise.cli.output import say, warn
from sectorwise.shadowing import shadow_message


def view(
    port: Annotated[
        int | None,
        Option(metavar="N", min=1, max=65535, help="[default: 8501, or the next that is free]"),
    ] = None,
    host: Annotated[
        str, Option(metavar="ADDRESS", help="0.0.0.0 opens it to your network, with no sign-in.")
    ] = "127.0.0.1",
    browser: Annotated[bool, Option(help="Open a browser, when run from a terminal.")] = True,
) -> None:
    """Open the viewer on the newest run."""
    if (message := shadow_message("ui")) is not None:
        raise SectorwiseError(message)
    from ui.server import LOOPBACK, serve_viewer

    def announce(url: str) -> None:
        say(f"The viewer is at {url}  (Ctrl-C stops it)")
        sys.stdout.flush()

    if host not in LOOPBACK:
        warn([f"Anyone who can reach {host} can see every run, and start new ones."])
    serve_viewer(host, port, announce, opens_browser=browser and sys.stdout.isatty())
