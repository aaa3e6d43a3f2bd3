"""The tiny day with a unit, to work out on paper."""

from sectorwise import read_day
from tests.support.days import TINY, write_tiny

# ACC has NORTH and SOUTH apart from 06:00 to 12:00, and together as BOTH at other times.
TINY_UNIT = TINY | {
    "crossings": """route_id,sector,entry_min,exit_min
R1,NORTH,10,30
R2,NORTH,20,40
R3,SOUTH,20,45
R4,SOUTH,15,35
""",
    "capacities": TINY["capacities"] + "BOTH,sector,2017-09-01T00:00Z,2017-09-02T00:00Z,3\n",
    "parts": "sector,part\nBOTH,NORTH\nBOTH,SOUTH\n",
    "configurations": "unit,configuration,sector\nACC,ONE,BOTH\nACC,TWO,NORTH\nACC,TWO,SOUTH\n",
    "openings": """unit,start,end,configuration
ACC,2017-09-01T00:00Z,2017-09-01T06:00Z,ONE
ACC,2017-09-01T06:00Z,2017-09-01T12:00Z,TWO
ACC,2017-09-01T12:00Z,2017-09-02T00:00Z,ONE
""",
    "staffing": """unit,start,end,max_sectors
ACC,2017-09-01T00:00Z,2017-09-01T06:00Z,1
ACC,2017-09-01T06:00Z,2017-09-02T00:00Z,3
""",
}


def write_unit_day(folder, **tables):
    """A keyword replaces a table's text, edits it with (old, new), or drops it with None."""
    texts = dict(TINY_UNIT)
    for name, change in tables.items():
        if isinstance(change, tuple):
            assert change[0] in texts[name]
            change = texts[name].replace(*change)
        texts[name] = change
    return write_tiny(folder, **{name: text for name, text in texts.items() if text is not None})


def unit_day(folder, **tables):
    return read_day(write_unit_day(folder, **tables))


def by_clock(table):
    """The rows as tuples, with start and end as HH:MM."""
    clocks = {end: table[end].dt.strftime("%H:%M") for end in ("start", "end")}
    return list(table.assign(**clocks).itertuples(index=False, name=None))
