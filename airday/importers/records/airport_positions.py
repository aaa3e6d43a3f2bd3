"""The latitude and longitude of airports that airportsdata has in the wrong place.

Each was found by comparing it with OpenTravelData (neobase) and OpenAP, as a test still does.
"""

# It has degrees, minutes and seconds as if they were decimals: 50.5405 for 50°54'05".
_NOT_DECIMAL = {
    "EBAW": (51.1894, 4.4603),
    "EBBE": (50.7578, 4.7669),
    "EBBL": (51.1683, 5.4700),
    "EBBR": (50.9014, 4.4844),
    "EBBX": (49.8917, 5.2239),
    "EBCI": (50.4600, 4.4528),
    "EBCV": (50.5758, 3.8311),
    "EBFN": (51.0903, 2.6528),
    "EBFS": (50.2433, 4.6458),
    "EBKT": (50.8186, 3.2092),
    "EBLG": (50.6364, 5.4428),
    "EBMB": (50.9014, 4.4844),  # the air base on the runways of Brussels
    "EBOS": (51.1989, 2.8622),
    "EBSU": (50.0342, 5.4400),
    "EBUL": (51.1442, 3.4756),
    "EBWE": (51.3942, 4.9592),
    "ELLX": (49.6233, 6.2044),
}
# The other two sources agree with each other. These are OpenTravelData's positions.
_OUTVOTED = {
    "LGLR": (39.6503, 22.4655),
    "SLRA": (-13.28, -64.7),
    "SLRI": (-11.02, -66.08),
    "SLSM": (-14.967, -65.633),
    "SPGM": (-9.2871, -76.0048),
    "SVTM": (7.2495, -61.5285),
    "UESU": (65.747, 150.8916),
    "WAJO": (-4.9067, 140.6265),
    "WAKD": (-5.883, 140.7),
    "WAPC": (-4.5211, 129.904),
    "WITC": (4.0435, 96.2508),
    "YGNV": (-18.9969, 145.0137),
    "YMTA": (-18.8093, 137.0817),
}
POSITIONS = _NOT_DECIMAL | _OUTVOTED
