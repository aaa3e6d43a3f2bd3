"""Under which GeoJSON properties each publisher gives names and levels."""

from typing import NamedTuple

from airday.importers.options import LevelUnit


class Publisher(NamedTuple):
    """A file is this publisher's if it has the `signs` and the properties of the `name`.

    Case and punctuation do not count. `unit` is that of a level which states none.
    """

    title: str
    signs: tuple[str, ...]
    name: tuple[str, ...]
    levels: tuple[str, str] | None = None
    unit: LevelUnit | None = None


# The first that fits gives the names.
PUBLISHERS = (
    Publisher(
        "EUROCONTROL's airspaces",
        signs=(),
        name=("AV_AIRSPACE_ID",),
        levels=("MIN_FLIGHT_LEVEL", "MAX_FLIGHT_LEVEL"),
    ),
    Publisher("EUROCONTROL's regions", ("airac_cfmu",), ("code",), ("min_fl", "max_fl")),
    Publisher("openAIP", ("upperLimit.unit",), ("name",), ("lowerLimit", "upperLimit")),
    Publisher(
        "openAIP's converters", ("upperCeiling.unit",), ("name",), ("lowerCeiling", "upperCeiling")
    ),
    # Before the FAA: ENAIRE has UPPER_VAL too, but as a key to draw by.
    Publisher(
        "ArcGIS Aviation",
        signs=("DISTVERTUPPER_VAL",),
        name=("NAME_TXT",),
        levels=("DISTVERTLOWER_VAL", "DISTVERTUPPER_VAL"),
        unit="ft",
    ),
    Publisher("the FAA", ("UPPER_VAL", "UPPER_UOM"), ("NAME",), ("LOWER_VAL", "UPPER_VAL"), "ft"),
    Publisher("PERTI's US sectors", ("artcc", "sector"), ("label",)),
    Publisher("PERTI's Canadian sectors", (), ("artcc", "sector_code"), ("floor_ft", "ceiling_ft")),
    Publisher("PERTI's regions", ("FIRname",), ("ICAOCODE",), ("FLOOR", "CEILING")),
    Publisher("VATSIM's VAT-Spy", ("oceanic", "label_lon"), ("id",)),
    Publisher("VATSIM's SimAware", ("prefix", "name"), ("id",)),
)
# In any other file, the first of these that the features have gives the names.
NAME_PROPERTIES = (
    *("sector", "code", "designator", "name", "id"),
    *("sector_id", "sector_code", "sector_name", "airspace_id", "airspace_name"),
    *("ident", "identifier", "label"),
)
