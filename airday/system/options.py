"""Declare an option once, as a field of its group. Its flag, widget, record and docs follow."""

import inspect
import os
import re
import textwrap
from collections.abc import Callable, Container, Iterable, Mapping
from dataclasses import MISSING, dataclass, field, fields
from functools import cache
from typing import Any, Literal, NamedTuple, TypeVar, cast, get_args, get_origin, get_type_hints

from airday.system.builtin_values import as_builtin
from airday.system.errors import require

Value = TypeVar("Value")


@dataclass(frozen=True)
class Besides:
    """Every value but this one."""

    value: Any

    def __contains__(self, other: object) -> bool:
        return bool(other != self.value)


class Need(NamedTuple):
    """An option has an effect only if one of these options or facts has one of its values.

    Setting it in vain is refused in the words of `refusal`, or else warned of.
    """

    any_of: Mapping[str, Container[Any]]
    refusal: str | None

    def is_met(self, values: Mapping[str, Any]) -> bool:
        """What is not known yet may still meet it."""
        return any(name not in values or values[name] in of for name, of in self.any_of.items())


def needs(refusal: str | None = None, **any_of: Any) -> Need:
    """Each keyword is a name as in records, with a value, a tuple of them, or a Besides."""
    return Need(
        {name: of if isinstance(of, tuple | Besides) else (of,) for name, of in any_of.items()},
        refusal,
    )


OPTIMISING = needs(method="optimise")


@dataclass(frozen=True, kw_only=True)
class Flag:
    """How an option is known outside Python.

    name: in records, if not the field's. With hyphens it is the flag, unless `spelling` is.
    not_for: commands, or "viewer", that take the rest of its group, but not this.
    default_text: what the help calls the default. The flag's own default is then None.
    shapes_plan: False if it only says where or how quickly the work is done.
    parse: makes its value from the texts that were typed.
    label, titles, fold: in a form, its own words, those for each value on offer, and the heading
        that it is folded away under.
    """

    help: str
    needs: tuple[Need, ...] = ()
    name: str | None = None
    spelling: str | None = None
    metavar: str | None = None
    not_for: tuple[str, ...] = ()
    default_text: str | None = None
    shapes_plan: bool = True
    parse: Callable[[Any], Any] | None = None
    label: str | None = None
    titles: Mapping[Any, str] | None = None
    fold: str | None = None


class Kind(NamedTuple):
    """A type hint, as far as a flag, a widget or a file's value has to know it."""

    type: type
    choices: tuple[Any, ...] = ()
    is_many: bool = False


def kind_of(hint: Any) -> Kind:
    origin, parts = get_origin(hint), get_args(hint)
    if origin is Literal:
        return Kind(str, parts)
    if isinstance(origin, type) and issubclass(origin, Iterable):
        return kind_of(parts[0])._replace(is_many=True)
    return kind_of(parts[0]) if parts else Kind(hint)


class Option(NamedTuple):
    field: str
    default: Any
    flag: Flag
    kind: Kind

    @property
    def name(self) -> str:
        return self.flag.name or self.field

    @property
    def spelling(self) -> str:
        return self.flag.spelling or "--" + self.name.replace("_", "-")

    @property
    def negation(self) -> str:
        return "--no-" + self.spelling.removeprefix("--")

    def words(self, value: Any) -> list[str]:
        """What to type to give it this value."""
        if isinstance(value, bool):
            return [self.spelling if value else self.negation]
        items = value if isinstance(value, list | tuple) else [value]
        texts = [str(item).removesuffix(".0" if isinstance(item, float) else "") for item in items]
        return [word for text in texts for word in (self.spelling, text)]

    def unmet_need(self, values: Mapping[str, Any]) -> Need | None:
        return next((need for need in self.flag.needs if not need.is_met(values)), None)


class _OptionField:
    """Stores NumPy's values as Python's, and a whole float as the int that the option wants.

    A dataclass sets its fields through their descriptors, so this comes before any group's checks.
    """

    def __init__(self, default: Any, flag: Flag) -> None:
        self.default, self.flag = default, flag

    def __set_name__(self, _: type, name: str) -> None:
        self.name = name

    def __get__(self, group: object, _: type | None = None) -> Any:
        return self.default if group is None else vars(group).get(self.name, self.default)

    def __set__(self, group: object, given: Any) -> None:
        value = given if given is self.default else as_builtin(given)
        if type(value) is float and value.is_integer():
            [kind] = (option.kind for option in options_of(group) if option.field == self.name)
            value = int(value) if kind.type is int else value
        vars(group)[self.name] = value


def option(default: Value, help: str, *needs: Need, **flag: Any) -> Value:
    """A dataclass field. The keywords are those of Flag."""
    declared = Flag(help=help, needs=needs, **flag)
    if isinstance(default, dict):  # a descriptor cannot give each group a copy of its own
        metadata = {"flag": declared}
        return cast(Value, field(default_factory=default.copy, hash=False, metadata=metadata))
    return cast(Value, _OptionField(default, declared))


def options_of(group: Any) -> list[Option]:
    """Of a group's class, or of one of its values."""
    return _declared(group if isinstance(group, type) else type(group))


@cache
def _declared(group: Any) -> list[Option]:
    hints = get_type_hints(group)
    return [
        Option(
            f.name,
            {} if f.default is MISSING else f.default,
            f.metadata.get("flag") or inspect.getattr_static(group, f.name).flag,
            kind_of(hints[f.name]),
        )
        for f in fields(group)
    ]


def values_of(*groups: Any) -> dict[str, Any]:
    return {o.name: getattr(group, o.field) for group in groups for o in options_of(group)}


def refuse_idle(group: Any) -> None:
    """For the needs that have a refusal, and lie within the group."""
    values = values_of(group)
    for option in options_of(group):
        for need in option.flag.needs:
            if need.refusal and values[option.name] != option.default:
                require(need.is_met(values), need.refusal)


def idle_warnings(
    given: Iterable[Option],
    known: Iterable[Option],
    values: Mapping[str, Any],
    facts: Mapping[str, str] = {},
    *,
    in_python: bool = False,
) -> list[str]:
    """For each given option that has no effect. `facts` has the words for a fact that is False."""
    by_name, warnings = {option.name: option for option in known}, []

    def cause(name: str) -> str | None:
        if (other := by_name.get(name)) is None:
            return facts.get(name)
        if in_python:
            return f"with {other.field}={values[name]!r}"
        if values[name] == other.default and not other.default:
            return f"without {other.spelling}"
        return f"with {' '.join(other.words(values[name]))}"

    for option in given:
        if need := option.unmet_need(values):
            causes = filter(None, (cause(name) for name in need.any_of if name != option.name))
            called = option.negation if values[option.name] is False else option.spelling
            warnings.append(
                f"{option.field if in_python else called} has no effect {' and '.join(causes)}."
            )
    return warnings


def record_of(group: Any) -> dict[str, Any]:
    """The group's values as JSON holds them."""
    return {name: _plain(value) for name, value in values_of(group).items()}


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
    if option.flag.default_text and not option.kind.is_many:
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
