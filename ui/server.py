"""Serve the viewer, in this process."""

import threading
import webbrowser
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

from airday.system.processes import listening
from ui.history import with_history_script
from ui.hosts import EVERY_ADDRESS, answering_only

USUAL_PORTS = range(8501, 8601)
SETTINGS = {
    "browser.gatherUsageStats": False,
    # Streamlit's own export would let a name run as a formula, so each table has our button.
    "client.disableDataExport": True,
    "client.showErrorDetails": "none",
    "client.showErrorLinks": False,
    "client.toolbarMode": "viewer",
    "global.developmentMode": False,
    "global.disableWidgetStateDuplicationWarning": True,
    "logger.level": "error",
    "runner.magicEnabled": False,
    "runner.postScriptGC": False,
    "server.fileWatcherType": "none",
    "server.headless": True,
    "server.maxUploadSize": 500,
    "theme.light.primaryColor": "#0072B2",
    "theme.dark.primaryColor": "#2E8FCB",
}


def serve_viewer(
    host: str,
    port: int | None,
    announce: Callable[[str], None],
    *,
    opens_browser: bool,
    host_names: Sequence[str],
) -> None:
    """Until the process is told to stop. With no port, on the first usual one that is free.

    With no `host_names`, it answers to any.
    """
    import streamlit as st
    import uvicorn
    from streamlit import net_util
    from streamlit.web import bootstrap

    listener = listening(host, USUAL_PORTS if port is None else [port])
    port = listener.getsockname()[1]
    settings: dict[str, Any] = SETTINGS | {"server.address": host, "server.port": port}
    if host_names:
        settings["server.allowedHosts"] = list(host_names)
    # To judge a request's origin, Streamlit would ask a host on the internet for our address.
    net_util.get_external_ip = lambda: None  # type: ignore[assignment]
    bootstrap.load_config_options(settings)
    import ui.app  # noqa: F401  (so that the first visitor need not wait for the pages to load)
    from ui.jobs import viewer_is_stopping
    from ui.store import load_newest_run

    load_newest_run()
    name = "localhost" if host in EVERY_ADDRESS else host
    url = f"http://{f'[{name}]' if ':' in name else name}:{port}"
    app = st.App(Path(__file__).parent / "script" / "sectorwise_viewer.py")
    config = uvicorn.Config(
        answering_only(host_names, with_history_script(app)),
        log_level="error",
        timeout_graceful_shutdown=2,
        ws_per_message_deflate=False,
    )
    announce(url)
    if opens_browser:
        threading.Thread(target=webbrowser.open, args=[url], daemon=True).start()
    try:
        with suppress(KeyboardInterrupt):
            uvicorn.Server(config).run([listener])
    finally:
        viewer_is_stopping.set()
