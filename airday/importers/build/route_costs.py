"""Each route's distance, fuel and charges: the source's own, or else estimated from its track."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from airday.day.day import ROUTE_COSTS, ROUTE_GROUP
from airday.fuel.aircraft_types import FITTED, known_as
from airday.fuel.burn import route_costs
from airday.importers.build.routes import FLOWN_ONLY
from airday.importers.build.whole_trips import whole_trips
from airday.importers.records.account import Ledger
from airday.importers.records.airports import Airports
from airday.system.arrays import Bools

# An own figure this many times the estimate, or this fraction of it, may be in another unit.
DOUBTFUL_RATIO = {"distance_km": 1.5, "fuel_kg": 2.0}


def with_costs(
    routes: pd.DataFrame,
    points: pd.DataFrame,
    flown: Sequence[pd.DataFrame],
    airports: Airports,
    ledger: Ledger,
) -> pd.DataFrame:
    """`flown` are tables of flights with their route_id, and any of ROUTE_COSTS as their own.

    A route's own figure is its flights' median. Its alternatives that have none are estimated in
    proportion to it, so that all of a flight's routes are on one basis.
    """
    kinds = routes[ROUTE_GROUP].assign(
        aircraft_type=routes["aircraft_type"].str.removesuffix(FLOWN_ONLY)
    )
    group = kinds.groupby(ROUTE_GROUP).ngroup()
    given = pd.concat(table.reindex(columns=["route_id", *ROUTE_COSTS]) for table in flown)
    given = given.replace({"distance_km": 0, "fuel_kg": 0}, np.nan)
    own = given.groupby("route_id").median().reindex(routes["route_id"]).set_axis(routes.index)
    if points.empty and own.isna().all(axis=None):
        return routes
    trips, has_track = whole_trips(points, kinds, airports)
    estimate = route_costs(kinds, trips)
    # A route with no track must not look like a saving.
    dearest = estimate.groupby(group).transform("max")
    estimate = estimate.where(pd.Series(has_track), dearest, axis=0)

    costs = {}
    for name in ROUTE_COSTS:
        # Charges go by distance, so they are shared out by it.
        basis = estimate["distance_km" if name == "charges_eur" else name]
        ratio = (own[name] / basis.where(basis > 0)).groupby(group).transform("median")
        values = own[name].fillna(
            (basis * (ratio if name == "charges_eur" else ratio.fillna(1))).round(1)
        )
        costs[name] = values.fillna(values.groupby(group).transform("max"))
        if (most := DOUBTFUL_RATIO.get(name)) is not None:
            odd = kinds[(ratio > most) | (ratio < 1 / most)]
            ledger.warn_of(
                (odd["origin"] + "-" + odd["destination"]).unique().tolist(),
                f"The given {name} is used, but is over {most:g} times off the estimate. "
                "Check its unit and the aircraft type for",
            )
    _tell(own, has_track, ledger)
    model = estimate["fuel_estimated_as"]
    return routes.assign(**costs, fuel_estimated_as=model.where(own["fuel_kg"].isna(), ""))


def count_stand_ins(requested: pd.Series, routes: pd.DataFrame, ledger: Ledger) -> None:
    """Tell the ledger how many flights, given by their route ids, were flown as another type."""
    if "fuel_estimated_as" not in routes:
        return
    flights = routes.set_index("route_id").loc[requested].query("fuel_estimated_as != ''")
    counts = flights.value_counts(["aircraft_type", "fuel_estimated_as"]).reset_index()
    for name, model, count in counts.itertuples(index=False):
        if (known := known_as(name)) is None:
            how = f"of unknown type, flown as {model}"
        elif known not in FITTED.split():
            how = f"flown as {model}, scaled to the published fuel of their own or a similar type"
        else:
            continue
        ledger.stand_ins[how] += count
    unknown = [name for name in counts["aircraft_type"].unique() if known_as(name) is None]
    if unknown:
        ledger.assume("Types with no fuel model, the commonest first", ", ".join(unknown[:10]))


def _tell(own: pd.DataFrame, has_track: Bools, ledger: Ledger) -> None:
    lines = [
        f"{name}: as given for {count:,} routes, and in proportion for their alternatives"
        for name, count in own.count().items()
        if count
    ]
    is_estimated = own["fuel_kg"].isna()
    if count := (is_estimated & has_track).sum():
        lines.append(f"fuel_kg: estimated with OpenAP from the tracks of {count:,} routes")
    if count := (is_estimated & ~has_track).sum():
        lines.append(
            f"{count:,} routes have no track, or one that strays far from their airports' way. "
            "Each gets the cost of its dearest alternative, or else of the great circle."
        )
    ledger.assume("Route costs", *lines)
