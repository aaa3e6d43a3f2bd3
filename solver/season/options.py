"""How options are numbered: a chooser, and its displacement in steps or its refusal."""

from typing import Any

import numpy as np
from numba.extending import register_jitable

from airday.season.schema import REFUSAL_MIN, STEP_MIN
from airday.season.windows import REFUSED

STEPS_SPAN = 2 * (REFUSED + 1)
REFUSAL_STEPS = REFUSAL_MIN // STEP_MIN


@register_jitable  # type: ignore[untyped-decorator]
def option_of(chooser: Any, step: Any) -> Any:
    return chooser * STEPS_SPAN + STEPS_SPAN // 2 + step


@register_jitable  # type: ignore[untyped-decorator]
def chooser_of(option: Any) -> Any:
    return option // STEPS_SPAN


@register_jitable  # type: ignore[untyped-decorator]
def step_of(option: Any) -> Any:
    return option % STEPS_SPAN - STEPS_SPAN // 2


@register_jitable  # type: ignore[untyped-decorator]
def steps_charged(step: Any) -> Any:
    """For each flight. A refusal is charged at least as much as any displacement."""
    return np.minimum(np.abs(step), REFUSAL_STEPS)
