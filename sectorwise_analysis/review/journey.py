"""Where one flight goes, as requested and as assigned, and the hotspots on its way."""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np
import pandas as pd
import shapely

from airday.importers.geometry.airspace import Volume
from sectorwise_analysis.review.flights import timeline
from sectorwise_analysis.review.place import MINUTE
from sectorwise_analysis.review.reasons import Explanation, explain_flight
from sectorwise_analysis.review.review import Review
from sectorwise_analysis.tracks import Tracks

AVOIDED, MET = "Hotspot that it avoids", "Hotspot of its request"
AVOIDED_FULL = "Full sector that it avoids"
BOTH = "Crossed by both"
SAMPLE_MIN = 0.25


class Journey(NamedTuple):
    """`routes` has the numbers of the Requested and the Assigned one."""

    routes: dict[str, int]
    timeline: pd.DataFrame
    explanation: Explanation

    @property
    def is_rerouted(self) -> bool:
        return len(set(self.routes.values())) > 1

    @property
    def airports(self) -> list[str]:
        return self.timeline["location"].iloc[[0, -1]].tolist()

    def sectors(self) -> dict[str, tuple[str, list[str]]]:
        """What each sector that it crosses is to the flight, and what is over or full there."""
        stays = self.timeline[self.timeline["kind"] == "sector"]
        full_hours, found = self.explanation.requested.full_hours, {}
        for sector, here in stays.groupby("location"):
            sides = set(here["trajectory"])
            role = BOTH if len(sides) > 1 else f"{min(sides).capitalize()} only"
            asked = here[here["trajectory"] == "requested"]
            is_avoided = self.is_rerouted and "assigned" not in sides
            full = [str(of) for of in full_hours if of.location == sector]
            if hotspots := asked["hotspots"].explode().dropna().unique().tolist():
                found[str(sector)] = (AVOIDED if is_avoided else MET), hotspots
            elif is_avoided and full:
                found[str(sector)] = AVOIDED_FULL, full
            else:
                found[str(sector)] = role, []
        return found

    def profiles(self, tracks: Tracks) -> pd.DataFrame:
        """Empty if neither route has a track."""
        rows = [
            (side, minute, level)
            for side, route in self.routes.items()
            if tracks.has_track[route]
            for minute, level in zip(tracks.minutes(route), tracks.points(route)[:, 2], strict=True)
        ]
        return pd.DataFrame(rows, columns=["side", "minute", "flight_level"])

    def hotspot_boxes(self, tracks: Tracks, volumes: Mapping[str, list[Volume]]) -> pd.DataFrame:
        """Each volume of a sector that is over or full, while the request is in it."""
        asked = self.timeline[self.timeline["trajectory"] == "requested"]
        take_off, roles, boxes = asked["entry"].iloc[0], self.sectors(), []
        troubled = [sector for sector, (_, troubles) in roles.items() if troubles]
        hot = asked[(asked["kind"] == "sector") & asked["location"].isin(troubled)]
        for sector, *times in hot[["location", "entry", "exit"]].to_numpy():
            entry_min, exit_min = ((time - take_off) / MINUTE for time in times)
            minute = np.arange(entry_min, exit_min + SAMPLE_MIN, SAMPLE_MIN)
            route = np.full(len(minute), self.routes["Requested"])
            minute = minute[tracks.covers(route, minute)]
            where = tracks.at(route[: len(minute)], minute)
            for volume in volumes.get(sector, ()):
                over = minute[
                    shapely.intersects_xy(volume.outline, where["longitude"], where["latitude"])
                ]
                if len(over):
                    span = over[0], over[-1] + SAMPLE_MIN, volume.min_fl, volume.max_fl
                    boxes.append((sector, roles[sector][0], *span))
        columns = ["sector", "role", "entry_min", "exit_min", "min_fl", "max_fl"]
        return pd.DataFrame(boxes, columns=columns)


def journey_of(review: Review, flight: int) -> Journey:
    plans = {"Requested": review.traffic.request, "Assigned": review.plan}
    routes = {side: int(plan.route[flight]) for side, plan in plans.items()}
    explanation = explain_flight(review, review.flights["flight_id"][flight])
    return Journey(routes, timeline(review, flight), explanation)
