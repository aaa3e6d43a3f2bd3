"""Say how a schedule was read, so that its user can see a wrong guess at once."""

from airday.importers.schedule.layouts import TIMES
from airday.importers.schedule.sheets import Sheet
from airday.importers.schedule.times import names_its_clock
from airday.tables.schema import name_key

CLOCK_NAMES = {"utc": "UTC", "local": "local time"}


def description(sheet: Sheet) -> list[str]:
    lines = [sheet.layout.note] if sheet.layout.note else []
    if sheet.headings:
        columns = (
            name if name_key(name) == name_key(of) else f"{name} from {of!r}"
            for name, of in sheet.headings.items()
        )
        lines.append(f"Columns: {', '.join(columns)}.")
    for name in filter(sheet.headings.__contains__, TIMES):
        texts = sheet.table.rows[name]
        clock, why, _ = sheet.clocks[name]
        if sheet.has(name) and all(map(names_its_clock, texts[texts != ""].unique()[:1000])):
            lines.append(f"The {name} times carry their own offsets.")
        else:
            lines.append(f"The {name} is in {CLOCK_NAMES[clock]}, {why}.")
    lines += dict.fromkeys(sheet.assumed)
    if sheet.ignored:
        lines.append(f"Ignored: {', '.join(sheet.ignored)}.")
    return lines
