"""Slot messages: from airlines' requests to a season, and from its run to the replies."""

import datetime
import random
import zipfile

import pytest
from typer.testing import CliRunner

import sectorwise as api
from airday.season.periods import periods_of
from sectorwise.cli.main import app
from tests.support.season_flights import flights_of

pytestmark = pytest.mark.usefixtures("home")
LIMITS = "airport,kind,per_min,capacity\nVIE,arrival,10,1\nVIE,departure,10,1\n"


def message(*lines, airport="VIE", season="S25", kind="SCR"):
    """Its first data line is line 6."""
    return "\n".join([kind, "/", season, "12FEB", airport, *lines, ""])


@pytest.fixture
def read(tmp_path):
    def run(*texts, **options):
        (tmp_path / "in.txt").write_text("".join(texts))
        (tmp_path / "limits.csv").write_text(LIMITS)
        options = {"limits": tmp_path / "limits.csv", "replace": True} | options
        return api.import_season(tmp_path / "in.txt", out=tmp_path / "season", **options)

    return run


@pytest.mark.parametrize(
    ("season", "line", "flights"),
    [
        (
            "S25",
            "NQQ101 QQ102 07APR14APR 1000000 180320 LISMAD2140 05301OSL JJ",
            "QQ101 -VIE 2025-04-07 21:40, QQ101 -VIE 2025-04-14 21:40, "
            "QQ102 VIE- 2025-04-08 05:30, QQ102 VIE- 2025-04-15 05:30",
        ),
        (
            "S25",
            "N QQ304 02APR30APR 0030000 076E75 0910CPHARN C2",
            "QQ304 VIE- 2025-04-02 09:10, QQ304 VIE- 2025-04-16 09:10, QQ304 VIE- 2025-04-30 09:10",
        ),
        (
            "S25",
            "NQQ007 QQ008 14JUN 000752 CGN2400 01001CGN FF",
            "QQ7 -VIE 2025-06-15 00:00, QQ8 VIE- 2025-06-15 01:00",
        ),
        (
            "W25",
            "N QQ1A 28DEC04JAN 0000007 180320 0000OSL J",
            "QQ1A VIE- 2025-12-28 00:00, QQ1A VIE- 2026-01-04 00:00",
        ),
        ("W23", "NQQ1 29FEB 180320 OSL1200 J", "QQ1 -VIE 2024-02-29 12:00"),
    ],
)
def test_a_line_has_its_dates(read, season, line, flights):
    assert flights_of(read(message(line, season=season)).season) == set(flights.split(", "))


def test_two_airports_messages_make_one_series(read):
    done = read(
        "From: slots@example.org\n\n",
        message("NQQ101 QQ102 08APR15APR 0200000 180320 MAD0140 05301OSL JJ", "/ TA.3 RE.X/"),
        message("N QQ101 07APR21APR 1000000 180320 2300VIE J / TD.4S/", "GI BYE", airport="MAD"),
    )
    series = done.season.series.set_index("series_id")
    columns = ["origin", "destination", "block_min", "first_date", "last_date"]
    assert series.loc["QQ101-1", columns].tolist() == [
        "MAD",
        "VIE",
        160,
        "2025-04-07",
        "2025-04-14",
    ]
    assert series.loc["QQ101-2", columns].tolist() == ["MAD", "", 0, "2025-04-21", "2025-04-21"]
    assert series.loc["QQ101-1", ["origin_terminal", "destination_terminal"]].tolist() == [
        "4S",
        "3",
    ]
    assert done.season.turnarounds.iloc[:, :3].to_numpy().tolist() == [["QQ101-1", "QQ102", 1670]]
    assert (done.account.flights_kept, done.notes["row"].tolist()) == (3, [15])
    assert "Ignored: the elements RE." in str(done.account)


def test_action_codes_give_the_classes(read):
    lines = [f"{a} QQ{n} 07APR 180320 1000OSL J" for n, a in enumerate("FNBVYKO", start=1)]
    series = read(message(*lines)).season.series
    assert series["priority"].tolist() == [
        *("historic", "other", "new_entrant", "new_entrant", "other", "historic", "other")
    ]


def test_a_change_has_rights_on_the_dates_that_it_held(read):
    done = read(
        message("F QQ1 07APR28APR 1000000 180320 2350OSL J"),
        message(
            "C QQ1 14APR21APR 1000000 180320 2350OSL J",
            "R QQ1 15APR22APR 0230000 180320 0010OSL J",
            "D QQ1 28APR 180320 2350OSL J",
        ),
    )
    columns = ["first_date", "last_date", "departure", "priority", "historic_departure"]
    assert done.season.series[columns].to_numpy().tolist() == [
        ["2025-04-07", "2025-04-07", "23:50", "historic", ""],
        ["2025-04-15", "2025-04-22", "00:10", "changed", "23:50"],
        ["2025-04-16", "2025-04-16", "00:10", "other", ""],
    ]


@pytest.mark.parametrize(
    ("line", "said"),
    [
        ("N QQ1 31APR 180320 1000OSL J", "'31APR' is no date of S25. Write it like"),
        ("N QQ1 07APR28APR 180320 1000OSL J", "'180320' stands in place of the days"),
        ("N QQ1 07APR08APR 0000060 180320 1000OSL J", "no date of the period .* Correct"),
        ("N QQ1 28APR07APR 1000000 180320 1000OSL J", "the period ends before it begins"),
        ("N QQ1 07APR 180320 2460OSL J", "'2460' is not a time"),
        ("N QQ1 07APR 180320 1000OSL", "the line ends before the service type"),
        ("NQQ1 QQ2 07APR 180320 OSL2200 0600OSL JJ", "the aircraft leaves before .* nights"),
        ("Q QQ1 07APR 180320 1000OSL J", "'Q' is no action code"),
        ("C QQ1 07APR 180320 1000OSL J", "no request follows"),
        ("R QQ1 07APR 180320 1000OSL J", "no C line before"),
    ],
)
def test_a_broken_line_gets_its_number_and_remedy(read, tmp_path, line, said):
    with pytest.raises(api.InputError, match=f"in.txt, line 7: {said}"):
        read(message("N QQ9 07APR 180320 1000OSL J", line))
    assert not (tmp_path / "season").exists()


def test_lines_outside_a_message_are_not_lost_in_silence(read):
    line = "N QQ9 07APR 180320 1000OSL J"
    with pytest.raises(api.InputError, match="line 1: no message begins here"):
        read(line)
    assert "after SI or GI: 8." in read(message(line, "SI THANKS", line)).account.warnings[0]


def test_derived_limits_are_labelled(read):
    lines = [f"N QQ{n} 07APR 180320 10{n}0VIE J" for n in range(4)]
    done = read(message(*lines, airport="OSL"), capacity_share=0.5)
    assert done.season.limits.set_index("airport")["capacity"]["OSL"] == 2
    assert api.read_season(done.folder).derived_limits.startswith("Some limits are derived")


def test_periods_hold_just_their_dates():
    draw = random.Random(0)
    for _ in range(200):
        days = frozenset(draw.sample(range(20_000, 20_030), draw.randint(1, 30)))
        assert sorted(day for of in periods_of(days) for day in of.days()) == sorted(days)


CROWDED = (
    message(
        "FQQ001 QQ002 07APR28APR 1000000 180320 MAD2355 05301OSL JJ",
        "NXY003 XY004 07APR28APR 1000000 180320 LIS2355 05301LIS JJ2",
        "C QQ005 08APR 180320 0600CPH J",
        "R QQ005 08APR 180320 0535CPH J",
        "C QQ006 08APR 180320 0900CPH J",
        "R QQ006 08APR 180320 1000CPH J",
    ),
    message("N XY009 28DEC04JAN 0000007 180320 1000OSL J", season="W25"),
    message("NXY004 08APR22APR 0200000 180320 VIE0900 J2", airport="LIS"),
)


def allocated_flights(run):
    moved = run.allocation.set_index("series_id")["displacement_min"].dropna()
    return flights_of(run.season, moved.to_dict())


@pytest.mark.slow
def test_our_reply_imports_to_the_allocated_times(read, tmp_path):
    run = api.solve_season(read(*CROWDED).season)
    api.export(run, tmp_path / "replies.scr")
    text = (tmp_path / "replies.scr").read_text()
    for lines in (
        "KQQ001 QQ002 07APR28APR 1000000 180320 MAD2355 05301OSL JJ",
        "UXY003 XY004 07APR21APR 1000000 180320 LIS2355 05301LIS JJ2\n/ CA.R010 CD.R010/\n"
        "OXY003 XY004 07APR21APR 1000000 180320 LIS2400 05251LIS JJ2",
        "H QQ005 08APR 180320 0600CPH J\nU QQ005 08APR 180320 0535CPH J\n/ CD.R010/\nO QQ005",
        "X QQ006 08APR 180320 0900CPH J\nK QQ006 08APR 180320 1000CPH J",
    ):
        assert f"\n{lines}" in text
    assert flights_of(read(text).season) == allocated_flights(run)
    assert flights_of(read(*CROWDED, text).season) == allocated_flights(run)

    alone = api.solve_season(run.season, method="by-airport")
    api.export(alone, tmp_path / "alone.scr", airport="VIE")
    assert "\nOXY003 XY004 " in (tmp_path / "alone.scr").read_text()

    api.export(run, tmp_path / "some.zip", airport="LOWW", operator="XY")
    with zipfile.ZipFile(tmp_path / "some.zip") as archive:
        assert archive.namelist() == ["VIE-XY-S25.scr", "VIE-XY-W25.scr"]
    with pytest.raises(api.InputError, match="no airport 'VIX'"):
        api.export(run, tmp_path / "none.scr", airport="VIX")


@pytest.mark.slow
def test_a_networks_replies_import_and_a_date_is_planned(read, tmp_path):
    run = api.solve_season(api.example_season(300), rules=api.SeasonRules(window_min=5))
    assert run.summary.refused_series > 0 < run.summary.displaced_series
    api.export(run, tmp_path / "replies.scr")
    flown = allocated_flights(run)
    # The replies have IATA's codes, and a season spells its airports as its limits do.
    codes = sorted({*run.season.series["origin"], *run.season.series["destination"]})
    limits = tmp_path / "icao.csv"
    limits.write_text("\n".join([LIMITS.split()[0], *(f"{code},movement,60,99" for code in codes)]))
    again = read((tmp_path / "replies.scr").read_text(), limits=limits)
    assert flights_of(again.season) == flown

    date = datetime.date.fromisoformat(run.season.series["last_date"].max())
    words = ["season", "day", str(run.folder), str(date), "--out", str(tmp_path / "day.csv")]
    assert CliRunner().invoke(app, words, catch_exceptions=False).exit_code == 0
    (tmp_path / "sky.geojson").write_text(
        '{"features": [{"properties": {"sector": "ALL", "min_fl": 0, "max_fl": 999}, "geometry": '
        '{"type": "Polygon", "coordinates": [[[-30, 20], [50, 20], [50, 75], [-30, 75]]]}}]}'
    )
    how = api.Importing(airspace=tmp_path / "sky.geojson", capacity_share=0.9)
    day = api.import_day("schedule", tmp_path / "day.csv", out=tmp_path / "day", importing=how).day
    taxi = datetime.timedelta(minutes=12)
    imported = {f"{of.flight_id} {of.departure - taxi:%H:%M}" for of in day.flights.itertuples()}
    assert imported == {f"{of.split()[0]} {of[-5:]}" for of in flown if str(date) in of}
    assert api.solve(day).feasible
