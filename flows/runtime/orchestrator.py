"""Give flows a Prefect API: the user's, or a private one that starts and stops unseen."""

import os
import re
import textwrap
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, contextmanager
from typing import Any

import httpx

from airday.system.errors import SectorwiseError
from airday.system.failures import root_reason
from flows.runtime.prefect_servers import LocalServer, keep_quiet, private_server
from flows.runtime.prefect_settings import (
    is_inside_a_run,
    is_prefect_loaded,
    own_api_url,
    users_settings,
)


@contextmanager
def starting_prefect() -> Iterator[Callable[[], None]]:
    """Set the API starting. Call what this yields, after any other work, before running a flow."""
    if is_inside_a_run():
        # A subflow belongs on its parent's server, with the parent's client and logging.
        with _explained_failures(None):
            yield lambda: None
        return
    keep_quiet()
    with ExitStack() as stack:
        private = stack.enter_context(ExitStack())
        # Loading Prefect to ask for its settings takes seconds, which a private server can spend
        # on starting. It is stopped if it turns out not to be needed.
        can_ask_now = is_prefect_loaded() or os.environ.get("PREFECT_API_URL")
        local = None if can_ask_now and own_api_url() else private.enter_context(private_server())

        def connect() -> None:
            used = None if local is None or own_api_url() else local
            if used is None:
                private.close()
                stack.enter_context(users_settings())
                _check_own_server()
            else:
                stack.enter_context(_settings_for(used))
                used.wait()
            stack.callback(_flush_reports)
            stack.enter_context(_explained_failures(used))

        yield connect


@contextmanager
def _settings_for(local: LocalServer) -> Iterator[None]:
    from prefect import settings

    updates: dict[Any, Any] = {
        settings.PREFECT_API_URL: local.url,
        settings.PREFECT_API_AUTH_STRING: local.auth,
        settings.PREFECT_API_KEY: None,
        settings.PREFECT_HOME: local.folder,
        # It is on this machine, so minutes of waiting would not bring it back.
        settings.PREFECT_CLIENT_MAX_RETRIES: os.environ.get("PREFECT_CLIENT_MAX_RETRIES", 2),
    }
    with settings.temporary_settings(updates):
        yield


@contextmanager
def _explained_failures(local: LocalServer | None) -> Iterator[None]:
    try:
        yield
    except (httpx.HTTPError, RuntimeError) as error:
        fault = error if isinstance(error, httpx.HTTPError) else error.__cause__
        if not isinstance(fault, httpx.HTTPError):
            raise
        is_refusal = isinstance(fault, httpx.HTTPStatusError)
        what = "refused a request" if is_refusal else "stopped answering"
        look = f"See {local.log}" if local else "Check the server at PREFECT_API_URL"
        raise SectorwiseError(
            f"Prefect {what}: {_reason(fault)}. {look}. `sectorwise runs` lists any plan that was "
            "saved, and a study resumes if you run it again."
        ) from error


def _check_own_server() -> None:
    from prefect import get_client

    try:
        with get_client(sync_client=True) as client:
            client.hello().raise_for_status()
    except (httpx.HTTPError, httpx.InvalidURL) as error:
        url = re.sub(r"[^/]*@", "", own_api_url() or "")
        raise SectorwiseError(
            f"Cannot use Prefect at {url}: {_reason(error)}. Check PREFECT_API_URL and its key: "
            "`prefect config view` says where they are set. With PREFECT_API_URL empty in the "
            "environment, Sectorwise starts a server of its own."
        ) from error


def _reason(error: Exception) -> str:
    if isinstance(error, httpx.HTTPStatusError):
        # Not the error's own text, whose address may hold a password.
        response = error.response
        said = textwrap.shorten(response.text, 200)
        return f"{response.status_code} {response.reason_phrase} {said}".rstrip()
    return root_reason(error)


def _flush_reports() -> None:
    """Prefect sends logs and events in the background, and complains if the API has gone."""
    from prefect.events.worker import EventsWorker
    from prefect.logging.handlers import APILogWorker

    # In a thread with an event loop, such as a notebook's, draining would only return a coroutine.
    with ThreadPoolExecutor(1) as pool:
        for worker in (APILogWorker, EventsWorker):
            pool.submit(worker.drain_all, timeout=10).result()
