"""Which regulation each changed or cancelled flight belongs to, for a run of any method."""

from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from airday.day.day import capacities_in_force
from airday.day.limit import Limit
from airday.day.plan import CANCELLED, Plan
from airday.limits.hotspots import run_numbers
from airday.plans.casa import casa
from airday.plans.plan_checks import plan_delays_min
from airday.system.arrays import Bools, Ints, ints
from airday.tables.times import epoch_minutes
from sectorwise_analysis.review.cancellations import Cancellations
from sectorwise_analysis.review.obstacles import KeptTies
from sectorwise_analysis.review.review import UNCHANGED, Review

NOBODY = -1
UNREGULATED, NO_LIMIT = "unregulated", "No limit holds these flights"


class Regulations(NamedTuple):
    """`table` has a row for each, the most shift first, and then one for flights that have none.

    `row` is each flight's, or NOBODY if it is unchanged. `follows` is the flight that it takes its
    regulation from, or NOBODY.
    """

    table: pd.DataFrame
    row: Ints
    follows: Ints


_known: WeakKeyDictionary[Review, Regulations] = WeakKeyDictionary()


def regulations_of(review: Review) -> Regulations:
    """It is shared, so do not change it."""
    if review not in _known:
        is_changed = (review.flights["change"] != UNCHANGED).to_numpy(dtype=bool)
        find = _allocated if review.summary.options.get("method") == "casa" else _inferred
        _known[review] = _ranked(review, find(review, is_changed), is_changed)
    return _known[review]


def with_totals(review: Review, table: pd.DataFrame, row: Ints) -> pd.DataFrame:
    """The regulations that have one of the flights whose `row` is given, with their figures."""
    flights = pd.DataFrame(
        {
            "shift_min": ints(review.flights["shift_min"]),
            "delay_min": np.maximum(plan_delays_min(review.traffic, review.plan)[0], 0),
            "cancelled": ints(review.plan.is_cancelled),
        }
    )
    by_row = flights[row != NOBODY].groupby(row[row != NOBODY])
    totals = by_row.sum().assign(longest_wait_min=by_row["delay_min"].max())
    totals.insert(0, "flights", by_row.size())
    return table.reindex(totals.index).drop(columns=list(totals), errors="ignore").join(totals)


def other_regulations(review: Review) -> pd.DataFrame:
    """Each changed `flight`, and the `row` of each regulation but its own that it passes through,
    as requested or as planned.
    """
    table, own, _ = regulations_of(review)
    limits, periods = review.traffic.limits, table[table["regulation"] != UNREGULATED]
    strand_of = {limit: strand for strand, limit in enumerate(Limit.each(limits.strands))}
    periods = pd.DataFrame(
        {
            "row": periods.index,
            "strand": ints([strand_of[limit] for limit in Limit.each(periods)]),
            "start_min": epoch_minutes(periods["start"]),
            "end_min": epoch_minutes(periods["end"]),
        }
    )
    pairs = []
    for plan in (review.traffic.request, review.plan):
        start, flight, entry_min, exit_min, _ = limits.passages(_of_some(plan, own != NOBODY))
        strand = np.repeat(np.arange(len(limits.strands)), np.diff(start))
        stays = {"flight": flight, "strand": strand, "entry_min": entry_min, "exit_min": exit_min}
        met = pd.DataFrame(stays).merge(periods, on="strand")
        is_in = (met["entry_min"] < met["end_min"]) & (met["start_min"] < met["exit_min"])
        pairs.append(met.loc[is_in & (met["row"] != own[met["flight"]]), ["flight", "row"]])
    return pd.concat(pairs).drop_duplicates()


def _allocated(review: Review, is_changed: Bools) -> Regulations:
    """Slot allocation knows its own regulations, and gives the same answer each time."""
    _, row, table = casa(review.traffic, review.rules)
    row, follows = np.where(is_changed, row, NOBODY), np.full_like(row, NOBODY)
    ties = _pulling_ties(review, is_changed)
    ties = ties[ties["is_tight"] & (row[ties["flight"]] == row[ties["other"]])]
    follows[ties["flight"]] = ties["other"]
    return Regulations(table, row, follows)


def _inferred(review: Review, is_changed: Bools) -> Regulations:
    """From the strongest evidence to the weakest. Each step is passed on through the ties."""
    windows, ties = _windows_in_the_way(review, is_changed), _pulling_ties(review, is_changed)
    run, follows = np.full((2, len(is_changed)), NOBODY)
    blocking = windows[windows["is_full"] & windows["is_requested"]]
    nearest = windows[~windows["is_requested"] & windows["flight"].isin(blocking["flight"])]
    tight = ties[ties["is_tight"]]
    for evidence, passing in (
        (nearest, tight),
        (blocking[~blocking["flight"].isin(tight["flight"])], tight),
        (blocking, ties),
        (windows[windows["is_requested"]], ties),
    ):
        best = evidence[run[evidence["flight"]] == NOBODY].drop_duplicates("flight")
        run[best["flight"]] = best["run"]
        _pass_on(passing, run, follows)
    held = windows[windows["run"] == run[windows["flight"]]].groupby("run")
    table = held[Limit.columns()].first().assign(start=held["start"].min(), end=held["end"].max())
    return Regulations(table, run, follows)


def _windows_in_the_way(review: Review, is_changed: Bools) -> pd.DataFrame:
    """A row for a `flight` and a window, the worst first. Windows that touch share a `run`.

    Either its request would enter the window anew, which is full or which the request overloads.
    Or it would enter a full one anew if it left a minute nearer to its request.
    """
    limits, request, plan = review.traffic.limits, review.traffic.request, review.plan
    is_full = review.planned_load >= limits.capacity
    excess = limits.requested_load - limits.capacity
    counts = np.flatnonzero(is_full | (excess > 0))
    tight = limits.only(counts)
    table = limits.table(counts, is_full=ints(is_full), excess=excess).astype({"is_full": bool})
    table = table.assign(run=run_numbers(table), is_closed=table["capacity"] == 0)
    planned, sides = tight.entry_matrix(_of_some(plan, is_changed)), []
    for wish in (request, _a_minute_nearer(review)):
        new = (tight.entry_matrix(_of_some(wish, is_changed)) > planned).tocoo()
        sides.append(table.iloc[new.col].assign(flight=ints(new.row), is_requested=wish is request))
    asked, nearer = sides
    windows: pd.DataFrame = pd.concat([asked, nearer[nearer["is_full"]]], ignore_index=True)
    # A queue that reaches from the request to the slot explains more than one that it only ends in.
    windows["spans"] = windows.groupby(["flight", "run"])["is_requested"].transform("any")
    return windows.sort_values(["spans", "is_closed", "excess"], ascending=False, kind="stable")


def _pulling_ties(review: Review, is_changed: Bools) -> pd.DataFrame:
    """A row for a `flight` and an `other` that keeps it from its request, the strongest first.

    The tie `is_tight` if it decides where the flight ends up.
    """
    traffic, plan, ties = review.traffic, review.plan, KeptTies(review)
    lands_min, leaves_min = traffic.arrival_min(plan), plan.departure_min
    is_tight = ties.ground_min(lands_min, leaves_min) == ties.needed_min
    rows = []
    for flight, other, ground_min in (
        (ties.outbound, ties.inbound, ties.ground_min(lands_min, traffic.request.departure_min)),
        (
            ties.inbound,
            ties.outbound,
            ties.ground_min(traffic.arrival_min(traffic.request), leaves_min),
        ),
    ):
        lack_min = ties.needed_min - ground_min
        pulls = is_changed[flight] & ~plan.is_cancelled[other] & (lack_min > 0)
        rows.append(np.column_stack([flight, other, is_tight, lack_min])[pulls])
    if plan.is_cancelled.any():
        cancellations = Cancellations(review)
        for leg, legs in cancellations.together.items():
            cause = cancellations.cause(leg)
            rows += [
                ints([[leg, with_leg, cause is not None and cause.flight == with_leg, 0]])
                for with_leg in legs
                if with_leg != leg
            ]
    table = pd.DataFrame(np.vstack(rows), columns=["flight", "other", "is_tight", "lack_min"])
    table = table.astype({"is_tight": bool})
    return table.sort_values(["is_tight", "lack_min"], ascending=False, kind="stable")


def _pass_on(ties: pd.DataFrame, row: Ints, follows: Ints) -> None:
    while len(ready := ties[(row[ties["flight"]] == NOBODY) & (row[ties["other"]] != NOBODY)]):
        first = ready.drop_duplicates("flight")
        row[first["flight"]], follows[first["flight"]] = row[first["other"]], first["other"]


def _a_minute_nearer(review: Review) -> Plan:
    departure_min, route = review.plan
    step_min = np.sign(review.traffic.request.departure_min - departure_min)
    return Plan(departure_min + step_min, route)


def _of_some(plan: Plan, is_chosen: Bools) -> Plan:
    return Plan(plan.departure_min, np.where(is_chosen, plan.route, CANCELLED))


def _ranked(review: Review, found: Regulations, is_changed: Bools) -> Regulations:
    """With ids, names, rates and totals."""
    table = with_totals(review, _with_rates(review, found.table), found.row)
    order = ["shift_min", "cancelled", "flights"]
    table = table.sort_values(order, ascending=False, kind="stable")
    row = np.where(found.row == NOBODY, len(table), table.index.get_indexer(pd.Index(found.row)))
    table = table.reset_index(drop=True)
    table.insert(0, "name", pd.Series(Limit.names(table), dtype="str"))
    table.insert(0, "regulation", pd.Series([f"R{n + 1}" for n in table.index], dtype="str"))
    # One more row, which is dropped again unless a flight has it.
    table = table.astype({"per_min": "Int64", "capacity": "Int64"}).reindex(range(len(table) + 1))
    texts = dict.fromkeys([*Limit.columns(), "rates"], "") | {"per_min": pd.NA}
    table = table.fillna(texts | {"regulation": UNREGULATED, "name": NO_LIMIT})
    row[~is_changed] = NOBODY
    return Regulations(with_totals(review, table, row), row, found.follows)


def _with_rates(review: Review, periods: pd.DataFrame) -> pd.DataFrame:
    """`capacity` is the limit's lowest rate in the period. If it has several, `rates` lists them.

    A window's own capacity would not do, since one that is cut short has only a share of the rate.
    """
    periods, rows = periods[[*Limit.columns(), "start", "end"]], capacities_in_force(review.run.day)
    rows = Limit.table(rows).assign(since=rows["start"], until=rows["end"], rate=rows["capacity"])
    rows = periods.reset_index(names="row").merge(rows, on=Limit.columns())
    rows = rows[(rows["since"] < rows["end"]) & (rows["start"] < rows["until"])]
    rows = rows.sort_values(["row", "since"])
    rows = rows[(rows["row"].diff() != 0) | (rows["rate"].diff() != 0)]
    changes: dict[int, list[str]] = {row: [] for row in periods.index}
    for row, rate, since, start in rows[["row", "rate", "since", "start"]].to_numpy():
        changes[row].append(f"{rate} from {max(since, start):%H:%M}")
    rates = [", ".join(own) if len(own) > 1 else "" for own in changes.values()]
    return periods.assign(
        capacity=rows.groupby("row")["rate"].min(), rates=pd.array(rates, dtype="str")
    )
