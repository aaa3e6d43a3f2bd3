"""A GeoJSON file's properties, whatever their spelling, and which of them each publisher uses."""

from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple, NoReturn

from airday.importers.options import LevelUnit
from airday.system.errors import InputError
from airday.tables.schema import name_key

PROPERTIES_LISTED = 40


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
        "EUROCONTROL's airspaces", (), ("AV_AIRSPACE_ID",), ("MIN_FLIGHT_LEVEL", "MAX_FLIGHT_LEVEL")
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


class Properties:
    """`rows` has each feature's values that are not empty, by key. `spelt` has every key."""

    def __init__(self, label: str, features: Sequence[object]) -> None:
        self.label = label
        self.rows: list[dict[str, Any]] = []
        self.spelt: dict[str, str] = {}
        key_of, nested = cache(name_key), set()
        for feature in features:
            given = feature.get("properties") if isinstance(feature, dict) else None
            row = {}
            for name, value in given.items() if isinstance(given, dict) else ():
                self.spelt.setdefault(key_of(name), name)
                if isinstance(value, dict):
                    nested |= {key_of(name + inner) for inner in value}
                if (value := value.strip() if isinstance(value, str) else value) not in (None, ""):
                    row[key_of(name)] = value
            self.rows.append(row)
        self.filled = {key for row in self.rows for key in row}
        self.publishers = [
            publisher
            for publisher in PUBLISHERS
            if set(map(name_key, publisher.signs)) <= {*self.spelt, *nested}
            and set(map(name_key, publisher.name)) <= self.filled
        ]

    def place(self, position: int) -> str:
        return f"{self.label}, feature {position + 1}"

    def chosen(self, name: str, option: str) -> str:
        """The key of a property that the user has named."""
        if name_key(name) not in self.filled:
            self.refuse(0, f"no property `{name}`, here or in another feature", f"Correct {option}")
        return name_key(name)

    def refuse(self, position: int, fault: str, remedy: str) -> NoReturn:
        """With the properties to choose from."""
        shown = {k: v for row in [*self.rows[::-1], self.rows[position]] for k, v in row.items()}
        found = [f"{name} ({str(shown[k])[:24]})" for k, name in self.spelt.items() if k in shown]
        listed = ", ".join(found[:PROPERTIES_LISTED]) or "none"
        raise InputError(f"{self.place(position)}: {fault}. {remedy}. Properties found: {listed}.")
