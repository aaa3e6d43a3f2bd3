"""The charts of a season's run."""

import altair as alt
import numpy as np
import pandas as pd

from airday.season.schema import CLASSES, STEP_MIN
from airday.tables.schema import DAY_MIN
from sectorwise_analysis.figures.heat_map import PICKED, SEE_THROUGH, fullness_colour, fullness_of
from sectorwise_analysis.figures.maps import MapView, shapes
from sectorwise_analysis.figures.style import (
    BLUE,
    GREY,
    LINE,
    ORANGE,
    RED,
    SKY,
    Chart,
    colours,
    millis,
)
from sectorwise_analysis.season.calendar import fullest_by_hour

DAY_MS = 60_000 * DAY_MIN
CLOCK_LABEL = "utcFormat(datum.value * {}, '%H:%M')"
CLASS_COLOURS = dict(zip(CLASSES, (GREY, ORANGE, SKY, BLUE), strict=True))
MOST_LINES = 60
LABEL_PX = 32, 12


def calendar_chart(windows: pd.DataFrame, side: str) -> Chart:
    """Of `SeasonLoads.windows`. Clicking a cell selects its date and hour."""

    def midnights(dates: pd.Series) -> pd.Series:
        return millis(pd.to_datetime(dates, utc=True))

    cells = fullest_by_hour(windows, side)
    first, last = midnights(windows["date"].iloc[[0, -1]])
    cells = cells.assign(left=midnights(cells["date"]), fullness=fullness_of(cells))
    fields = {"date:N": "Date", "start:N": "Window from", "load:Q": "Load", "capacity:Q": "Limit"}
    return (
        alt.Chart(cells, height=300)
        .transform_calculate(right=f"datum.left + {DAY_MS}", end="datum.hour + 1")
        .mark_rect(cursor="pointer", strokeWidth=0)
        .encode(
            alt.X("left:T", title=None)
            .scale(type="utc", nice=False, domain=[first, last + DAY_MS])
            .axis(labelExpr="utcFormat(datum.value, '%-d %b')", grid=False, tickCount=10),
            alt.X2("right:T"),
            alt.Y("hour:Q", title="Time (UTC)")
            .scale(domain=[0, 24], reverse=True, nice=False)
            .axis(values=[*range(0, 24, 3)], labelExpr=CLOCK_LABEL.format(3_600_000), grid=False),
            alt.Y2("end:Q"),
            fullness_colour(SEE_THROUGH),
            tooltip=[alt.Tooltip(field, title=title) for field, title in fields.items()],
        )
        .add_params(alt.selection_point(PICKED, fields=["date", "hour"], toggle=False))
    )


def date_chart(windows: pd.DataFrame) -> Chart:
    """Of one date's windows, each drawn from its start to the next. It stops where they do."""
    starts = windows["start_min"]
    step_min = int(starts.diff().min()) if len(windows) > 1 else 60
    ends = (starts + step_min).clip(upper=DAY_MIN)
    rows = windows.assign(stretch=(starts.diff() > step_min).cumsum())
    rows = pd.concat([rows, rows.assign(start_min=ends)[~ends.isin(starts)]])
    meaning = {"Requested": ORANGE, "Allocated": BLUE, "Limit": LINE}
    x = (
        alt.X("start_min:Q", title="Start of the window (UTC)")
        .scale(domain=[0, DAY_MIN], nice=False)
        .axis(values=[*range(0, DAY_MIN, 120)], labelExpr=CLOCK_LABEL.format(60_000), grid=False)
    )

    def layer(field: str, name: str) -> Chart:
        return (
            alt.Chart(rows[["start_min", "stretch", field]].assign(drawn=name), height=220)
            .encode(x, alt.Y(f"{field}:Q", title="Load", stack=None), detail="stretch:N")
            .encode(colours("drawn", meaning).legend(orient="bottom"), tooltip=alt.value(None))
        )

    return alt.layer(
        layer("requested", "Requested").mark_area(interpolate="step-after", opacity=0.55),
        layer("allocated", "Allocated").mark_line(interpolate="step-after"),
        layer("capacity", "Limit").mark_line(interpolate="step-after", strokeDash=[5, 4]),
    )


def displacement_chart(rows: pd.DataFrame) -> Chart:
    """Of `flights_by_displacement`."""
    reach_min = int(rows["displacement_min"].abs().max())
    steps = [*range(-reach_min, reach_min + 1, STEP_MIN)]
    return (
        alt.Chart(rows.astype({"displacement_min": int}), height=260)
        .mark_bar()
        .encode(
            alt.X("displacement_min:O", title="Displacement (min; below 0 is earlier)")
            .scale(domain=steps)
            .axis(labelAngle=0, labelOverlap=True),
            alt.Y("flights:Q", title="Flights"),
            colours("priority", CLASS_COLOURS).legend(orient="bottom"),
        )
    )


def coupling_map(pairs: pd.DataFrame, positions: pd.DataFrame, limited: set[str]) -> Chart | None:
    """Of `knock_on`, with both directions in one line. None if no pair has both its positions."""
    where = positions.set_index("airport")[["longitude", "latitude"]]
    ends = ["limit_at", "moves_flights_at"]
    pairs = pairs[pairs[ends].isin(list(where.index)).all(axis=1)]
    if pairs.empty:
        return None
    one, other = np.sort(pairs[ends].to_numpy(), axis=1).T
    lines = pairs.assign(one=one, other=other).groupby(["one", "other"], as_index=False)
    dearest = lines[["series", "cost_min"]].sum().nlargest(MOST_LINES, "cost_min")
    codes = pd.Series(dearest[["one", "other"]].to_numpy().ravel()).drop_duplicates().tolist()
    view = MapView(where.loc[codes].to_numpy(), 1100, 560, outliers=0)
    tracks = shapes(
        (
            view.tracks([where.loc[[a, b]].to_numpy()]),
            {"between": f"{a} and {b}", "series": series, "cost_min": cost_min},
        )
        for a, b, series, cost_min in dearest[::-1].itertuples(index=False)
    )
    tracks = tracks.mark_geoshape(filled=False, stroke=BLUE, strokeOpacity=0.6).encode(
        alt.StrokeWidth("cost_min:Q", legend=None).scale(range=[0.6, 9]),
        tooltip=[
            alt.Tooltip("between:N", title="Between"),
            alt.Tooltip("series:Q", title="Series", format=","),
            alt.Tooltip("cost_min:Q", title="Cost (min)", format=","),
        ],
    )
    x, y = view.points(where.loc[codes].to_numpy()).T
    kinds = {"Has limits": RED, "Has none": GREY}
    kind = ["Has limits" if code in limited else "Has none" for code in codes]
    spots = pd.DataFrame({"airport": codes, "x": x, "y": y, "kind": kind})
    placing = {"longitude": "x:Q", "latitude": "y:Q", "tooltip": "airport:N"}
    dots = alt.Chart(spots).mark_circle(size=70, opacity=1)
    labels = alt.Chart(_labels(spots, limited)).mark_text(align="left", dx=6, dy=-7, color=LINE)
    return view.chart(
        tracks,
        dots.encode(colours("kind", kinds).legend(None), **placing),
        labels.encode(text="airport:N", **placing),
        fixed=True,
    )


def _labels(spots: pd.DataFrame, limited: set[str]) -> pd.DataFrame:
    """Neighbours that have limits share a label. Any other gets one only where there is room."""
    labels: dict[tuple[float, float], list[str]] = {}
    in_turn = spots.sort_values("airport", key=lambda codes: ~codes.isin(limited), kind="stable")
    for code, x, y in in_turn[["airport", "x", "y"]].itertuples(index=False):
        under = [
            codes
            for (left, top), codes in labels.items()
            if -LABEL_PX[0] < x - left < LABEL_PX[0] * len(codes) and abs(y - top) < LABEL_PX[1]
        ]
        if not under:
            labels[x, y] = [code]
        elif code in limited:
            under[0].append(code)
    rows = [(*at, ", ".join(codes)) for at, codes in labels.items()]
    return pd.DataFrame(rows, columns=["x", "y", "airport"])
