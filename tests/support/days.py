"""Days for tests: one to work out on paper, seeded random ones, and the reference days."""

import io
import random
from datetime import UTC, datetime, timedelta
from pathlib import Path

import pandas as pd
import pytest

import sectorwise

SHARED = Path(__file__).parents[3] / "shared"

# Sector NORTH takes two flights an hour, and three ask for it between 08:00 and 09:00.
#   A enters at 08:10, and could leave 11 minutes early: a shift of 22.
#   007 enters at 08:40, and could leave 20 minutes late: a shift of 40.
#   C enters at 08:55, and could leave 5 minutes late: 10. But its aircraft has no ground time
#   to spare, so D would be 5 minutes late too: 20. Its route through SOUTH is 25 minutes longer.
# The best plan delays C and D by 5 minutes each. With no turnarounds, only C.
TINY = {
    "flights": """flight_id,origin,destination,aircraft_type,departure,route_id,registration
A,EHAM,EDDF,A320,2017-09-01T08:00Z,R1,
007,EHAM,EDDF,A320,2017-09-01T08:30Z,R1,
C,EGLL,EDDF,B738,2017-09-01T08:35Z,R2,NA
D,EDDF,EGLL,B738,2017-09-01T10:25Z,R4,NA
""",
    "routes": """route_id,origin,destination,aircraft_type,duration_min
R1,EHAM,EDDF,A320,50
R2,EGLL,EDDF,B738,70
R3,EGLL,EDDF,B738,95
R4,EDDF,EGLL,B738,75
""",
    "crossings": """route_id,sector,entry_min
R1,NORTH,10
R2,NORTH,20
R3,SOUTH,20
R4,SOUTH,15
""",
    "capacities": """location,kind,start,end,capacity
NORTH,sector,2017-09-01T00:00Z,2017-09-02T00:00Z,2
SOUTH,sector,2017-09-01T00:00Z,2017-09-02T00:00Z,5
EDDF,arrival,2017-09-01T00:00Z,2017-09-02T00:00Z,4
""",
}


def write_tiny(folder, **tables):
    """The tiny day as files. A keyword replaces a table's text, or edits it with (old, new)."""
    return write_edited(folder, TINY, tables)


def write_edited(folder, usual, tables):
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in (usual | tables).items():
        if isinstance(text, tuple):
            assert text[0] in usual[name]
            text = usual[name].replace(*text)
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    return folder


def tiny_frames():
    return {
        name: pd.read_csv(io.StringIO(text), dtype=str, keep_default_na=False)
        for name, text in TINY.items()
    }


def tiny_day(**frames):
    return sectorwise.day_from_frames(**(tiny_frames() | frames), name="tiny")


def tiny_on_next_date():
    """Its flights have the same ids, but for one."""
    frames = {
        name: frame.replace("09-02", "09-03", regex=True).replace("09-01", "09-02", regex=True)
        for name, frame in tiny_frames().items()
    }
    frames["flights"] = frames["flights"].replace("A", "B")
    return sectorwise.day_from_frames(**frames, name="next date")


def sample(name):
    if not (path := SHARED / "samples" / name).exists():
        pytest.skip(f"the sample {name} is not beside the checkout")
    return path


def shared_day(name):
    folder = SHARED / "days" / name
    if not folder.is_dir():
        pytest.skip(f"the reference day {name} is not beside the checkout")
    return folder


def random_frames(seed, flights=5, spread_min=25):
    """Around midnight, with part hours, closed sectors, gaps, re-entries and rotations."""
    draw = random.Random(seed)
    airports, sectors = ["AAAA", "BBBB", "CCCC"], ["S1", "S2", "S3", "S4"]
    midnight = datetime(2017, 9, 2, tzinfo=UTC)

    def at(minute):
        return midnight + timedelta(minutes=minute)

    routes, crossings = [], []
    for origin in airports:
        for destination in airports:
            direct_min = draw.randint(8, 14)
            for _ in range(draw.randint(1, 2)):
                route_id, duration_min = f"R{len(routes)}", direct_min + draw.randint(0, 4)
                routes.append((route_id, origin, destination, "A320", duration_min))
                for _ in range(draw.randint(0, 3)):
                    crossings.append(
                        (route_id, draw.choice(sectors), draw.randint(0, duration_min))
                    )

    rows, position, clock_min, registration = [], None, 0, ""
    for number in range(flights):
        if not registration or draw.random() < 0.45:
            position, clock_min = draw.choice(airports), draw.randint(-spread_min, spread_min // 3)
            registration = draw.choice(["", f"T{number}", f"T{number}"])
        route_id, _, destination, _, duration_min = draw.choice(
            [r for r in routes if r[1] == position]
        )
        rows.append(
            (f"F{number}", position, destination, "A320", at(clock_min), route_id, registration)
        )
        position = destination if draw.random() < 0.9 else draw.choice(airports)
        clock_min += duration_min + draw.randint(-1, 8)

    capacities = []
    places = [(sector, "sector") for sector in sectors]
    places += [(a, kind) for a in airports for kind in ("departure", "arrival", "movement")]
    for location, kind in places:
        cuts = sorted(draw.sample(range(-spread_min, spread_min + 20), 3))
        for start, end in zip([-200, *cuts], [*cuts, 200], strict=True):
            if draw.random() < (0.85 if kind == "sector" else 0.3):
                capacity = draw.choice([0, 1, 1, 2, 3, 9]) * max(flights // 8, 1)
                capacities.append((location, kind, at(start), at(end), capacity))

    tables = {"flights": rows, "routes": routes, "crossings": crossings, "capacities": capacities}
    return {
        name: pd.DataFrame(table, columns=TINY[name].partition("\n")[0].split(","))
        for name, table in tables.items()
    }


def random_frames_with_real_limits(seed, flights=5):
    """The same, with exits, several limits at a place, rolling windows and occupancy."""
    frames, draw = random_frames(seed, flights), random.Random(-seed - 1)
    crossings, midnight = frames["crossings"], datetime(2017, 9, 2, tzinfo=UTC)
    crossings["exit_min"] = [entry + draw.choice([0, 1, 3, 6]) for entry in crossings["entry_min"]]
    hourly = frames["capacities"]
    hourly["every_min"] = [draw.choice([None, None, 10, 20, 30]) for _ in range(len(hourly))]
    hourly["capacity"] *= draw.choice([1, 3])
    rows = []
    for location, kind in hourly[["location", "kind"]].drop_duplicates().to_numpy():
        series = [(kind, draw.choice([10, 15]), [None, 5, 5])]
        if kind == "sector":
            series.append(("occupancy", draw.choice([None, 1, 3, 7]), [None, None, 2, 5]))
        for of_kind, per_min, steps in series:
            cuts = sorted(draw.sample(range(-25, 40), 2))
            for start, end in zip([-90, *cuts], [*cuts, 90], strict=True):
                if draw.random() < 0.7:
                    period = [midnight + timedelta(minutes=at) for at in (start, end)]
                    capacity = draw.choice([0, 1, 1, 1, 2, 2, 9]) * max(flights // 12, 1)
                    rows.append((location, of_kind, *period, capacity, draw.choice(steps), per_min))
    finer = pd.DataFrame(rows, columns=[*hourly.columns, "per_min"])
    return frames | {"capacities": pd.concat([hourly, finer], ignore_index=True)}


def tiny_with(*limits, exits=True):
    """The tiny day with these limits alone, as (location, kind, capacity, per_min, every_min).

    A flight stays in NORTH for 20 minutes: A from 08:10, 007 from 08:40 and C from 08:55.
    """
    frames = tiny_frames()
    rows = pd.DataFrame(limits, columns=["location", "kind", "capacity", "per_min", "every_min"])
    crossings = frames["crossings"].assign(exit_min=[30, 40, 45, 35] if exits else None)
    capacities = rows.assign(start="2017-09-01T00:00Z", end="2017-09-02T00:00Z")
    return tiny_day(crossings=crossings, capacities=capacities)
