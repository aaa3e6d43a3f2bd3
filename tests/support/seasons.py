"""Seasons for tests, and an oracle that restates their rules by itself, as an integer program."""

import io
import random
from collections import Counter, defaultdict
from datetime import date, timedelta
from fnmatch import fnmatchcase

import numpy as np
import pandas as pd
import pytest
from scipy.optimize import Bounds, LinearConstraint, milp
from scipy.sparse import dok_array

from tests.support.days import SHARED, write_edited

CLASSES = ["historic", "changed", "new_entrant", "other"]

# JFK takes two departures an hour, and on Fridays in May three ask for 14:00 to 15:00.
#   A has historic rights. B flies on 9 Fridays, and could leave 15 minutes later: a cost of 135.
#   C flies on 4, and could leave 25 minutes earlier: 100. But its aircraft comes in on IN, with
#   only 10 minutes to spare, which would have to move by 15 on its 4 dates: 160 in all.
TINY = {
    "series": """\
series_id,operator,origin,destination,departure,block_min,first_date,last_date,days,priority
A,XA,JFK,ORD,14:30,120,2024-05-01,2024-06-30,1234567,historic
B,XB,JFK,ORD,14:45,120,2024-05-01,2024-06-30,0000500,
C,XA,JFK,BOS,14:20,60,2024-05-06,2024-05-31,0000500,other
IN,XA,BOS,JFK,12:40,60,2024-05-06,2024-05-31,0000500,other
""",
    "limits": """airport,kind,per_min,capacity
JFK,departure,60,2
ORD,arrival,60,9
""",
    "turnarounds": """inbound,outbound,ground_min,min_ground_min
IN,C,40,30
""",
}


def write_season(folder, **tables):
    """The tiny season as files. A keyword replaces a table's text, or edits it with (old, new)."""
    return write_edited(folder, TINY, tables)


def tiny_tables():
    return {name: pd.read_csv(io.StringIO(text), dtype=str) for name, text in TINY.items()}


def shared_season(name):
    if not (folder := SHARED / "seasons" / name).is_dir():
        pytest.skip(f"The reference season {name} is not here.")
    return folder


def clock(minute):
    return f"{minute % 1440 // 60:02}:{minute % 60:02}"


def minute(text):
    return int(text[:2]) * 60 + int(text[3:])


def random_tables(seed, count=14):
    """Around midnight and a leap day, with fortnights, terminals, closures and turnarounds."""
    draw, series, ties = random.Random(seed), [], []
    for number in range(count):
        first = date(2024, 2, 17) + timedelta(draw.randint(0, 10))
        priority, leaves = draw.choice([*CLASSES, "other", ""]), 1400 + draw.randint(0, 70)
        row = {
            "series_id": f"S{number:02}",
            "operator": draw.choice(["XA", "XB"]),
            "origin": draw.choice(["AAA", "BBB", "BBB", ""]),
            "destination": draw.choice(["AAA", "BBB"]),
            "block_min": draw.choice([0, 10, 22]),
            "first_date": str(first),
            "last_date": str(first + timedelta(draw.randint(13, 20))),
            "days": draw.choice(["1234567", "1234567", "0004500", "1030507"]),
            "every_weeks": draw.choice(["", "", "2"]),
            "passengers": draw.choice([0, 60, 150]),
            "origin_terminal": draw.choice(["T1", "T2"]),
            "destination_terminal": draw.choice(["T1", "X"]),
            "max_early_min": draw.choice(["", "", "0", "12"]),
            "max_late_min": draw.choice(["", "", "40"]),
        }
        before = series[-1] if series and draw.random() < 0.45 else None
        if before:
            ground = draw.choice([5, 15])
            leaves = minute(before["departure"]) + before["block_min"] + ground
            row["origin"] = before["destination"]
            priority = (
                "other" if priority == "changed" or before["historic_departure"] else priority
            )
            is_free = {priority, before["priority"]}.isdisjoint(CLASSES[:2])
            ties.append(
                {
                    "inbound": before["series_id"],
                    "outbound": row["series_id"],
                    "ground_min": ground,
                    "min_ground_min": draw.choice([3, 10, 30]),
                    "max_ground_min": draw.choice(["", "10", "22"]),
                    "together": int(
                        is_free and priority == before["priority"] and draw.random() < 0.7
                    ),
                }
            )
        held = clock(leaves + draw.choice([-20, -10, 15])) if priority == "changed" else ""
        row |= {"departure": clock(leaves), "priority": priority, "historic_departure": held}
        series.append(row)
    later = {"first_date": "2024-03-09", "last_date": "2024-03-16"}
    limits = [
        {"airport": "AAA", "kind": "movement", "per_min": 30, "every_min": 10, "capacity": 4},
        {"airport": "AAA", "kind": "arrival", "per_min": 10, "capacity": draw.randint(1, 2)},
        {"airport": "BBB", "kind": "departure", "per_min": 15, "every_min": 5, "capacity": 2},
        {"airport": "BBB", "kind": "departure", "per_min": 15, "every_min": 5, "capacity": 1}
        | {"days": "0004000", "start_time": "23:40", "end_time": "00:10"},
        {"airport": "BBB", "kind": "movement", "per_min": 20, "every_min": 10, "capacity": 280}
        | {"unit": "passengers", "terminal": "T*"},
        {"airport": "BBB", "kind": "arrival", "per_min": 5, "capacity": 0, "start_time": "23:45"}
        | {"first_date": "2024-02-29", "last_date": "2024-02-29"},
    ]
    tables = {"series": [*series, series[0] | later], "limits": limits, "turnarounds": ties}
    return {name: rows for name, rows in tables.items() if rows}


def write_tables(tables, folder):
    folder.mkdir(parents=True, exist_ok=True)
    for name, rows in tables.items():
        pd.DataFrame(rows, dtype=object).to_csv(folder / f"{name}.csv", index=False)
    return folder


class SeasonOracle:
    """An answer gives a series its displacement in minutes, or None if it is refused."""

    def __init__(self, tables, window=30, priorities=True):
        self.series = {row["series_id"]: row for row in tables["series"]}
        self.limits, self.ties = tables["limits"], tables.get("turnarounds", [])
        self.window, self.dates = window, defaultdict(set)
        self.priority = {
            key: (priorities and row["priority"]) or "other" for key, row in self.series.items()
        }
        for row in tables["series"]:
            first, last = (date.fromisoformat(row[end]) for end in ("first_date", "last_date"))
            for since in range((last - first).days + 1):
                day = first + timedelta(since)
                if str(day.isoweekday()) in row["days"] and not since // 7 % int(
                    row["every_weeks"] or 1
                ):
                    self.dates[row["series_id"]].add(day)

    def historic(self, key):
        row = self.series[key]
        if self.priority[key] != "changed":
            return 0
        return (minute(row["historic_departure"]) - minute(row["departure"]) + 720) % 1440 - 720

    def options(self, key):
        row, held = self.series[key], self.historic(key)
        if self.priority[key] in CLASSES[:2]:
            return list(range(min(held, 0), max(held, 0) + 1, 5))
        early, late = (int(row[name] or self.window) for name in ("max_early_min", "max_late_min"))
        return [None, *(moved for moved in range(-early, late + 1) if moved % 5 == 0)]

    def cost(self, key, moved):
        return len(self.dates[key]) * (1440 if moved is None else abs(moved))

    def loads(self, answers):
        """By the limit's row, and the window's start in minutes. The lower of two rows so holds."""
        loads = Counter()
        for key, moved in answers.items():
            for number, limit in enumerate(self.limits if moved is not None else []):
                for at in self._counted_times(key, moved, limit):
                    for start in range(at - limit["per_min"] + 5, at + 1, 5):
                        is_people = limit.get("unit") == "passengers"
                        size = self.series[key]["passengers"] if is_people else 1
                        loads[number, start] += size * self._starts_a_window(limit, start)
        return +loads

    def _counted_times(self, key, moved, limit):
        row = self.series[key]
        for kind, end, after in (
            ("departure", "origin", 0),
            ("arrival", "destination", row["block_min"]),
        ):
            is_here = row[end] == limit["airport"] and limit["kind"] in (kind, "movement")
            if is_here and fnmatchcase(row[f"{end}_terminal"], limit.get("terminal", "*")):
                for day in self.dates[key]:
                    yield (
                        (1440 * day.toordinal() + minute(row["departure"]) + after + moved) // 5 * 5
                    )

    @staticmethod
    def _starts_a_window(limit, start):
        day, at = date.fromordinal(start // 1440), start % 1440
        first, end = (
            minute(limit.get("start_time", "00:00")),
            minute(limit.get("end_time", "24:00")),
        )
        return (
            at % limit.get("every_min", limit["per_min"]) == 0
            and (first <= at < end if first < end else at >= first or at < end)
            and limit.get("first_date", "0") <= str(day) <= limit.get("last_date", "9")
            and str(day.isoweekday()) in limit.get("days", "1234567")
        )

    @staticmethod
    def keeps(tie, lands, leaves):
        if lands is None or leaves is None:
            return lands == leaves or not tie["together"]
        ground, most = tie["ground_min"], int(tie["max_ground_min"] or 10**6)
        return min(ground, tie["min_ground_min"]) <= ground + leaves - lands <= max(ground, most)

    def room(self, name, answers):
        """What each window leaves for this class, around the answers of the classes before it."""
        rank = {key: CLASSES.index(self.priority[key]) for key in self.series}
        taken = self.loads({key: answers[key] for key in rank if rank[key] < CLASSES.index(name)})
        rights = self.loads({key: self.historic(key) for key in rank if rank[key] < 2})

        def room_in(window):
            most = max(self.limits[window[0]]["capacity"], rights[window] * (name in CLASSES[:2]))
            return max(most - taken[window], 0)

        return room_in

    def holds(self, name, answers):
        """Whether this class fits, and keeps its turnarounds with itself and those before."""
        own = {key: answers[key] for key in self.series if self.priority[key] == name}
        room_in, rank = self.room(name, answers), CLASSES.index(name)
        ties = [tie for tie in self.ties if self._rank_of(tie) == rank]
        return (
            all(moved in self.options(key) for key, moved in own.items())
            and all(load <= room_in(window) for window, load in self.loads(own).items())
            and all(self.keeps(t, answers[t["inbound"]], answers[t["outbound"]]) for t in ties)
        )

    def _rank_of(self, tie):
        return max(CLASSES.index(self.priority[tie[end]]) for end in ("inbound", "outbound"))

    def least_cost(self, name, answers):
        own = [key for key in self.series if self.priority[key] == name]
        columns = [(key, moved) for key in own for moved in self.options(key)]
        if not columns:
            return 0
        rows, most, room_in = defaultdict(dict), {}, self.room(name, answers)
        for column, (key, moved) in enumerate(columns):
            rows[key][column], most[key] = 1, 1
            for window, load in self.loads({key: moved}).items():
                rows[window][column], most[window] = load, room_in(window)
        for tie in [tie for tie in self.ties if self._rank_of(tie) == CLASSES.index(name)]:
            inbound, outbound = (
                [(n, moved) for n, (key, moved) in enumerate(columns) if key == tie[end]]
                or [(None, answers[tie[end]])]
                for end in ("inbound", "outbound")
            )
            for one, lands in inbound:
                for other, leaves in outbound:
                    if not self.keeps(tie, lands, leaves):
                        clash = dict.fromkeys({one, other} - {None}, 1)
                        rows["tie", len(rows)], most["tie", len(most)] = clash, len(clash) - 1
        matrix = dok_array((len(rows), len(columns)))
        for number, entries in enumerate(rows.values()):
            for column, value in entries.items():
                matrix[number, column] = value
        found = milp(
            [self.cost(*column) for column in columns],
            constraints=LinearConstraint(
                matrix, [int(r in own) for r in rows], [most[r] for r in rows]
            ),
            integrality=np.ones(len(columns)),
            bounds=Bounds(0, 1),
            options={"mip_rel_gap": 0},
        )
        return round(found.fun)


def answers_of(allocation):
    rows = allocation[["series_id", "displacement_min"]].to_numpy()
    return {key: None if pd.isna(moved) else int(moved) for key, moved in rows}
