"""Flights as every source gives them, before they become a day's routes."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

DAY_S = 24 * 3600
TEXTS = (
    *("flight_id", "origin", "destination", "aircraft_type"),
    *("registration", "operator", "callsign", "flight_type"),
)
NO_SEGMENTS = pd.DataFrame(
    {"flight": np.zeros(0, np.int64)}
    | {f"{end}_{what}": 0.0 for end in ("from", "to") for what in ("s", "lon", "lat", "fl")}
)


@dataclass(frozen=True, eq=False)
class Journeys:
    """Times are seconds since 1970, and `flight` is a label in the index of `flights`.

    flights: the TEXTS, departure_s, arrival_s, and the source and row that each came from.
        They may have their own distance_km, fuel_kg and charges_eur.
    segments: flight, and from_ and to_ each of s, lon, lat and fl. In order, flight by flight.
    visits: flight, sector, entry_s and exit_s. None until the segments have been cut.
    is_cut: whether the visits come from the segments, and not from the source.
    """

    flights: pd.DataFrame
    segments: pd.DataFrame = field(default_factory=NO_SEGMENTS.copy)
    visits: pd.DataFrame | None = None
    is_cut: bool = False

    def only(self, flights: pd.DataFrame) -> "Journeys":
        """With these rows of `flights`, which may have been edited."""

        def theirs(table: pd.DataFrame) -> pd.DataFrame:
            return table[table["flight"].isin(flights.index)]

        visits = None if self.visits is None else theirs(self.visits)
        return Journeys(flights, theirs(self.segments), visits, self.is_cut)


def flight_table(source: str, row: pd.Series | pd.Index, **columns: object) -> pd.DataFrame:
    """Texts that the source lacks are empty."""
    table = pd.DataFrame(dict.fromkeys(TEXTS, "") | columns)
    return table.assign(source=source, row=np.asarray(row))


def joined_points(points: pd.DataFrame) -> pd.DataFrame:
    """The segments between points, which have flight, s, lon, lat and fl, and are in order."""
    flight = points["flight"].to_numpy()
    first = np.flatnonzero(flight[:-1] == flight[1:])
    ends = {
        f"{end}_{what}": points[what].to_numpy(dtype=float)[first + step]
        for step, end in enumerate(("from", "to"))
        for what in ("s", "lon", "lat", "fl")
    }
    return pd.DataFrame({"flight": flight[first]} | ends)
