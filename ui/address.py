"""Widgets whose value lives in the page's address, so that a link shows what its sender saw."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import pandas as pd
import streamlit as st

from airday.tables.times import parse_epoch_seconds, time_text, utc_times
from sectorwise_analysis.review.place import Period
from sectorwise_analysis.review.situation import step_of
from ui.display import notice

PERIOD = ("from", "until")
NEAR_MIN = 6 * 60


def choice(
    widget: Callable[..., Any],
    label: str,
    name: str,
    options: Sequence[str],
    *,
    default: str | None = None,
    resets: Sequence[str] = (),
    **style: Any,
) -> str:
    """One of the options. A change drops the parts of the address that it `resets`."""
    fallback = options[0] if default is None else default
    value = st.query_params.get(name, fallback)
    if value not in options:
        _refuse(name)
        value = fallback
    _bound(widget, label, name, value, resets, options=options, **style)
    return value


def segments(label: str, name: str, options: Sequence[str], **style: Any) -> str:
    """A `choice` among buttons in a row, which need no label."""
    widget = st.segmented_control
    return choice(
        widget, label, name, options, required=True, label_visibility="collapsed", **style
    )


def menu(label: str, name: str, options: Sequence[str], **style: Any) -> str:
    """A `choice` from a list that drops down, and needs no label."""
    return choice(st.selectbox, label, name, options, label_visibility="collapsed", **style)


def words(
    widget: Callable[..., Any],
    label: str,
    name: str,
    *,
    default: str = "",
    resets: Sequence[str] = (),
    **style: Any,
) -> str:
    value = st.query_params.get(name, default)
    _bound(widget, label, name, value, resets, **style)
    return value


def switch(label: str, name: str, **style: Any) -> bool:
    is_on = one_of(name, ["True", "False"]) == "True"
    _bound(st.toggle, label, name, is_on, (), **style)
    return is_on


def one_of(name: str, options: Sequence[str]) -> str | None:
    """A part of the address that has no widget, and may be absent."""
    value = st.query_params.get(name)
    if value is None or value in options:
        return value
    _refuse(name)
    return None


def period() -> Period | None:
    """The one that `from` and `until` name, if any."""
    texts = [st.query_params.get(name, "") for name in PERIOD]
    if not any(texts):
        return None
    with suppress(ValueError):
        start, end = utc_times([parse_epoch_seconds(text, None) // 60 for text in texts])
        if start < end:
            return Period(start, end)
    _refuse(*PERIOD)
    return None


def period_slider(label: str, picked: Period | None, whole: Period) -> None:
    """It moves by the hour, and can also stand at the edges of the picked period."""
    edges = picked or whole
    # A slider keeps its value as long as its key, so each period has a slider of its own.
    key = "address-period-" + "".join(map(time_text, (*edges, *whole)))
    times = {
        time_text(time): time
        for time in sorted({*pd.date_range(whole.start, whole.end, freq="h"), *edges})
    }

    def changed() -> None:
        start, end = st.session_state[key]
        if start == end:
            end = time_text(times[start] + pd.Timedelta(hours=1))
        st.query_params.update(dict(zip(PERIOD, (start, end), strict=True)))

    st.select_slider(
        label,
        list(times),
        value=(time_text(edges.start), time_text(edges.end)),
        format_func=lambda name: f"{times[name]:%d %b %H:%M}",
        key=key,
        on_change=changed,
    )


def minute_slider(label: str, name: str, steps: range, default: int) -> int:
    """In minutes since 1970. The address may name any time near the steps, and gets the nearest."""
    times = utc_times(steps)
    titles = dict(zip(map(time_text, times), times.strftime("%d %b %H:%M"), strict=True))
    names = list(titles)
    with suppress(KeyError, ValueError):
        minute = int(parse_epoch_seconds(st.query_params[name], None) // 60)
        is_near = steps.start - NEAR_MIN <= minute < steps.stop + NEAR_MIN
        if is_near and st.query_params[name] not in titles:
            st.query_params[name] = names[steps.index(step_of(steps, minute))]
    style: dict[str, Any] = {"default": names[steps.index(default)], "format_func": titles.get}
    return steps[names.index(choice(st.select_slider, label, name, names, **style))]


def span(label: str, name: str, options: Sequence[str], **style: Any) -> tuple[str, str]:
    """A first and a last of the options, which the address joins with a hyphen."""
    whole, key = (options[0], options[-1]), _key(name)
    first, _, last = st.query_params.get(name, "-".join(whole)).partition("-")
    if first not in options or last not in options[options.index(first) :]:
        _refuse(name)
        first, last = whole

    def changed() -> None:
        st.query_params[name] = "-".join(st.session_state[key])

    if st.session_state.get(key) != (first, last):
        st.session_state[key] = (first, last)
    st.select_slider(label, options, value=whole, key=key, on_change=changed, **style)
    return first, last


def drop(*names: str) -> None:
    for name in names:
        st.query_params.pop(name, None)


def is_from_link(name: str) -> bool:
    """Whether the address has a value that its widget does not show yet. Ask before drawing it."""
    return name in st.query_params and st.query_params[name] != st.session_state.get(_key(name))


def go_to(page: str, **selection: str) -> None:
    """From a callback, or before `st.rerun`."""
    st.session_state["destination"] = (page, selection)


def _refuse(*names: str) -> None:
    asked = "\n".join(f"{name}: {st.query_params.get(name, '')}" for name in names)
    notice(st.warning, "The address asks for something that is not here.", asked)
    drop(*names)


def _key(name: str) -> str:
    return f"address-{name}"


def _bound(
    widget: Callable[..., Any],
    label: str,
    name: str,
    value: str | bool,
    resets: Sequence[str],
    **style: Any,
) -> None:
    key = _key(name)

    def changed() -> None:
        st.query_params[name] = str(st.session_state[key])
        drop(*resets)

    if st.session_state.get(key) != value:
        st.session_state[key] = value
    widget(label, key=key, on_change=changed, **style)
