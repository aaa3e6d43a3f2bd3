"""The tiny day with NORTH and SOUTH in one unit, to work out on paper."""

import io
import json

import pandas as pd
from shapely import box, to_geojson

from tests.support.days import tiny_day, tiny_frames

# A name that would do harm as Cypher, and would change as Markdown.
UNIT = "**U'}) DELETE c //**"
# BOTH is open until 09:00, and A, 007 and C ask for it in the hour before: one too many. The best
# plan delays C into NORTH at 09:00. The staffing ends at 11:30, while the unit is still split.
TABLES = {
    "parts": "sector,part\nBOTH,NORTH\nBOTH,SOUTH",
    "configurations": "unit,configuration,sector\nU,one,BOTH\nU,two,NORTH\nU,two,SOUTH",
    "openings": """unit,start,end,configuration
U,2017-09-01T07:00Z,2017-09-01T08:00Z,one
U,2017-09-01T08:00Z,2017-09-01T09:00Z,one
U,2017-09-01T09:00Z,2017-09-01T12:00Z,two""",
    "staffing": """unit,start,end,max_sectors
U,2017-09-01T07:00Z,2017-09-01T08:00Z,2
U,2017-09-01T08:00Z,2017-09-01T11:30Z,2""",
}


def at(clock):
    return pd.Timestamp(f"2017-09-01T{clock}Z")


def unit_frames():
    frames = tiny_frames()
    frames["crossings"]["exit_min"] = ["28", "30", "30", "25"]
    frames["capacities"].loc[3] = ["BOTH", *frames["capacities"].iloc[0, 1:]]
    for name, text in TABLES.items():
        frames[name] = pd.read_csv(io.StringIO(text), dtype=str).replace("U", UNIT)
    return frames


def unit_day(**frames):
    boxes = {"NORTH": box(0, 51, 8, 54), "SOUTH": box(0, 48, 8, 51)}
    features = [
        {
            "type": "Feature",
            "properties": {"sector": name},
            "geometry": json.loads(to_geojson(area)),
        }
        for name, area in boxes.items()
    ]
    sectors = {"type": "FeatureCollection", "features": features}
    return tiny_day(**(unit_frames() | frames), sectors=sectors)
