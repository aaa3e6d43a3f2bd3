"""Edit a day as a what-if says: its limits, its staffing, and which flights there are."""

from airday.what_if.editing import MOST_GROWTH, edited_day

__all__ = ["MOST_GROWTH", "edited_day"]
