"""Tables and timetables as their publishers write them, and headings that nobody knows."""

import re
from datetime import date

import pandas as pd
import pytest

from airday.importers.schedule.layouts import LAYOUTS
from sectorwise import Importing, InputError, import_day, solve
from tests.support.commands import sectorwise
from tests.support.sources import legs

FRIDAY = date(2024, 3, 15)
# One flight, which leaves Newark at 14:30 UTC and lands at Chicago 140 minutes later.
TABLES = [
    (
        "nycflights13",
        "year,month,day,dep_time,sched_dep_time,dep_delay,arr_time,carrier,flight,origin,dest,air_time",
        "2024,3,15,NA,1030,NA,NA,QQ,7,EWR,ORD,140",
    ),
    (
        "the US on-time table",
        "YEAR,MONTH,DAY,AIRLINE,FLIGHT_NUMBER,ORIGIN_AIRPORT,DESTINATION_AIRPORT,"
        "SCHEDULED_DEPARTURE,DEPARTURE_TIME,DEPARTURE_DELAY,AIR_TIME",
        "2024,3,15,QQ,7,EWR,ORD,1030,1040,10,140",
    ),
    (
        "the US on-time table",
        "FL_DATE,AIRLINE,AIRLINE_CODE,FL_NUMBER,ORIGIN,DEST,CRS_DEP_TIME,DEP_TIME,AIR_TIME",
        "2024-03-15,Quick Air,QQ,7,EWR,ORD,1030,1040.0,140.0",
    ),
    (
        "the US on-time table",
        "MONTH,DAY_OF_MONTH,OP_UNIQUE_CARRIER,OP_CARRIER_FL_NUM,ORIGIN,DEST,CRS_DEP_TIME,AIR_TIME",
        "3,15,QQ,7,EWR,ORD,1030,140\n3,16,QQ,7,EWR,ORD,1030,140\n2,30,QQ,7,EWR,ORD,1030,140",
    ),
    (
        "OPDI's flight list",
        "id,adep,ades,adep_p,icao24,flt_id,first_seen,last_seen,dof,typecode,icao_operator",
        "91,KEWR,KORD,KTEB,a1b2c3,QQ7,2024-03-15 14:30:05,2024-03-15 16:50:00,2024-03-15,B738,QQQ\n"
        "92,KEWR,NA,NA,a1b2c4,QQ8,2024-03-15 14:30:05,2024-03-15 16:50:00,2024-03-15,B738,QQQ",
    ),
    (
        "OpenSky's flight list",
        "icao24,firstSeen,estDepartureAirport,lastSeen,estArrivalAirport,callsign",
        "a1b2c3,1710513000,KEWR,1710521400,KORD,QQ7     \na1b2c4,1710513000,,1710521400,KORD,QQ8",
    ),
    (
        "OpenSky's flight list",
        "icao24,firstseen,departure,lastseen,arrival,callsign,day",
        "a1b2c3,2024-03-15 14:30:00+00:00,KEWR,2024-03-15 16:50:00+00:00,KORD,QQ7,2024-03-15",
    ),
    (
        "an OAG timetable",
        "carrier,fltno,depapt,arrapt,deptim,arrtim,days,stops,inpacft,service,operating,efffrom,effto",
        "QQ,7,EWR,ORD,1030,1150,1 3 5,0,738,J,O,20240301,20240331\n"
        "QQ,7,EWR,DEN,1030,1450,1 3 5,1,738,J,O,20240301,20240331\n"
        "QQ,9,EWR,PHL,1030,1150,1234567,0,XYZ,U,,20240301,20240331",
    ),
    (
        "an OAG timetable",
        "Carrier Code,Flight No,Dep Airport Code,Arr Airport Code,Local Dep Time,Local Arr Time,"
        "Local Days Of Op,Effective From,Effective To",
        "QQ,7,EWR,ORD,1030,1150,5,15MAR24,15MAR24\nQQ,8,EWR,ORD,1230,1350,5,16MAR24,30MAR24",
    ),
    (
        "Brazil's SIROS",
        "Cód. Empresa;Nº Voo;Qui;Sex;Início Operação;Fim Operação;Cód. Origem;Cód Destino;"
        "Horário Partida;Horário Chegada",
        "QQ;7;0;5;2024-03-01;2024-03-31;KEWR;KORD;14:30;16:50\n"
        "QQ;8;4;0;2024-03-01;2024-03-31;KEWR;KORD;15:30;17:50",
    ),
    (
        "a flow manager's flight list",
        "ARCID;ADEP;ADES;EOBD;EOBT;ETOT;ETA",
        "QQ7;KEWR;KORD;240315;14:15;14:30E;16:50E",
    ),
    (
        "a flow manager's flight list",
        "ARCID;ADEP;ADES;EOBT;ETA",
        "QQ7;KEWR;KORD;15-14:30;16:50\nQQ8;KEWR;KORD;14-23:30;01:50",
    ),
]


@pytest.mark.parametrize(("layout", "headings", "rows"), TABLES)
def test_known_layouts(schedule, layout, headings, rows):
    done = schedule(f"{headings}\n{rows}", date=FRIDAY)
    [(flight_id, leg)] = legs(done.day).items()
    flown = "14:30 140"
    if re.search("sched_dep|SCHEDULED_DEP|CRS_DEP", headings):  # from the gate, with an air time
        flown = "14:42 140"
    elif re.search("deptim|Dep Time|Partida", headings):  # from gate to gate
        flown = "14:42 122"
    elif "EOBT;ETA" in headings:  # from the gate to the landing
        flown = "14:42 128"
    assert (flight_id[:3], leg) == ("QQ7", f"KEWR KORD 2024-03-15 {flown}")
    assert any(line.endswith(f"s.csv is {layout}.") for line in done.account.assumed)
    assert done.account.flights_read == len(rows.splitlines())


def test_every_layout_has_a_case():
    assert {layout.name for layout in LAYOUTS} == {name for name, *_ in TABLES}


def test_opdi_as_parquet(tmp_path):
    seen = pd.to_datetime(["2024-03-15 14:30:05", "2024-03-15 16:50:00"])
    rows = {"ADEP": ["KEWR", None], "ADES": "KORD", "FLT_ID": ["QQ7", None]}
    rows["track"] = [[{"lat": 40.7}], []]
    pd.DataFrame(rows | {"first_seen": seen[0], "last_seen": seen[1]}).to_parquet(
        tmp_path / "f.parquet"
    )
    done = import_day(
        "schedule",
        tmp_path / "f.parquet",
        out=tmp_path / "day",
        importing=Importing(capacity_share=1),
    )
    assert legs(done.day) == {"QQ7": "KEWR KORD 2024-03-15 14:30 140"}
    assert done.account.left_out == {"it has no origin": 1}


def leg(number, route, times, *, days="1234567", period="01MAR2431MAR24", leg_number=1, **marks):
    """A record of type 3. `marks` are further characters, by position."""
    origin, destination = route.split()
    leaves, here, lands, there = times.split()
    text = f"3 QQ {number:>4}01{leg_number:02}J{period}{days} {origin}{leaves * 2}{here}  "
    record = list(f"{text}{destination}{lands * 2}{there}  738".ljust(200))
    for position, mark in marks.items():
        record[int(position[1:]) - 1] = mark
    return "".join(record)


def ssim(mode, *records, end="\n"):
    head = ["1AIRLINE STANDARD SCHEDULE DATA SET", "0" * 200, f"2{mode}QQ  0008W23"]
    return end.join(record.ljust(200) for record in (*head, *records, "5 QQ"))


@pytest.mark.parametrize("end", ["\n", "\r\n", ""])
def test_ssim_in_local_time(schedule, end):
    text = ssim(
        "L",
        leg(1, "DEL DXB", "0130 +0530 0345 +0400", days="    5  "),
        leg(2, "EWR ORD", "1030 -0400 1150 -0500", period="01MAR2400XXX00", p36="2"),
        leg(3, "EWR ORD", "1130 -0400 1250 -0500", period="08MAR2400XXX00", p36="2"),
        leg(4, "EWR ORD", "1031 -0400 1150 -0500", p149="L"),
        leg(5, "EWR ORD", "1032 -0400 1150 -0500"),
        "4 QQ    50101J              AB050EWRORDZZ    2",
        # Thursday's flights, whose second legs are on Friday: one has its own days, and one not.
        leg(6, "LAX HNL", "2100 -0700 2345 -1000", days="   4   "),
        leg(6, "HNL NRT", "0100 -1000 0400 +0900", days="   4   ", leg_number=2),
        leg(7, "HNL ITO", "0600 -1000 0650 -1000", days="    5  ", leg_number=2, p193="1"),
        end=end,
    )
    done = schedule(text, name="season.txt", date=FRIDAY)
    assert legs(done.day) == {
        "QQ1": "VIDP OMDB 2024-03-14 20:12 207",
        "QQ2": "KEWR KORD 2024-03-15 14:42 122",
        "QQ6": "PHNL RJAA 2024-03-15 11:12 462",
        "QQ7": "PHNL PHTO 2024-03-15 16:12 32",
    }
    assert sorted(done.notes["row"]) == [6, 7, 8, 10]


@pytest.mark.parametrize(
    ("text", "options", "message"),
    [
        (ssim("U", leg(1, "AMS LHR", "0520 +0100 0630 +0000")), {}, "Choose one with --date"),
        (ssim("U"), {"date": FRIDAY}, "no flight leg record"),
        (leg(1, "AMS LHR", "0520 +0100 0630 +0000"), {"date": FRIDAY}, "row 1: no carrier record"),
        (ssim("U", "3 QQ 1 01MAR24 AMS0520"), {"date": FRIDAY}, "row 4: .* not in their places"),
    ],
    ids=["no date", "no legs", "no carrier", "squeezed"],
)
def test_bad_ssim(schedule, text, options, message):
    with pytest.raises(InputError, match=message):
        schedule(text, name="s.ssim", **options)


FRENCH = "Vol;Provenance;Destination;Départ prévu;Porte\nAF1;CDG;NCE;2024-03-15 08:00;K2"


def test_unknown_headings_are_listed_with_the_nearest(schedule):
    with pytest.raises(InputError) as raised:
        schedule(FRENCH)
    assert "'Vol', 'Provenance', 'Destination', 'Départ prévu', 'Porte'" in str(raised.value)
    assert '--column departure="Départ prévu"' in str(raised.value)


@pytest.mark.parametrize(
    ("columns", "message"),
    [
        ({"deprature": "Vol"}, "no field 'deprature'. The nearest is 'departure'"),
        ({"origin": "Provence"}, "no heading 'Provence'. The nearest is 'Provenance'"),
        ({"origin": "Vol", "flight_id": "vol"}, "for two fields"),
    ],
)
def test_bad_columns(schedule, columns, message):
    with pytest.raises(InputError, match=message):
        schedule(FRENCH, columns=columns)


def test_the_command_maps_headings_and_opens_with_what_it_assumed(tmp_path):
    (tmp_path / "f.csv").write_text(FRENCH, encoding="utf-8")
    columns = ("--column", "origin=Provenance", "--column", "departure=depart prevu")
    said = sectorwise(
        "import", "schedule", "f.csv", *columns, "--capacity-share", 1, "--out", "day", cwd=tmp_path
    ).stdout
    assert said.split()[0] == "Assumed"
    for line in (
        "origin from 'Provenance'",
        "The departure is in UTC, by default",
        "The date is 2024-03-15",
        "Ignored: Vol, Porte.",
    ):
        assert line in said


def test_airport_limits_need_no_airspace(imported, tmp_path):
    limits = tmp_path / "limits.csv"
    limits.write_text("location,kind,start,end,capacity\nCDG,departure,2024-03-15,2024-03-16,1")
    files = {
        "s.csv": "flight,from,to,departure\nA,CDG,NCE,2024-03-15 08:10\nB,CDG,LYS,2024-03-15 08:55"
    }
    options = {"airspace": (), "capacity_share": None, "capacities": limits}
    summary = solve(imported("schedule", files, **options).folder).summary
    assert (summary.requested_overloads, summary.overloads, summary.total_shift_min) == (1, 0, 10)
    limits.write_text("location,kind,start,end,capacity\nWEST,sector,2024-03-15,2024-03-16,1")
    with pytest.raises(InputError, match="Give --airspace"):
        imported("schedule", files, **options)
