"""How a change to a flight is measured. The checks and the solver's inner loop share this."""

from typing import Any

import numpy as np
from numba.extending import register_jitable

# At an equity of 1, a shift of this many minutes counts double.
EQUITY_SCALE_MIN = 120


@register_jitable  # type: ignore[untyped-decorator]
def shift_min(departure_delay_min: Any, arrival_delay_min: Any, early_late: bool) -> Any:
    """For arrays, or in compiled code for single numbers."""
    if early_late:
        return np.maximum(-departure_delay_min, 0) + np.maximum(arrival_delay_min, 0)
    return np.abs(departure_delay_min) + np.abs(arrival_delay_min)


@register_jitable  # type: ignore[untyped-decorator]
def felt_min(moved_min: Any, equity: float) -> Any:
    """What a shift counts as, when long waits are dearer."""
    return moved_min + equity * moved_min * moved_min / EQUITY_SCALE_MIN
