"""Find the properties that hold a GeoJSON file's levels, and their units."""

import re
from collections import Counter
from typing import Any, NamedTuple

from airday.importers.formats.heights import PER_FL, UNITS, Height, height_of
from airday.importers.formats.properties import Properties
from airday.importers.geometry.airspace import UNLIMITED_FL
from airday.importers.options import Importing, LevelUnit
from airday.importers.records.account import Ledger
from airday.tables.schema import name_key

UNIT_NAMES = {"fl": "flight levels", "ft": "feet", "m": "metres"}
NAME_THEM = "Name the levels with --lower-property and --upper-property, or give --level-unit none"
CORRECT_THEM = "Correct them, or --lower-property, --upper-property or --level-unit"
# A level's key is a word for its side, among words like these: min_fl, AltFloor, upper_limit_ft.
FILLER = "|".join(
    [*sorted(UNITS, key=len, reverse=True), "altitude|alt|level|limit|height|value|val|vertical"]
)
SHARED_UNIT = re.compile(f"({FILLER})?(uom|units?)")
LIKE_A_LEVEL = re.compile(r"floor|ceil|lower|upper|bottom|alt|height|^fl|fl$|ft$|feet|^top|^base")
# The FAA's mark for a level that it does not give.
NOT_GIVEN = -9998
CLASS_A_FL = 180
NINES = (999, 9999, 99999, 999999)
# No airspace is given in metres above this.
MOST_METRES = 20_000
LOWEST_FL = -999


class Side(NamedTuple):
    name: str
    words: str
    open_fl: float


SIDES = (
    Side("lower", "minimum|min|lower|low|floor|base|bottom", 0),
    Side("upper", "maximum|max|upper|high|ceiling|ceil|top", UNLIMITED_FL),
)


class Bound(NamedTuple):
    """One side of one feature."""

    position: int
    side: Side
    key: str
    height: Height


def read_levels(
    found: Properties, options: Importing, ledger: Ledger
) -> tuple[list[tuple[float, float]], list[str]]:
    """Each feature's min_fl and max_fl, and what was assumed."""
    if options.level_unit == "none":
        return [(0, UNLIMITED_FL)] * len(found.rows), ["levels: not read, so sectors hold all"]
    named = (options.lower_property, options.upper_property)
    bounds = [
        bound
        for side, name in zip(SIDES, named, strict=True)
        for bound in _bounds(found, side, name, is_range=name is not None and len(set(named)) == 1)
    ]
    if len({bound.side for bound in bounds}) < len(SIDES) and not any(named):
        # The FAA's codes, such as SFC and UNLTD, only qualify its levels.
        _refuse_unread_levels(found, {"uppercode", "lowercode", *(bound.key for bound in bounds)})
    units = _units(found, bounds, options.level_unit, ledger)
    levels = {(x.position, x.side): _level(x, unit) for x, unit in zip(bounds, units, strict=True)}
    unsaid = _tops_by_the_faas_codes(found, levels)
    levels |= {(position, SIDES[1]): top_fl for position, top_fl in unsaid.items()}
    pairs, lacking = [], []
    for position in range(len(found.rows)):
        low, high = (levels.get((position, side), side.open_fl) for side in SIDES)
        if not LOWEST_FL <= low <= high:
            found.refuse(position, f"its levels run from FL{low:g} to FL{high:g}", CORRECT_THEM)
        pairs.append((low, high))
        if any((position, side) not in levels for side in SIDES):
            lacking.append(f"feature {position + 1}")
    if all(low == high for low, high in pairs):
        fault = f"its levels run from FL{pairs[0][0]:g} to FL{pairs[0][1]:g}, and none has a height"
        found.refuse(0, fault, CORRECT_THEM)
    if not levels:
        ledger.warnings.append(
            f"{found.label} has no min_fl or max_fl, so sectors hold all levels. If other "
            "properties hold them, give --lower-property and --upper-property."
        )
        return pairs, ["levels: none found, so sectors hold all"]
    assumed = _described(found, bounds, units)
    if count := list(unsaid.values()).count(CLASS_A_FL):
        assumed.append(f"class E with no upper level ends at FL{CLASS_A_FL}: {count:,} features")
    if lacking:
        what = "lack a level, and reach down to the ground or up without limit"
        ledger.warn_of(lacking, f"{found.label}: these {what}")
        assumed.append(f"{len(lacking):,} of {len(pairs):,} features {what}")
    return pairs, assumed


def _tops_by_the_faas_codes(
    found: Properties, levels: dict[tuple[int, Side], float]
) -> dict[int, float]:
    """Where UPPER_VAL is not given, class E ends under class A, unless it is marked unlimited."""
    tops: dict[int, float] = {}
    for position, row in enumerate(found.rows):
        if (position, SIDES[1]) in levels or "upperval" not in found.spelt:
            continue
        code, description = (name_key(str(row.get(key, ""))) for key in ("uppercode", "upperdesc"))
        kind = name_key(str(row.get("class") or row.get("localtype") or ""))
        is_class_e = re.fullmatch(r"(class)?e\d?", kind) or (not kind and description == "aa")
        if code == "unltd":
            tops[position] = UNLIMITED_FL
        elif is_class_e and levels.get((position, SIDES[0]), 0) < CLASS_A_FL:
            tops[position] = CLASS_A_FL
    return tops


def _bounds(found: Properties, side: Side, name: str | None, is_range: bool) -> list[Bound]:
    option = f"--{side.name}-property"
    if name is not None:
        known, likely = [found.chosen(name, option)], []
    else:
        pairs = [*(p.levels for p in found.publishers if p.levels), ("min_fl", "max_fl")]
        known = [name_key(pair[SIDES.index(side)]) for pair in pairs]
        pattern = re.compile(f"({FILLER})*({side.words})({FILLER})*")
        likely = [key for key in found.spelt if len(key) < 40 and pattern.fullmatch(key)]
    bounds = []
    for position, row in enumerate(found.rows):
        keys = [key for key in known if key in row][:1] or [
            key for key in likely if key in row and not isinstance(row[key], bool)
        ]
        if len(keys) > 1:
            either = " or ".join(f"`{found.spelt[key]}`" for key in keys)
            found.refuse(position, f"its {side.name} level may be {either}", f"Give {option}")
        for key in keys:
            value = row[key]
            if is_range:
                ends = re.split(r"\s*(?:[-/\u2013]|\bto\b)\s*", str(value))
                value = ends[SIDES.index(side)] if len(ends) == len(SIDES) else None
            if (height := height_of(value)) is None:
                found.refuse(
                    position,
                    f"`{found.spelt[key]}` is {str(row[key])[:60]!r}, which is not a level",
                    f"Write it like FL245, 9500 ft, 3000 m, SFC or UNL, or give {option}",
                )
            if height.number != NOT_GIVEN:
                unit = height.unit or _unit_beside(found, position, key)
                bounds.append(Bound(position, side, key, Height(height.number, unit)))
    return bounds


def _unit_beside(found: Properties, position: int, key: str) -> LevelUnit | None:
    row, stem = found.rows[position], re.sub("(value|val)$", "", key)
    for word in ("uom", "unit", "units"):
        for own in (key + word, stem + word, word + stem):
            if own in row:
                if (unit := UNITS.get(name_key(str(row[own])))) is None and row[key] in (0, "0"):
                    return "fl"
                if unit is None:
                    fault = f"`{found.spelt[own]}` is {str(row[own])[:60]!r}, which is not a unit"
                    found.refuse(position, fault, "Write FL, FT or M")
                return unit
    # One property may serve both levels. A `unit` may as well be a control unit.
    shared = (str(value).lower() for name, value in row.items() if SHARED_UNIT.fullmatch(name))
    return next((UNITS[text] for text in shared if text in UNITS), None)


def _units(
    found: Properties, bounds: list[Bound], chosen: LevelUnit | None, ledger: Ledger
) -> list[LevelUnit]:
    """A value's own unit, or else the user's, its property's, its publisher's, or a guess."""
    implied = {name_key(key): p.unit for p in found.publishers for key in p.levels or ()}
    implied |= {key: unit for key in found.spelt if (unit := _unit_in(key))}
    units = [bound.height.unit or chosen or implied.get(bound.key) for bound in bounds]
    for bound, unit in zip(bounds, units, strict=True):
        number = bound.height.number
        is_unlike_fl = unit == "fl" and number > UNLIMITED_FL and number not in NINES
        if is_unlike_fl and (chosen is None or bound.height.unit):
            found.refuse(
                bound.position,
                f"`{found.spelt[bound.key]}` is {number:g}, which is too high for a flight level",
                "Correct it, or give --level-unit ft or m if the file's bare numbers are such",
            )
    bare = [bound for bound, unit in zip(bounds, units, strict=True) if unit is None]
    guess = _guessed_unit(found, bare, ledger)
    return [unit or guess for unit in units]


def _unit_in(key: str) -> LevelUnit | None:
    words = re.findall(f"{SIDES[0].words}|{SIDES[1].words}|{FILLER}", key)
    units = [UNITS[word] for word in words if word in UNITS]
    return units[-1] if units and "".join(words) == key else None


def _guessed_unit(found: Properties, bare: list[Bound], ledger: Ledger) -> LevelUnit:
    telling = [bound for bound in bare if bound.height.number not in (0, *NINES)]
    if not telling:
        return "fl"
    highest = max(telling, key=lambda bound: bound.height.number)
    numbers = [bound.height.number for bound in telling]
    unit: LevelUnit = "fl" if max(numbers) < UNLIMITED_FL else "ft"
    has_flight_levels = any(number < UNLIMITED_FL and number % 100 for number in numbers)
    fault = f"`{found.spelt[highest.key]}` is {max(numbers):g}, with no unit"
    if unit == "ft" and (max(numbers) <= MOST_METRES or has_flight_levels):
        remedy = "Give --level-unit ft or m, or write each level with its unit"
        found.refuse(highest.position, fault, remedy)
    ledger.warnings.append(
        f"{found.place(highest.position)}: {fault}, so such levels are taken as "
        f"{UNIT_NAMES[unit]}. If they are not, give --level-unit."
    )
    return unit


def _level(bound: Bound, unit: LevelUnit) -> float:
    number, own_unit = bound.height
    if bound.side.open_fl == number == UNLIMITED_FL and own_unit is None:
        return UNLIMITED_FL
    return float(min(round(number / PER_FL[unit], 2), UNLIMITED_FL))


def _refuse_unread_levels(found: Properties, read: set[str]) -> None:
    for position, row in enumerate(found.rows):
        for key, value in row.items():
            if key not in read and _is_like_a_level(key, value):
                found.refuse(position, f"`{found.spelt[key]}` may hold a level", NAME_THEM)


def _is_like_a_level(key: str, value: Any) -> bool:
    if re.match(r"(FL ?\d{2,3}|SFC ?[-/]|GND ?[-/]|UNL$|\d+ ?(FT|ft)\b)", str(value)):
        return key not in ("name", "sector", "label", "sectorname")
    height = height_of(value) if LIKE_A_LEVEL.search(key) else None
    return height is not None and height.number != NOT_GIVEN


def _described(found: Properties, bounds: list[Bound], units: list[LevelUnit]) -> list[str]:
    lines = []
    for side in SIDES:
        counts = Counter(
            f"`{found.spelt[bound.key]}` in {UNIT_NAMES[unit]}"
            for bound, unit in zip(bounds, units, strict=True)
            if bound.side == side
        )
        ways = [way if len(counts) == 1 else f"{way} ({n:,})" for way, n in counts.items()]
        lines.append(f"{side.name} level: {', '.join(ways) or 'none found'}")
    if set(units) != {"fl"}:
        lines.append("feet and metres count from level 0, even those above the ground")
    return lines
