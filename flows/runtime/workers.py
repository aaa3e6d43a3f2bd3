"""Where parallel tasks run: in threads here, or on a Dask cluster."""

import warnings
from collections.abc import Callable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager
from importlib.metadata import version
from importlib.util import find_spec
from typing import Any, NamedTuple

from airday.system.errors import InputError, SectorwiseError, require
from airday.system.failures import root_reason

CONNECT_PATIENCE_S = 10


class Workers(NamedTuple):
    """`share` stands for a large value in tasks' parameters, so that each worker gets it once."""

    runner: Any
    share: Callable[[Any], Any]

    def submit(self, task: Any, name: str, **parameters: Any) -> Any:
        return self.runner.submit(task.with_options(task_run_name=name), parameters)


class LocalOnly:
    """A flow's parameter that stays in this process, with any password or large table in it.

    Prefect would send its attributes to its API, and to Dask's workers with every task. With
    slots, here and in each subclass, the API gets only the class's name, and so do the workers.
    """

    __slots__ = ()

    def __reduce__(self) -> tuple[type[str], tuple[str]]:
        return str, (type(self).__name__,)


class Opaque:
    """Prefect and Dask look into tuples and lists, but leave this closed."""

    __slots__ = ("content",)

    def __init__(self, content: Any) -> None:
        self.content = content


@contextmanager
def open_workers(count: int, dask: str | None) -> Iterator[Workers]:
    """What they share reaches a task as an Opaque."""
    if dask is None:
        from prefect.task_runners import ThreadPoolTaskRunner

        threads: ThreadPoolTaskRunner[Any] = ThreadPoolTaskRunner(count)
        with threads:
            yield Workers(threads, Opaque)
        return
    from prefect_dask.task_runners import DaskTaskRunner

    # Not the default client, or another flow in this process would be sent to this cluster.
    runner: Any = DaskTaskRunner(address=dask, client_kwargs={"set_as_default": False})
    with _explained_failures(dask), runner:

        def share(value: Any) -> Any:
            # As a task and not as scattered data: the scheduler can then give it to a new worker.
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                return runner.client.submit(_handed_over, Opaque(value), pure=False)

        yield Workers(runner, share)


def check_dask(address: str | None) -> None:
    """Before any service starts."""
    if address is None:
        return
    if find_spec("prefect_dask") is None:
        raise SectorwiseError("--dask needs the extra `dask`: pip install 'sectorwise[dask]'.")
    from distributed import Client

    try:
        client = Client(address, timeout=CONNECT_PATIENCE_S, set_as_default=False)  # type: ignore[no-untyped-call]
    except ValueError as error:
        raise InputError(f"--dask is {address!r}. Write it like tcp://host:8786.") from error
    except OSError as error:
        raise SectorwiseError(
            f"Cannot reach Dask at {address}: {root_reason(error)}. Check its scheduler."
        ) from error
    with client:
        versions = client.run(version, "sectorwise", on_error="return")
    if not versions:
        raise SectorwiseError(f"Dask at {address} has no workers. Start one with `dask worker`.")
    own = version("sectorwise")
    for worker, theirs in versions.items():
        require(theirs == own, f"Dask's worker {worker} lacks Sectorwise {own}. Install it there.")


def _handed_over(opaque: Opaque) -> Opaque:
    return opaque


@contextmanager
def _explained_failures(address: str) -> Iterator[None]:
    from distributed import KilledWorker

    try:
        yield
    except (KilledWorker, CancelledError) as error:
        raise SectorwiseError(
            f"Dask at {address} lost its scheduler, or several workers on one task: "
            f"{root_reason(error)}. Check their logs and their memory, and run the command again."
        ) from error
