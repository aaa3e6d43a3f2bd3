"""Give journeys their visits: from crossings that came with them, or by cutting their tracks."""

from collections.abc import Sequence
from dataclasses import replace

import pandas as pd

from airday.importers.geometry.airspace import Volume
from airday.importers.geometry.cutting import cut_tracks, merged_visits
from airday.importers.records.account import Ledger
from airday.importers.records.journeys import Journeys
from airday.importers.records.placeholders import placeholders_among
from airday.system.progress import Progress

NO_VISITS = pd.DataFrame({"flight": [0], "sector": "", "entry_s": 0.0, "exit_s": 0.0}).head(0)


def with_crossings(journeys: Journeys, crossings: pd.DataFrame) -> Journeys:
    """`crossings` has flight_id, sector, entry_s and exit_s."""
    labels = journeys.flights["flight_id"].rename_axis("flight").reset_index()
    visits = crossings.merge(labels, on="flight_id").drop(columns="flight_id")
    return replace(journeys, visits=merged_visits(visits))


def without_placeholders(journeys: Journeys, ledger: Ledger) -> Journeys:
    if (visits := journeys.visits) is None:
        return journeys
    placeholders = placeholders_among(visits["sector"].unique(), ledger)
    return replace(journeys, visits=visits[~visits["sector"].isin(placeholders)])


def with_visits(journeys: Journeys, volumes: Sequence[Volume], progress: Progress) -> Journeys:
    if journeys.visits is not None:
        return journeys
    if not volumes:
        return replace(journeys, visits=NO_VISITS)
    note = f"{len(journeys.segments):,} segments, {len(volumes):,} volumes"
    with progress.stage("cut"):
        visits = cut_tracks(
            journeys.segments, volumes, lambda share: progress.advanced("cut", note, share)
        )
    return replace(journeys, visits=visits, is_cut=True)
