"""The choice between a run's own counts and the rolling hours that it was not planned to."""

from collections.abc import Sequence

from sectorwise_analysis.review.loads import Loads
from sectorwise_analysis.review.review import Review
from ui import address
from ui.store import loads_of

COUNTINGS = {"own": "In the plan's windows", "rolling": "In rolling hours"}


def chosen_loads(review: Review, resets: Sequence[str]) -> Loads:
    """There is no choice for a run whose windows roll already."""
    own, rolling = loads_of(review)
    if rolling is own:
        return own
    counting = address.segments(
        "Count", "count", list(COUNTINGS), resets=resets, format_func=COUNTINGS.__getitem__
    )
    return own if counting == "own" else rolling


def counting_address() -> dict[str, str]:
    """To carry the choice to another page."""
    return {"count": count} if (count := address.part("count")) else {}
