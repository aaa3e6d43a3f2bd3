"""What the map that pans and zooms is to show: shapes on an atlas's sheet, and their legend."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import shapely

from airday.importers.geometry.airspace import UNLIMITED_FL
from airday.system.arrays import Floats
from sectorwise_analysis.figures.atlas import Atlas
from sectorwise_analysis.figures.flight import HOTSPOT_ROLES, SIDES
from sectorwise_analysis.figures.heat_map import FULLNESS, described
from sectorwise_analysis.figures.style import BLUE, GREY, LINE, ORANGE
from sectorwise_analysis.review.flights import BOTH, Journey
from sectorwise_analysis.review.review import UNCHANGED
from sectorwise_analysis.review.situation import Levels

NO_LIMIT = "No limit"
CHANGED = "#B5179E"
ROLES = {BOTH: GREY, "Requested only": ORANGE, "Assigned only": BLUE} | HOTSPOT_ROLES
MOST_NAMES = 400

Mark = dict[str, Any]


@dataclass
class Scene:
    """Marks are drawn in order. Each has a `look`, which is a class of the map's style sheet.

    An area or a line has a `path`, and a symbol stands `at` an x, a y and an angle. A mark's `text`
    is its tooltip, and a click on it asks for the `pick`: a place or a flight, and its name.
    """

    atlas: Atlas
    frame: list[int]
    marks: list[Mark] = field(default_factory=list)
    legend: dict[str, Mark] = field(default_factory=dict)

    def data(self, first_airports: Iterable[str] = ()) -> dict[str, Any]:
        """These airports are named first, and then the busiest, as far as there is room."""
        known = self.atlas.airports
        first = known.index.isin(list(first_airports))
        named = pd.concat([known[first], known[~first]]).head(MOST_NAMES)
        places = self.atlas.positions(named.to_numpy()).tolist()
        return {
            "frame": self.frame,
            "land": self.atlas.land,
            "marks": self.marks,
            "names": list(zip(named.index, places, strict=True)),
            "legend": [{"text": text, **key} for text, key in self.legend.items()],
        }

    def add_sectors(self, sectors: list[str], fullest: pd.DataFrame, levels: Levels) -> None:
        """The fullest on top. `fullest` has a window for each sector that has a limit."""
        self._explain("sector", FULLNESS)
        loads = _loads(fullest[fullest["location"].isin(sectors)])
        unlimited = dict.fromkeys(sectors, (NO_LIMIT, "No limit at this time"))
        for sector in [*(name for name in sectors if name not in loads), *loads]:
            if path := self.atlas.outline(sector, levels):
                fullness, told = loads.get(sector) or unlimited[sector]
                key = {"look": "sector", "colour": FULLNESS.get(fullness, "transparent")}
                self.legend.setdefault(fullness, key)
                text = f"{self._sector_title(sector)}\n{told}"
                self.marks.append(key | {"path": path, "text": text, "pick": ["place", sector]})

    def add_airports(self, fullest: pd.DataFrame) -> None:
        self._explain("airport", FULLNESS)
        loads = _loads(fullest[fullest["location"].isin(self.atlas.airports.index)])
        places = self.atlas.positions(self.atlas.airports.loc[list(loads)].to_numpy()).tolist()
        for (airport, (fullness, told)), place in zip(loads.items(), places, strict=True):
            mark = {"at": [*place, 0], "text": f"{airport}\n{told}", "pick": ["place", airport]}
            self.marks.append(self.legend[fullness] | mark)

    def add_picked(self, place: str) -> None:
        if path := self.atlas.outline(place, Levels()):
            self.marks.append({"look": "picked", "colour": LINE, "path": path})
        elif place in self.atlas.airports.index:
            x, y = self.atlas.positions(self.atlas.airports.loc[[place]].to_numpy())[0].tolist()
            self.marks.append({"look": "circled", "colour": LINE, "at": [x, y, 0]})

    def add_traffic(self, airborne: pd.DataFrame) -> None:
        is_changed = airborne["change"] != UNCHANGED
        for name, colour, flights in (
            ("Flight", "#333333", airborne[~is_changed]),
            ("Flight that the plan changes", CHANGED, airborne[is_changed]),
        ):
            if len(flights):
                self._explain("aircraft", {name: colour})
                self._add_aircraft(flights, self.legend[name])

    def add_followed(self, side: str, airborne: pd.DataFrame) -> None:
        self._add_aircraft(airborne, {"look": "followed", "colour": SIDES[side]}, f"{side}: ")

    def add_crossed(self, journey: Journey, *, only_hotspots: bool) -> None:
        """As outlines alone if `only_hotspots`, so that the loads under them still show."""
        crossed = journey.sectors()
        for role, colour in ROLES.items():
            look = "hotspot" if role in HOTSPOT_ROLES else "crossed"
            if only_hotspots and look == "crossed":
                continue
            for sector, (its_role, hotspots) in crossed.items():
                if its_role == role and (path := self.atlas.outline(sector, Levels())):
                    self._explain("ring" if only_hotspots else look, {role: colour})
                    lines = [self._sector_title(sector), role, *hotspots]
                    mark = {"path": path, "text": "\n".join(lines), "pick": ["place", sector]}
                    self.marks.append(self.legend[role] | mark)

    def add_tracks(self, journey: Journey) -> None:
        """The requested one is the wider, so that it shows where the other lies on it."""
        tracks, lines = self.atlas.tracks, {}
        for side, route in journey.routes.items():
            if (line := tracks.line(route)) is None:
                continue
            path = self.atlas.line(line)
            if tracks.has_track[route]:
                self.marks.append({"look": "casing", "colour": "white", "path": path})
                name, look, colour = f"{side} track", side.lower(), SIDES[side]
            else:
                name, look, colour = "Between its airports", "straight", LINE
            self._explain(look, {name: colour})
            lines[name] = self.legend[name] | {"path": path, "text": name}
        self.marks += lines.values()

    def _explain(self, look: str, colours: dict[str, str]) -> None:
        self.legend |= {name: {"look": look, "colour": colour} for name, colour in colours.items()}

    def _add_aircraft(self, flights: pd.DataFrame, key: Mark, prefix: str = "") -> None:
        places = self.atlas.positions(flights[["longitude", "latitude"]].to_numpy()).tolist()
        told = ["flight_id", "origin", "destination", "change", "flight_level", "course_deg"]
        for place, row in zip(places, flights[told].to_numpy().tolist(), strict=True):
            name, origin, destination, change, level, course_deg = row
            text = f"{prefix}{name}, {origin} to {destination}\nFL{level:03.0f}, {change}"
            mark = {"at": [*place, round(course_deg)], "text": text, "pick": ["flight", name]}
            self.marks.append(key | mark)

    def _sector_title(self, sector: str) -> str:
        volumes = self.atlas.volumes[sector]
        low, high = min(of.min_fl for of in volumes), max(of.max_fl for of in volumes)
        if high >= UNLIMITED_FL:
            return f"{sector}, FL{low:03.0f} and above" if low > 0 else sector
        return f"{sector}, FL{max(low, 0):03.0f} to FL{high:03.0f}"


def flight_frame(atlas: Atlas, journey: Journey) -> list[int] | None:
    """None if the day says nothing of where the flight goes."""
    routes = list(journey.routes.values())
    points: list[Floats] = [line for line in map(atlas.tracks.line, routes) if line is not None]
    if not atlas.tracks.has_track[routes].all():
        volumes = [of for sector in journey.sectors() for of in atlas.volumes.get(sector, ())]
        points.append(shapely.get_coordinates([volume.outline for volume in volumes]))
        points.append(atlas.airports.reindex(journey.airports).dropna().to_numpy())
    return atlas.frame(np.vstack(points)) if any(map(len, points)) else None


def _loads(fullest: pd.DataFrame) -> dict[str, tuple[str, str]]:
    """By place, the emptiest first: how full it is, and the count that makes it so."""
    rows = described(fullest.sort_values("share", kind="stable"))
    told = ["place", "fullness", "limit", "load", "capacity", "window"]
    return {
        place: (fullness, f"{limit}: {load} against {capacity}\n{window}")
        for place, fullness, limit, load, capacity, window in rows[told].to_numpy()
    }
