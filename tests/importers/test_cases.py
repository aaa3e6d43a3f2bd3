"""The reference samples' cases: each folder has a command, and what is right in expected.json."""

import json
import re
import shlex

import pandas as pd
import pytest
from typer.testing import CliRunner

from sectorwise import InputError, read_day
from sectorwise.cli.main import app
from tests.support.days import SHARED

CASES = SHARED / "samples" / "cases"
NAMES = sorted(file.parent.name for file in CASES.glob("*/expected.json"))
NOT_CHECKS = {"layout_of", "today", "right", "later_by_at_most_min", "or_a_message_matching"}


class Checks:
    """A method for each key of expected.json, so that a new key fails until it has one."""

    def __init__(self, day, expected):
        self.day, self.slack = day, pd.Timedelta(minutes=expected.get("later_by_at_most_min", 0))

    def flight(self, key):
        """By its id, or else a part of it, with its requested route."""
        flights = self.day.flights
        found = flights[flights["flight_id"] == key]
        if found.empty:
            found = flights[flights["flight_id"].str.contains(key, regex=False)]
        assert len(found) == 1, f"{key} is {len(found)} of {flights['flight_id'].tolist()}"
        route = self.day.routes.set_index("route_id").loc[found["route_id"].item()]
        return found.iloc[0].to_dict() | route.to_dict()

    def crossings(self, route_ids):
        crossings = self.day.crossings
        return crossings[crossings["route_id"].isin(route_ids)].sort_values("entry_min")

    def flights(self, count):
        assert len(self.day.flights) == count

    def departures(self, times):
        for key, time in times.items():
            later = self.flight(key)["departure"] - pd.Timestamp(time, tz="UTC")
            assert pd.Timedelta(0) <= later <= self.slack, key

    def duration_min(self, minutes):
        assert {key: self.flight(key)["duration_min"] for key in minutes} == minutes

    def lands_no_later_than(self, times):
        for key, time in times.items():
            flight = self.flight(key)
            landing = flight["departure"] + pd.Timedelta(minutes=flight["duration_min"])
            assert landing <= pd.Timestamp(time, tz="UTC"), key

    def first_sector(self, sectors):
        for key, sector in sectors.items():
            first = self.crossings([self.flight(key)["route_id"]]).head(1)
            assert first[["sector", "entry_min"]].to_numpy().tolist() == [[sector, 0]], key

    def entries(self, counts):
        entered = self.day.flights[["route_id"]].merge(self.day.crossings)["sector"]
        assert {sector: (entered == sector).sum() for sector in counts} == counts

    def enters(self, sectors):
        for key, names in sectors.items():
            assert set(names) <= set(self.crossings([self.flight(key)["route_id"]])["sector"]), key

    def never_enters(self, sectors):
        group = ["origin", "destination", "aircraft_type"]
        for key, names in sectors.items():
            own = self.day.routes.merge(pd.DataFrame([self.flight(key)])[group])
            assert len(own) > 0
            assert set(names).isdisjoint(self.crossings(own["route_id"])["sector"]), key

    def burns_more_than(self, pairs):
        for one, other in pairs.items():
            assert self.flight(one)["fuel_kg"] > self.flight(other)["fuel_kg"], one

    def burns_the_same_as(self, pairs):
        for one, other in pairs.items():
            assert self.flight(one)["fuel_kg"] == self.flight(other)["fuel_kg"], one

    def never_burns_as(self, pairs):
        for one, other in pairs.items():
            models = (self.flight(key)["fuel_estimated_as"] for key in (one, other))
            assert len(set(models)) == 2, one


@pytest.mark.skipif(not CASES.is_dir(), reason="the reference samples are not present")
@pytest.mark.parametrize("name", NAMES or ["absent"])
def test_case(name, tmp_path, monkeypatch):
    monkeypatch.chdir(CASES / name)
    expected = json.loads((CASES / name / "expected.json").read_text(encoding="utf-8"))
    words = shlex.split((CASES / name / "command").read_text(encoding="utf-8"))
    done = CliRunner().invoke(app, [str(tmp_path) if word == "DAY" else word for word in words])
    allowed = expected.get("or_a_message_matching")
    if isinstance(done.exception, InputError):
        assert allowed, done.exception
        assert re.search(allowed, str(done.exception)), done.exception
        return
    assert done.exit_code == 0, (done.exception, done.output)
    warnings = json.loads((tmp_path / "import.json").read_text(encoding="utf-8"))["warnings"]
    if allowed and re.search(allowed, "\n".join(warnings)):
        return
    checks = Checks(read_day(tmp_path), expected)
    for key in sorted(expected.keys() - NOT_CHECKS):
        getattr(checks, key)(expected[key])
