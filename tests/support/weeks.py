"""Days that follow each other, with flights in the air at midnight."""

import pandas as pd

from sectorwise import day_from_frames

FRIDAY = pd.Timestamp("2017-09-01T00:00Z")


def night_day(number, *flights, capacity=1, name=None, **tables):
    """A flight is (id, its time, whether it flies out or back, registration).

    It enters NORTH 40 minutes after take-off, which takes `capacity` flights an hour from this
    day's midnight until 03:00 of the next. The route ids are the same every day.
    """
    midnight = FRIDAY + pd.Timedelta(days=number)
    ends = {"out": ("EHAM", "EDDF"), "back": ("EDDF", "EHAM")}
    rows = [
        (flight_id, *ends[way], "A320", midnight + pd.Timedelta(f"{time}:00"), way, registration)
        for flight_id, time, way, registration in flights
    ]
    columns = ["flight_id", "origin", "destination", "aircraft_type", "departure", "route_id"]
    routes = pd.DataFrame([(way, *ends[way]) for way in ends], columns=["route_id", *columns[1:3]])
    period = {"start": [midnight], "end": [midnight + pd.Timedelta(hours=27)]}
    frames = {
        "flights": pd.DataFrame(rows, columns=[*columns, "registration"]).assign(operator="XB"),
        "routes": routes.assign(aircraft_type="A320", duration_min=60),
        "crossings": pd.DataFrame({"route_id": list(ends), "sector": "NORTH", "entry_min": 40}),
        "capacities": pd.DataFrame(period).assign(
            location="NORTH", kind="sector", capacity=capacity
        ),
    }
    return day_from_frames(**frames | tables, name=name or f"day-{number}")


def usual_day(number, last="23:50", **options):
    """Its first flight asks for the very hour that the last of the day before is in."""
    flights = ("F1", "00:10", "out", ""), ("F2", "12:00", "out", ""), ("F3", last, "out", "")
    return night_day(number, *flights, **options)


def busiest_hour(runs):
    """The most entries into NORTH in one clock hour, when the runs' own flights fly together."""
    own = [
        run.plan[run.plan["flight_id"].isin(run.day.flights.query("carried != 1")["flight_id"])]
        for run in runs
    ]
    entries = pd.concat(own)["departure"] + pd.Timedelta(minutes=40)
    return entries.dt.floor("h").value_counts().max()
