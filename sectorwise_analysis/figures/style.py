"""The look that all figures share, and their files."""

import json
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import altair as alt
import pandas as pd

from sectorwise_analysis.review.place import Period

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
BLUE, ORANGE, SKY, RED = "#0072B2", "#E69F00", "#56B4E9", "#D53E00"
INK, GREY, FAINT = "#222222", "#8C8C8C", "#E4E4E4"
# The colour of the text around the chart, so that it shows on a light page and on a dark one.
LINE = "currentColor"
SIDES = {"Requested": ORANGE, "Planned": BLUE}
# Without it, an axis whose values are all the same has six decimals.
NUMBER_AXIS = {"axisQuantitative": {"format": ",~f"}}
CONFIG = {
    "font": "Liberation Sans, Arial, Helvetica, sans-serif",
    "background": "white",
    "padding": 12,
    "view": {"stroke": None},
    "title": {"fontSize": 13, "anchor": "start", "color": INK, "offset": 8},
    "axis": {
        "labelFontSize": 11,
        "titleFontSize": 12,
        "titleFontWeight": "normal",
        "gridColor": FAINT,
    },
    "legend": {
        "labelFontSize": 12,
        "titleFontSize": 12,
        "titleFontWeight": "normal",
        "labelLimit": 300,
    },
} | NUMBER_AXIS

# Altair's charts, layers and rows have no useful common type.
Chart = Any


@dataclass(frozen=True)
class Figure:
    name: str
    title: str
    caption: str
    chart: Callable[[], Chart]
    subtitle: str = ""

    def save(self, folder: Path) -> str:
        """Write it as SVG, PDF and PNG. Returns the SVG."""
        import vl_convert  # slow to import, and the viewer does without

        subtitle = self.subtitle or alt.Undefined
        title = alt.Title(self.title, subtitle=subtitle, fontSize=16, offset=16)
        titled = self.chart().properties(title=title)
        with alt.data_transformers.disable_max_rows():
            specification = titled.to_dict(validate=False) | {"config": CONFIG}
        svg = vl_convert.vegalite_to_svg(json.dumps(specification), allowed_base_urls=[])
        (folder / f"{self.name}.svg").write_bytes(svg.encode())
        (folder / f"{self.name}.pdf").write_bytes(vl_convert.svg_to_pdf(svg))
        (folder / f"{self.name}.png").write_bytes(vl_convert.svg_to_png(svg, scale=2))
        return svg


def colours(field: str, meaning: dict[str, str], title: str | None = None) -> alt.Color:
    scale = alt.Scale(domain=list(meaning), range=list(meaning.values()))
    return alt.Color(f"{field}:N", scale=scale, title=title)


def millis(times: pd.Series) -> pd.Series:
    """Times as numbers, which no browser's time zone can shift."""
    return pd.Series(times.dt.as_unit("ms"), dtype="int64")


def hour_text(times: pd.Series) -> pd.Series:
    return pd.Series(times.dt.strftime("%d %b %H:%M UTC"))


def period_text(starts: pd.Series, ends: pd.Series) -> pd.Series:
    return pd.Series(starts.dt.strftime("%d %b %H:%M to ") + ends.dt.strftime("%H:%M UTC"))


def time_axis(field: str) -> alt.X:
    """Midnight has its date, since a day's flights run on into the next."""
    label = "utcFormat(datum.value, datum.value % 86400000 ? '%H:%M' : '%-d %b')"
    axis = alt.Axis(labelExpr=label, grid=False, tickCount=8)
    return alt.X(f"{field}:T", title="Time (UTC)", axis=axis).scale(type="utc", nice=False)


def period_axis(shown: Period) -> alt.X:
    domain = millis(pd.Series(shown)).tolist()
    return time_axis("left").title(None).scale(type="utc", nice=False, domain=domain)


def now_line(now: str | None, shown: Period | None = None) -> list[Chart]:
    """Layers that part what has happened from what is planned. None if that is out of sight."""
    moments = pd.Series(pd.to_datetime([now] if now else [], utc=True))
    if shown is not None:
        moments = moments[moments.between(*shown)]
    if moments.empty:
        return []
    x = time_axis("left") if shown is None else period_axis(shown)
    line = alt.Chart(pd.DataFrame({"left": millis(moments), "label": "now"})).encode(x)
    label = line.mark_text(align="left", baseline="top", dx=4, y=16, color=LINE)
    return [line.mark_rule(color=LINE, strokeWidth=1.5, aria=False), label.encode(text="label:N")]


def spans(starts: pd.Series, ends: pd.Series, shown: Period) -> pd.DataFrame:
    """Their `left` and `right` edges, cut to the period that is shown."""
    first, last = millis(pd.Series(shown))
    edges = {"left": starts, "right": ends}
    return pd.DataFrame({name: millis(times).clip(first, last) for name, times in edges.items()})
