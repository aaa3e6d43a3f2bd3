"""Make a form's widgets from the options' declarations."""

import datetime
import re
from collections.abc import Mapping, Sequence
from typing import Any

import streamlit as st

from airday.importers.options import Importing
from airday.system.options import Option, options_of
from flows.options.run_options import PLANNING_GROUPS, all_options

FLAG = re.compile(r"(?<![\w'\"-])--[a-z][a-z0-9-]*")
# These options' files are uploaded.
UPLOADS = {"--airspace": "“Airspace”", "--capacities": "“Capacities”"}
DATES = datetime.date(1970, 1, 1), datetime.date(2199, 12, 31)


class OptionForm:
    """It offers only the options that would have an effect, given the others.

    The widgets start at `usual`, or else at the defaults. `fixed` holds the options that the page
    sets by itself, and the facts that it knows.
    """

    def __init__(
        self,
        key: str,
        options: Sequence[Option],
        usual: Mapping[str, Any],
        fixed: Mapping[str, Any],
    ) -> None:
        self._key, self.chosen = key, dict[str, Any]()
        self._usual = {o.name: usual.get(o.name, o.default) for o in options}
        self._offered = [
            o
            for o in options
            if o.flag.shapes_plan and "viewer" not in o.flag.not_for and o.name not in fixed
        ]
        # An option may need one that is drawn after it, so the widgets' states are read first.
        while True:
            now = {
                o.name: st.session_state.get(self._key_of(o), self._usual[o.name])
                for o in self._offered
            }
            values = {o.name: o.default for o in options} | now | dict(fixed)
            idle = [option for option in self._offered if option.unmet_need(values)]
            if not idle:
                break
            self._offered = [option for option in self._offered if option not in idle]

    def draw(self, among: Sequence[Option] | None = None) -> None:
        """Those of these options that are on offer, or else all that are not drawn yet."""
        folds: dict[str, Any] = {}
        waiting = [o for o in self._offered if o.name not in self.chosen]
        for option in sorted(waiting, key=lambda option: option.flag.fold is not None):
            if among is None or option in among:
                if (fold := option.flag.fold) and fold not in folds:
                    folds[fold] = st.expander(fold)
                with folds[fold] if fold else st.container():
                    value = widget(option, self._usual[option.name], self._key_of(option))
                self.chosen[option.name] = value

    def values(self) -> dict[str, Any]:
        """Of the options that were drawn, by their names in a record."""
        values = {}
        for option in self._offered:
            value, parse = self.chosen[option.name], option.flag.parse
            values[option.name] = (
                option.default if value is None else parse(value) if parse else value
            )
        return values

    def _key_of(self, option: Option) -> str:
        return f"{self._key}-{option.name}"


def in_form_words(message: str) -> str:
    """With the label of its field in place of each flag of the command line."""
    words = {}
    for option in (*options_of(Importing), *all_options(PLANNING_GROUPS)):
        if "viewer" in option.flag.not_for or not option.flag.shapes_plan:
            words[option.spelling] = f"the command line's {option.spelling}"
        else:
            words[option.spelling] = f"“{_label(option)}”"
            words[option.negation] = f"“{_label(option)}” turned off"
    words |= UPLOADS
    return FLAG.sub(lambda flag: words.get(flag[0], flag[0]), message)


def _label(option: Option) -> str:
    return option.flag.label or option.name.replace("_", " ").capitalize()


def widget(option: Option, usual: Any, key: str) -> Any:
    """None if it is left empty."""
    flag, kind = option.flag, option.kind
    label = _label(option)
    common: dict[str, Any] = {"key": key, "help": flag.help}
    if kind.is_many and kind.choices:
        return st.multiselect(label, kind.choices, list(usual), **common)
    if kind.is_many:
        typed = st.text_area(f"{label}, a line each", "\n".join(usual), **common)
        return [line.strip() for line in typed.splitlines() if line.strip()]
    if flag.titles or kind.choices:
        titles = {None: "not set"} | dict(flag.titles or {})
        offered = list(dict.fromkeys([*(flag.titles or ()), *kind.choices, option.default, usual]))
        return st.selectbox(
            label,
            offered,
            offered.index(usual),
            lambda value: titles.get(value, str(value)),
            accept_new_options=kind.type is str and not kind.choices,
            **common,
        )
    if kind.type is bool:
        return st.checkbox(label, bool(usual), **common)
    if kind.type is datetime.date:
        return st.date_input(label, usual, *DATES, **common)
    if kind.type not in (int, float):
        return st.text_input(label, usual or "", **common).strip() or None
    if kind.type is float:
        common |= {"format": "%g"}
    # Only a field whose own value is None can be emptied again.
    is_unsaid = usual is None or (flag.default_text and usual is option.default)
    st.session_state.setdefault(key, None if is_unsaid else kind.type(usual))
    step = 0.01 if flag.metavar == "SHARE" else kind.type(1)
    empty = flag.default_text or str(option.default)
    return st.number_input(label, value=None, step=step, placeholder=empty, **common)
