"""Put text, tables and charts on a page. Users' text goes through these alone, never Markdown."""

import html
import json
import re
from collections.abc import Callable, Sequence
from typing import Any

import altair as alt
import pandas as pd
import streamlit as st
from streamlit.delta_generator import DeltaGenerator

from airday.day.limit import Limit
from airday.tables.writing import spreadsheet_csv
from sectorwise_analysis.figures.style import NUMBER_AXIS, Chart

ROW_HEIGHT_PX = 30
CHART_STYLE = {
    "mark": {"tooltip": True},
    "padding": {"left": 2, "top": 2, "right": 14, "bottom": 2},
    "axis": {"labelPadding": 6, "titlePadding": 8, "titleFontSize": 12, "labelFlush": False},
    "legend": {"labelFontSize": 12, "titleFontSize": 12, "padding": 0, "offset": 10},
    "title": {"offset": 6},
} | NUMBER_AXIS
TITLE_ENDINGS = {"_pct": " (%)", "_id": ""} | {
    f"_{unit}": f" ({unit})" for unit in ("min", "km", "kg", "eur")
}
Specification = str

alt.data_transformers.disable_max_rows()
# Streamlit would take the maps' gathered shapes for tables.
alt.data_transformers.consolidate_datasets = False
# Checking every part of a chart against its schema would take longer than the page's own work.
alt.utils.schemapi.disable_debug_mode()


def notice(kind: Callable[[str], Any], own_words: str, users_text: str) -> None:
    """An alert, with text that may hold anything in a fence that nothing in it can close."""
    fence = "`" * (users_text.count("`") + 3)
    kind(f"{own_words}\n{fence}text\n{users_text}\n{fence}")


def figure_against(column: DeltaGenerator, label: str, a: float, b: float) -> None:
    column.metric(
        label,
        f"{b:,.10g}",
        f"{round(b - a, 2):+,.10g}" if b != a else None,
        delta_color="off",
        delta_description=f"a has {a:,.10g}",
        border=True,
    )


def specification(chart: Chart) -> Specification:
    """A chart in the form that is kept between clicks."""
    return json.dumps(chart.to_dict(validate=False))


def draw(chart: Chart | Specification, **options: Any) -> None:
    own = json.loads(chart if isinstance(chart, str) else specification(chart))
    own["config"] = CHART_STYLE
    if options.get("width") != "content" and "projection" not in own:
        own["autosize"] = {"type": "fit-x", "contains": "padding"}
    st.vega_lite_chart(spec=own, **options)


def table(
    rows: pd.DataFrame,
    name: str,
    *,
    visible_rows: int = 10,
    on_pick: Callable[[pd.Series], None] | None = None,
    titled: bool = True,
    hidden: Sequence[str] = (),
) -> None:
    """With its download, which keeps the columns' own names, and has the hidden ones too."""
    key = f"table-{name}"
    pick_key = f"{key}-pick"

    def meaning(row: int) -> tuple[str, dict[str, str]]:
        return rows.iloc[row : row + 1].to_csv(), st.query_params.to_dict()

    def picked() -> None:
        if on_pick and (cells := st.session_state[key].selection.cells):
            on_pick(rows.iloc[row := cells[0][0]])
            st.session_state[pick_key] = row, meaning(row)

    # A selected cell takes no click, so it stays selected only while the page shows what it led to.
    if (pick := st.session_state.get(pick_key)) and pick[1] != meaning(pick[0]):
        del st.session_state[pick_key]
        st.session_state[key] = {"selection": {"cells": []}}
    st.dataframe(
        _displayable(rows),
        key=key,
        hide_index=True,
        row_height=ROW_HEIGHT_PX,
        height=38 + ROW_HEIGHT_PX * min(max(len(rows), 1), visible_rows),
        column_config={
            str(c): None if c in hidden else _column(str(c), rows[c], titled) for c in rows
        },
        placeholder="",
        selection_mode="single-cell",
        on_select=picked if on_pick else "ignore",
    )
    download(rows, name)


def text_table(rows: pd.DataFrame, name: str, wrapped: Sequence[str]) -> None:
    """A few rows, whose `wrapped` columns hold sentences, which a grid would cut off."""

    def cell(column: str, value: Any) -> str:
        if pd.isna(value):
            value = ""
        elif isinstance(value, pd.Timestamp):
            value = f"{value.day} {value:%b %H:%M}"
        elif isinstance(value, float):
            value = f"{round(value, 2):,.10g}"
        return f"<td{' class=wrapped' * (column in wrapped)}>{html.escape(str(value))}</td>"

    head = "".join(f"<th>{html.escape(_title(str(c), rows[c], True))}</th>" for c in rows)
    body = "".join(
        f"<tr>{''.join(cell(str(column), value) for column, value in row.items())}</tr>"
        for row in rows.to_dict("records")
    )
    st.html(f'<table class="text-table"><tr>{head}</tr>{body}</table>')
    download(rows, name)


def limit_table(rows: pd.DataFrame, name: str, hidden: Sequence[str] = (), **style: Any) -> None:
    """A table that shows each row's limit by its name."""
    named = rows.assign(limit=Limit.names(rows))[["limit", *rows]]
    table(named, name, hidden=[*Limit.columns(), *hidden], **style)


def download(rows: pd.DataFrame, name: str) -> None:
    st.download_button(
        f"{name}.csv",
        # With the mark, Excel reads it as UTF-8.
        lambda: spreadsheet_csv(rows).encode("utf-8-sig"),
        file_name=f"{name}.csv",
        mime="text/csv",
        key=f"download-{name}",
        icon=":material/download:",
        type="tertiary",
        on_click="ignore",
    )


def _title(name: str, values: pd.Series, titled: bool) -> str:
    title = name
    if titled:
        title, side = re.fullmatch(r"(.*?)(_[ab])?", name).groups("")  # type: ignore[union-attr]
        for ending, unit in TITLE_ENDINGS.items():
            title = title.removesuffix(ending) + unit if title.endswith(ending) else title
        title = title.replace("_", " ").capitalize() + side.replace("_", ", ")
        title = title.replace(" co2", " CO2").replace("(eur)", "(EUR)")
    return f"{title} (UTC)" if isinstance(values.dtype, pd.DatetimeTZDtype) else title


def _column(name: str, values: pd.Series, titled: bool) -> Any:
    title = _title(name, values, titled)
    if isinstance(values.dtype, pd.DatetimeTZDtype):
        return st.column_config.DatetimeColumn(title, format="D MMM HH:mm", timezone="UTC")
    return st.column_config.Column(title)


def _displayable(rows: pd.DataFrame) -> pd.DataFrame:
    """A query can give lists, maps and mixed types in one column."""

    def text(value: object) -> str | None:
        if value is None or isinstance(value, str):
            return value
        return json.dumps(value, ensure_ascii=False, default=str)

    mixed = [name for name, kind in rows.dtypes.items() if pd.api.types.is_object_dtype(kind)]
    return rows.assign(**{str(name): rows[name].map(text) for name in mixed})
