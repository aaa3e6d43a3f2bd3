"""Days with a unit, and section 10 of the rules restated as a day without one."""

import random
from datetime import UTC, datetime, timedelta
from itertools import groupby, pairwise, product

import pandas as pd

from tests.support.days import random_frames_with_real_limits

MIDNIGHT = datetime(2017, 9, 2, tzinfo=UTC)


def at(minute):
    return MIDNIGHT + timedelta(minutes=minute)


def random_frames_with_a_unit(seed, flights):
    """Two sectors that may be collapsed into BOTH, with a staffed time of three periods."""
    frames, draw = random_frames_with_real_limits(seed, flights), random.Random(seed)
    one, other = [*sorted(set(frames["crossings"]["sector"])), "UNUSED"][:2]
    rows = frames["capacities"]
    # The collapsed sector takes over one part's limits, which are eased.
    is_taken = rows["location"] == one
    eased = rows.assign(capacity=rows["capacity"] + is_taken * draw.choice([1, 2]))
    capacities = pd.concat([eased, rows[is_taken].assign(location="BOTH")], ignore_index=True)
    start, cut, end = draw.choice([-30, -12]), draw.choice([7, 10, 20]), draw.choice([30, 60])
    own = [(at(-600), at(start), "split"), (at(start), at(600), draw.choice(["split", "whole"]))]
    staffing = [(at(start), at(cut), 2), (at(cut), at(end), draw.choice([1, 2, 2]))]
    sectors = {"configuration": ["whole", "split", "split"], "sector": ["BOTH", one, other]}
    return frames | {
        "capacities": capacities,
        "parts": pd.DataFrame({"sector": "BOTH", "part": [one, other]}),
        "configurations": pd.DataFrame({"unit": "U"} | sectors),
        "openings": pd.DataFrame(own[seed % 2 :], columns=["start", "end", "configuration"]).assign(
            unit="U"
        ),
        "staffing": pd.DataFrame(staffing, columns=["start", "end", "max_sectors"]).assign(
            unit="U"
        ),
    }


def every_scheme(frames):
    """Each as an openings table, with its open sector-hours."""
    staffing, own = frames["staffing"], frames["openings"]
    start, cut, end = *staffing["start"], staffing["end"].iloc[-1]
    periods = list(pairwise([start, MIDNIGHT, cut, end]))
    outside = [(a, start, name) for a, b, name in own.iloc[:, :3].to_numpy() if b == start]
    outside.append((end, *own.iloc[-1, 1:3]))
    for sizes in product([1, 2], [1, 2], range(1, staffing["max_sectors"].iloc[-1] + 1)):
        rows = [
            (*period, ("whole", "split")[n - 1]) for period, n in zip(periods, sizes, strict=True)
        ]
        hours = sum(
            (b - a) / timedelta(hours=1) * n for (a, b), n in zip(periods, sizes, strict=True)
        )
        yield pd.DataFrame(rows + outside, columns=["start", "end", "configuration"]), hours


def without_units(frames, openings):
    """The same counts: collapsed crossings written out, and capacities cut minute by minute."""
    configurations, crossings = frames["configurations"], frames["crossings"]
    joined = []
    inside = crossings[crossings["sector"].isin(frames["parts"]["part"])]
    for row in inside.sort_values(["route_id", "entry_min"]).itertuples():
        if joined and joined[-1][0] == row.route_id and row.entry_min <= joined[-1][3]:
            joined[-1][3] = max(joined[-1][3], row.exit_min)
        else:
            joined.append([row.route_id, "BOTH", row.entry_min, row.exit_min])
    collapsed = pd.DataFrame(joined, columns=["route_id", "sector", "entry_min", "exit_min"])

    def minutes(start, end):
        return range(*((moment - MIDNIGHT) // timedelta(minutes=1) for moment in (start, end)))

    opened = {
        (row.sector, minute)
        for row in openings.merge(configurations, on="configuration").itertuples()
        for minute in minutes(row.start, row.end)
    }
    rows, switched = [], set(configurations["sector"])
    for row in frames["capacities"].to_dict("records"):
        place = row["location"]
        for holds, run in groupby(
            minutes(row["start"], row["end"]),
            lambda minute, place=place: place not in switched or (place, minute) in opened,
        ):
            if holds and (run := list(run)):
                rows.append(row | {"start": at(run[0]), "end": at(run[-1] + 1)})
    return frames | {
        "crossings": pd.concat([crossings, collapsed]),
        "capacities": pd.DataFrame(rows),
    }
