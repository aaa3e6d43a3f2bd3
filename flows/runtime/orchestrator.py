"""Give flows a Prefect API: the user's, or a private one that starts and stops unseen."""

import os
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from typing import Any

import httpx

from airday.system.errors import SectorwiseError
from flows.runtime.prefect_servers import LocalServer, keep_quiet, private_server


@contextmanager
def starting_prefect() -> Iterator[Callable[[], None]]:
    """Set the API starting. Call what this yields, after any other work, before running a flow."""
    keep_quiet()
    with ExitStack() as stack:
        own_url = os.environ.get("PREFECT_API_URL")
        local = None if own_url else stack.enter_context(private_server())

        def connect() -> None:
            from prefect import settings

            updates: dict[Any, Any] = {settings.PREFECT_API_URL: own_url}
            if local is not None:
                updates = {
                    settings.PREFECT_API_URL: local.url,
                    settings.PREFECT_API_AUTH_STRING: local.auth,
                    settings.PREFECT_API_KEY: None,
                    settings.PREFECT_HOME: local.folder,
                    # It is on this machine, so minutes of waiting would not bring it back.
                    settings.PREFECT_CLIENT_MAX_RETRIES: os.environ.get(
                        "PREFECT_CLIENT_MAX_RETRIES", 2
                    ),
                }
            stack.enter_context(settings.temporary_settings(updates))
            if local is not None:
                local.wait()
            else:
                _check_own_server()
            stack.callback(_flush_reports)
            stack.enter_context(_explained_failures(local))

        yield connect


@contextmanager
def _explained_failures(local: LocalServer | None) -> Iterator[None]:
    try:
        yield
    except (httpx.HTTPError, RuntimeError) as error:
        if not any(isinstance(fault, httpx.HTTPError) for fault in (error, error.__cause__)):
            raise
        look = f"see {local.log}" if local else "check the server at PREFECT_API_URL"
        raise SectorwiseError(
            f"Prefect stopped answering ({type(error).__name__}); {look}. `sectorwise runs` lists "
            "any plan that was saved, and a study resumes if you run it again."
        ) from error


def _check_own_server() -> None:
    from prefect import get_client

    with get_client(sync_client=True) as client:
        try:
            client.hello().raise_for_status()
        except (httpx.HTTPError, httpx.InvalidURL) as error:
            raise SectorwiseError(
                f"Cannot use Prefect at {client.api_url.copy_with(userinfo=b'')}: "
                f"{type(error).__name__}. Check PREFECT_API_URL and its key, or unset it."
            ) from error


def _flush_reports() -> None:
    """Prefect sends logs and events in the background, and complains if the API has gone."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    # In a thread with an event loop, such as a notebook's, draining would only return a coroutine.
    with ThreadPoolExecutor(1) as pool:
        for worker in (APILogWorker, EventsWorker):
            pool.submit(worker.drain_all, timeout=10).result()
