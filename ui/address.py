"""Widgets whose value lives in the page's address, so that a link shows what its sender saw."""

from collections.abc import Callable, Sequence
from typing import Any

import streamlit as st

from ui.display import notice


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
        notice(st.warning, "The address asks for something that is not here.", f"{name}: {value}")
        del st.query_params[name]
        value = fallback
    _bound(widget, label, name, value, resets, options=options, **style)
    return value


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


def go_to(page: str, **selection: str) -> None:
    """From a callback, or before `st.rerun`."""
    st.session_state["destination"] = (page, selection)


def _bound(
    widget: Callable[..., Any],
    label: str,
    name: str,
    value: str,
    resets: Sequence[str],
    **style: Any,
) -> None:
    key = f"address-{name}"

    def changed() -> None:
        st.query_params[name] = st.session_state[key]
        for other in resets:
            st.query_params.pop(other, None)

    if st.session_state.get(key) != value:
        st.session_state[key] = value
    widget(label, key=key, on_change=changed, **style)
