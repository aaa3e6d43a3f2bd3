"""Each route's distance, fuel and charges: the source's own, or else estimated from its track."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from airday.day.day import ROUTE_COSTS, ROUTE_GROUP
from airday.day.earth import distance_km, points_of, unit_vectors
from airday.fuel.aircraft_types import FITTED, known_as
from airday.fuel.burn import KM_PER_FL, USUAL_CRUISE_FL, route_costs
from airday.importers.build.routes import FLOWN_ONLY
from airday.importers.records.account import Ledger
from airday.importers.records.airports import Airports
from airday.system.arrays import Bools, Floats, ints

# An own figure this many times the estimate, or this fraction of it, may be in another unit.
DOUBTFUL_RATIO = {"distance_km": 1.5, "fuel_kg": 2.0}
PLACE = ["longitude", "latitude"]
# A stray position shows as a jump that makes the track longer. A wrong airport shows as an end of
# the track that is far from it, and off the way.
JUMP_KM, JUMP_KMH, JUMP_DETOUR_KM = 100, 1500, 300
FAR_KM, FAR_DETOUR = 200, 1.5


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
    kinds = routes[ROUTE_GROUP].copy()
    kinds["aircraft_type"] = kinds["aircraft_type"].str.removesuffix(FLOWN_ONLY)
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
        scale = ratio if name == "charges_eur" else ratio.fillna(1)
        values = own[name].fillna((basis * scale).round(1))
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


def whole_trips(
    points: pd.DataFrame, routes: pd.DataFrame, airports: Airports
) -> tuple[pd.DataFrame, Bools]:
    """The points from ground to ground, and which routes have a believable track of their own.

    What a track lacks is flown along the great circle, and so is a route with no such track.
    """
    origin, destination = airports.ends(routes)
    is_own = _is_believable(points, origin, destination)
    points = points[is_own[points["route"]]]
    tracks = points.groupby("route")
    first, last = (ends.reindex(routes.index) for ends in (tracks.first(), tracks.last()))
    top_fl = tracks["flight_level"].max().reindex(routes.index)
    usual_fl = top_fl.groupby(routes["aircraft_type"]).transform("median").fillna(USUAL_CRUISE_FL)
    cruise_fl = np.fmax(top_fl.to_numpy(), usual_fl.to_numpy())

    def on_ground(airport: Floats, end: pd.DataFrame) -> pd.DataFrame:
        return pd.DataFrame(airport, columns=PLACE).fillna(end).assign(flight_level=0.0)

    start, finish = on_ground(origin, first), on_ground(destination, last)
    before = _leg(start, first.fillna(finish), cruise_fl)
    after = _leg(last, finish, cruise_fl)
    whole = pd.concat([before, points[before.columns], after]).dropna()
    return whole.sort_values("route", kind="stable"), is_own


def _is_believable(points: pd.DataFrame, origin: Floats, destination: Floats) -> Bools:
    route, places, count = ints(points["route"]), points[PLACE].to_numpy(), len(origin)
    is_step = route[1:] == route[:-1]
    step_km = distance_km(places[:-1], places[1:]) * is_step
    is_jump = (step_km > JUMP_KM) & (step_km > JUMP_KMH * np.diff(points["time_s"]) / 3600)
    tracks = points.groupby("route")[PLACE]
    missing_km = sum(
        distance_km(airport, end.reindex(range(count)).to_numpy())
        for airport, end in ((origin, tracks.first()), (destination, tracks.last()))
    )
    whole_km = np.bincount(route[1:], step_km, count) + missing_km
    direct_km = distance_km(origin, destination)
    has_jump = np.bincount(route[1:], is_jump, count) > 0
    is_stray = has_jump & (whole_km > direct_km + JUMP_DETOUR_KM)
    is_elsewhere = (missing_km > FAR_KM) & (whole_km > FAR_DETOUR * direct_km + FAR_KM)
    is_believable: Bools = (np.bincount(route[1:], is_step, count) > 0) & ~is_stray & ~is_elsewhere
    return is_believable


def _leg(start: pd.DataFrame, end: pd.DataFrame, cruise_fl: Floats) -> pd.DataFrame:
    """Four points for each route: it climbs as far as the leg has room for, and descends."""
    from_fl, to_fl = start["flight_level"].to_numpy(), end["flight_level"].to_numpy()
    places = start[PLACE].to_numpy(), end[PLACE].to_numpy()
    room_fl = np.maximum(distance_km(*places) / KM_PER_FL, 1e-9)
    top_fl = np.minimum(cruise_fl, (room_fl + from_fl + to_fl) / 2)
    top_fl = np.maximum(top_fl, np.maximum(from_fl, to_fl))
    climbed, descending = (top_fl - from_fl) / room_fl, 1 - (top_fl - to_fl) / room_fl
    share = np.clip([0 * top_fl, climbed, descending, 0 * top_fl + 1], 0, 1).T[..., None]
    one, other = (unit_vectors(place)[:, None] for place in places)
    leg = pd.DataFrame(points_of(one + share * (other - one)).reshape(-1, 2), columns=PLACE)
    return leg.assign(
        route=np.arange(len(start)).repeat(4),
        flight_level=np.column_stack([from_fl, top_fl, top_fl, to_fl]).ravel(),
    )
