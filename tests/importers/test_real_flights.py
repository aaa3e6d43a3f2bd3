"""Which rows are flights, which airports their codes meant, and the checks of common sense."""

from datetime import date

import pytest

from sectorwise import InputError
from tests.support.sources import legs


@pytest.mark.parametrize(
    ("one", "other", "kept", "doubtful"),
    [
        ("09:00,,PHAAA", "09:05,,PHAAA", "A", 0),
        ("09:00,B738,", "09:00,B738,", "A", 0),
        ("09:00,B738,", "09:00,B738,PHAAA", "B", 0),
        ("09:00,B738,PHAAA", "09:00,B738,GAAAA", "AB", 0),
        ("09:00,B738,", "09:00,A320,", "AB", 0),
        ("09:00,,", "09:00,,", "AB", 1),
        ("09:00,B738,", "13:00,TRN,", "A", 0),
    ],
)
def test_two_rows_that_leave_together(schedule, one, other, kept, doubtful):
    rows = f"A,AMS,LHR,2024-07-01 08:00,{one}\nB,EHAM,EGLL,2024-07-01 08:00,{other}"
    done = schedule(f"flight,from,to,std,sta,type,tail\n{rows}")
    assert ("".join(legs(done.day)), sum(done.account.doubtful.values())) == (kept, doubtful)


@pytest.mark.parametrize(
    ("day", "codes", "icao"),
    [
        ("2019-04-05", "IST LTBA", "LTBA"),
        ("2019-04-06", "IST LTFM", "LTFM"),
        ("2019-04-06", "ISL", "LTBA"),
        ("2020-01-01", "BSL MLH EAP LFSB", "LFSB"),
        ("2020-01-01", "TSE NQZ", "UACC"),
        ("2008-04-18", "PFN KPFN", "KPFN"),
        ("2020-01-01", "PBI KPBI DJT KDJT", "KPBI"),
        ("2026-12-01", "PBI KPBI DJT KDJT", "KDJT"),
    ],
)
def test_codes_are_those_of_the_day_flown(schedule, day, codes, icao):
    rows = (f"{code},FRA,{code},{day} 08:00" for code in codes.split())
    flights = schedule("\n".join(["flight,from,to,std", *rows])).day.flights
    assert flights["destination"].tolist() == [icao] * len(codes.split())


def test_a_city_or_a_station_is_no_airport(schedule):
    rows = (f"FRA,{code},2024-07-01 08:00" for code in ("LON", "QQS", "LHR"))
    assert schedule("\n".join(["from,to,std", *rows])).account.flights_kept == 1


def table(headings, rows):
    return "\n".join([f"flight,{headings}", *(f"F{n},{row}" for n, row in enumerate(rows))])


MONDAY = {"date": date(2024, 7, 1)}


def test_impossible_speeds_are_estimated_or_refused(schedule):
    fast, slow, fine = "LHR,JFK,0900,1200", "LHR,CDG,0900,0850", "LHR,MAN,0900,1000"
    done = schedule(table("from,to,etd,eta", [fast, slow, fine, fine]), times="utc", **MONDAY)
    assert "row 2: EGLL to KJFK, 1,847 km/h" in done.account.warnings[0]
    assert [leg.split()[-1] for leg in legs(done.day).values()] == ["417", "37", "60", "60"]
    with pytest.raises(InputError, match=r"(?s)2 of 3 flights .* no aircraft has.*--times"):
        schedule(table("from,to,std,sta", [fast, slow, fine]), **MONDAY)
    unread = schedule(table("from,to,std,sta", [fast, slow]), columns={"arrival": ""}, **MONDAY)
    assert unread.account.warnings == ()


def test_local_times_are_noticed_by_their_durations(schedule):
    """Each speed is possible, but those going west are two hours quicker than those going east."""
    text = table("from,to,std,sta", ["LHR,FCO,0800,1135", "FCO,LHR,0800,0945"] * 2)
    with pytest.raises(InputError, match=r"(?s)fit another clock better.*Try --times local"):
        schedule(text, **MONDAY)
    assert "Try --times local" in schedule(text, times="utc", **MONDAY).account.warnings[0]
    assert schedule(text, times="local", **MONDAY).account.warnings == ()


def test_a_peak_at_local_night(schedule):
    text = table(
        "from,to,departure",
        [f"LAX,SFO,{7 + n // 6}:{n % 6}5" for n in range(36)],
    )
    with pytest.raises(
        InputError, match=r"(?s)30 of 36 flights leave between midnight.*--times local"
    ):
        schedule(text, **MONDAY)
    assert "row 2: KLAX to KSFO, 00:05" in schedule(text, times="utc", **MONDAY).account.warnings[0]
    assert schedule(text, times="local", **MONDAY).account.warnings == ()


def test_an_aircraft_in_two_places(schedule):
    rows = ["AMS,ATH,0800,PHAAA", "LIS,MAD,0900,PHAAA", "ATH,AMS,1300,PHAAA"]
    done = schedule(table("from,to,std,tail", rows), **MONDAY)
    assert "row 3: LPPT to LEMD, PHAAA has not landed from row 2" in done.account.warnings[0]
    assert done.account.doubtful == {"its aircraft is still on another flight": 1}
    one_tail = table("from,to,std,tail", [f"AMS,ATH,080{n},TBA" for n in range(6)])
    with pytest.raises(InputError, match=r"(?s)5 of 6 flights.*--column registration="):
        schedule(one_tail, **MONDAY)
