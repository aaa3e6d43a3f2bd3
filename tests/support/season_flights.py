"""A season's flights one by one, worked out with the standard library's dates."""

from datetime import datetime, timedelta

import pandas as pd


def flights_of(season, moved_min=None):
    """Like "QQ1 MAD-VIE 2025-04-07 21:40". With `moved_min`, only its series, as displaced."""
    flights = set()
    for row in season.series.itertuples():
        if moved_min is not None and row.series_id not in moved_min:
            continue
        first, last = (
            datetime.fromisoformat(f"{date}T{row.departure}")
            for date in (row.first_date, row.last_date)
        )
        weeks = 1 if pd.isna(row.every_weeks) else row.every_weeks
        moved = timedelta(minutes=int(moved_min[row.series_id]) if moved_min else 0)
        name = f"{row.operator}{row.flight_number} {row.origin}-{row.destination}"
        for n in range((last - first).days + 1):
            if str((at := first + timedelta(n)).isoweekday()) in row.days and n // 7 % weeks == 0:
                flights.add(f"{name} {at + moved:%Y-%m-%d %H:%M}")
    return flights
