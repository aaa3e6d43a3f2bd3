"""A season's tables, with the type and range of each column."""

from airday.tables.schema import DAY_MIN, MAX_FLIGHT_MIN, Column, Schema

STEP_MIN = 5
DAY_STEPS = DAY_MIN // STEP_MIN
# What refusing one flight costs, in minutes of displacement.
REFUSAL_MIN = 1440
CLASSES = ("historic", "changed", "new_entrant", "other")
HISTORIC, CHANGED, NEW_ENTRANT, OTHER = range(len(CLASSES))
STATUSES = ("allocated", "refused")
MOST_PASSENGERS = 2000

# The rows of one series may differ in these alone.
DATE_COLUMNS = ("first_date", "last_date", "days", "every_weeks")
SERIES = Schema(
    "series",
    (
        Column("series_id"),
        Column("operator", may_be_empty=True),
        Column("origin", may_be_empty=True),
        Column("destination", may_be_empty=True),
        Column("departure"),
        Column("block_min", "whole", high=MAX_FLIGHT_MIN),
        Column("first_date", "time"),
        Column("last_date", "time"),
        Column("days"),
        Column("flight_number", required=False),
        Column("every_weeks", "whole", False, 1, 52, lookalikes=("frequency_rate", "fortnightly")),
        Column("passengers", "whole", False, high=MOST_PASSENGERS, lookalikes=("pax", "seats")),
        Column("origin_terminal", required=False, lookalikes=("departure_terminal", "terminal")),
        Column("destination_terminal", required=False, lookalikes=("arrival_terminal",)),
        Column("priority", required=False, lookalikes=("class", "status", "action_code")),
        Column("historic_departure", required=False, lookalikes=("historic", "historic_time")),
        Column("max_early_min", "whole", False, high=DAY_MIN, lookalikes=("max_advance",)),
        Column("max_late_min", "whole", False, high=DAY_MIN, lookalikes=("max_delay", "window")),
        # These are for replies and for a date's schedule, and change no allocation.
        Column("aircraft_type", required=False),
        Column("service_type", required=False),
        Column("other_airport", required=False),
    ),
)
# What tells one limit from another. Its rows may differ in their times, dates and capacity.
LIMIT_KEY = ("airport", "kind", "per_min", "unit", "terminal")
LIMITS = Schema(
    "limits",
    (
        Column("airport"),
        Column("kind", choices=("departure", "arrival", "movement")),
        Column("per_min", "whole", low=STEP_MIN, high=DAY_MIN),
        Column("capacity", "whole", high=10**7),
        Column("every_min", "whole", False, STEP_MIN, DAY_MIN, lookalikes=("every", "step")),
        Column("start_time", required=False, lookalikes=("start", "from_time", "from")),
        Column("end_time", required=False, lookalikes=("end", "to_time", "to", "until")),
        Column("first_date", "time", False, lookalikes=("start_date", "valid_from", "date")),
        Column("last_date", "time", False, lookalikes=("end_date", "valid_to", "valid_until")),
        Column("days", required=False, lookalikes=("weekdays", "weekday", "day")),
        Column("unit", required=False, choices=("flights", "passengers"), lookalikes=("units",)),
        Column("terminal", required=False, lookalikes=("terminals",)),
        Column("derived_share", "number", required=False),
    ),
)
TURNAROUNDS = Schema(
    "turnarounds",
    (
        Column("inbound"),
        Column("outbound"),
        Column("ground_min", "whole", high=14 * DAY_MIN),
        Column("min_ground_min", "whole", high=14 * DAY_MIN),
        Column("max_ground_min", "whole", False, high=99_999, lookalikes=("max_turnaround",)),
        Column("together", required=False, lookalikes=("linked", "paired")),
    ),
    required=False,
)
SEASON_TABLES = (SERIES, LIMITS, TURNAROUNDS)
ALLOCATION = Schema(
    "allocation",
    (
        Column("series_id"),
        Column("status", choices=STATUSES),
        Column("displacement_min", "number", low=-DAY_MIN, high=DAY_MIN, may_be_empty=True),
    ),
)
