"""Mend the tracks that recorded traffic gets wrong."""

import numpy as np
import pandas as pd

from airday.day.earth import distance_km
from airday.importers.records.account import Ledger
from airday.importers.records.journeys import DAY_S, Journeys

# A step back in time is midnight only if it leaves a segment of a believable length.
LONGEST_OVER_MIDNIGHT_S = 2 * 3600
# No aircraft stays up this long while getting so little further.
STANDING_S, STANDING_KMH = 3600, 75
AIRBORNE_FL = 50


def mended(flights: pd.DataFrame, segments: pd.DataFrame, ledger: Ledger) -> Journeys:
    """Each flight with one track that runs forward, and with its departure_s and arrival_s.

    Where time jumps back, or stands for hours, two flights have been joined under one id. The
    piece with the most segments is kept.
    """
    segments, wrapped = _over_midnight(segments)
    ledger.note(flights.loc[wrapped], "repaired", "its date does not change at midnight")

    flight, lasts_s = segments["flight"], segments["to_s"] - segments["from_s"]
    ends = (segments[[f"{end}_lon", f"{end}_lat"]].to_numpy() for end in ("from", "to"))
    is_standing = (lasts_s > STANDING_S) & (distance_km(*ends) < STANDING_KMH * lasts_s / 3600)
    is_broken = (lasts_s < 0) | is_standing
    gap_s = segments["from_s"] - segments["to_s"].shift()
    starts_piece = (flight != flight.shift()) | is_broken | (gap_s < -60) | (gap_s > DAY_S / 2)
    pieces = segments.assign(piece=starts_piece.cumsum())[~is_broken]
    sizes = pieces.groupby("piece")["flight"].agg(["first", "size"])
    kept = pieces[pieces["piece"].isin(sizes.groupby("first")["size"].idxmax())]

    track = kept.groupby("flight").agg(
        departure_s=("from_s", "first"),
        arrival_s=("to_s", "last"),
        first_fl=("from_fl", "first"),
        size=("piece", "size"),
    )
    has_none = pd.Series(~flights.index.isin(track.index), flights.index)
    flights = ledger.without(flights, has_none, "it has no track that runs forward in time")
    track = track.loc[flights.index]
    is_cut = track["size"] < flight.value_counts()[flights.index]
    ledger.note(flights[is_cut], "repaired", "its track jumps in time; the longest part is kept")
    doubt = f"its track starts above FL{AIRBORNE_FL}; that point stands for take-off"
    ledger.note(flights[track["first_fl"] > AIRBORNE_FL], "doubtful", doubt)
    times = track[["departure_s", "arrival_s"]]
    return Journeys(flights.assign(**times), kept.drop(columns="piece"))


def _over_midnight(segments: pd.DataFrame) -> tuple[pd.DataFrame, np.ndarray]:
    """Add a day from each point where the clock wraps. Also returns the flights that had one."""
    flight = pd.Series(np.repeat(segments["flight"].to_numpy(), 2))
    times_s = pd.Series(segments[["from_s", "to_s"]].to_numpy().ravel())
    wraps = (times_s.diff() + DAY_S).between(0, LONGEST_OVER_MIDNIGHT_S) & (flight.diff() == 0)
    mended_s = (times_s + DAY_S * wraps.groupby(flight).cumsum()).to_numpy().reshape(-1, 2)
    return segments.assign(from_s=mended_s[:, 0], to_s=mended_s[:, 1]), np.unique(flight[wraps])
