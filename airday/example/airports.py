"""The European airports that example days use, with positions from airportsdata."""

import airportsdata
import pandas as pd

from airday.day.earth import distance_km
from airday.system.arrays import Floats

# Roughly the busiest first.
CODES = """
EHAM EGLL LFPG EDDF LEMD LEBL EDDM LIRF LEPA EGKK LOWW LSZH EKCH ENGM EIDW LFPO LPPT LGAV ESSA EDDB
LIMC EBBR EGCC EDDL EGSS EPWA EFHK LSGG LFMN LEMG LKPR EDDH LROP LHBP EDDK EGPH EGGW EDDS LFLL LEAL
LIML LPPR EGBB LFML LIME LIPZ LIRN ENBR LFBO EGPF LICC LEIB LIPE LEVC LYBE EVRA EPKK LFSB EGGD EDDV
LBSF ESGG LFBD LPFR LGIR ELLX LFRS LEZL ENZV ENVA LICJ LGTS LMML EDDP EDDN LEBB EGLC EBCI EPGD LDZA
EYVI EETN EGAA EGNT EGPD EGNX EGGP EHEH LIMF LIRP LIBD LIEE EKBI LDSP LGRP LATI EPKT EPWR LJLJ EDDW
LOWS LZIB EICK LEMH LEST LIRQ LIPX LIEO LDDU LGKR LRCL LFST LFMT LFQQ EHRD ESMS LOWI LWSK LQSA LYPG
""".split()  # noqa: SIM905 - as a list it would take a line for each


def busiest_airports(count: int) -> pd.DataFrame:
    known = airportsdata.load()
    rows = [(code, known[code]["lat"], known[code]["lon"]) for code in CODES[:count]]
    return pd.DataFrame(rows, columns=["airport", "latitude", "longitude"])


def distances_km(airports: pd.DataFrame) -> Floats:
    """Great-circle distances between every two airports."""
    points = airports[["longitude", "latitude"]].to_numpy()
    return distance_km(points[:, None], points)
