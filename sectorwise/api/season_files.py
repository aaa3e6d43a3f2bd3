"""The public function that makes a season from a user's own files."""

from collections.abc import Mapping
from pathlib import Path

from airday.importers.options import MIN_GROUND_MIN, Importing
from airday.importers.season.importer import ImportedSeason, import_season_files
from airday.system.progress import Progress
from airday.tables.schema import DateOrder
from sectorwise.api.arguments import PathLike


def import_season(
    *files: PathLike,
    out: PathLike,
    limits: PathLike | None = None,
    capacity_share: float | None = None,
    season: str | None = None,
    min_ground_min: int = MIN_GROUND_MIN,
    airports: PathLike | None = None,
    times: str | None = None,
    columns: Mapping[str, str] | None = None,
    date_order: DateOrder | None = None,
    replace: bool = False,
) -> ImportedSeason:
    """Make a season from slot messages or a schedule, and save it in a folder.

    Args:
        files: SCR or SAL messages, SSIM files, timetables or tables of dated flights, or folders
            or archives of them. Messages are followed in this order.
        out: A new or empty folder for the season.
        limits: A table of the airports' limits.
        capacity_share: Give each airport that has no limit this share of its busiest requested
            hour. Such limits are labelled as derived.
        season: Take only the dates of this season, such as "S25" or "W25".
        min_ground_min: The least time to which a turnaround may shrink.
        airports: A table of airports that are unknown or have moved, as for `Importing`.
        times: The clock of a schedule's times, where the file does not say: "utc", "local", or one
            zone for the whole table, such as "America/Sao_Paulo".
        columns: Which of a schedule's columns holds a field, such as {"valid_from": "Start"}.
        date_order: "dmy" or "mdy", where the tables do not settle it.
        replace: Replace a season that is already in `out`.

    Returns:
        An `ImportedSeason`, with an account of what was assumed, repaired and left out.

    Raises:
        InputError: A line or a row cannot be read, there are no limits, or `out` is not empty.

    Examples:
        For a flights.csv with two flights:

        >>> made = sectorwise.import_season("flights.csv", out="summer", capacity_share=0.9)
        >>> made.season.series["series_id"].tolist()
        ['KL1', 'LH2']
    """
    options = Importing(
        capacities=limits,
        capacity_share=capacity_share,
        airports=airports,
        times=times,
        date_order=date_order,
        columns=columns or {},
    )
    return import_season_files(
        files,
        Path(out),
        options,
        Progress(),
        season=season,
        min_ground_min=min_ground_min,
        replace=replace,
    )
