"""The figures of a season's run, as its summary.json holds them."""

from dataclasses import dataclass, field
from typing import Any

from airday.files.titles import edit_sentence
from airday.season.judging import SeasonVerdict
from airday.system.wording import counted, report_text
from airday.tables.html import html_table

SEASON_RUN_FORMAT = 1


@dataclass(frozen=True, kw_only=True)
class SeasonSummary(SeasonVerdict):
    """The figures of a season's run: those of a `SeasonVerdict`, and these. Print it for a report.

    Attributes:
        kind: "season", which tells the run from a day's.
        format_version: The version of the run's files.
        run_id: The run's id.
        name: The name that the run was given.
        created: When the run was made.
        versions: The versions of Sectorwise, Python and CBC that made it.
        season_id: The id of the season that was allocated.
        season_name: That season's name.
        edits: What was done to the season before it was allocated: each entry of a what-if.
        derived_limits: A sentence that says which limits were derived from the requests.
        refused_series: The series that are refused.
        lower_bound: For each class, the least that it can cost around the classes before it, as
            these are allocated. None if each airport allocated alone.
        gap: For each class, the share of its cost that lies above that bound.
        mismatched_series: If each airport allocated alone, the series whose two ends got different
            answers.
        mismatched_flights: Their flights.
        clusters: The clusters that the season was split into, or None.
        warnings: What looked wrong in the season, and why any rule is left broken.
        seconds: How long each stage took, and the total.
        options: The options that the run was made with.

    Examples:
        >>> summary = sectorwise.solve_season(sectorwise.example_season(series=200)).summary
        >>> summary.overloads, summary.lower_bound["other"] <= summary.cost["other"]
        (0, True)
    """

    kind: str = "season"
    format_version: int = SEASON_RUN_FORMAT
    run_id: str
    name: str | None = None
    created: str
    versions: dict[str, str]
    season_id: str
    season_name: str
    edits: list[dict[str, Any]] = field(default_factory=list)
    derived_limits: str | None = None
    refused_series: int
    lower_bound: dict[str, int | None]
    gap: dict[str, float | None]
    mismatched_series: int | None = None
    mismatched_flights: int | None = None
    clusters: int | None = None
    warnings: list[str] = field(default_factory=list)
    seconds: dict[str, float]
    options: dict[str, Any]

    def _lines(self) -> dict[str, str]:
        overloads = f"{self.requested_overloads:,} requested, {self.overloads:,} allocated"
        if self.historic_overloads:
            overloads += f"; {self.historic_overloads:,} more are kept by historic rights"
        lines = {"What if": "\n".join(map(edit_sentence, self.edits))} if self.edits else {}
        lines |= {
            "Season": f"{self.series:,} series, of {counted(self.flights, 'flight')}",
            "Overloads": overloads,
            "Displaced": f"{self.displaced_series:,} series, "
            f"by {self.total_displacement_min:,} min over all their flights",
            "Refused": f"{self.refused_series:,} series, "
            f"of {counted(self.refused_flights, 'flight')}",
        }
        if self.broken_turnarounds:
            lines["Broken"] = counted(self.broken_turnarounds, "turnaround")
        if self.mismatched_series is not None:
            lines["Mismatched"] = (
                f"{self.mismatched_series:,} series, of {self.mismatched_flights:,} flights, got "
                "different answers at their two ends.\nThe figures here fly each as its origin "
                "answered, unless either end refused it."
            )
        costs = [self._cost_line(name) for name, cost in self.cost.items() if cost]
        lines["Cost"] = "\n".join(costs) or "0 min"
        if self.clusters is not None:
            lines["Clusters"] = f"{self.clusters:,}"
        if self.derived_limits:
            lines["Note"] = self.derived_limits
        return lines | ({"Warning": "\n".join(self.warnings)} if self.warnings else {})

    def _cost_line(self, name: str) -> str:
        line = f"{name}: {self.cost[name]:,} min"
        if (gap := self.gap[name]) is None:
            return line
        return f"{line}, proven gap {gap:.2%} (lower bound {self.lower_bound[name]:,} min)"

    def _title(self) -> str:
        return f"Run {self.run_id} of {self.season_name}" + (f": {self.name}" if self.name else "")

    def __str__(self) -> str:
        return report_text(self._title(), self._lines())

    def _repr_html_(self) -> str:
        return html_table(self._title(), self._lines().items())
