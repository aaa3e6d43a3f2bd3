"""What differs between two runs, which need not be of the same day."""

from dataclasses import dataclass

import pandas as pd

from airday.system.errors import require
from sectorwise_analysis.review.fairness import by_operator
from sectorwise_analysis.review.review import Review

TOTALS = ("flights", "requested_overloads", "overloads", "excess", "changed", "total_shift_min")
SIDES = ("_a", "_b")


@dataclass(frozen=True, eq=False, kw_only=True)
class Comparison:
    """Columns of the first run end in _a, and of the second in _b. A difference is b less a.

    Apart from `totals`, the tables hold only the rows that differ, the largest differences first.
    A flight or an hour that one run lacks has no values there.
    """

    totals: pd.DataFrame
    options: pd.DataFrame
    flights: pd.DataFrame
    hotspots: pd.DataFrame
    operators: pd.DataFrame
    notes: tuple[str, ...]


def compare_runs(a: Review, b: Review) -> Comparison:
    require(
        bool(a.flights["flight_id"].isin(b.flights["flight_id"]).any()),
        f"Runs {a.summary.run_id} and {b.summary.run_id} have no flight in common. "
        "Compare runs of one day, or of a day and its what-if.",
    )
    totals = pd.DataFrame(
        [(name, getattr(a.summary, name), getattr(b.summary, name)) for name in TOTALS],
        columns=["figure", "a", "b"],
    )
    options = [
        (name, *map(str, values))
        for name in a.summary.options | b.summary.options
        if len(set(values := [run.summary.options.get(name, "") for run in (a, b)])) > 1
        and "" not in values
    ]
    flown = ["flight_id", "departure", "route_id", "shift_min"]
    borne = ["operator", "changed", "shift_min"]
    notes = [a.summary.derived_capacities, b.summary.derived_capacities]
    if a.rules.shift != b.rules.shift:
        notes.append("The two runs measure shift in different ways.")
    return Comparison(
        totals=totals.assign(difference=totals["b"] - totals["a"]),
        options=pd.DataFrame(options, columns=["option", "a", "b"]),
        flights=_differing(a.flights[flown], b.flights[flown], flown[:1], "shift_min"),
        hotspots=_hotspots(a, b),
        operators=_differing(by_operator(a)[borne], by_operator(b)[borne], borne[:1], "shift_min"),
        notes=tuple(dict.fromkeys(filter(None, notes))),
    )


def _hotspots(a: Review, b: Review) -> pd.DataFrame:
    """Hours that either run's request or plan overloads."""
    key = ["location", "kind", "start"]
    both = [run.run.loads.set_index(key) for run in (a, b)]
    hot = [
        of.index[of[["requested_load", "planned_load"]].max(axis=1) > of["capacity"]] for of in both
    ]
    one, other = (
        of.loc[of.index.isin(hot[0].union(hot[1])), ["capacity", "planned_load"]].reset_index()
        for of in both
    )
    return _differing(one, other, key, "planned_load")


def _differing(
    one: pd.DataFrame, other: pd.DataFrame, key: list[str], measure: str
) -> pd.DataFrame:
    whole = dict.fromkeys(one.select_dtypes("integer"), "Int64")
    both = one.astype(whole).merge(other.astype(whole), "outer", on=key, suffixes=SIDES)
    values = [name for name in one.columns if name not in key]
    differs = pd.DataFrame(
        {name: (both[f"{name}_a"] != both[f"{name}_b"]).fillna(True) for name in values}
    )
    table = both.loc[
        differs.any(axis=1), [*key, *(name + side for name in values for side in SIDES)]
    ]
    table["difference"] = table[f"{measure}_b"].fillna(0) - table[f"{measure}_a"].fillna(0)
    return table.sort_values(
        "difference", key=abs, ascending=False, kind="stable", ignore_index=True
    )
