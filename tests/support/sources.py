"""Small files in each source's format, about one strip of sky.

WEST lies from 5 to 7 degrees east, and EAST from 7 to 9. EAST ends at FL300.
"""

import json

from shapely.geometry import mapping

GEOJSON = json.dumps(
    {
        "type": "FeatureCollection",
        "features": [
            {
                "type": "Feature",
                "properties": {"code": name, "min_fl": 0, "max_fl": top},
                "geometry": {
                    "type": "Polygon",
                    "coordinates": [[[x, 49], [x + 2, 49], [x + 2, 53], [x, 53], [x, 49]]],
                },
            }
            for name, x, top in (("WEST", 5, 999), ("EAST", 7, 300))
        ],
    },
    indent=1,
)


def feature(outline, /, **properties):
    return {"type": "Feature", "properties": properties, "geometry": mapping(outline)}


def sky(*features):
    return json.dumps({"type": "FeatureCollection", "features": features})


def so6(flight_id, clock="08:00", level=200, pair="EHAM EDDF", kind="A320", date="170901"):
    """From 4 to 8 degrees east in 40 minutes: WEST after 10 minutes, and EAST after 30."""
    start_min = 60 * int(clock[:2]) + int(clock[3:])
    times = [f"{m // 60 % 24:02}{m % 60:02}00" for m in (start_min, start_min + 20, start_min + 40)]
    levels = (0, level, level)
    return "".join(
        f"A_B {pair} {kind} {times[n]} {times[n + 1]} {levels[n]} {levels[n + 1]} 2 KLM{flight_id} "
        f"{date} {date} 3060 {240 + 120 * n} 3060 {360 + 120 * n} {flight_id} {n + 1} 75.5 0\n"
        for n in (0, 1)
    )


def all_ft(**changed):
    fields = {1: "EHAM", 2: "EDDF", 3: "KLM1", 4: "KLM", 5: "A320", 7: "AA1", 58: "PHABC", 59: "S"}
    fields[18] = "20170901075000"
    fields[86] = "20170901080000:EHAM:DCT:0:0:A:x::Y 20170901084000:EDDF:DCT:0:300:A:x::Y"
    fields[88] = (
        "20170901081000:WEST:20170901083000:ES:::::: 20170901080000:E:20170901084000:NAS::::::"
    )
    fields |= {int(name[1:]): value for name, value in changed.items()}
    return ";".join(fields.get(n, "") for n in range(1, 182)) + "\n"


RING = ((49, 0), (49, 2), (53, 2), (53, 0), (49, 0))
BLOCKS = (("001W", 5), ("002E", 7))
NEST = {
    "day_m1.so6": so6(1) + so6(2, "08:05") + so6(3, "14:00"),
    "sectors.gar": "2\n"
    + "".join(
        f"A;{name};5\n" + "".join(f"P;{y};{x + dx}\n" for y, dx in RING) for name, x in BLOCKS
    ),
    "sectors.gsl": "2\nS;WEST;_;1;_;ES\nA;001W;+;0;999\nS;EAST;THE EAST;1;_;ES\nA;002E;+;0;300\n",
    "groups.spc": "#;AIRSPACE;2;430;20170817;20170913;2;X\n"
    "A;BOTH;_;CS;2\nS;WEST;ES\nS;INNER;CS\nA;INNER;_;CS;2\nS;EAST;ES\nS;BOTH;CS\n",
    "centres.cfg": "ACC;1;BOTH\nACC; 2 ;WEST\nACC;2;EAST\n",
    "scheme.cos": "01/09/2017;ACC;00:00;11:59;1;E\n01/09/2017;ACC;1200;23:59;2;E\n"
    "02/09/2017;ACC;00:00;23:59;2;E\n01/09/2017;OTHER;00:00;23:59;9;E\n",
    "limits.ncap": "01/09/2017;TVBOTH;00:00;23:59;1;_;TV;G;B\n"
    "01/09/2017;WEST;00:00;14:59;30;_;AS;G;B\n"
    "01/09/2017;WEST;15:00;24:00;20;_;AS;G;B\n01/09/2017;EAST;00:00;23:59;999;_;AS;G;B\n"
    "01/09/2017;TVFLOW;00:00;23:59;2;_;TV;G;B\n01/09/2017;EDDF;06:00;10:00;40;_;AD;A;B\n"
    "02/09/2017;WEST;00:00;23:59;5;_;AS;G;B\n",
    "volumes.ntfv": "2\nT;TVBOTH;;_;BOTH;AS;G;0\nT;TVFLOW;;_;EAST;AS;G;1\nF;>EDDF;IN\n",
}
ARE = "".join(
    f"5 0 0 0 0 0 0 0 0 0 0 0 0 0 {name}\n"
    + "".join(f"{60 * y} {60 * (x + dx)}\n" for y, dx in RING)
    for name, x in BLOCKS
)
SLS = "WEST + 001W 000 999\nEAST + 002E 000 300\n"
T5 = "1 WEST 1504253400.0 1504254600.0 100 200 0 0 A_B ##A_B 75 1200\n"
EXP2 = ";".join({8: "1", 13: "KLM", 22: "PHXYZ"}.get(n, "") for n in range(1, 96)) + "\n"

ARCHIVE = {
    "Flights_20170901_20170930.csv": '"ECTRL ID","ADEP","ADES","FILED OFF BLOCK TIME",'
    '"FILED ARRIVAL TIME","ACTUAL OFF BLOCK TIME","ACTUAL ARRIVAL TIME","AC Type","AC Operator",'
    '"AC Registration"\n'
    "007,EHAM,EDDF,01-09-2017 07:50:00,01-09-2017 08:40:00,01-09-2017 07:55:00,"
    "01-09-2017 08:47:00,A320,ZZZ,PHABC\n"
    "8,EHAM,EDDF,09-09-2017 07:50:00,09-09-2017 08:40:00,,,A320,KLM,\n",
    "Flight_Points_Filed_20170901_20170930.csv": "ECTRL ID,Sequence Number,Time Over,Flight Level,"
    "Latitude,Longitude\n8,1,09-09-2017 08:00:00,350,51,4\n8,2,09-09-2017 08:40:00,350,51,8\n"
    "007,0,01-09-2017 07:50:00,0,51,4\n007,1,01-09-2017 08:00:00,0,51,4\n"
    "007,2,01-09-2017 08:20:00,200,,\n007,3,01-09-2017 08:40:00,200,51,8\n",
    "Flight_FIRs_Filed_20170901_20170930.csv": "ECTRL ID,Sequence Number,FIR ID,"
    "Entry Time,Exit Time\n"
    "007,0,TAXI_OUT,01-09-2017 07:50:00,01-09-2017 08:00:00\n"
    "007,1,EHAAFIR,01-09-2017 08:00:00,01-09-2017 08:15:30\n"
    "007,2,EDGGFIR,01-09-2017 08:15:30,01-09-2017 08:40:00\n",
}


def write_files(folder, files):
    folder.mkdir(parents=True, exist_ok=True)
    for name, text in files.items():
        (folder / name).write_text(text, encoding="utf-8")
    return folder


def entries(day, flight_id, column="route_id"):
    route_id = day.flights.set_index("flight_id")[column][flight_id]
    crossed = day.crossings[day.crossings["route_id"] == route_id]
    return list(zip(crossed["sector"], crossed["entry_min"], strict=True))


def stays(day, flight_id, column="route_id"):
    route_id = day.flights.set_index("flight_id")[column][flight_id]
    crossed = day.crossings[day.crossings["route_id"] == route_id]
    return list(crossed[["sector", "entry_min", "exit_min"]].itertuples(index=False, name=None))


def times(day, column="departure"):
    texts = day.flights[column].dt.strftime("%d %H:%M").fillna("")
    return dict(zip(day.flights["flight_id"], texts, strict=True))


def legs(day):
    """Each flight's airports, take-off and minutes in the air."""
    minutes = day.routes.set_index("route_id")["duration_min"]
    line = "{0.origin} {0.destination} {0.departure:%Y-%m-%d %H:%M} {1}"
    return {f.flight_id: line.format(f, minutes[f.route_id]) for f in day.flights.itertuples()}
