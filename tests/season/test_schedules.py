"""Seasons from timetables, and from tables of dated flights."""

import datetime

import pytest

import sectorwise as api
from tests.importers.test_layouts import leg, ssim
from tests.support.days import sample
from tests.support.season_flights import flights_of

COLUMNS = ["series_id", "departure", "block_min", "first_date", "last_date", "days"]
SIROS = """Importante: Horários em UTC
Cód. Empresa;Empresa;Nº Voo;Equip.;Seg;Ter;Qua;Qui;Sex;Sáb;Dom;Quant. Assentos;Início Operação;\
Fim Operação;Cód. Origem;Cód Destino;Horário Partida;Horário Chegada;Codeshare
ZZX;Zê;1003;B738;1;0;3;0;0;0;0;186;2026-03-29;2026-04-24;SBGR;SBPA;23:10;00:55;QQ/1
"""


@pytest.fixture
def read(tmp_path):
    def run(content, name="in.csv", **options):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        options = {"capacity_share": 1, "replace": True} | options
        return api.import_season(tmp_path / name, out=tmp_path / "season", **options)

    return run


def rows_of(done):
    return [" ".join(map(str, row)) for row in done.season.series[COLUMNS].to_numpy()]


@pytest.mark.parametrize("encoding", ["utf-8-sig", "latin-1"])
def test_siros(read, tmp_path, encoding):
    (tmp_path / "limits.csv").write_text("airport,kind,per_min,capacity\nGRU,movement,60,9\n")
    done = read(SIROS.encode(encoding), limits=tmp_path / "limits.csv", capacity_share=None)
    assert rows_of(done) == ["ZZX1003 23:10 105 2026-03-30 2026-04-22 1030000"]
    assert done.season.series[["origin", "passengers"]].to_numpy().tolist() == [["GRU", 186]]


def test_siros_gives_a_day_the_flights_of_its_weekday(tmp_path):
    how = api.Importing(capacity_share=1, date=datetime.date(2026, 4, 8))
    file = sample("cases/weekday-columns/siros.csv")
    day = api.import_day("schedule", file, out=tmp_path / "day", importing=how).day
    assert day.flights["flight_id"].tolist() == ["ZZX1001", "ZZX1003", "ZZX1005"]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        (
            "oag.csv",
            "carrier,fltno,depapt,arrapt,deptim,arrtim,days,efffrom,effto\n"
            "QQ,1,VIE,CDG,0130,0330,1,2024-03-18,2024-04-08\n",
        ),
        (
            "in.ssim",
            ssim(
                "L",
                leg(1, "VIE CDG", "0130 +0100 0330 +0100", days="1      ", period="18MAR2408APR24"),
            ),
        ),
    ],
)
def test_a_local_time_is_two_series_across_a_change_of_the_clocks(read, name, text):
    done = read(text, name)
    assert rows_of(done) == [
        "QQ1-1 00:30 120 2024-03-18 2024-03-25 1000000",
        "QQ1-2 23:30 120 2024-03-31 2024-04-07 0000007",
    ]
    assert done.account.flights_read == 1


def test_an_open_period_needs_a_season(read):
    times = "0900 +0100 1100 +0100"
    text = ssim("U", leg(1, "VIE CDG", times, period="01MAR2400XXX00", days="    5  ", p36="2"))
    with pytest.raises(api.InputError, match=r"(?s)row 4: its period is open.*--season"):
        read(text)
    assert rows_of(read(text, season="S24")) == ["QQ1 09:00 120 2024-04-12 2024-10-25 0000500"]


def test_ssims_later_legs_are_not_shifted_twice(read, tmp_path):
    file = sample("cases/ssim-second-leg/season.ssim")
    season = read(file.read_bytes()).season
    assert {of for of in flights_of(season) if "03-15" in of} == {
        "QQ10 FRA-ATH 2024-03-15 00:30",
        "QQ20 LIS-MAD 2024-03-15 21:50",
        "QQ40 AMS-ZRH 2024-03-15 09:00",
    }
    assert season.turnarounds["ground_min"].tolist() == [80, 70, 85]
    assert set(season.series["passengers"]) == {150}
    how = api.Importing(capacity_share=1, date=datetime.date(2024, 3, 15))
    day = api.import_day("schedule", file, out=tmp_path / "day", importing=how).day
    assert sorted(day.flights["flight_id"]) == ["QQ10", "QQ20", "QQ40"]


def test_series_and_turnarounds_are_found_in_the_on_time_table(read):
    rows = ["FlightDate,UniqueCarrier,FlightNum,TailNum,Origin,Dest,CRSDepTime,CRSArrTime,TaxiOut"]
    for day in (1, 8, 15, 22):
        rows += [
            f"2008-03-{day:02},QQ,1,N{day},JFK,ORD,800,930,25",
            f"2008-03-{day:02},QQ,2,N{day},ORD,DEN,1015,1145,25",
            f"2008-03-{day:02},QQ,3,N{day**2},DEN,LAX,1230,1400,25",
        ]
    done = read("\n".join(rows))
    assert rows_of(done)[:2] == [
        "QQ1-1 13:00 150 2008-03-01 2008-03-08 0000060",
        "QQ1-2 12:00 150 2008-03-15 2008-03-22 0000060",
    ]
    assert done.season.turnarounds.iloc[:, :3].to_numpy().tolist() == [
        ["QQ1-1", "QQ2-1", 45],
        ["QQ1-2", "QQ2-2", 45],
    ]
