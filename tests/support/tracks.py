"""The tiny day on the map, to work out on paper.

C's other route is as quick as its own, so the best plan sends it south of NORTH, and 4,000 ft
lower. UPPER lies over NORTH from FL400 and has no limit, and its name would do harm as HTML.
"""

import io
import json

import pandas as pd
from shapely import box, to_geojson
from shapely.affinity import translate

from tests.support.days import tiny_day, tiny_frames

UPPER = "@@=<img src=x onerror=alert(1)> {text} **b**"
VOLUMES = {
    "NORTH": (box(2, 51, 7, 53), 0, 400),
    "SOUTH": (box(2, 48, 7, 51), 0, 400),
    UPPER: (box(2, 51, 7, 53), 400, 660),
}
AIRPORTS = "airport,longitude,latitude\nEGLL,0,52\nEHAM,5,54\nEDDF,8,50"
TRACKS = """route_id,minute,longitude,latitude,flight_level
R1,0,5,54,0
R1,20,5,52,200
R1,50,8,50,0
R2,0,0,52,0
R2,20,2,52,340
R2,50,7,52,340
R2,70,8,50,0
R3,0,0,52,0
R3,20,2,50,300
R3,50,7,50,300
R3,70,8,50,0
"""


def tracked_day(east_deg=0):
    """D has no track. The whole day can be moved east."""
    frames = tiny_frames()
    frames["routes"] = frames["routes"].assign(
        duration_min=[50, 70, 70, 75],
        distance_km=[500, 700, 738, 650],
        fuel_kg=[2000, 3000, 3100, 2900],
        fuel_estimated_as=["", "", "B738", ""],
    )
    frames["crossings"]["exit_min"] = [35, 50, 50, 45]
    for name, text in (("airports", AIRPORTS), ("tracks", TRACKS)):
        frames[name] = pd.read_csv(io.StringIO(text))
        frames[name]["longitude"] = (frames[name]["longitude"] + east_deg + 180) % 360 - 180
    features = [
        {
            "type": "Feature",
            "properties": {"sector": name, "min_fl": low, "max_fl": high},
            "geometry": json.loads(to_geojson(translate(area, east_deg))),
        }
        for name, (area, low, high) in VOLUMES.items()
    ]
    return tiny_day(**frames, sectors={"type": "FeatureCollection", "features": features})
