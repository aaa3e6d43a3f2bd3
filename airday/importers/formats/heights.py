"""One lower or upper limit of an airspace, as publishers write it."""

import math
import re
from typing import NamedTuple

from airday.importers.geometry.airspace import UNLIMITED_FL
from airday.importers.options import LevelUnit
from airday.tables.schema import name_key

PER_FL: dict[LevelUnit, float] = {"fl": 1, "ft": 100, "m": 30.48}
UNITS: dict[str, LevelUnit] = {
    **dict.fromkeys(("fl", "flightlevel"), "fl"),
    **dict.fromkeys(("ft", "feet", "foot"), "ft"),
    **dict.fromkeys(("m", "metre", "metres", "meter", "meters"), "m"),
}
OPENAIP_UNITS: dict[str, LevelUnit] = {"0": "m", "1": "ft", "6": "fl"}
WORDS = {
    **dict.fromkeys(("sfc", "surface", "gnd", "ground", "msl"), 0),
    **dict.fromkeys(("unl", "unlim", "unltd", "unlimited"), UNLIMITED_FL),
}
HEIGHT = re.compile(
    r"(?P<prefix>fl?)?\s*(?P<number>-?\d+(\.\d+)?)\s*(?P<unit>fl|ft|feet|'|m|met(re|er)s?)?\.?"
    r"\s*(?P<datum>a?msl|agl|a?sfc|gnd|alt|qnh|std)?"
)
THOUSANDS = re.compile(r"(?<=\d)[, ](?=\d{3}(?!\d))")


class Height(NamedTuple):
    """The unit is None for a bare number."""

    number: float
    unit: LevelUnit | None


def height_of(value: object) -> Height | None:
    """From 245, "FL245", "9,500 ft AMSL", "SFC" or {"value": 245, "unit": "FL"}; else None."""
    if isinstance(value, dict):
        inner, code = height_of(str(value.get("value"))), name_key(str(value.get("unit")))
        unit = (UNITS | OPENAIP_UNITS).get(code)
        if inner is None or (unit is None and "unit" in value):
            return None
        return Height(inner.number, inner.unit or unit)
    text = THOUSANDS.sub("", str(value).strip().lower())
    if text in WORDS:
        return Height(WORDS[text], "fl")
    if not (found := HEIGHT.fullmatch(text)) or not math.isfinite(number := float(found["number"])):
        return None
    if found["prefix"] or (found["datum"] == "std" and not found["unit"]):
        return Height(number, "fl")
    if found["unit"] or found["datum"]:
        return Height(number, UNITS.get(found["unit"], "ft"))
    return Height(number, None)
