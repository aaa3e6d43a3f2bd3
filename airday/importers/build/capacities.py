"""Choose a day's capacity rows: the user's first, then the source's own, then derived ones."""

import numpy as np
import pandas as pd

from airday.day.day import FAA_ALERT_SHARE, is_faa_alert
from airday.day.day_checks import check_periods
from airday.day.limit import Limit, is_occupancy
from airday.importers.build.derived_capacities import faa_alert_values
from airday.importers.build.flows import given_flows
from airday.importers.sources.inputs import Inputs, Loaded
from airday.system.errors import require
from airday.tables.schema import ENTRY_KINDS, SECTOR_KINDS
from airday.tables.spelling import composed_names
from airday.tables.table import Table
from airday.tables.times_of_day import has_times_of_day, on_dates
from airday.tables.typed import typed_tables

PLACE = ["location", "kind"]
# Derived capacities run on this far past the traffic, so that no window reaches beyond them.
MARGIN = pd.Timedelta(hours=12)


def capacities_and_flows(
    flights: pd.DataFrame,
    routes: pd.DataFrame,
    crossings: pd.DataFrame,
    lacking_exits: set[str],
    loaded: Loaded,
    inputs: Inputs,
) -> tuple[pd.DataFrame, pd.DataFrame | None]:
    """A row that is to get a share of its peak has that `derived_share`, but no capacity yet."""
    options, ledger = inputs.options, inputs.ledger
    used = _every_place(flights, routes, crossings)
    checked = _given(used, flights["departure"], lacking_exits, inputs)
    flows = given_flows(checked, routes, crossings, inputs)
    given = None if checked is None else checked.rows
    ledger.warnings += [] if checked is None else checked.warnings

    hourly = used.assign(capacity=np.nan)
    if loaded.periods is not None:
        own = loaded.periods.merge(used[PLACE])
        airports = hourly[hourly["kind"] != "sector"]
        hourly = pd.concat([own, airports[~_is_among(airports[PLACE], own[PLACE])]])
    open_sectors = hourly[hourly["kind"] == "sector"]
    hourly = _without_series(hourly, given)
    lacking = hourly[hourly["capacity"].isna()]

    parts = [hourly[hourly["capacity"].notna()], given]
    if options.capacity_share is not None:
        marks = {"derived_share": options.capacity_share, "every_min": options.capacity_every_min}
        parts.append(lacking.assign(capacity=0, **marks))
    if options.occupancy is not None:
        occupancy = _without_series(open_sectors.assign(kind="occupancy"), given)
        is_unknown = occupancy["location"].isin(lacking_exits)
        ledger.warn_of(
            occupancy["location"][is_unknown].unique().tolist(),
            "These sectors get no occupancy limit, since a route's exit is before its entry",
        )
        occupancy = occupancy[~is_unknown].assign(capacity=0, derived_share=options.capacity_share)
        if options.occupancy == "faa":
            values = occupancy["location"].map(faa_alert_values(flights["route_id"], crossings))
            occupancy = occupancy.assign(capacity=values, derived_share=FAA_ALERT_SHARE)
        parts.append(occupancy)
    table = pd.concat(parts, ignore_index=True)
    require(len(table) > 0, "No place has a capacity. Give --capacities, or --capacity-share 0.9.")

    if options.capacity_share is None:
        sectors = lacking["location"][lacking["kind"] == "sector"].unique().tolist()
        ledger.warn_of(
            sectors, "These sectors have no hourly capacity (--capacity-share gives them one)"
        )
    return table, flows


def _every_place(
    flights: pd.DataFrame, routes: pd.DataFrame, crossings: pd.DataFrame
) -> pd.DataFrame:
    """A period for each sector and airport that a route uses: location, kind, start and end."""
    origins, destinations = set(flights["origin"]), set(flights["destination"])
    used = (set(crossings["sector"]), origins, destinations, origins | destinations)
    places = [
        (name, kind) for kind, of in zip(ENTRY_KINDS, used, strict=True) for name in sorted(of)
    ]
    longest = pd.Timedelta(minutes=int(routes["duration_min"].max()))
    return pd.DataFrame(places, columns=PLACE).assign(
        start=(flights["departure"].min() - MARGIN).floor("h"),
        end=(flights["departure"].max() + longest + MARGIN).ceil("h"),
    )


def _is_among(keys: pd.DataFrame, others: pd.DataFrame) -> np.ndarray:
    return pd.MultiIndex.from_frame(keys).isin(list(others.itertuples(index=False, name=None)))


def _without_series(periods: pd.DataFrame, given: pd.DataFrame | None) -> pd.DataFrame:
    """The user's rows replace a limit of their own kind, window length and flow, and no other."""
    if given is None:
        return periods
    return periods[~Limit.among(periods.assign(per_min=np.nan, flow=""), given)]


def _on_the_days_dates(
    texts: Table, used: pd.DataFrame, departures: pd.Series, inputs: Inputs
) -> Table:
    """Times of day hold on --date, or without it on each date that a plan may reach."""
    if not has_times_of_day(texts):
        return texts
    date, ledger = inputs.options.date, inputs.ledger
    dates = list(pd.date_range(used["start"].min().floor("D"), used["end"].max()).date)
    when = f"on {date}" if date else "on every date of the traffic"
    ledger.assume(f"{texts.source} has times of day. They hold {when}, in UTC unless they say.")
    if inputs.options.times not in (None, "utc"):
        ledger.warnings.append(
            f"{texts.source}: --times is for the flights, so these times of day are in UTC. "
            "If they are local, write them like 06:00+02:00."
        )
    if date and (others := (departures.dt.date != date).sum()):
        ledger.warnings.append(
            f"{texts.source}: its times of day hold on {date} alone, but {others:,} flights leave "
            "on another date in UTC. To limit those too, give the periods their dates."
        )
    return on_dates(texts, [date] if date else dates)


def _given(
    used: pd.DataFrame, departures: pd.Series, lacking_exits: set[str], inputs: Inputs
) -> Table | None:
    """The user's table, checked while its rows still have their numbers."""
    if inputs.capacities is None:
        return None
    dated = _on_the_days_dates(inputs.capacities, used, departures, inputs)
    [table] = typed_tables([dated], inputs.options.date_order)
    rows = table.rows
    rows["location"] = composed_names(rows["location"])
    rows["flow"] = composed_names(rows["flow"])
    as_airports = inputs.airports.as_named_in(rows["location"], set(used["location"]))
    rows["location"] = rows["location"].where(rows["kind"].isin(SECTOR_KINDS), as_airports)
    check_periods(table)
    table.refuse(
        is_occupancy(rows) & rows["location"].isin(lacking_exits),
        lambda row: (
            f"{row['location']!r} has an occupancy limit, but in the traffic a flight leaves it "
            "before it enters"
        ),
        "Correct that exit, or remove the limit. Without it, import-notes.csv lists the flight.",
    )
    if inputs.options.capacity_share is not None:
        is_shared = rows["derived_share"].notna() & ~is_faa_alert(rows)
        table.warn(
            is_shared,
            lambda _: "it has a derived_share, so --capacity-share derives its capacity again",
            "Empty derived_share to keep the capacity.",
        )
        rows["derived_share"] = rows["derived_share"].mask(is_shared, inputs.options.capacity_share)
    places = rows[PLACE].replace({"kind": {"occupancy": "sector"}})
    inputs.ledger.warn_of(
        rows["location"][~_is_among(places, used[PLACE])].unique().tolist(),
        f"{table.source}: no route uses these places, so check their spelling",
    )
    is_on_the_day = (rows["end"] > used["start"].min()) & (rows["start"] < used["end"].max())
    require(
        bool(is_on_the_day.any()),
        f"{table.source} has no period near the flights' date, "
        f"{used['start'].min() + pd.Timedelta(days=1):%Y-%m-%d}. Correct its dates.",
    )
    return table
