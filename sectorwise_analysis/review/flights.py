"""Find flights, and follow one through its request, its assignment and the hotspots on its way."""

from collections.abc import Collection, Mapping
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
import shapely

from airday.day.limit import Limit
from airday.day.plan import Plan
from airday.importers.geometry.airspace import Volume
from airday.limits.hotspots import hotspot_sentence
from airday.system.arrays import ints
from airday.tables.schema import SECTOR_KINDS
from airday.tables.times import utc_times
from sectorwise_analysis.geography import Tracks
from sectorwise_analysis.openings import flown_crossings
from sectorwise_analysis.review.place import MINUTE
from sectorwise_analysis.review.reasons import Explanation, explain_flight
from sectorwise_analysis.review.review import CANCELLED, CHANGES, NAMES, Review

AVOIDED, MET = "Hotspot that it avoids", "Hotspot of its request"
AVOIDED_FULL = "Full sector that it avoids"
BOTH = "Crossed by both"
SAMPLE_MIN = 0.25


def find_flights(review: Review, words: str, changes: Collection[str] = CHANGES) -> pd.DataFrame:
    """Those with each word in some column. An exact id, the cancelled, then the most shifted."""
    flights = review.flights[review.flights["change"].isin(changes)]
    for word in words.lower().split():
        found = [flights[name].str.lower().str.contains(word, regex=False) for name in NAMES]
        flights = flights[np.any(found, axis=0)]
    is_other = flights["flight_id"].str.lower() != words.strip().lower()
    return flights.iloc[
        np.lexsort((-flights["shift_min"], flights["change"] != CANCELLED, is_other))
    ]


def timeline(review: Review, flight: int) -> pd.DataFrame:
    """The take-off, each sector and the landing, on the requested and on the assigned trajectory.

    A unit's sectors are those that are open as the flight passes. A sector with no exit in the day
    is taken to last until the next entry, or landing. `hotspots` lists those of the request, or of
    the plan, that the flight is in there. A cancelled flight has only its request.
    """
    sides = (
        ("requested", review.traffic.request, review.run.requested_hotspots),
        ("assigned", review.plan, review.run.hotspots),
    )
    parts = []
    for name, plan, hotspots in sides[: 1 if review.plan.is_cancelled[flight] else 2]:
        stays = _stays(review, plan, flight)
        counting = review.traffic.limits.strands_met(plan.route[flight])
        near = hotspots[Limit.among(hotspots, counting)].to_dict("records")
        named = [
            [hotspot_sentence(hotspot) for hotspot in near if _is_in(stay, hotspot)]
            for stay in stays.to_dict("records")
        ]
        parts.append(stays.assign(hotspots=pd.Series(named, dtype=object)))
        parts[-1].insert(0, "trajectory", name)
    return pd.concat(parts, ignore_index=True)


def hotspots_met(timeline: pd.DataFrame) -> list[str]:
    """Each once, however often the flight enters its place."""
    met = timeline[["trajectory", "hotspots"]].explode("hotspots").dropna().drop_duplicates()
    return [f"As {trajectory}, {hotspot}." for trajectory, hotspot in met.to_numpy()]


def _stays(review: Review, plan: Plan, flight: int) -> pd.DataFrame:
    day, departure_min = review.traffic.day, plan.departure_min[flight]
    route = day.routes.iloc[plan.route[flight]]
    journey = {"flight": [flight], "route_id": route["route_id"], "departure_min": departure_min}
    crossed = flown_crossings(day, pd.DataFrame(journey))
    entry_min, landing_min = crossed["entry_min"], route["duration_min"]
    next_min = entry_min.shift(-1).fillna(entry_min.clip(lower=landing_min))
    exit_min = crossed["exit_min"].fillna(next_min)
    return pd.DataFrame(
        {
            "route_id": route["route_id"],
            "location": [route["origin"], *crossed["sector"], route["destination"]],
            "kind": ["departure", *["sector"] * len(crossed), "arrival"],
            "entry": utc_times(departure_min + ints([0, *entry_min, landing_min])),
            "exit": utc_times(departure_min + ints([0, *exit_min, landing_min])),
        }
    )


def _is_in(stay: Mapping[Any, Any], hotspot: Mapping[Any, Any]) -> bool:
    kinds = SECTOR_KINDS if stay["kind"] == "sector" else (stay["kind"], "movement")
    if hotspot["location"] != stay["location"] or hotspot["kind"] not in kinds:
        return False
    if hotspot["kind"] == "occupancy" and stay["entry"] < hotspot["start"] < stay["exit"]:
        return True
    return bool(hotspot["start"] <= stay["entry"] < hotspot["end"])


def rotation(review: Review, flight: int) -> pd.DataFrame:
    """The flights of this flight's aircraft, in order. With no registration, the flight alone."""
    flights, traffic = review.flights, review.traffic
    registration = flights["registration"][flight]
    legs = np.flatnonzero(flights["registration"] == registration) if registration else [flight]
    is_flown = ~review.plan.is_cancelled[legs]
    table = flights.iloc[legs].assign(
        requested_arrival=utc_times(traffic.arrival_min(traffic.request)[legs]),
        arrival=utc_times(traffic.arrival_min(review.plan)[legs]).where(is_flown),
    )
    ground = table["departure"] - table["arrival"].ffill().shift()
    connects = table.index.isin(traffic.connections_in(review.plan).outbound)
    table["ground_before_min"] = (ground.dt.total_seconds() // 60).where(connects).astype("Int64")
    times = ["requested_departure", "requested_arrival", "departure", "arrival"]
    figures = ["ground_before_min", "shift_min", *([] if is_flown.all() else ["change"])]
    return table[["flight_id", "origin", "destination", *times, *figures]]


class Journey(NamedTuple):
    """`routes` has the numbers of the Requested one and, if it flies, the Assigned one."""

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
    if review.plan.is_cancelled[flight]:
        del routes["Assigned"]
    explanation = explain_flight(review, review.flights["flight_id"][flight])
    return Journey(routes, timeline(review, flight), explanation)
