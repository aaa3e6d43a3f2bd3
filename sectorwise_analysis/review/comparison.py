"""What differs between two runs, which need not be of the same day."""

from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from airday.day.day import Day
from airday.day.limit import Limit
from airday.day.units import open_sector_hours
from airday.limits.hotspots import run_numbers, run_table
from airday.plans.costs import Extras, extras_of
from airday.system.arrays import ints, ranges
from airday.system.errors import require
from airday.tables.html import html_table
from airday.tables.times import epoch_minutes
from sectorwise_analysis.openings import differing_openings
from sectorwise_analysis.review.fairness import by_operator
from sectorwise_analysis.review.kinship import are_of_one_date, verdict
from sectorwise_analysis.review.review import Review, cost_note, extras_table, rounded

TOTALS = (
    *("flights", "requested_overloads", "overloads", "excess", "hotspots", "rolling_overloads"),
    *("changed", "total_shift_min", "broken_transfers"),
)
OF_CANCELLATIONS = ("cancelled", "lost_transfers")
PERIOD = Limit.window_columns()
SIDES = ("_a", "_b")


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison:
    """What differs between two runs, as `compare` finds it.

    The first run's columns end in _a, and the second's in _b. A difference is b minus a. Apart from
    `totals`, the tables list only what differs, the largest differences first. A flight or a limit
    that one run lacks has no values on that side. Both runs' costs are at b's prices. If
    either run cancels flights, the totals, flights and operators also say what is cancelled.

    Attributes:
        totals: A row for each figure that both runs have: figure, a, b and difference.
        options: The options that differ: option, a and b.
        flights: The flights whose departure, route, shift or cost differs. The difference is of
            their shift. It is empty if the runs are of different dates.
        hotspots: The periods that either run's request or plan overloads, with each plan's load.
        operators: The operators whose changes differ. The difference is of their shift.
        openings: The periods in which a unit has another configuration open. A unit with nothing
            open has 0 sectors.
        notes: What to keep in mind when reading the figures, a sentence each.
        verdict: What the differences amount to, such as that nothing changed, or that the plans are
            merely equally good. None if the figures speak for themselves.

    Examples:
        >>> storm = sectorwise.what_if(day, {"capacity": [{"location": "S041H", "scale": 0.5}]})
        >>> totals = sectorwise.compare(run, sectorwise.solve(storm)).totals
        >>> totals.query("figure == 'requested_overloads'")
                        figure   a   b  difference
        1  requested_overloads  35  39           4
    """

    totals: pd.DataFrame
    options: pd.DataFrame
    flights: pd.DataFrame
    hotspots: pd.DataFrame
    operators: pd.DataFrame
    openings: pd.DataFrame = field(default_factory=pd.DataFrame)
    notes: tuple[str, ...]
    verdict: str | None = None

    def _repr_html_(self) -> str:
        rows = [
            (figure, f"{a:,.12g}", f"{b:,.12g}", f"{difference:+,.12g}" if difference else "")
            for figure, a, b, difference in self.totals.itertuples(index=False)
        ]
        rows += [(option, a, b, "") for option, a, b in self.options.itertuples(index=False)]
        tables = ("flights", "hotspots", "operators", "openings")
        sizes = ", ".join(f"{len(getattr(self, name)):,} in {name}" for name in tables)
        return html_table(
            "Run a against run b",
            rows,
            headings=("", "a", "b", "difference"),
            notes=[self.verdict, f"Rows that differ: {sizes}.", *self.notes],
            align="right",
        )


def compare_runs(a: Review, b: Review) -> Comparison:
    require(
        bool(a.flights["flight_id"].isin(b.flights["flight_id"]).any()),
        f"Runs {a.summary.run_id} and {b.summary.run_id} have no flight in common. "
        "Compare runs of one day, or of a day and its what-if.",
    )
    options = [
        (name, *map(str, values))
        for name in a.summary.options | b.summary.options
        if len(set(values := [run.summary.options.get(name, "") for run in (a, b)])) > 1
        and "" not in values
    ]
    flown = ["flight_id", "departure", "route_id", "shift_min"]
    borne = ["operator", "changed", "shift_min"]
    if a.summary.cancelled or b.summary.cancelled:
        flown.insert(-1, "cancelled")
        borne.insert(-1, "cancelled")
    notes = [a.summary.derived_capacities, b.summary.derived_capacities]
    if a.rules.shift != b.rules.shift:
        notes.append("The two runs measure shift in different ways.")
    if a.rules.every_min != b.rules.every_min:
        notes.append("The two runs count in different windows. Compare their rolling_overloads.")
    extras = extras_of(a.traffic, a.plan, ints(a.flights["shift_min"]), b.rules), b.extras
    flights = [
        of.flights.assign(cancelled=ints(of.plan.is_cancelled)).join(rounded(extras_table(added)))
        for of, added in zip((a, b), extras, strict=True)
    ]
    if all(added.cost_eur is not None for added in extras):
        # The shift stays last, beside the difference that is of it.
        flown.insert(-1, "cost_eur")
        borne.insert(-1, "cost_eur")
    operators = [
        by_operator(of, added).reindex(columns=borne, fill_value=0)
        for of, added in zip((a, b), extras, strict=True)
    ]
    notes += _cost_notes(a, b)
    differing = _differing(flights[0][flown], flights[1][flown], flown[:1], "shift_min")
    if are_of_one_date(a, b):
        said = verdict(a, b, moved_count(differing))
    else:
        differing = differing.head(0)
        said = "The runs are of different dates, so their flights are not compared one by one."
    return Comparison(
        verdict=said,
        totals=_totals(a, b, extras),
        options=pd.DataFrame(options, columns=["option", "a", "b"]),
        flights=differing,
        hotspots=_hotspots(a, b),
        operators=_differing(operators[0], operators[1], borne[:1], "shift_min"),
        openings=_largest_first(differing_openings(a.run.day, b.run.day)),
        notes=tuple(dict.fromkeys(filter(None, notes))),
    )


def moved_count(flights: pd.DataFrame) -> int:
    """How many of a comparison's flights are in both runs, with another departure or route."""
    both = flights.dropna(subset=["shift_min_a", "shift_min_b"])
    is_retimed = _differ(both["departure_a"], both["departure_b"])
    return int((is_retimed | _differ(both["route_id_a"], both["route_id_b"])).sum())


def _cost_notes(a: Review, b: Review) -> list[str | None]:
    if (a.summary.cost_eur is None) != (b.summary.cost_eur is None):
        return ["The routes of only one run have their fuel, so costs are not compared."]
    if a.summary.cost_eur is None:
        return []
    notes = [cost_note(b)]
    if a.rules.prices_text != b.rules.prices_text:
        notes.append(
            "Run a had other prices, so its costs are worked out again at those of b. At its own, "
            f"{a.rules.prices_text}, it costs {a.summary.cost_eur:,.0f} EUR."
        )
    if a.summary.estimated_fuel not in (None, b.summary.estimated_fuel):
        notes.append(f"Run a: {a.summary.estimated_fuel}")
    return notes


def _totals(a: Review, b: Review, extras: tuple[Extras, Extras]) -> pd.DataFrame:
    names = TOTALS + (OF_CANCELLATIONS if a.summary.cancelled or b.summary.cancelled else ())
    figures = [(name, getattr(a.summary, name), getattr(b.summary, name)) for name in names]
    figures.append(("open_sector_hours", _sector_hours(a.run.day), _sector_hours(b.run.day)))
    figures += [
        (name, round(of_a.sum()), round(of_b.sum()))
        for name, of_a, of_b in zip(Extras._fields, *extras, strict=True)
        if of_a is not None and of_b is not None
    ]
    one, other = a.cost_parts(b.rules), b.cost_parts()
    if one is not None and other is not None and (one.weights or other.weights):
        unweighted_eur = round(one.unweighted_eur), round(other.unweighted_eur)
        figures.append(("unweighted_cost_eur", *unweighted_eur))
    # A run of the first release lacks some, and a day without staffing has no sector-hours.
    known = [row for row in figures if None not in row]
    totals = pd.DataFrame(known, columns=["figure", "a", "b"])
    return totals.assign(difference=(totals["b"] - totals["a"]).round(2))


def _sector_hours(day: Day) -> float | None:
    """Whole where it can be, so that the counts in its column stay whole too."""
    hours = open_sector_hours(day.configurations, day.openings, day.staffing)
    return None if hours is None else round(hours) if hours.is_integer() else round(hours, 2)


def _hotspots(a: Review, b: Review) -> pd.DataFrame:
    """Where either run's request or plan is overloaded, with each plan's fullest window there.

    A rolling or occupancy limit has a row per hotspot, and any other a row per window.
    """
    loads = pd.concat([a.run.loads, b.run.loads], ignore_index=True)
    over = loads[loads[["requested_load", "planned_load"]].max(axis=1) > loads["capacity"]]
    sliding = pd.concat([of.traffic.limits.strands.query("is_sliding") for of in (a, b)])
    joins = Limit.among(over, sliding)
    periods = run_table(over, run_numbers(over, joins), over["capacity"])[PERIOD].drop_duplicates()
    table = _differing(_fullest(a, periods), _fullest(b, periods), PERIOD, "planned_load")
    # A flight that is not there has no shift, but a window that is not counted has some load.
    table["difference"] = table["planned_load_b"] - table["planned_load_a"]
    return _largest_first(table)


def _fullest(review: Review, periods: pd.DataFrame) -> pd.DataFrame:
    """For each period in which the run has whole windows of its limit."""
    limits = review.traffic.limits
    counts = limits.counts
    found = periods.merge(
        limits.strands[Limit.columns()].reset_index(names="strand"), on=Limit.columns()
    )
    strand, every_strand = ints(found["strand"]) << 32, counts.strand << 32
    first = np.searchsorted(every_strand + counts.start_min, strand + epoch_minutes(found["start"]))
    end = np.searchsorted(
        every_strand + counts.end_min, strand + epoch_minutes(found["end"]), "right"
    )
    sizes = np.maximum(end - first, 0)
    inside = ranges(first, sizes)
    table = (
        found[PERIOD]
        .iloc[np.repeat(np.arange(len(found)), sizes)]
        .assign(capacity=limits.capacity[inside], planned_load=review.planned_load[inside])
    )
    by_room = np.argsort(ints(table["capacity"] - table["planned_load"]), kind="stable")
    return table.iloc[by_room].drop_duplicates(PERIOD)


def _differing(
    one: pd.DataFrame, other: pd.DataFrame, key: list[str], measure: str
) -> pd.DataFrame:
    whole = dict.fromkeys(one.select_dtypes("integer"), "Int64")
    one, other = one.astype(whole), other.astype(whole)
    if one.empty and other.empty:  # which pandas cannot always merge on texts
        both = one.merge(other.drop(columns=key), "cross", suffixes=SIDES)
    else:
        both = one.merge(other, "outer", on=key, suffixes=SIDES)
    values = [name for name in one.columns if name not in key]
    differs = pd.DataFrame(
        {name: _differ(*(both[name + side] for side in SIDES)) for name in values}
    )
    table = both.loc[
        differs.any(axis=1), [*key, *(name + side for name in values for side in SIDES)]
    ]
    table["difference"] = table[f"{measure}_b"].fillna(0) - table[f"{measure}_a"].fillna(0)
    table = _largest_first(table)
    if "cancelled" not in values:
        return table
    # A cancellation has no shift, but is the larger change.
    more = table["cancelled_b"].fillna(0) - table["cancelled_a"].fillna(0)
    return table.iloc[np.argsort(-ints(more.abs()), kind="stable")].reset_index(drop=True)


def _differ(one: pd.Series, other: pd.Series) -> pd.Series:
    """Two missing values are alike, as the departures of a flight that both runs cancel."""
    return (one != other).fillna(True) & (one.notna() | other.notna())


def _largest_first(table: pd.DataFrame) -> pd.DataFrame:
    return table.sort_values(
        "difference", key=abs, ascending=False, kind="stable", ignore_index=True
    )
