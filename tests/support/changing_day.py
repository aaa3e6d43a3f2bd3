"""The tiny day with fuel and operators, where 23 passengers change from C to D.

They have 40 minutes, and need them all. No aircraft flies twice, so only they tie the two flights.
"""

from sectorwise import Rules, day_from_frames
from tests.support.priced_days import priced_tiny_frames, transfer_table

# C goes by SOUTH, for 25 x 8.89 + 500 x 1.052 = 748.25 EUR. That leaves its passengers 15 min.
REROUTING = Rules(window_min=0, transfers=False)


def changing_frames(**tables):
    frames = priced_tiny_frames(transfers=transfer_table(("C", "D", 45, 23), ("A", "D", 30, 4)))
    frames["flights"] = frames["flights"].assign(registration="", operator=["KL", "KL", "BA", "LH"])
    return frames | tables


def changing_day(*, estimated=False, **tables):
    frames = changing_frames(**tables)
    if estimated:
        frames["routes"]["fuel_estimated_as"] = "A320"
    return day_from_frames(**frames, name="changing")
