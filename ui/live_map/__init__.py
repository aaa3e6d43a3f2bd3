"""The map that pans, zooms and picks.

It is plain SVG, because deck.gl, which Streamlit brings, draws nothing where WebGL is missing.
"""

from collections.abc import Callable
from pathlib import Path
from typing import Any

import streamlit as st

_FILES = {
    kind: Path(__file__).with_name(f"map.{kind}").read_text(encoding="utf-8")
    for kind in ("html", "css", "js")
}


def live_map(
    scene: dict[str, Any], key: str, *, height_px: int, on_pick: Callable[[str, str], None]
) -> None:
    """Of `Scene.data`. For each frame, the view stays where the user put it."""

    def picked() -> None:
        if pick := st.session_state[key].get("pick"):
            on_pick(*pick)

    mount = st.components.v2.component(
        "sectorwise_map", html=_FILES["html"], css=_FILES["css"], js=_FILES["js"]
    )
    mount(key=key, data=scene | {"name": key, "height": height_px}, on_pick_change=picked)
