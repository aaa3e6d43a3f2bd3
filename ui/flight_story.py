"""What the Flights page and the map both tell of one flight."""

import streamlit as st

from sectorwise_analysis.figures.flight import profile_chart
from sectorwise_analysis.review.reasons import Explanation
from sectorwise_analysis.review.review import Review
from ui.display import draw
from ui.store import atlas_of, journey_in


def tell(review: Review, flight: int) -> Explanation:
    """What the plan did to it, and why."""
    row = review.flights.iloc[flight]
    found = journey_in(review, flight).explanation
    shift = assigned = ""
    if not found.cancelled:
        shift = f", with a shift of {row['shift_min']} min"
        assigned = f" Assigned {row['departure']:%d %b %H:%M} UTC on route {row['route_id']}."
    st.text(
        f"Flight {row['flight_id']}, {row['origin']} to {row['destination']}: "
        f"{row['change']}{shift}.\n"
        f"Requested {row['requested_departure']:%d %b %H:%M} UTC on route "
        f"{row['requested_route_id']}.{assigned}"
    )
    reroute = found.reroute and f"Its new route: {found.reroute}."
    st.text("\n".join(filter(None, [reroute, found.reason, found.measure, found.cost])))
    return found


def draw_profiles(review: Review, flight: int) -> None:
    """Nothing for a flight with no track."""
    atlas, journey = atlas_of(review), journey_in(review, flight)
    if (profiles := journey.profiles(atlas.tracks)).empty:
        return
    boxes = journey.hotspot_boxes(atlas.tracks, atlas.volumes)
    draw(profile_chart(profiles, boxes))
    if len(boxes):
        st.caption(
            "Each box is a sector, drawn where the requested track passes through it. The "
            "assigned track may pass to one side of it."
        )
