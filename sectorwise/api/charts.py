"""The public functions that draw the viewer's main charts. They import Altair, which is slow."""

from typing import TYPE_CHECKING

from airday.files.runs import Run
from sectorwise.api.arguments import PathLike, as_review

if TYPE_CHECKING:
    import altair


def load_chart(run: Run | PathLike, location: str) -> "altair.VConcatChart":
    """Draw a sector's or an airport's load against its capacity, as requested and as planned.

    Args:
        run: A `Run`, or its id or folder.
        location: The sector or airport.

    Returns:
        An Altair chart, with a panel for each of the place's limits. Jupyter shows it, its
        `properties` takes a width and a height for each panel, as every chart's here does, and its
        `save` writes a .png, .svg or .pdf file.

    Raises:
        InputError: There is no such run, or no limit at that place counts a flight.

    Examples:
        >>> chart = sectorwise.load_chart(run, "S041H")
        >>> [panel.title.text for panel in chart.vconcat]
        ['S041H: entries in each clock hour']
        >>> chart.properties(width=400, height=150).save("S041H.png")
    """
    from sectorwise_analysis.figures.standalone import place_loads

    return place_loads(as_review(run), location)


def heat_map(
    run: Run | PathLike, *, airports: bool = False, rows: int = 20
) -> "altair.VConcatChart":
    """Draw how full the worst places are in each hour, as requested and as planned.

    Args:
        run: A `Run`, or its id or folder.
        airports: Draw airports instead of sectors.
        rows: How many places to draw.

    Returns:
        An Altair chart, with a panel for the request and one for the plan.

    Raises:
        InputError: There is no such run, `rows` is below 1, or no limit at such a place counts a
            flight.

    Examples:
        >>> [panel.title for panel in sectorwise.heat_map(run, rows=10).vconcat]
        ['As requested', 'As planned']
    """
    from sectorwise_analysis.figures.standalone import heat_maps

    return heat_maps(as_review(run), airports=airports, rows=rows)


def change_chart(run: Run | PathLike) -> "altair.VConcatChart":
    """Draw how many flights a run moves earlier, moves later and reroutes, and their shift.

    Args:
        run: A `Run`, or its id or folder.

    Returns:
        An Altair chart, with a panel for the flights and one for their shift.

    Raises:
        InputError: There is no such run.

    Examples:
        >>> flights, shift = sectorwise.change_chart(run).vconcat
        >>> shift.title
        'Their shift: 132 min'
    """
    from sectorwise_analysis.figures.standalone import changes

    return changes(as_review(run))


def flight_chart(run: Run | PathLike, flight_id: str) -> "altair.VConcatChart":
    """Draw when a flight is in each sector, as requested and as planned, and its hotspots.

    Args:
        run: A `Run`, or its id or folder.
        flight_id: The flight.

    Returns:
        An Altair chart, with a row for each airport and sector on the flight's way.

    Raises:
        InputError: There is no such run or flight.

    Examples:
        >>> sectorwise.flight_chart(run, "F000100").vconcat[0].title
        'Flight F000100, LFPG to LEBL'
    """
    from sectorwise_analysis.figures.standalone import flight_timeline

    return flight_timeline(as_review(run), flight_id)


def unit_chart(run: Run | PathLike, unit: str) -> "altair.VConcatChart":
    """Draw which sectors a control unit has open through the day, and how full they are.

    Args:
        run: A `Run` of a day with units, or its id or folder.
        unit: The unit, as the day's configurations name it.

    Returns:
        An Altair chart, with a panel for the open sectors against the staff, and one for their
        planned loads.

    Raises:
        InputError: There is no such run or unit, or the unit has nothing open while flights fly.

    Examples:
        >>> staffed = sectorwise.solve(sectorwise.example_day(flights=100, units=True))
        >>> [panel.title for panel in sectorwise.unit_chart(staffed, "U001").vconcat]
        ['U001: open sectors and staff', 'Their loads, as planned']
    """
    from sectorwise_analysis.figures.standalone import unit_day

    return unit_day(as_review(run), unit)
