"""Declare an option once, as a field of its group. Its flag, record and docs follow from that."""

import inspect
import os
import re
import textwrap
from collections.abc import Mapping
from dataclasses import dataclass, field, fields
from typing import Any, NamedTuple, TypeVar

Value = TypeVar("Value")


@dataclass(frozen=True, kw_only=True)
class Flag:
    """How an option is known outside Python.

    name: in records, if not the field's. With hyphens it is the flag, unless `spelling` is.
    not_for: commands that take the rest of its group, but not this.
    default_text: what the help calls the default. The flag's own default is then None.
    shapes_plan: False if it only says where or how quickly the work is done.
    """

    help: str
    name: str | None = None
    spelling: str | None = None
    metavar: str | None = None
    not_for: tuple[str, ...] = ()
    default_text: str | None = None
    shapes_plan: bool = True


class Option(NamedTuple):
    field: str
    default: Any
    flag: Flag

    @property
    def name(self) -> str:
        return self.flag.name or self.field

    @property
    def spelling(self) -> str:
        return self.flag.spelling or "--" + self.name.replace("_", "-")


def option(default: Value, help: str, **flag: Any) -> Value:
    """A dataclass field. The keywords are those of Flag."""
    return field(default=default, metadata={"flag": Flag(help=help, **flag)})


def options_of(group: Any) -> list[Option]:
    """Of a group's class, or of one of its values."""
    return [Option(f.name, f.default, f.metadata["flag"]) for f in fields(group)]


def record_of(group: Any) -> dict[str, Any]:
    """The group's values as JSON holds them."""
    return {option.name: _plain(getattr(group, option.field)) for option in options_of(group)}


def group_from(kind: type[Value], record: Mapping[str, Any]) -> Value:
    """What the record lacks, as one of an earlier release may, keeps its default."""
    values = {o.field: record[o.name] for o in options_of(kind) if o.name in record}
    return kind(**{name: tuple(v) if isinstance(v, list) else v for name, v in values.items()})


def document_options(*groups: type) -> None:
    """Put each option's help into its group's docstring, before the errors."""
    for group in groups:
        options = options_of(group)
        entries = "\n".join(_documented(option, options) for option in options)
        text = inspect.getdoc(group) or ""
        group.__doc__ = text.replace("\nRaises:", f"\nArgs:\n{entries}\n\nRaises:", 1)


def _documented(option: Option, group: list[Option]) -> str:
    """Where the help names a flag, Python's reader needs the field."""
    in_python = {other.spelling: f"`{other.field}`" for other in group}
    text = option.flag.help
    if option.flag.default_text and not isinstance(option.default, tuple):
        text += f" Default: {option.flag.default_text}."
    text = re.sub(r"--[\w-]+", lambda flag: in_python.get(flag[0], flag[0]), text)
    return textwrap.fill(
        f"{option.field}: {text}",
        96,
        initial_indent=" " * 4,
        subsequent_indent=" " * 8,
        break_on_hyphens=False,
    )


def _plain(value: Any) -> Any:
    if isinstance(value, os.PathLike):
        return os.fspath(value)
    if isinstance(value, float):
        return float(value)
    return list(value) if isinstance(value, tuple) else value
