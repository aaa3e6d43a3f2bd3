"""Check that a day's tables agree with themselves and with each other."""

from dataclasses import replace
from difflib import get_close_matches

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from airday.day.day import ROUTE_COSTS, ROUTE_GROUP, is_carried
from airday.day.flow_checks import check_flows_are_defined, doubt_flows
from airday.day.limit import Limit, is_occupancy, steps_min, window_lengths_min
from airday.day.track_checks import doubt_tracks
from airday.day.unit_checks import check_units, refuse_overlaps
from airday.day.units import collapsed_crossings
from airday.system.arrays import Ints, ints
from airday.system.errors import InputError, require
from airday.tables.schema import DAY_MIN, name_key
from airday.tables.spelling import respelt_tables
from airday.tables.table import Row, Table
from airday.tables.times import epoch_minutes, time_text

MAX_FLIGHTS = 2_000_000
MAX_FROM_MIDDLE = pd.Timedelta(days=4)
HALF_A_DAY = pd.Timedelta(hours=12)


def check_in_one_spelling(tables: dict[str, Table]) -> dict[str, Table]:
    """Check the day with each name in one Unicode form, and return the tables that this changes."""
    if not (respelt := respelt_tables(tables)):
        check_day(tables)
        return {}
    trial = {key: replace(t, warnings=[*t.warnings]) for key, t in (tables | respelt).items()}
    try:
        check_day(trial)
    except InputError as clash:
        # A saved day may have a capacity under each form of a name, and must still open.
        check_day(tables)
        tables["capacities"].warnings.append(
            "Names that differ only in the Unicode form of their accents count as different "
            f"here, since as one they clash:\n{clash}"
        )
        return {}
    for key, table in trial.items():
        tables[key].warnings[:] = table.warnings
    return respelt


def check_day(tables: dict[str, Table]) -> None:
    """Raise an InputError for the first kind of fault, and note doubts as the tables' warnings."""
    flights, routes, crossings = tables["flights"], tables["routes"], tables["crossings"]
    _check_flights(flights)
    routes.refuse_repeats("route_id")
    check_routes_fit(flights, flights.rows, routes.rows)
    _route_numbers(flights, routes.rows, "actual_route_id")
    _check_crossings(crossings, routes)
    check_flows_are_defined(tables["capacities"], tables.get("flows"))
    check_periods(tables["capacities"])
    _check_exits(crossings, tables["capacities"])
    check_units(tables)
    parts = tables["parts"].rows if "parts" in tables else None
    used = places_in_use(routes.rows, crossings.rows, parts)
    _doubt_idle_capacities(tables["capacities"], flights, used)
    for table, column in ((crossings, "sector"), (routes, "origin"), (routes, "destination")):
        doubt_near_misses(table, column, tables["capacities"].rows["location"])
    if "flows" in tables:
        collapsed = None if parts is None else collapsed_crossings(crossings.rows, parts)
        crossed = pd.concat([crossings.rows, collapsed])
        doubt_flows(tables["flows"], tables["capacities"], routes.rows, crossed)
    if "airports" in tables:
        tables["airports"].refuse_repeats("airport")
    if "delays" in tables:
        check_delays(tables["delays"])
    for name in ROUTE_COSTS:
        _doubt_gaps(routes, name)
    if "tracks" in tables:
        airports = tables["airports"].rows if "airports" in tables else None
        doubt_tracks(
            tables["tracks"], _route_numbers(tables["tracks"], routes.rows), routes.rows, airports
        )
    if "transfers" in tables:
        _check_transfers(tables["transfers"], flights.rows, routes.rows)


def positions(values: pd.Series, ids: pd.Series) -> Ints:
    """Where each value stands among the ids, or -1."""
    sought, known = (pa.array(texts, pa.large_string()) for texts in (values, ids))
    return ints(pc.index_in(sought, known).fill_null(-1))


def places_in_use(
    routes: pd.DataFrame, crossings: pd.DataFrame, parts: pd.DataFrame | None = None
) -> dict[str, set[str]]:
    """For each kind of capacity, the locations at which it could limit a route."""
    origins, destinations = (set(routes[end].unique()) for end in ("origin", "destination"))
    airports = {"departure": origins, "arrival": destinations, "movement": origins | destinations}
    sectors = set(crossings["sector"].unique())
    if parts is not None:
        sectors |= set(parts["sector"][parts["part"].isin(sectors)])
    return {"sector": sectors, "occupancy": sectors, **airports}


def check_routes_fit(table: Table, flights: pd.DataFrame, routes: pd.DataFrame) -> None:
    """Each row's route exists, and is one that the flight in its position may take."""
    route = _route_numbers(table, routes)
    offered, needed = routes[ROUTE_GROUP].to_numpy()[route], flights[ROUTE_GROUP].to_numpy()

    def misfit(row: Row) -> str:
        position = table.rows.index.get_loc(row["row"])
        return (
            f"route {row['route_id']!r} is for {' '.join(offered[position])}, "
            f"but flight {row['flight_id']!r} is {' '.join(needed[position])}"
        )

    table.refuse(
        (offered != needed).any(axis=1),
        misfit,
        "Give the flight a route of its own origin, destination and aircraft type.",
    )


def check_near(table: Table, column: str, departures: pd.Series) -> None:
    """One mistyped year would otherwise stretch the day over thousands of hours."""
    middle = departures.sort_values().iloc[len(departures) // 2]
    table.refuse(
        (table.rows[column] - middle).abs() > MAX_FROM_MIDDLE,
        lambda row: (
            f"{column} {time_text(row[column])} is over {MAX_FROM_MIDDLE.days} days "
            f"from the middle of the day, {time_text(middle)}"
        ),
        "Correct the date, or move the flight to a day of its own.",
    )


def check_delays(delays: Table) -> None:
    weights = delays.rows["weight"]
    if delays.rows.empty:
        raise InputError(f"{delays.source} is empty. List a sample of delays, zeros included.")
    if weights.notna().any():
        delays.refuse(
            weights.isna(), lambda _: "weight is empty", "Give every delay a weight, or none."
        )
        if weights.sum() == 0:
            raise InputError(f"{delays.source}: every weight is 0. Make at least one positive.")


def _check_flights(flights: Table) -> None:
    if not 0 < len(flights.rows) <= MAX_FLIGHTS:
        raise InputError(
            f"{flights.source} has {len(flights.rows):,} flights. "
            f"A day needs from 1 to {MAX_FLIGHTS:,}, one in each row."
        )
    require(
        not is_carried(flights.rows).all(),
        f"{flights.source}: every flight is carried over from another day. Empty `carried` for "
        "this day's own.",
    )
    flights.refuse_repeats("flight_id")
    for column in ("departure", "actual_departure"):
        check_near(flights, column, flights.rows["departure"])


def _doubt_gaps(routes: Table, name: str) -> None:
    effect = "It counts as 0" if name == "charges_eur" else "Plans get no total of it"
    routes.warn(
        routes.rows[name].isna() & bool(routes.rows[name].notna().any()),
        lambda _: f"{name} is empty, though other routes have it",
        f"{effect} until you fill it in.",
    )


def _check_transfers(transfers: Table, flights: pd.DataFrame, routes: pd.DataFrame) -> None:
    rows = transfers.rows
    inbound, outbound = (
        numbers_among(transfers, end, flights, "flight") for end in ("inbound", "outbound")
    )
    transfers.refuse(
        inbound == outbound,
        lambda row: f"flight {row['inbound']!r} is both inbound and outbound",
        "Name the flight that the passengers change to, or delete the row.",
    )
    landing_min = (
        epoch_minutes(flights["departure"])
        + ints(routes["duration_min"])[positions(flights["route_id"], routes["route_id"])]
    )
    meeting = replace(
        transfers,
        rows=rows.assign(
            lands_at=flights["destination"].to_numpy()[inbound],
            leaves_from=flights["origin"].to_numpy()[outbound],
            time_min=epoch_minutes(flights["departure"])[outbound] - landing_min[inbound],
        ),
    )
    meeting.refuse(
        meeting.rows["lands_at"] != meeting.rows["leaves_from"],
        lambda row: (
            f"flight {row['inbound']!r} lands at {row['lands_at']}, "
            f"but {row['outbound']!r} leaves from {row['leaves_from']}"
        ),
        "A transfer is at one airport. Correct the flights, or delete the row.",
    )
    meeting.warn(
        meeting.rows["time_min"] < 0,
        lambda row: (
            f"flight {row['outbound']!r} leaves {-row['time_min']} min "
            f"before {row['inbound']!r} lands"
        ),
        "Such a transfer is left out. Check the flights and their dates.",
    )


def numbers_among(table: Table, column: str, known: pd.DataFrame, noun: str) -> Ints:
    """Where each flight or series that the column names stands among the known ones."""
    number = positions(table.rows[column], known[f"{noun}_id"])
    whole = "day" if noun == "flight" else "season"
    table.refuse(
        number < 0,
        lambda row: f"{column} {row[column]!r} is no {noun}_id of this {whole}",
        f"Add the {noun} to its table, correct the id, or delete the row.",
    )
    return number


def _route_numbers(table: Table, routes: pd.DataFrame, column: str = "route_id") -> Ints:
    route = positions(table.rows[column], routes["route_id"])
    table.refuse(
        (route < 0) & (table.rows[column] != "").to_numpy(),
        lambda row: f"unknown {column} {row[column]!r}",
        "Add the route to the routes table, or correct the id.",
    )
    return route


def _check_crossings(crossings: Table, routes: Table) -> None:
    route = _route_numbers(crossings, routes.rows)
    crossings.warn(
        crossings.rows["entry_min"].to_numpy() > routes.rows["duration_min"].to_numpy()[route],
        lambda row: f"entry_min {row['entry_min']} is after route {row['route_id']!r} has landed",
        "The entry still counts. Check that both are minutes after take-off.",
    )


def check_periods(capacities: Table) -> None:
    _check_windows(capacities)
    refuse_overlaps(
        capacities,
        Limit.table(capacities.rows),
        "the {kind} capacity of {location!r}",
        "Shorten or split the rows, so that one capacity holds at a time. "
        "A second limit at the same place needs another per_min or flow.",
    )


def _check_windows(capacities: Table) -> None:
    rows = capacities.rows
    per_min, step_min, is_of_entries = (
        window_lengths_min(rows),
        steps_min(rows),
        ~is_occupancy(rows),
    )
    capacities.refuse(
        is_of_entries & (DAY_MIN % per_min > 0),
        lambda row: f"per_min {row['per_min']} does not divide a day's {DAY_MIN:,} minutes",
        "Give a length such as 10, 15, 20, 30, 60 or 120.",
    )
    capacities.refuse(
        is_of_entries & (per_min % step_min > 0),
        lambda row: (
            f"every_min {row['every_min']} does not divide the window of "
            f"{per_min[rows.index == row['row']][0]} minutes"
        ),
        "Give a step that fits a whole number of times in per_min, such as 20 in 60, or none.",
    )
    capacities.refuse(
        DAY_MIN % step_min > 0,
        lambda row: f"every_min {row['every_min']} does not divide a day's {DAY_MIN:,} minutes",
        "Give a step such as 1, 2, 5 or 10.",
    )


def _check_exits(crossings: Table, capacities: Table) -> None:
    rows, limits = crossings.rows, capacities.rows
    crossings.refuse(
        (rows["exit_min"] < rows["entry_min"]).fillna(False),
        lambda row: f"exit_min {row['exit_min']} is before entry_min {row['entry_min']}",
        "Give both as minutes after take-off, and not the time in the sector.",
    )
    limited = limits["location"][is_occupancy(limits)].drop_duplicates()
    if len(limited):
        crossings.refuse(
            rows["exit_min"].isna() & rows["sector"].isin(limited),
            lambda row: (
                f"there is no exit_min, but {row['sector']!r} has an occupancy limit in "
                f"{capacities.source}, row {limited.index[limited == row['sector']][0]}"
            ),
            "Give every crossing of such a sector an exit_min, or remove its occupancy limit.",
        )


def _doubt_idle_capacities(capacities: Table, flights: Table, used: dict[str, set[str]]) -> None:
    def unused(row: Row) -> str:
        near = get_close_matches(row["location"].upper(), sorted(used[row["kind"]]), n=1)
        hint = f" (did you mean {near[0]!r}?)" if near else ""
        return f"no route uses {row['location']!r} as a {row['kind']} location{hint}"

    rows = capacities.rows
    places = zip(rows["location"].tolist(), rows["kind"].tolist(), strict=True)
    capacities.warn(
        np.array([location not in used[kind] for location, kind in places], dtype=bool),
        unused,
        "Such a capacity limits nothing. Check the spelling.",
    )
    departures, margin = flights.rows["departure"], pd.Timedelta(days=2)
    is_far = (rows["end"] < departures.min() - margin) | (rows["start"] > departures.max() + margin)
    if not is_far.all() and (doubt := wrong_date(rows, departures)):
        capacities.warnings.append(f"{capacities.source}: {doubt} Check their date.")
    capacities.warn(
        is_far,
        lambda row: f"the period from {time_text(row['start'])} is days away from every flight",
        "Such a capacity limits nothing. Check the date.",
    )


def wrong_date(capacities: pd.DataFrame, departures: pd.Series) -> str | None:
    """A sentence, if the capacities seem to be another day's. A few hours' may be meant so."""
    if capacities.empty:
        return None
    start, end = capacities["start"].min(), capacities["end"].max()
    misses_all = end <= departures.min() or start > departures.max() + HALF_A_DAY
    misses_most = end - HALF_A_DAY >= start and departures.between(start, end).mean() < 0.25
    if not (misses_all or misses_most):
        return None
    return (
        f"the capacities run from {time_text(start)} to {time_text(end)}, but the flights leave "
        f"from {time_text(departures.min())} to {time_text(departures.max())}, so few or none "
        "are limited."
    )


def doubt_near_misses(table: Table, column: str, places: pd.Series) -> None:
    """An entry into `north` would otherwise slip past the capacity of `NORTH` unseen."""
    limited = set(places.unique())
    alike = {name_key(location): location for location in sorted(limited)}
    names = table.rows[column]
    table.warn(
        names.isin([name for name in set(names.unique()) - limited if name_key(name) in alike]),
        lambda row: (
            f"{column} {row[column]!r} has no capacity, but {alike[name_key(row[column])]!r} has"
        ),
        "They count as different places. If they are one, spell them alike.",
    )
