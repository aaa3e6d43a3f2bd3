"""A run's figures, as summary.json holds them."""

import json
import math
from dataclasses import asdict, dataclass, field
from typing import Any

from airday.files.titles import edit_sentence, edits_title
from airday.plans.rules import Rules
from airday.system.options import group_from
from airday.system.wording import counted, report_text
from airday.tables.html import html_table

FORMAT_VERSION = 3
SUMMARY_FILE = "summary.json"
LEAST_SHIFT, LEAST_COST = "the least shift", "the least cost"
ADOPTED = "something unknown, since its plan was made elsewhere"
ENTRIES_LISTED = 5
# The most shift that margins spend to avoid one expected overload.
DEAREST_OVERLOAD_MIN = 1024


@dataclass(frozen=True, kw_only=True)
class Summary:
    """A run's figures, as its summary.json holds them. Print it for a report.

    A figure is None if the day lacks its data, or the run did not work it out.

    Attributes:
        format_version: The version of the run's files.
        run_id: The run's id.
        name: The name that the run was given.
        created: When the run was made.
        versions: The versions of Sectorwise, Python and CBC that made it.
        day_id: The id of the day that was planned.
        day_name: That day's name.
        date: The UTC date on which most of its flights leave, such as "2008-04-18".
        source: The inbox that the day came from, or else its own folder or file.
        edits: What was done to the day before it was planned: each entry of a what-if, `now` and
            `after`. Each has its `kind`, its `entry`, and in words what it `matched`.
        derived_capacities: A sentence that says which capacities were derived from the traffic.
        flights: The number of flights.
        carried: The flights of the run before that joined the day, and are not among `flights`.
        requested_overloads: The windows that are over capacity if every flight flies as requested.
        requested_excess: The flights too many, summed over those windows.
        requested_hotspots: The periods that those windows form, where they overlap or touch.
        requested_rolling_overloads: The requested overloads, if hours are counted every 20 minutes.
        total_shift_min: The shift of all flights.
        weighted_shift_min: The sum of each flight's shift times its weight, if it has one.
        changed: The flights that get another departure or route than they requested.
        cancelled: The flights that are cancelled. They add nothing to the shift or the cost.
        cancel_cost_min: What those are worth, in minutes of shift.
        overloads: The windows that the plan leaves over capacity.
        excess: The flights too many, summed over those windows.
        committed_excess: What pinned flights make of that among themselves, as those do that have
            left. No plan can remove it.
        hotspots: The periods that those windows form.
        rolling_overloads: The plan's overloads, if hours are counted every 20 minutes.
        broken_turnarounds: How often an aircraft is left too little time on the ground.
        stranded_aircraft: How often an adopted plan's cancellations leave one at the wrong airport.
        transfers: The number of transfers in the day.
        broken_transfers: The transfers whose passengers are left too little time.
        lost_transfers: The transfers of which a flight is cancelled.
        extra_distance_km: The plan's distance minus the request's. It can be negative.
        extra_fuel_kg: The same for fuel.
        extra_co2_kg: The same for CO2.
        cost_eur: What the changes cost, at the prices in the run's `Rules`.
        unweighted_cost_eur: The same if every flight had the weight 1, where weights change it.
        estimated_fuel: A sentence that says that the fuel is estimated.
        open_sector_hours: The hours that sectors are open, summed over the staffed periods.
        shift_and_sectors_min: The shift plus those hours' cost, if the run chose the openings.
        shift_bound_for_openings: No plan under the chosen openings has less shift than this.
        objective: What the run aimed at, in words.
        objective_value: The shift or the cost, plus what cancellations, equity and reroutes are
            charged. None if nothing is.
        lower_bound: No plan with at most this excess does better than this. It bounds
            `shift_and_sectors_min` or `objective_value` if the run has one, `cost_eur` if it aimed
            at cost, and otherwise the shift, weighted if the flights are. Other aims have no bound.
        gap: The share of the plan's figure that lies above the bound. At 0 no plan is better.
        links: The links between competing flights.
        clusters: The clusters that the day was split into.
        overloads_before_reconcile: The overloads of the clusters' plans, put side by side.
        now: The time from which the day was planned.
        departed: The flights that had left by then.
        dropped: The flights that were then taken not to fly, and are not among `flights`.
        earlier_run_id: The run that this one was asked to stay close to.
        changed_from_earlier: The flights that differ from that run, or from the plan's file.
        after_run_id: The run before, whose last flights this one makes room for.
        source_run_id: The run that this one was made from in the viewer, as by a what-if.
        robustness: The shift and the expected overloads at each step of adding margins.
        overload_share_left: The share of the expected overloads that those margins leave.
        remedies: What would clear the overloads that are left, a sentence each.
        warnings: What looked wrong in the day, or may make the plan look better than it is.
        seconds: How long each stage took, and the total. Stages can overlap.
        options: The options that the run was made with.

    Examples:
        >>> run.summary.total_shift_min, run.summary.gap, run.summary.bound_text
        (132, 0.0, '132 min')
    """

    format_version: int = FORMAT_VERSION
    run_id: str
    name: str | None = None
    created: str
    versions: dict[str, str] = field(default_factory=dict)
    day_id: str
    day_name: str
    date: str | None = None
    source: str | None = None
    edits: list[dict[str, Any]] = field(default_factory=list)
    derived_capacities: str | None = None
    flights: int
    carried: int = 0
    requested_overloads: int
    requested_excess: int
    requested_hotspots: int | None = None
    requested_rolling_overloads: int | None = None
    total_shift_min: int
    weighted_shift_min: float | None = None
    changed: int
    cancelled: int = 0
    cancel_cost_min: float = 0
    overloads: int
    excess: int
    committed_excess: int = 0
    hotspots: int | None = None
    rolling_overloads: int | None = None
    broken_turnarounds: int
    stranded_aircraft: int = 0
    transfers: int | None = None
    broken_transfers: int | None = None
    lost_transfers: int | None = None
    extra_distance_km: float | None = None
    extra_fuel_kg: float | None = None
    extra_co2_kg: float | None = None
    cost_eur: float | None = None
    unweighted_cost_eur: float | None = None
    estimated_fuel: str | None = None
    open_sector_hours: float | None = None
    shift_and_sectors_min: float | None = None
    shift_bound_for_openings: float | None = None
    objective: str = LEAST_SHIFT
    objective_value: float | None = None
    lower_bound: float | None = None
    gap: float | None = None
    links: int | None = None
    clusters: int | None = None
    overloads_before_reconcile: int | None = None
    now: str | None = None
    departed: int | None = None
    dropped: int | None = None
    earlier_run_id: str | None = None
    changed_from_earlier: int | None = None
    after_run_id: str | None = None
    source_run_id: str | None = None
    robustness: list[dict[str, float]] | None = None
    overload_share_left: float | None = None
    remedies: list[str] = field(default_factory=list)
    warnings: list[str] = field(default_factory=list)
    seconds: dict[str, float]
    options: dict[str, Any]

    def to_json(self) -> str:
        """Give the figures as JSON.

        Returns:
            The text of summary.json.

        Examples:
            >>> import json
            >>> json.loads(run.summary.to_json())["flights"]
            500
        """
        return json.dumps(asdict(self), indent=2) + "\n"

    @property
    def rolling_note(self) -> str | None:
        """A warning if rolling hours show more overloads than the run counted, or None."""
        if self.rolling_overloads is None or self.rolling_overloads <= self.overloads:
            return None
        return (
            f"Counted in rolling hours, every 20 minutes, {self.rolling_overloads:,} overloads "
            "remain. Plan with --every 20 to clear them."
        )

    @property
    def time_limit_note(self) -> str | None:
        """What a longer search could gain, if this one ended above the gap that was asked for."""
        if not self.gap or self.lower_bound is None or self.gap <= self.options.get("gap", 0):
            return None
        search = "A longer search (--time-limit)"
        if self.excess > self.committed_excess:
            return None if self.remedies else f"{search} may remove more of the excess."
        reached = self.shift_and_sectors_min or self.weighted_shift_min or self.total_shift_min
        unit = "min"
        if self.objective == LEAST_COST:
            reached, unit = self.cost_eur or 0, "EUR"
        most = math.ceil((self.objective_value or reached) - self.lower_bound)
        return f"{search} can save {most:,} {unit} at most, and usually far less."

    def _hotspot_lines(self) -> dict[str, str]:
        if self.hotspots is None:
            return {}
        rolling = (
            f"{self.requested_rolling_overloads:,} overloads requested, "
            f"{self.rolling_overloads:,} planned, in hours counted every 20 min"
        )
        if self.rolling_note:
            rolling += "\nPlan with --every 20 to clear them."
        return {
            "Hotspots": f"{self.requested_hotspots:,} requested, {self.hotspots:,} planned",
            "Rolling": rolling,
        }

    def _sector_lines(self) -> dict[str, str]:
        lines = {}
        if self.open_sector_hours is not None:
            lines["Sectors"] = f"{self.open_sector_hours:,} open sector-hours"
        if self.shift_and_sectors_min is not None:
            each = self.options["sector_hour_cost"]
            lines["Together"] = (
                f"{self.shift_and_sectors_min:,} min, counting an open sector-hour as {each:g} min"
            )
        return lines

    @property
    def bound_text(self) -> str:
        """The lower bound with its unit."""
        if self.objective == LEAST_COST:
            return f"{math.floor(self.lower_bound or 0):,} EUR"
        return f"{self.lower_bound:,} min"

    def _cost_lines(self) -> dict[str, str]:
        lines, extras = {}, []
        if self.transfers is not None:
            lines["Transfers"] = f"{self.broken_transfers:,} of {self.transfers:,} broken"
            if self.lost_transfers:
                lines["Transfers"] += f", {self.lost_transfers:,} lost by cancelling"
        if self.extra_distance_km is not None:
            extras.append(f"{round(self.extra_distance_km):+,} km")
        if self.extra_fuel_kg is not None and self.extra_co2_kg is not None:
            extras.append(f"{round(self.extra_fuel_kg):+,} kg of fuel")
            extras.append(f"{round(self.extra_co2_kg):+,} kg of CO2")
        if extras:
            lines["Reroutes"] = ", ".join(extras)
        if self.cost_eur is not None:
            prices = group_from(Rules, self.options).prices_text
            lines["Cost"] = f"{self.cost_eur:,.0f} EUR, at {prices}"
            if self.unweighted_cost_eur is not None:
                lines["Cost"] += f"\n{self.unweighted_cost_eur:,.0f} EUR without the weights"
            if self.estimated_fuel:
                lines["Cost"] += f"\n{self.estimated_fuel}"
        return lines

    def _cancelled_lines(self) -> dict[str, str]:
        worth = f"{counted(self.cancelled, 'flight')}, worth {self.cancel_cost_min:,} min of shift"
        return {"Cancelled": worth} if self.cancelled else {}

    def _charged_lines(self) -> dict[str, str]:
        if self.objective_value is None:
            return {}
        charges = {
            "cancellations": self.cancelled,
            "long waits": self.options.get("equity"),
            "reroutes": self.options.get("reroute_cost"),
        }
        unit = "EUR" if self.objective == LEAST_COST else "min"
        named = " and ".join(name for name in charges if charges[name])
        return {"Together": f"{self.objective_value:,.0f} {unit}, with the charge for {named}"}

    def _margin_lines(self) -> dict[str, str]:
        if not self.robustness:
            return {}
        first, last, left = self.robustness[0], self.robustness[-1], self.overload_share_left
        expected = f"{last['tactical_overloads']:,.1f} overloads expected"
        if first is not last:
            expected += (
                f"; without {'new ' if self.earlier_run_id else ''}margins "
                f"{first['tactical_overloads']:,.1f}, at {first['total_shift_min']:,} min"
            )
        if left is None:
            return {"Under delay": expected}
        asked = self.options["robust_share"]
        reached = f"They leave {left:.0%} of the overloads, where {asked:.0%} was asked."
        if left > asked:
            reached = "None were added." if first is last else reached
            is_exhausted = last["overload_cost_min"] == DEAREST_OVERLOAD_MIN
            reached += (
                " More would cost too much." if is_exhausted else " Give a longer --time-limit."
            )
        return {"Under delay": expected, "Margins": reached}

    def _edit_lines(self) -> dict[str, str]:
        lines = {}
        if entries := [edit_sentence(edit) for edit in self.edits if edit["kind"] == "what-if"]:
            more = [f"and {len(entries) - ENTRIES_LISTED:,} more"] * (len(entries) > ENTRIES_LISTED)
            lines["What if"] = "\n".join([*entries[:ENTRIES_LISTED], *more])
        for edit in self.edits:
            if edit["kind"] in ("after", "now"):
                lines[edit["kind"].capitalize()] = f"{edit['entry']}, with {edit['matched']}"
        return lines

    def _lines(self) -> dict[str, str]:
        lines = {
            "Overloads": f"{self.requested_overloads:,} requested, {self.overloads:,} planned",
            "Excess": f"{self.requested_excess:,} requested, {self.excess:,} planned",
            **self._hotspot_lines(),
            "Changed": f"{self.changed:,} of {self.flights:,} flights",
            "Total shift": f"{self.total_shift_min:,} min",
        }
        if self.committed_excess:
            makers = "flights that have left" if self.now else "pinned flights"
            lines["Excess"] += f", of which {self.committed_excess:,} among {makers}"
        lines = self._edit_lines() | lines
        if self.weighted_shift_min is not None:
            lines["Weighted"] = f"{self.weighted_shift_min:,} min"
        lines |= self._cancelled_lines() | self._sector_lines() | self._cost_lines()
        lines |= self._charged_lines()
        if self.objective != LEAST_SHIFT:
            lines["Aimed at"] = self.objective
        if self.changed_from_earlier is not None:
            of = f"run {self.earlier_run_id}" if self.earlier_run_id else self.options["earlier"]
            lines["Re-planned"] = f"{counted(self.changed_from_earlier, 'flight')} of {of}"
        lines |= self._margin_lines()
        if self.gap is not None:
            lines["Proven gap"] = f"{self.gap:.2%} (lower bound {self.bound_text})"
            if self.shift_and_sectors_min is not None:
                lines["Proven gap"] += ", over all opening schemes"
            if self.time_limit_note:
                lines["Proven gap"] += f"\n{self.time_limit_note}"
        if self.clusters is not None:
            lines["Clusters"] = f"{self.clusters:,}"
            if self.links is not None:
                lines["Clusters"] += f", from {self.links:,} links"
            if self.clusters > 1:
                left = counted(self.overloads_before_reconcile or 0, "overload")
                lines["Clusters"] += f"; {left} before reconciliation"
            if own := self.options.get("clusters"):
                lines["Clusters"] += f"\nYour own: {own}"
        notes = {
            "To clear": self.remedies,
            "Warning": self.warnings,
            "Note": [self.derived_capacities or ""],
        }
        return lines | {name: "\n".join(texts) for name, texts in notes.items() if any(texts)}

    def _title(self) -> str:
        return f"Run {self.run_id} of {self.day_name}" + (f": {self.name}" if self.name else "")

    def __str__(self) -> str:
        return report_text(self._title(), self._lines())

    def _repr_html_(self) -> str:
        return html_table(self._title(), self._lines().items())


def is_what_if(summary: Summary) -> bool:
    """A run that records no versions records no edits either, but a what-if named its day."""
    if not summary.versions:
        return " + " in summary.day_name or summary.source_run_id is not None
    return any(edit["kind"] == "what-if" for edit in summary.edits)


def title_of(summary: Summary) -> str:
    """Its name, or else its day with what was done to it."""
    if summary.name:
        return summary.name
    every_min = summary.options.get("every")
    day = f"{summary.day_name}, every {every_min} min" if every_min else summary.day_name
    return f"{day} ({edits})" if (edits := edits_title(summary.edits)) else day


def run_facts(summary: Summary, other: Summary) -> list[str]:
    """What sets it apart from another run, besides its options and its figures."""
    facts = [f"Date: {summary.date}"] * (summary.date not in (None, other.date))
    facts += [f"Edited: {edit_sentence(edit)}" for edit in summary.edits if edit not in other.edits]
    facts += [f"Warning: {text}" for text in summary.warnings if text not in other.warnings]
    versions = [f"{of} {at}" for of, at in summary.versions.items() if other.versions.get(of) != at]
    return facts + [f"Made with {', '.join(versions)}"] * bool(versions)
