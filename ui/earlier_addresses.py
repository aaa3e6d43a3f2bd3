"""Keep earlier links working. Hotspots once held the heat map, and both have held the map."""

from collections.abc import Collection

import streamlit as st

from ui import address

OF_THE_HEAT_MAP = ("kind", "rows", "hour")
AIRPORT_LIMITS = ("arrivals", "departures", "movements")


def forward_to_heat_map() -> None:
    """A link that names a place stays, since the place's chart is still on Hotspots."""
    asked = address.parts()
    if "place" not in asked and any(name in asked for name in OF_THE_HEAT_MAP):
        address.go_to("heat-map", **asked)
        st.rerun()
    address.drop(*OF_THE_HEAT_MAP)


def forward_to_map() -> None:
    """Only the map had an `hour`, such as 2025-06-27T09."""
    asked = address.parts()
    if hour := asked.pop("hour", None):
        asked.pop("rows", None)
        address.go_to("map", **asked, time=f"{hour}:00Z")
        st.rerun()


def renew_place(locations: Collection[str]) -> None:
    """An airport's place was one of its limits, such as EDDF arrivals."""
    place = address.part("place") or ""
    airport, _, counted = place.rpartition(" ")
    if place not in locations and airport in locations and counted in AIRPORT_LIMITS:
        address.change({"place": airport, "limit": place})
