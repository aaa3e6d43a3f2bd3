"""Make up a summer season between three busy airports and some quiet ones."""

import numpy as np
import pandas as pd

from airday.season.cells import clock_texts, date_texts, day_numbers
from airday.season.options import SeasonRules
from airday.season.schema import CLASSES, SEASON_TABLES, STEP_MIN
from airday.season.season import Season
from airday.season.season_checks import checked_season
from airday.season.timetable import Timetable
from airday.system.errors import require
from airday.tables.sources import frame_table

HUBS = ("EGLL", "EHAM", "LFPG")
OUTSTATIONS = ("EIDW", "EKCH", "EPWA", "LEBL", "LIRF", "LOWW", "LPPT", "LSZH")
FIRST_DATE, WEEKS = "2025-03-31", 30
PATTERNS = ("1234567", "1234500", "1030500", "0204060", "0000500", "0000067")
WAVES_MIN = (7 * 60, 11 * 60, 17 * 60)
CLASS_SHARES = (0.35, 0.1, 0.05, 0.5)
LIMITS = (("movement", 60, 15), ("departure", 15, 5), ("arrival", 15, 5))
# Of each limit's highest requested load.
CAPACITY_SHARE = 0.8
FEWEST_SERIES, MOST_SERIES = 20, 200_000


def example_season(series: int = 2000, seed: int = 0) -> Season:
    """Make up a season of 30 weeks, with all four classes and with turnarounds.

    Its three busiest airports have limits, which are four fifths of what is requested at most.

    Args:
        series: How many series, from 20 to 200,000.
        seed: The same seed gives the same season.

    Returns:
        The `Season`.

    Raises:
        InputError: A value is out of range.

    Examples:
        >>> sectorwise.example_season(series=200)
        <Season example-200-0: 200 series>
    """
    require(
        FEWEST_SERIES <= series <= MOST_SERIES,
        f"The number of series is {series}. Give one from {FEWEST_SERIES} to {MOST_SERIES:,}.",
    )
    require(seed >= 0, f"The seed is {seed}. Give a whole number, 0 or more.")
    rows, turnarounds = _round_trips(series, np.random.default_rng(seed))
    limits = pd.DataFrame(
        [(hub, *limit, 0) for hub in HUBS for limit in LIMITS],
        columns=["airport", "kind", "per_min", "every_min", "capacity"],
    )

    def season_with(limits: pd.DataFrame) -> Season:
        frames = zip((rows, limits, turnarounds), SEASON_TABLES, strict=True)
        tables = [frame_table(frame, schema, schema.name) for frame, schema in frames]
        return checked_season(f"example-{series}-{seed}", tables, None)

    closed = season_with(limits)
    peaks = Timetable(closed, SeasonRules()).requested_load.reshape(len(limits), -1).max(axis=1)
    return season_with(closed.limits.assign(capacity=np.ceil(CAPACITY_SHARE * peaks)))


def _round_trips(count: int, random: np.random.Generator) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Each goes out from a hub and comes back, within one date."""
    trips = -(-count // 2)
    hub = random.integers(len(HUBS), size=trips)
    other_hub = np.array(HUBS)[(hub + random.integers(1, len(HUBS), trips)) % len(HUBS)]
    away = np.where(random.random(trips) < 0.4, other_hub, random.choice(OUTSTATIONS, trips))
    leaves_min = random.normal(random.choice(WAVES_MIN, trips), 50).clip(5 * 60, 19 * 60)
    leaves_min = leaves_min.astype(int) // STEP_MIN * STEP_MIN
    block_min, ground_min = STEP_MIN * random.integers([[12], [8]], [[30], [16]], (2, trips))
    first_week = random.integers(WEEKS // 2, size=trips) * (random.random(trips) < 0.3)
    monday = day_numbers(pd.Series([FIRST_DATE]))
    priority = random.choice(CLASSES, trips, p=CLASS_SHARES)
    held_min = random.choice([-30, -15, 15, 30], trips)
    shared = pd.DataFrame(
        {
            "operator": random.choice(["XA", "XB", "XC", "XD", "XE"], trips),
            "block_min": block_min,
            "first_date": date_texts(monday + 7 * first_week),
            "last_date": date_texts(monday + 7 * WEEKS - 1)[0],
            "days": random.choice(PATTERNS, trips),
            "priority": priority,
        }
    )
    legs, home = [], np.array(HUBS)[hub]
    for back, at_min in enumerate((leaves_min, leaves_min + block_min + ground_min)):
        number = pd.Series(2 * np.arange(trips) + back + 1).astype(str)
        leg = shared.assign(
            series_id=shared["operator"] + number,
            flight_number=number,
            origin=away if back else home,
            destination=home if back else away,
            departure=clock_texts(at_min),
            historic_departure=clock_texts(at_min + held_min).where(priority == "changed"),
        )
        legs.append(leg.head(count - trips) if back else leg)
    ties = pd.DataFrame({"inbound": legs[0]["series_id"], "outbound": legs[1]["series_id"]})
    return pd.concat(legs), ties.assign(ground_min=ground_min, min_ground_min=35).dropna()
