"""The schedules that come with the reference days as examples of misreading."""

import pytest

from sectorwise import check, read_day
from tests.support.commands import sectorwise
from tests.support.days import SHARED
from tests.support.sources import legs

SAMPLES = SHARED / "samples" / "misread"
USUAL = "flights.csv --airspace sky.geojson --capacity-share 0.9"
CASES = {
    "kaggle-local-as-utc": (USUAL, ["13:20 340", "2015-01-15 15:12", "16:15 295"]),
    "zone-in-heading": (USUAL, ["08:00 210", "08:00 450"]),
    "bts-day-first": (f"{USUAL} --date-order dmy", ["2021-07-01 20:42"]),
    "clock-with-dot": (USUAL, ["06:12 42", "15:12 42"]),
    "arrival-plus-one": (f"{USUAL} --date 2006-01-07", ["23:40 90"]),
    "days-of-operation": (f"{USUAL} --date 2019-05-04", ["KLAX KLAS 2019-05-05 00:42"]),
    "codeshare": ("flights.csv --airspace sky.geojson --capacities caps.csv", ["05:20"]),
    "airports-only": ("flights.csv --capacities caps.csv", ["05:20", "05:50"]),
    "airport-codes": (USUAL, ["LFSB", "LFSB", "LTBA", "KPBI", "KPBI", "EDDB", "LUKK", "UACC"]),
    "ssim": (
        USUAL.replace(".csv", ".ssim") + " --date 2025-06-27",
        ["EHAM EGLL 2025-06-27 05:32 52"],
    ),
    "headings-opensky": (USUAL, ["06:10 52"]),
    "headings-nycflights": (USUAL, ["KEWR KMIA 2013-06-28 00:22"]),
    "headings-etd": (f"{USUAL} --date 2025-08-10", ["06:50 75"]),
}


@pytest.mark.skipif(not SAMPLES.is_dir(), reason="the reference samples are not present")
@pytest.mark.parametrize("name", CASES)
def test_sample(name, tmp_path):
    arguments, expected = CASES[name]
    sectorwise("import", "schedule", *arguments.split(), "--out", tmp_path, cwd=SAMPLES / name)
    day = read_day(tmp_path)
    assert all(part in leg for part, leg in zip(expected, legs(day).values(), strict=True))
    assert check(day).overloads == (name == "airports-only")
