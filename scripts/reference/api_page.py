"""docs/api.md, from the docstrings of the public names."""

import dataclasses
import inspect
import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

import griffe

import sectorwise
from scripts.reference.public_names import (
    PUBLIC,
    is_made_by_users,
    methods_of,
    parameters_of,
    properties_of,
    sections_of,
)

OPENING = "<!-- `make reference` writes this page from the docstrings. -->\n\n# Python reference"
TOPICS = {
    "Days": "example_day read_day day_from_frames save_day what_if Day",
    "Importing a day": "import_day Importing Imported Account",
    "Planning": "solve plan Rules Search Aim Linking Clustering Pipeline sector_curve co2_curve",
    "Runs": "Run Summary open_run list_runs export remove_run remove_day remove_old_runs",
    "Questions": "explain Explanation value_capacity CapacityValue fairness Fairness compare "
    "Comparison measures Measures",
    "Charts": "load_chart heat_map change_chart flight_chart unit_chart",
    "Judging a plan": "check Verdict simulate Sampling Simulation",
    "Experiments": "sweep adopt",
    "The graph": "query network subgraph",
    "Studies": "study Experiment Study",
    "Seasons": "read_season example_season Season solve_season plan_season SeasonRules SeasonRun "
    "SeasonSummary open_season_run check_season SeasonVerdict SeriesExplanation "
    "SeasonComparison import_season ImportedSeason",
    "Errors": "SectorwiseError InputError",
}
LINE_WIDTH = 88


def api_page() -> str:
    topics = {topic: names.split() for topic, names in TOPICS.items()}
    if unlisted := set(PUBLIC).difference(*topics.values()):
        raise LookupError(f"Give {', '.join(sorted(unlisted))} a place in TOPICS.")
    about, _, example = (inspect.getdoc(sectorwise) or "").partition("\n\n>>>")
    index = [(topic, ", ".join(map(_link, names))) for topic, names in topics.items()]
    blocks = [OPENING, about, _session(f">>>{example}"), _table(("Topic", "Names"), index)]
    for topic, names in topics.items():
        blocks.append(f"## {topic}")
        for name in names:
            blocks += _entry(name, PUBLIC[name], "###")
            for method, function in methods_of(PUBLIC[name]).items():
                blocks += _entry(f"{name}.{method}", function, "####")
    return "\n\n".join(blocks) + "\n"


def _entry(name: str, thing: Any, level: str) -> Iterator[str]:
    yield f"{level} {_heading(name)}"
    if inspect.isfunction(thing):
        yield f"```text\n{_signature(name, thing)}\n```"
    properties = [
        (f"`{attribute}`", _prose(inspect.getdoc(member) or "", name))
        for attribute, member in properties_of(thing).items()
    ]
    for section in sections_of(thing):
        match section:
            case griffe.DocstringSectionText():
                yield _linked(section.value, name)
            case griffe.DocstringSectionParameters():
                yield _parameter_table(name, thing, section.value)
                yield from (f"{attribute}: {meaning}" for attribute, meaning in properties)
            case griffe.DocstringSectionAttributes():
                fields = [(f"`{of.name}`", _prose(of.description, name)) for of in section.value]
                yield _table(("Attribute", "Meaning"), [*fields, *properties])
            case griffe.DocstringSectionReturns():
                yield f"**Returns:** {_prose(section.value[0].description, name)}"
            case griffe.DocstringSectionRaises():
                for error in section.value:
                    when = _prose(error.description, name)
                    yield f"**Raises** {_link(str(error.annotation))}: {when}"
            case griffe.DocstringSectionExamples():
                for kind, text in section.value:
                    is_prose = kind is griffe.DocstringSectionKind.text
                    yield _prose(text, name) if is_prose else _session(text)
            case _:
                raise ValueError(f"The page has no form for the {section.kind.value} of {name}.")


def _parameter_table(name: str, thing: Any, entries: Sequence[griffe.DocstringParameter]) -> str:
    """A function's defaults stand in its signature. A group of options has too many for that."""
    meanings = {entry.name: _prose(entry.description, name) for entry in entries}
    if not is_made_by_users(thing):
        return _table(("Parameter", "Meaning"), [(f"`{k}`", v) for k, v in meanings.items()])
    usual = thing()
    rows = [(f"`{k}`", f"`{getattr(usual, k)!r}`", v) for k, v in meanings.items()]
    return _table(("Keyword", "Default", "Meaning"), rows)


def _signature(name: str, function: Any) -> str:
    words, is_starred = [], False
    for given in parameters_of(function).values():
        if given.kind is given.KEYWORD_ONLY and not is_starred:
            words.append("*")
        is_starred |= given.kind in (given.KEYWORD_ONLY, given.VAR_POSITIONAL)
        star = "*" if given.kind is given.VAR_POSITIONAL else ""
        default = "" if given.default is given.empty else f"={_default(given.default)}"
        words.append(f"{star}{given.name}{default}")
    opening = f"{name}(" if "." in name else f"sectorwise.{name}("
    lines = [opening + "".join(words[:1])]
    for word in words[1:]:
        if len(lines[-1]) + len(word) + 3 > LINE_WIDTH:
            lines[-1] += ","
            lines.append(" " * len(opening) + word)
        else:
            lines[-1] += f", {word}"
    return "\n".join(lines) + ")"


def _default(value: object) -> str:
    return f"{type(value).__name__}()" if dataclasses.is_dataclass(value) else repr(value)


def _table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    head, *body = (f"| {' | '.join(row)} |" for row in (headings, *rows))
    return "\n".join([head, "|---" * len(headings) + "|", *body])


def _session(text: str) -> str:
    return f"```pycon\n{text}\n```"


def _prose(text: str, own_name: str) -> str:
    return _linked(" ".join(text.split()), own_name)


def _linked(text: str, own_name: str) -> str:
    """Classes become links. A function's name may mean a parameter or an attribute instead."""
    classes = {name for name, thing in PUBLIC.items() if inspect.isclass(thing)} - {own_name}
    return re.sub(r"`(\w+)`", lambda word: _link(word[1]) if word[1] in classes else word[0], text)


def _link(name: str) -> str:
    return f"[`{name}`](#{_heading(name).lower().replace(' ', '-')})"


def _heading(name: str) -> str:
    """Without the word, `fairness` and `Fairness` would have the same address."""
    return f"class {name}" if inspect.isclass(PUBLIC.get(name)) else name
