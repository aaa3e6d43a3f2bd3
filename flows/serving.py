"""Serve the deployments, on the user's Prefect server or on one that is started here."""

import os
import time
from collections.abc import Callable
from contextlib import ExitStack
from dataclasses import replace
from pathlib import Path
from typing import Any

from airday.files.inbox import Inbox
from airday.system.errors import InputError
from flows.options.run_options import RunOptions
from flows.options.schedule import Schedule
from flows.runtime.orchestrator import starting_prefect
from flows.runtime.prefect_servers import keep_quiet, open_server
from flows.runtime.prefect_settings import own_api_url


def serve_deployments(
    inbox: Path,
    schedule: Schedule,
    options: RunOptions,
    port: int | None,
    announce: Callable[[str, list[str]], None],
) -> None:
    """Until the process is told to stop."""
    Inbox(inbox, "", schedule.settle_s)
    keep_quiet()
    timing = _timing(schedule)
    with ExitStack() as stack:
        if (url := own_api_url()) is None:
            from prefect.context import refresh_global_settings_context

            # Through the environment, since each flow run is a process of its own.
            url = os.environ["PREFECT_API_URL"] = stack.enter_context(open_server(port))
            refresh_global_settings_context()
        stack.enter_context(starting_prefect())()
        from prefect import serve
        from prefect.client.schemas.objects import ConcurrencyLimitConfig, ConcurrencyLimitStrategy
        from prefect.types.entrypoint import EntrypointType

        from flows import deployments

        one_at_a_time = ConcurrencyLimitConfig(
            limit=1, collision_strategy=ConcurrencyLimitStrategy.CANCEL_NEW
        )
        installed: dict[str, Any] = {"entrypoint_type": EntrypointType.MODULE_PATH}
        planning = options.groups("serve")
        served: list[Any] = [
            deployments.plan_inbox.to_deployment(
                "scheduled",
                schedule=timing,
                concurrency_limit=one_at_a_time,
                parameters=_round_parameters(inbox, schedule, options),
                **installed,
            ),
            deployments.plan_one_day.to_deployment("on-demand", parameters=planning, **installed),
            deployments.study_one_day.to_deployment(
                "on-demand", parameters=study_parameters(options), **installed
            ),
        ]
        announce(url, [deployment.full_name for deployment in served])
        serve(*served, print_starting_message=False)


def serve_once(inbox: Path, schedule: Schedule, options: RunOptions) -> int:
    """One round, which a day that has only just been copied is not too fresh for. Its status."""
    box = Inbox(inbox, options.key, schedule.settle_s)
    give_up_s = time.monotonic() + schedule.settle_s
    with starting_prefect() as connect:
        connect()
        from prefect import tags

        from flows.deployments import ONCE_TAG, plan_inbox
        from flows.nights import EXIT_STATUS

        while time.monotonic() < give_up_s and any(
            box.look_at(day)[0] == "copying" for day in box.days()
        ):
            time.sleep(0.5)
        with tags(ONCE_TAG):
            state = plan_inbox(**_round_parameters(inbox, schedule, options), return_state=True)
        if isinstance(error := state.result(raise_on_failure=False), BaseException):
            raise error
        return EXIT_STATUS[state.name]


def _round_parameters(inbox: Path, schedule: Schedule, options: RunOptions) -> dict[str, Any]:
    return {
        "inbox": str(inbox.resolve()),
        "settle_s": schedule.settle_s,
        "carry_over": schedule.carry_over,
        "keep_days": schedule.keep_days,
        **options.groups("serve"),
    }


def study_parameters(options: RunOptions) -> dict[str, Any]:
    """A study measures time, so the plans' time limit is not passed on."""
    return {
        "rules": options.rules,
        "search": replace(options.search, time_limit_s=None),
        "linking": options.linking,
        "min_cluster": options.clustering.min_cluster,
        "workers": options.pipeline.workers,
        "dask": options.pipeline.dask,
    }


def _timing(schedule: Schedule) -> Any:
    from zoneinfo import available_timezones

    from prefect.schedules import Cron, Interval

    if schedule.timezone not in available_timezones():
        raise InputError(
            f"The time zone {schedule.timezone!r} is unknown. Write it like Europe/Rome."
        )
    if schedule.interval_s is not None:
        return Interval(schedule.interval_s)
    try:
        return Cron(schedule.cron, timezone=schedule.timezone)
    except ValueError as error:
        raise InputError(
            f'The cron schedule {schedule.cron!r} is not valid. "0 2 * * *" means 02:00 every day.'
        ) from error
