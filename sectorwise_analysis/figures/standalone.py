"""The viewer's main charts, with the titles and sizes that they need outside it."""

from typing import Any, Self

import altair as alt
import pandas as pd

from airday.system.builtin_values import as_builtin
from airday.system.errors import InputError, require
from airday.system.wording import did_you_mean
from sectorwise_analysis.figures.flight import timeline_chart
from sectorwise_analysis.figures.heat_map import heat_map
from sectorwise_analysis.figures.overview import ranked_bars
from sectorwise_analysis.figures.place import curve_charts
from sectorwise_analysis.figures.style import CONFIG, Chart
from sectorwise_analysis.figures.units import PLOT_WIDTH_PX, configuration_chart, sector_chart
from sectorwise_analysis.openings import opening_table
from sectorwise_analysis.review import units
from sectorwise_analysis.review.flights import journey_of
from sectorwise_analysis.review.hotspots import place_ranking, ranked_locations
from sectorwise_analysis.review.loads import SIDES, own_loads
from sectorwise_analysis.review.overview import by_change
from sectorwise_analysis.review.place import place_curves, whole_day
from sectorwise_analysis.review.review import Review

WIDTH_PX = 700
TIME_TITLE = "Time (UTC)"
# Grid lines would otherwise strike through the labels of a unit's sectors.
STYLE = CONFIG | {"axisBand": {"zindex": 0}}


class Panels(alt.VConcatChart):
    """Vega-Lite gives a stack no size, so `properties` hands a width or a height to each panel."""

    def properties(self, **properties: Any) -> Self:
        size = {side: properties.pop(side) for side in ("width", "height") if side in properties}
        chart = super().properties(**properties)
        chart.vconcat = [panel.properties(**as_builtin(size)) for panel in chart.vconcat]
        return chart


def place_loads(review: Review, location: str) -> alt.VConcatChart:
    loads = own_loads(review)
    if location not in (known := ranked_locations(loads)):
        raise InputError(
            f"No limit at {location!r} counts a flight of run {review.summary.run_id}. Name a "
            f"location from the run's loads.{did_you_mean(str(location), known)}"
        )
    curves = place_curves(location, loads)
    panels = curve_charts(curves, whole_day(curves), review.summary.now)
    return _stacked([_titled(panel, "Flights") for panel in panels])


def heat_maps(review: Review, *, airports: bool, rows: int) -> alt.VConcatChart:
    require(rows >= 1 and rows % 1 == 0, f"Cannot draw {rows} rows. Give a whole number above 0.")
    loads = own_loads(review)
    cells = {side: loads.fullest_by_hour(side, airports=airports) for side in SIDES}
    require(
        not cells["requested"].empty,
        f"No limit of {'an airport' if airports else 'a sector'} counts a flight of run "
        f"{review.summary.run_id}. Try airports={not airports}.",
    )
    ranking = place_ranking(loads, cells["requested"], airports=airports)
    places = ranking["place"].head(int(rows)).tolist()
    panels = [heat_map(cells[side], places).properties(title=f"As {side}") for side in SIDES]
    panels = [_titled(panel, "Airport" if airports else "Sector") for panel in panels]
    aligned: alt.VConcatChart = _stacked(panels).resolve_scale(x="shared", color="shared")
    return aligned


def changes(review: Review) -> alt.VConcatChart:
    table, summary = by_change(review), review.summary
    names = table["change"].str.capitalize()
    flights = ranked_bars(names, table["flights"], "Flights")
    shift = ranked_bars(names, table["shift_min"], "Minutes")
    cancelled = f", and {summary.cancelled:,} cancelled" if summary.cancelled else ""
    flights = flights.properties(title=f"Changed flights: {summary.changed:,}{cancelled}")
    shift = shift.properties(title=f"Their shift: {summary.total_shift_min:,} min")
    return _stacked([_titled(panel, "Change") for panel in (flights, shift)])


def flight_timeline(review: Review, flight_id: str) -> alt.VConcatChart:
    journey = journey_of(review, review.flight_number(flight_id))
    title = f"Flight {flight_id}, {' to '.join(journey.airports)}"
    title += ", cancelled" if journey.explanation.cancelled else ""
    return _stacked([_titled(timeline_chart(journey.timeline), "Place").properties(title=title)])


def unit_day(review: Review, unit: str) -> alt.VConcatChart:
    day, run_id = review.run.day, review.summary.run_id
    if day.configurations is None:
        raise InputError(f"The day of run {run_id} has no units. Give it a configurations table.")
    if unit not in (known := set(day.configurations["unit"])):
        hint = did_you_mean(str(unit), sorted(known))
        raise InputError(f"Run {run_id} has no unit {unit!r}.{hint}")
    shown = units.flying_hours(review)
    fullest = own_loads(review).fullest_by_hour("planned", airports=False)
    cells = units.open_hours(day, unit, fullest, shown)
    require(
        not cells.empty,
        f"Unit {unit} has nothing open while the flights fly. Give it rows in the openings table.",
    )
    openings = units.with_sector_names(day.configurations, opening_table(day))
    own = openings[openings["unit"] == unit]
    staffed = configuration_chart(own, units.unit_staffing(day, unit), shown)
    panels = [
        _titled(staffed, "Sectors").properties(title=f"{unit}: open sectors and staff"),
        _titled(sector_chart(cells, shown), "Sector").properties(title="Their loads, as planned"),
    ]
    return _stacked(panels, PLOT_WIDTH_PX)


def _stacked(panels: list[Chart], width_px: int = WIDTH_PX) -> alt.VConcatChart:
    sized = [_unbound(panel).properties(width=width_px) for panel in panels]
    stack: Chart = Panels(vconcat=sized, config=alt.Config.from_dict(STYLE))
    apart: alt.VConcatChart = stack.resolve_scale(color="independent")
    return apart


def _titled(chart: Chart, y_title: str) -> Chart:
    """Give a title to each axis that the viewer leaves without one."""
    for name, title in (("x", TIME_TITLE), ("y", y_title)):
        channel = getattr(chart.encoding, name, alt.Undefined)
        if isinstance(channel, alt.X | alt.Y) and channel["title"] is None:
            chart.encoding[name] = channel.title(title)
    for layer in getattr(chart, "layer", ()):
        _titled(layer, y_title)
    return chart


def _unbound(chart: Chart) -> Chart:
    """Without the viewer's clicks, and with plain values: Altair refuses a long DataFrame."""
    chart.params = alt.Undefined
    if isinstance(chart.data, pd.DataFrame):
        chart.data = alt.to_values(chart.data)
    for layer in getattr(chart, "layer", ()):
        _unbound(layer)
    return chart
