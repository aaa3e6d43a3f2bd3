import json
from itertools import count

import pytest

from sectorwise import Importing, import_day
from tests.support.sources import GEOJSON, write_files

WORLD = {
    "type": "Feature",
    "properties": {"sector": "ALL", "min_fl": 0, "max_fl": 999},
    "geometry": {
        "type": "Polygon",
        "coordinates": [[[-180, -80], [180, -80], [180, 80], [-180, 80]]],
    },
}


@pytest.fixture
def imported(tmp_path):
    """Import these files, with the usual airspace and derived capacities unless told otherwise."""
    numbers = count()
    write_files(tmp_path, {"sky.geojson": GEOJSON})

    def run(source, files, history=None, **options):
        folder = write_files(tmp_path / f"in-{next(numbers)}", files)
        options = {"airspace": tmp_path / "sky.geojson", "capacity_share": 0.9} | options
        if history:
            options["history"] = write_files(folder.with_suffix(".history"), history)
        paths = [folder / name for name in files]
        return import_day(source, *paths, out=folder / "day", importing=Importing(**options))

    return run


@pytest.fixture
def schedule(imported):
    world = json.dumps({"features": [WORLD]})
    return lambda text, name="s.csv", **options: imported(
        "schedule", {name: text, "w.json": world}, airspace=(), **options
    )
