import unicodedata
from dataclasses import replace

import pandas as pd
import pytest

from airday.files.day_files import day_from_frames, read_day, write_day
from airday.what_if.editing import edited_day

WHOLE, PARTED = (unicodedata.normalize(form, "Genève") for form in ("NFC", "NFD"))


def day_with(crossed, *limited, outlined=WHOLE):
    route = {"route_id": ["R"], "origin": "A", "destination": "B", "aircraft_type": "A320"}
    outline = {"properties": {"sector": outlined}, "geometry": {"coordinates": []}}
    return day_from_frames(
        flights=pd.DataFrame(route).assign(flight_id=crossed, departure="2025-06-27T06:00Z"),
        routes=pd.DataFrame(route).assign(duration_min=60),
        crossings=pd.DataFrame({"route_id": ["R"], "sector": crossed, "entry_min": 5}),
        capacities=pd.DataFrame({"location": limited}).assign(
            kind="sector", start="2025-06-27T00:00Z", end="2025-06-28T00:00Z", capacity=7
        ),
        sectors={"features": [outline]},
    )


@pytest.mark.parametrize("forms", [(PARTED, WHOLE), (WHOLE, PARTED), (PARTED, PARTED)])
def test_tables_meet_in_one_form_and_the_day_keeps_its_id(tmp_path, forms):
    day = day_with(*forms)
    [crossed], [limited] = day.crossings["sector"], day.capacities["location"]
    assert crossed == limited == day.sectors["features"][0]["properties"]["sector"]
    assert day.warnings == ()
    as_given = replace(
        day,
        crossings=day.crossings.assign(sector=forms[0]),
        capacities=day.capacities.assign(location=forms[1]),
    )
    write_day(day, tmp_path)
    assert day.day_id == as_given.day_id == read_day(tmp_path).day_id
    assert day.day_id != day_with(WHOLE, WHOLE).day_id


def test_a_day_with_a_capacity_under_each_form_still_opens():
    day = day_with(PARTED, PARTED, WHOLE)
    assert set(day.capacities["location"]) == {WHOLE, PARTED}
    assert any("Unicode form" in warning for warning in day.warnings)


@pytest.mark.parametrize("forms", [(PARTED, PARTED), (WHOLE, WHOLE), (PARTED, WHOLE)])
@pytest.mark.parametrize("name", [WHOLE, PARTED])
def test_a_what_if_finds_names_in_either_form(tmp_path, forms, name):
    entries = [{"location": name, "set": 4}, {"location": name[:-1] + "*", "scale": 0.5}]
    what_if = {"capacity": entries, "flights": {"pin": [name]}}
    day = edited_day(day_with(*forms), what_if, "w.toml", 0)
    assert (day.capacities["capacity"].tolist(), day.flights["pinned"].tolist()) == ([2], [1])
    write_day(day, tmp_path)
    assert read_day(tmp_path).day_id == day.day_id
