"""The layouts of flight tables that are known. Each is a few lines of data.

Headings are separated by commas, the preferred first. Case and punctuation do not matter. A word
such as UTC or local is set aside, since it names the column's clock.
"""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

from airday.tables.weekdays import WEEKDAYS

# Each field, with the headings that mean it in any table.
FIELDS = {
    "origin": "from, ADEP, departure airport, origin airport, dep airport, orig, "
    "departure iata, dep iata, departure icao, dep icao",
    "destination": "dest, to, ADES, arrival airport, destination airport, arr airport, "
    "arrival iata, arr iata, arrival icao, arr icao",
    "departure": "CRSDepTime, scheduled departure, STD, departure time, scheduled departure time, "
    "gate departure, gate departure scheduled, departure scheduled, SOBT, ETD, EOBT, dep time, "
    "off block time, ETOT, take off time",
    "arrival": "scheduled arrival, STA, arrival time, scheduled arrival time, "
    "gate arrival, gate arrival scheduled, arrival scheduled, SIBT, ETA, arr time, in block time, "
    "ELDT, landing time",
    "actual_departure": "ATD, actual departure time, dep time, gate departure actual",
    "off_block": "EOBT, IOBT, SOBT, STD, off block time",
    "duration_min": "air time",
    "date": "flight date, FL_DATE, departure date, date of flight, DOF",
    "year": "",
    "month": "",
    "day": "day of month",
    "weekday": "day of week",
    "flight_id": "flight, callsign, flight iata",
    "flight_number": "flight num, flight no, FL_NUM, Flight_Number_Reporting_Airline, "
    "OP_CARRIER_FL_NUM, Flight_Number_Operating_Airline",
    "operator": "unique carrier, Reporting_Airline, OP_UNIQUE_CARRIER, OP_CARRIER, "
    "Operating_Airline, carrier, airline, carrier code",
    "registration": "tail num, tail number, tail, reg",
    "aircraft_type": "AC type, type, aircraft, equipment, typecode",
    "delay_min": "dep delay",
    "taxi_out_min": "taxi out, taxi out time, taxi time, EXOT",
    "taxi_in_min": "taxi in, taxi in time",
    "cancelled": "canceled",
    "days": "days of operation, days of op, days of week, operating days",
    **{name: name[:3] for name in WEEKDAYS},
    "valid_from": "eff from, effective from, effective date, period from",
    "valid_until": "valid to, eff to, effective to, discontinue date, disc date, period to",
    "operating": "is operating",
    "codeshare": "is codeshare, codeshared, is codeshared, codeshare flag, codeshare status",
    "stops": "no of stops, number of stops",
    "service": "",
    "distance_km": "",
    "fuel_kg": "trip fuel kg",
    "charges_eur": "route charges eur",
}
# What only a season reads.
SEASON_FIELDS = {
    "seats": "passengers, pax, total seats",
    "origin_terminal": "departure terminal, dep terminal, depterm",
    "destination_terminal": "arrival terminal, arr terminal, arrterm",
    "priority": "",
}
# A season has the times that are planned, at the stand, and no routes.
DAYS_ONLY: tuple[str, ...] = ("actual_departure", "delay_min", "taxi_out_min", "cancelled")
DAYS_ONLY += ("off_block", "taxi_in_min", "distance_km", "fuel_kg", "charges_eur")
# The US tables have no aircraft types, and these carriers fly only regional aircraft.
US_REGIONAL_CARRIERS = "9E C5 CP DH EV G7 MQ OH OO PT QX XE YV YX ZW"
# Until then, YX was Midwest, with larger aircraft.
LAST_YEAR_OF_MIDWEST = 2010
TIMES = ("departure", "arrival", "actual_departure", "off_block")
YES = r"1([.,]0*)?|true|yes|y|t|x|\*|ja|oui|s[ií]m?"
NO = r"0([.,]0*)?|false|no|n|f|nein|nee|non|n[aã]o"
SHARED = r"cs|(is)?code.?shared?|marketing"
# What is understood in the columns that mark codeshares. OAG has O for operating.
MARKS = {"codeshare": f"|{YES}|{NO}|{SHARED}|(is)?operat(or|ing)", "operating": f"|{YES}|{NO}|o"}
AS_SEEN = "Its times are when each flight was first and last seen, and stand for the request."


@dataclass(frozen=True, kw_only=True)
class Layout:
    """How one publisher writes a table.

    signs: a table with all the headings of one of these has this layout.
    headings: its own for some fields, which replace the usual ones. None leaves a field unread.
    place: where its times are taken, unless a heading says otherwise.
    spelling: of times as seconds since 1970, or of dates as in a flight plan.
    names_legs: whether an id that is made from a flight number also gives the origin and time.
    season_headings: those that a season reads instead.
    """

    name: str
    signs: tuple[str, ...] = ()
    headings: Mapping[str, str | None] = field(default_factory=dict)
    clock: Literal["utc", "local"] | None = None
    place: Literal["gate", "runway"] | None = None
    spelling: Literal["epoch", "yymmdd"] | None = None
    names_legs: bool = False
    is_american: bool = False
    note: str = ""
    season_headings: Mapping[str, str | None] = field(default_factory=dict)
    fields: Mapping[str, str] = field(default_factory=FIELDS.copy)

    def for_season(self) -> "Layout":
        block = {"duration_min": "block min, block time"}
        return replace(
            self,
            headings={**self.headings, **block, **self.season_headings},
            fields={n: of for n, of in (FIELDS | SEASON_FIELDS).items() if n not in DAYS_ONLY},
            note=self.note if self.note == AS_SEEN else "Its times are taken to be at the stand.",
        )


PLAIN = Layout(name="a plain table", headings={"service": None}, names_legs=True)
SSIM = Layout(name="IATA SSIM, chapter 7", place="gate")
LAYOUTS = (
    Layout(
        name="nycflights13",
        signs=("sched_dep_time, carrier, flight",),
        headings={
            "departure": "sched_dep_time",
            "arrival": None,
            "flight_number": "flight",
            "flight_id": None,
            "aircraft_type": None,
        },
        clock="local",
        is_american=True,
        place="gate",
        season_headings={"arrival": "sched_arr_time"},
    ),
    Layout(
        name="the US on-time table",
        signs=(
            "CRSDepTime",
            "OP_UNIQUE_CARRIER",
            "Reporting_Airline",
            "UniqueCarrier, DepTime",
            "FL_DATE, DEP_TIME",
            "ORIGIN_AIRPORT, SCHEDULED_DEPARTURE, DEPARTURE_DELAY",
        ),
        headings={
            "departure": "CRSDepTime, SCHEDULED_DEPARTURE",
            "actual_departure": "DepTime, DEPARTURE_TIME",
            "arrival": None,
            "taxi_in_min": None,
            "delay_min": "DepDelay, DEPARTURE_DELAY",
            "operator": "UniqueCarrier, Reporting_Airline, OP_UNIQUE_CARRIER, OP_CARRIER, "
            "Operating_Airline, AIRLINE_CODE, CARRIER, AIRLINE",
            "flight_number": FIELDS["flight_number"] + ", FL_NUMBER",
        },
        clock="local",
        names_legs=True,
        is_american=True,
        place="gate",
        season_headings={
            "arrival": "CRSArrTime, SCHEDULED_ARRIVAL",
            "duration_min": "CRSElapsedTime, SCHEDULED_TIME",
        },
    ),
    Layout(
        name="Brazil's SIROS",
        signs=("Cód. Origem, Início Operação",),
        headings={
            "operator": "Cód. Empresa",
            "flight_number": "Nº Voo, N° Voo",
            "aircraft_type": "Equip.",
            "origin": "Cód. Origem",
            "destination": "Cód Destino",
            "departure": "Horário Partida",
            "arrival": "Horário Chegada",
            "valid_from": "Início Operação",
            "valid_until": "Fim Operação",
            **dict(zip(WEEKDAYS, ("Seg", "Ter", "Qua", "Qui", "Sex", "Sáb", "Dom"), strict=True)),
            "codeshare": None,  # it lists the partners, on the row of the airline that flies
        },
        clock="utc",
        place="gate",
        season_headings={"seats": "Quant. Assentos"},
    ),
    Layout(
        name="OPDI's flight list",
        signs=("flt_id, first_seen",),
        headings={
            "flight_id": "flt_id",
            "departure": "first_seen",
            "arrival": "last_seen",
            "operator": "icao_operator",
            "date": None,
        },
        clock="utc",
        spelling="epoch",
        place="runway",
        note=AS_SEEN,
    ),
    Layout(
        name="OpenSky's flight list",
        signs=("firstseen, lastseen", "firstseen, icao24"),
        headings={
            "origin": "estdepartureairport, departure",
            "destination": "estarrivalairport, arrival",
            "departure": "firstseen",
            "arrival": "lastseen",
            "registration": "icao24",
            "day": None,
        },
        clock="utc",
        spelling="epoch",
        place="runway",
        note=AS_SEEN,
    ),
    Layout(
        name="an OAG timetable",
        signs=("depapt, deptim", "Dep Airport Code, Dep Time", "DepAirport, FlightNo1", "efffrom"),
        headings={
            "origin": "depapt, Dep Airport Code, " + FIELDS["origin"],
            "destination": "arrapt, Arr Airport Code, " + FIELDS["destination"],
            "departure": "deptim, " + FIELDS["departure"],
            "arrival": "arrtim, " + FIELDS["arrival"],
            "operator": "carrier, Carrier Code, Carrier1, airline",
            "flight_number": "fltno, Flight No, FlightNo1",
            "aircraft_type": "inpacft, Specific Aircraft Code, SpecificAcft, genacft, "
            + FIELDS["aircraft_type"],
            "service": "Service Type",
        },
        clock="local",
        place="gate",
    ),
    Layout(
        name="a flow manager's flight list",
        signs=("ARCID", "ADEP, EOBT", "ADEP, ETOT"),
        headings={
            "flight_id": "ARCID, ACID, callsign, flight",
            "departure": "ETOT, ETD, EOBT, IOBT, STD",
            "arrival": "ETA, ELDT, STA",
            "actual_departure": "ATOT, ATD, AOBT",
            "date": "EOBD, IOBD, " + FIELDS["date"],
            "aircraft_type": "ATYP, ARCTYP, " + FIELDS["aircraft_type"],
            "registration": "RM, REG",
            "operator": "OPR, AO",
        },
        clock="utc",
        spelling="yymmdd",
        season_headings={"departure": "EOBT, IOBT, STD, ETD, ETOT"},
    ),
)
