"""Edit a day as a what-if says: change or add limits, cancel or pin flights, grow the traffic."""

from airday.what_if.editing import MOST_GROWTH, edited_day

__all__ = ["MOST_GROWTH", "edited_day"]
