"""The page's address, which is the one home of what is shown. A link shows what its sender saw.

A widget only shows its part of the address, and changes it when it is used.
"""

from collections.abc import Callable, Mapping, Sequence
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


def part(name: str) -> str | None:
    return st.query_params.get(name)


def parts() -> dict[str, str]:
    return st.query_params.to_dict()


def change(new: Mapping[str, str], resets: Sequence[str] = ()) -> None:
    """All at once, so that the address is never half of one view and half of another."""
    kept = {name: value for name, value in parts().items() if name not in resets}
    if (wanted := kept | dict(new)) != parts():
        st.query_params.from_dict(wanted)


def drop(*names: str) -> None:
    change({}, names)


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
    _bound(widget, label, name, value, _setting(name, resets), options=options, **style)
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
    _bound(widget, label, name, value, _setting(name, resets), **style)
    return value


def switch(label: str, name: str, **style: Any) -> bool:
    is_on = one_of(name, ["True", "False"]) == "True"
    _bound(st.toggle, label, name, is_on, _setting(name, ()), **style)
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
    times = {
        time_text(time): time
        for time in sorted({*pd.date_range(whole.start, whole.end, freq="h"), *edges})
    }

    def moved(ends: tuple[str, str]) -> None:
        start, end = ends
        if start == end:
            end = time_text(times[start] + pd.Timedelta(hours=1))
        change(dict(zip(PERIOD, (start, end), strict=True)))

    ends = (time_text(edges.start), time_text(edges.end))
    style: dict[str, Any] = {"format_func": lambda name: f"{times[name]:%d %b %H:%M}"}
    _bound(st.select_slider, label, "period", ends, moved, options=list(times), value=ends, **style)


def minute_slider(label: str, name: str, steps: range, default: int) -> int:
    """In minutes since 1970. The address may name any time near the steps, and gets the nearest."""
    times = utc_times(steps)
    titles = dict(zip(map(time_text, times), times.strftime("%d %b %H:%M"), strict=True))
    names = list(titles)
    with suppress(KeyError, ValueError):
        minute = int(parse_epoch_seconds(st.query_params[name], None) // 60)
        is_near = steps.start - NEAR_MIN <= minute < steps.stop + NEAR_MIN
        if is_near and st.query_params[name] not in titles:
            change({name: names[steps.index(step_of(steps, minute))]})
    style: dict[str, Any] = {"default": names[steps.index(default)], "format_func": titles.get}
    return steps[names.index(choice(st.select_slider, label, name, names, **style))]


def span(label: str, name: str, options: Sequence[str], **style: Any) -> tuple[str, str]:
    """A first and a last of the options, which the address joins with a hyphen."""
    whole = options[0], options[-1]
    first, _, last = st.query_params.get(name, "-".join(whole)).partition("-")
    if first not in options or last not in options[options.index(first) :]:
        _refuse(name)
        first, last = whole

    def moved(ends: tuple[str, str]) -> None:
        change({name: "-".join(ends)})

    style |= {"options": options, "value": whole}
    _bound(st.select_slider, label, name, (first, last), moved, **style)
    return first, last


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


def _setting(name: str, resets: Sequence[str]) -> Callable[[Any], None]:
    return lambda value: change({name: str(value)}, resets)


def _bound(
    widget: Callable[..., Any],
    label: str,
    name: str,
    shown: object,
    on_use: Callable[[Any], None],
    **style: Any,
) -> None:
    """The widget is told its value each time: the session's copy may not be what is on the screen.

    A slider that has it already is left alone, or it would jump back under a key that is held.
    """
    key = _key(name)
    is_settled = False
    if widget is st.select_slider:
        has_moved_stops = st.session_state.get(f"{key}-stops") != style["options"]
        st.session_state[f"{key}-stops"] = style["options"]
        is_settled = st.session_state.get(key) == shown and not has_moved_stops
    if not is_settled:
        st.session_state[key] = shown
    widget(label, key=key, on_change=lambda: on_use(st.session_state[key]), **style)
