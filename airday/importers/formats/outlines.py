"""Airspace in EUROCONTROL's two forms: .are with .sls or .gsl, and .gar with .gsl."""

import re
from collections.abc import Iterable, Sequence

import numpy as np
import shapely
from shapely.geometry.base import BaseGeometry

from airday.importers.formats.fields import Lines, read_blocks, read_lines
from airday.importers.geometry.airspace import UNLIMITED_FL, Volume, volumes_by_sector
from airday.importers.geometry.circles import FAR_APART_KM, scattered_sectors
from airday.importers.geometry.date_line import valid_area
from airday.importers.records.account import Ledger
from airday.system.archives import InputFile
from airday.system.arrays import Floats

ARE_HEADING_FIELDS = 15
# A sector, one of its blocks, and the block's lowest and highest level there.
Part = tuple[str, str, float, float]


def read_are(file: InputFile, ledger: Ledger) -> list[Volume]:
    """Each block under its own name. One with both levels 0 holds every level."""
    lines = read_lines(file, None, ledger)
    is_head = lines.widths > 2
    heads, vertices = lines.where(is_head), lines.where(~is_head)
    heads.expect_fields(ARE_HEADING_FIELDS, np.inf, "a heading line")
    vertices.expect_fields(2, 2, "a vertex")
    points, names = _points(vertices, 1, 60, "minutes"), heads.name(-1)
    low, high = _levels(heads, 5)
    high[(low == 0) & (high == 0)] = UNLIMITED_FL
    return [
        Volume(names[head], _polygon(points[rows]), low[head], high[head])
        for head, rows in lines.blocks(is_head, 1, "vertices")
    ]


def read_sls(file: InputFile, ledger: Ledger) -> list[Part]:
    lines = read_lines(file, None, ledger)
    is_part = lines.text(2).isin(["+", "-"]).to_numpy()
    # Old files begin with lines about the data set.
    is_preamble = ~is_part & (np.cumsum(is_part) == 0) & is_part.any()
    ledger.warn_of(list(map(str, lines.number[is_preamble])), f"{file.label}: lines passed over")
    lines = lines.where(~is_preamble)
    lines.expect_fields(5, 5, "an sls line")
    return _parts(lines, lines.name(1), name_field=3, sign_field=2)


def read_gar(file: InputFile, ledger: Ledger) -> list[Volume]:
    lines, is_head = read_blocks(file, ledger, "A", "P")
    lines.expect_fields(3, np.inf, "a gar line")
    points, names = _points(lines.where(~is_head), 2, 1, "degrees"), lines.where(is_head).name(2)
    return [
        Volume(names[head], _polygon(points[rows]), 0, UNLIMITED_FL)
        for head, rows in lines.blocks(is_head, 3, "vertices")
    ]


def read_gsl(file: InputFile, ledger: Ledger) -> list[Part]:
    lines, is_head = read_blocks(file, ledger, "S", "A")
    lines.expect_fields(5, np.inf, "a gsl line")
    names = lines.where(is_head).name(2)
    sectors = [names[head] for head, rows in lines.blocks(is_head, 4, "blocks") for _ in rows]
    return _parts(lines.where(~is_head), sectors, name_field=2, sign_field=3)


def listed_sectors(
    files: Sequence[InputFile], blocks: list[Volume], lists: Sequence[InputFile], ledger: Ledger
) -> list[Volume]:
    """The sectors that .sls or .gsl files make of the blocks of these files."""
    parts: list[Part] = []
    for file in lists:
        parts += (read_gsl if file.suffix == ".gsl" else read_sls)(file, ledger)
    listing = f"sectors and their flight levels: {', '.join(file.label for file in lists)}"
    for file in files:
        ledger.assume(file.label, "outlines of blocks", listing)
    return sectors_of(parts, blocks, ledger)


def unlisted_sectors(file: InputFile, blocks: list[Volume], ledger: Ledger) -> list[Volume]:
    """An .are file's blocks as sectors."""
    volumes = [block._replace(sector=re.split("[:;]", block.sector)[0]) for block in blocks]
    ledger.assume(
        file.label, "outlines with no .sls or .gsl, so each heading names a sector and its levels"
    )
    if all((block.min_fl, block.max_fl) == (0, UNLIMITED_FL) for block in blocks):
        ledger.warnings.append(
            f"{file.label} has no levels, so sectors hold all levels. If its outlines are blocks, "
            "give their .sls or .gsl file too."
        )
    ledger.warn_of(
        scattered_sectors(volumes),
        f"{file.label}: each of these names covers areas over {FAR_APART_KM} km apart, which "
        "share one capacity",
    )
    return volumes


def sectors_of(parts: list[Part], blocks: list[Volume], ledger: Ledger) -> list[Volume]:
    """A part's levels take the place of its block's own, but a block to subtract stays one."""
    by_name = volumes_by_sector(blocks)
    missing = sorted({f"{name} of {sector}" for sector, name, *_ in parts if name not in by_name})
    ledger.warn_of(missing, "These blocks have no outline, so their sectors lack them")
    volumes = []
    for sector, name, low, high in parts:
        for block in by_name.get(name, ()):
            levels = (high, low) if block.min_fl > block.max_fl and low < high else (low, high)
            volumes.append(Volume(sector, block.outline, *levels))
    return volumes


def _parts(lines: Lines, sectors: Iterable[str], name_field: int, sign_field: int) -> list[Part]:
    """The levels of a part to subtract are swapped."""
    signs = lines.text(sign_field)
    lines.refuse(~signs.isin(["+", "-"]), "is not + or -", sign_field)
    low, high = _levels(lines, 4)
    low, high = np.where(signs == "+", low, high), np.where(signs == "+", high, low)
    return list(zip(sectors, lines.name(name_field), low.tolist(), high.tolist(), strict=True))


def _levels(lines: Lines, field: int) -> tuple[Floats, Floats]:
    low, high = (lines.numbers(field + step, "a flight level", -999, 9999) for step in (0, 1))
    return low, high


def _points(lines: Lines, field: int, per_degree: int, unit: str) -> Floats:
    pole, turn = 90 * per_degree, 360 * per_degree
    latitude = lines.numbers(field, f"a latitude in {unit}", -pole, pole)
    longitude = lines.numbers(field + 1, f"a longitude in {unit}", -turn, turn)
    return np.column_stack([longitude, latitude]) / per_degree


def _polygon(points: Floats) -> BaseGeometry:
    return valid_area(shapely.Polygon(points if len(points) > 2 else None))
