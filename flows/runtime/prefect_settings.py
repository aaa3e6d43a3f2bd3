"""Which Prefect server the user has chosen, as Prefect itself reads that."""

import sys
from typing import TYPE_CHECKING

from airday.system.errors import InputError

if TYPE_CHECKING:
    from prefect.context import SettingsContext


def is_prefect_loaded() -> bool:
    return "prefect.context" in sys.modules


def is_inside_a_run() -> bool:
    """Of a flow or a task, whether the user's or one of our deployments."""
    if not is_prefect_loaded():
        return False
    from prefect.context import FlowRunContext, TaskRunContext

    return FlowRunContext.get() is not None or TaskRunContext.get() is not None


def users_settings() -> "SettingsContext":
    """Temporary ones, or else the environment, .env, prefect.toml, pyproject.toml and profile.

    Prefect reads those when it is imported. They are read again, since a notebook or `serve` may
    have set the environment since.
    """
    try:
        from prefect import context

        current = context.get_settings_context()
        if current is context.GLOBAL_SETTINGS_CONTEXT:
            return context.root_settings_context()
    except ValueError as error:
        raise InputError(
            f"Prefect cannot read its settings: {error}\nCorrect that in your environment, .env, "
            "prefect.toml or profile."
        ) from error
    return context.SettingsContext(profile=current.profile, settings=current.settings)


def own_api_url() -> str | None:
    return users_settings().settings.api.url or None
